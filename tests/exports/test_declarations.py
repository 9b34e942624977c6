"""Each declared export format appears wherever formats are offered."""

import io
import re

import pytest
from click.testing import CliRunner
from lxml import etree, html

from tests.exports.test_writers import OBJECT
from tests.support.processes import serving
from tests.support.rdf import BASE, turtle
from triplecat import Catalogue
from triplecat.cli.query import export
from triplecat.formats.rdf.writer import SYNTAXES
from triplecat.model.export_formats import EXPORT_FORMATS

TITLE = "Bell"
NAMES = [each.name for each in (*SYNTAXES, *EXPORT_FORMATS)]
HARVESTABLE = [each for each in EXPORT_FORMATS if each.metadata_prefix]


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """The folder of a catalogue with one record, which fits every format."""
    folder = tmp_path_factory.mktemp("formats") / "catalogue"
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(turtle(OBJECT.format(name="bell", kind="SOUND")))
    return folder


@pytest.fixture(scope="module")
def served(filled):
    with serving(filled) as server:
        yield server


def test_the_help_names_every_format():
    text = " ".join(CliRunner().invoke(export, ["--help"]).output.split())
    listed = re.search(r"--format TEXT (.*?)\.", text)[1]
    assert sorted(re.split(", | or ", listed)) == sorted(NAMES)


def test_the_workbench_offers_every_format(served):
    page = html.fromstring(served.owner.get("/curate/export").text)
    assert page.xpath("//select[@name='format']/option/@value") == NAMES


def test_the_page_of_a_record_links_to_every_format(served):
    page = html.fromstring(served.anonymous.get("/doc/bell", headers={"Accept": "text/html"}).text)
    links = " ".join(page.xpath("//p[@class='downloads']/a/@href"))
    assert re.findall(r"format=(\w+)", links) == NAMES


@pytest.mark.parametrize("format", EXPORT_FORMATS, ids=lambda each: each.name)
def test_a_format_is_written_by_every_way_out(served, filled, format):
    for path in ("/data", "/doc/bell", "/curate/export"):
        response = served.owner.get(path, params={"format": format.name})
        assert response.headers["Content-Type"].startswith(format.media_type), path
        assert response.headers["Content-Disposition"].endswith(f'.{format.extension}"')
        assert TITLE in response.text
    # The server has the folder open, so this goes over HTTP too.
    with Catalogue(filled) as catalogue:
        assert catalogue.export_to(output := io.BytesIO(), format=format.name) == []
    assert TITLE in output.getvalue().decode()


def test_oai_pmh_offers_the_formats_that_have_a_prefix(served):
    def answer(**arguments):
        return etree.fromstring(served.anonymous.get("/oai", params=arguments).content)

    offered = answer(verb="ListMetadataFormats").findall(".//{*}metadataFormat")
    prefixes = [each.findtext("{*}metadataPrefix") for each in offered]
    assert prefixes == [each.metadata_prefix for each in HARVESTABLE]
    for prefix, each in zip(prefixes, offered, strict=True):
        record = answer(verb="ListRecords", metadataPrefix=prefix).find(".//{*}metadata/*")
        assert TITLE in "".join(record.itertext())
        assert each.findtext("{*}metadataNamespace") in record.nsmap.values()
        assert each.findtext("{*}schema").endswith(".xsd")
