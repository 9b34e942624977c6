"""Other institutions' files: the counts in SOURCES.tsv, and the way out again."""

import csv
import gzip
import io
import re
from collections import Counter

import pytest
from lxml import etree

from tests.support import schemas
from tests.support.rdf import records, titles

FOLDERS = ["csv", "edm", "ese", "legacy-xml", "marc", "news", "oai", "rss"]
# They lack what their profile requires, or hold UNIMARC.
REJECTED = {
    "csv/omeka-fashion.csv": 1,
    "edm/adlib-demo-edm.rdf": 48,
    "ese/landesarchiv.xml": 1,
    "ese/tel-treasures.xml": 9,
    "legacy-xml/tel-repox-harvest.xml": 1,
    "marc/pride-and-prejudice-fixed.mrc": 17,
    "marc/pride-and-prejudice-with-many-errors.mrc": 17,
    "marc/unimarc.mrc": 1,
    "rss/rss2-undeclared-encoding.xml": 1,
}
LACKING = {
    "edm:rights": "http://rightsstatements.org/vocab/InC/1.0/",
    "edm:dataProvider": "Library",
}


@pytest.mark.parametrize("kind", FOLDERS)
def test_every_file_gives_its_count(corpus, catalogue, kind):
    with (corpus / "SOURCES.tsv").open(encoding="utf-8") as listing:
        rows = list(csv.DictReader(listing, delimiter="\t", quoting=csv.QUOTE_NONE))
    expected, found = {}, {}
    for row in (r for r in rows if r["path"].startswith(f"{kind}/") and "/error-" not in r["path"]):
        count, deleted = re.match(r"(\d+)(?: headers, (\d+) deleted)?", row["count"]).groups("0")
        report = catalogue.validate(corpus / row["path"], set=LACKING)
        expected[row["path"]] = (int(count) - int(deleted), REJECTED.get(row["path"], 0))
        found[row["path"]] = (report.read, report.rejected)
    assert found == expected != {}


def test_marc8_reads_as_its_twin_in_utf8(corpus, catalogue):
    catalogue.load(corpus / "marc" / "brkrtest-utf8.mrc")
    assert catalogue.load(corpus / "marc" / "brkrtest-marc8.mrc").unchanged == 8


def test_no_text_is_garbled(corpus, catalogue):
    catalogue.load(
        corpus / "rss", corpus / "marc" / "cp1251.mrc", corpus / "news", skip_invalid=True
    )
    assert not re.search("\ufffd|Ã[\x80-\xbf]|&[a-z]+;", " ".join(titles(catalogue)))
    assert any("гидравлического" in title for title in titles(catalogue))


def texts(xml):
    found = (
        record
        for record in etree.fromstring(xml).iter("{*}record")
        if record.find("{*}title") is not None
    )
    return Counter(
        text
        for record in found
        for text in {child.text.strip() for child in record if (child.text or "").strip()}
    )


@pytest.mark.parametrize("name", ["tel-reading-europe.xml.gz", "esbirky-mmp-01.oai.xml"])
def test_ese_in_and_out_keeps_every_value(corpus, catalogue, name):
    data = (corpus / "ese" / name).read_bytes()
    catalogue.load(data, set=LACKING)
    written = catalogue.export(format="ese").encode()
    schemas.assert_valid(corpus, written, *schemas.ESE)
    lost = texts(gzip.decompress(data) if name.endswith(".gz") else data) - texts(written)
    assert list(lost) == []


def test_edm_in_and_out_is_valid(corpus, catalogue):
    added = catalogue.load(corpus / "edm", skip_invalid=True).added
    unfit = catalogue.export_to(output := io.BytesIO(), format="edm")
    schemas.assert_valid(corpus, output.getvalue(), *schemas.EDM)
    folder = corpus / "schemas" / "edm-shacl"
    classes, shapes = (folder / f"edm_ext_{n}.ttl" for n in ("class_definitions", "shacl_shapes"))
    report = catalogue.validate(output.getvalue(), classes, shapes=shapes)
    assert (unfit, report.violations, report.read > added > 580) == ([], [], True)


def test_agris_in_and_out(corpus, catalogue):
    catalogue.load(corpus / "legacy-xml" / "agris")
    before = records(catalogue)
    unfit = catalogue.export_to(output := io.BytesIO(), format="agris")
    assert sorted(problem.message.split()[-1] for problem in unfit) == ["dc:date.", "dc:language."]
    assert catalogue.load(output.getvalue()).unchanged == 4 - len(unfit)
    assert records(catalogue) == before


def test_shelves_and_donors_are_kept_for_staff(corpus, catalogue):
    catalogue.load(corpus / "csv" / "omeka-fashion.csv", skip_invalid=True)
    assert sum({"tc:shelfLocation", "tc:donor"} <= set(r) for r in records(catalogue)) >= 1495
    assert not re.search('"(KHW66H|Box 205|Kathleen Kubas)"', catalogue.export())


def test_contentdm_posters_are_not_dated_by_their_cataloguing(corpus, catalogue):
    catalogue.load(corpus / "exports" / "cdm-posters.tsv")
    found = records(catalogue)
    assert len({record["edm:isShownAt"][0] for record in found}) == 105
    assert not any({"dcterms:created", "dcterms:modified"} & set(record) for record in found)


def test_a_code_list_in_three_languages_is_a_thesaurus(corpus, catalogue):
    catalogue.load(corpus / "exports" / "thesaurus.csv")
    concepts = {c["skos:notation"][0]: c for c in records(catalogue) if "skos:notation" in c}
    assert len(concepts) == 128
    assert concepts["006"]["skos:altLabel"] == ["CVOA@nl", "Gen.mubH@de", "SCRI@fr"]
    assert concepts["006"]["skos:exactMatch"] == [
        "<http://vocab.belgif.be/auth/orgtype/cbe2003/006>"
    ]
