"""Holds every declared facet to appearing everywhere, with sample records made from its declaration."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import feedparser
import pytest
from babel.messages.pofile import read_po
from click.testing import CliRunner
from lxml import html

from tests.support.processes import serving
from tests.support.rdf import BASE, turtle
from triplecat import Catalogue
from triplecat.cli import triplecat
from triplecat.cli.target import Target
from triplecat.discovery.schemas import version_of
from triplecat.discovery.text_fields import TEXT_FIELDS
from triplecat.model.facets import FACETS, RESERVED_NAMES, Facet, FacetKind
from triplecat.model.namespaces import DC
from triplecat.model.search import Search
from triplecat.profiles.ontology import schemes_of
from triplecat.profiles.vocabularies import members_of, short_code
from triplecat.web.translation import CATALOGUES

SHAPES = turtle(":Sample a sh:NodeShape ; sh:property [ sh:path dc:title ; sh:minCount 1 ] .")
every_facet = pytest.mark.parametrize("facet", FACETS.values(), ids=FACETS)


def value_of(facet):
    """A value that only the facet's own sample record has."""
    if facet.is_coded:
        return short_code(members_of(schemes_of(facet.properties[0])[0])[0])
    if facet.kind is FacetKind.COLLECTION:
        return f"{BASE}collection/sample"
    return f"sample-{facet.name}"


def load_sample(catalogue, facet):
    record = f":{facet.name} dc:title 'Sample' ."
    if facet.kind is FacetKind.COLLECTION:
        catalogue.load(turtle(record), collection="sample")
    elif facet.kind is FacetKind.PROFILE:
        catalogue.add_profile(SHAPES, name=value_of(facet))
        catalogue.load(turtle(record), profile=value_of(facet))
    else:
        stated = f":{facet.name} {facet.properties[0]} '{value_of(facet)}' ."
        catalogue.load(turtle(f"{record} {stated}"))


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("facets") / "catalogue"
    with Catalogue.init(folder, base=BASE) as catalogue:
        for facet in FACETS.values():
            load_sample(catalogue, facet)
            catalogue.add_channel(f"by-{facet.name}", filters={facet.name: value_of(facet)})
    with serving(folder) as server:
        yield folder, server


@every_facet
def test_the_api_counts_and_filters_by_it(samples, facet):
    _, server = samples
    counted = server.anonymous.get("/api/search").json()["facets"][facet.name]
    assert {each["value"]: each["count"] for each in counted}[value_of(facet)] == 1
    found = server.anonymous.get("/api/search", params={facet.name: value_of(facet)}).json()
    assert [hit["iri"] for hit in found["results"]] == [BASE + facet.name]


@every_facet
def test_the_command_filters_by_it(samples, facet):
    folder, _ = samples
    arguments = ["-C", str(folder), "search", "--json", f"--filter={facet.name}={value_of(facet)}"]
    done = CliRunner().invoke(triplecat, arguments, obj=Target(), catch_exceptions=False)
    assert [hit["iri"] for hit in json.loads(done.stdout)["results"]] == [BASE + facet.name]


@every_facet
def test_a_channel_selects_by_it(samples, facet):
    _, server = samples
    feed = feedparser.parse(server.anonymous.get(f"/channels/by-{facet.name}.rdf").content)
    assert [entry.id for entry in feed.entries] == [BASE + facet.name]


@every_facet
def test_the_page_offers_it_in_the_visitors_language(samples, facet):
    _, server = samples
    with (CATALOGUES / "el.po").open("rb") as file:
        label = read_po(file)[facet.label].string

    def page(address):
        headers = {"Accept": "text/html", "Accept-Language": "el"}
        return html.fromstring(server.anonymous.get(address, headers=headers).text)

    links = page("/search").xpath("//aside//details[summary=$label]//a", label=label)
    (link,) = (
        a for a in links if unquote(a.get("href")).endswith(value_of(facet).rpartition("/")[2])
    )
    narrowed = page(link.get("href"))
    assert narrowed.xpath("//ul[@class='chips']//a/text()") == [f"{label}: {link.text}"]
    assert len(narrowed.xpath("//ol[contains(@class, 'hits')]/li")) == 1


@every_facet
def test_its_name_is_documented_and_means_nothing_else(facet):
    assert f"`{facet.name}`" in (Path(__file__).parents[2] / "docs/search.md").read_text("utf-8")
    taken = {name for name, _ in Search().parameters()}
    assert facet.name not in taken | {"from", "to", "bbox", "view", "format", "lang", "year"}
    assert taken <= RESERVED_NAMES


def test_the_version_follows_what_is_indexed_and_not_how_it_is_shown():
    first, *others = FACETS.values()
    title, *fields = TEXT_FIELDS.values()

    def version(facet=first, field=title):
        return version_of([*others, facet], [*fields, field])

    standard = version_of(FACETS.values(), TEXT_FIELDS.values())
    assert version(replace(first, label="Other"), replace(title, weight=9)) == standard
    changed = {
        version(replace(first, name="other")),
        version(replace(first, kind=FacetKind.NAME)),
        version(replace(first, properties=(DC.source,))),
        version(field=replace(title, is_stemmed=False)),
        version_of([*FACETS.values(), Facet("other", "Other")], TEXT_FIELDS.values()),
    }
    assert len(changed - {standard}) == 5


def test_a_new_declaration_alone_makes_an_old_index_count_it(folder):
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(turtle(":a dc:title 'A' ; dcterms:isPartOf 'Sample series' ."))
        assert "sample" not in catalogue.search().facets
    program = """
import sys
from triplecat.model.facets import FACETS, Facet
FACETS["sample"] = Facet("sample", "Sample", ("<http://purl.org/dc/terms/isPartOf>",))
from triplecat import Catalogue
print(Catalogue(sys.argv[1]).search(filters={"sample": "Sample series"}).facets["sample"])
"""
    shown = subprocess.check_output([sys.executable, "-c", program, folder], text=True)
    assert shown.strip() == "[FacetValue(value='Sample series', label='Sample series', count=1)]"
    with Catalogue(folder) as catalogue:
        assert catalogue.search().total == 1
