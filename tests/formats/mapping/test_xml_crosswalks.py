"""The shipped XML mappings, which are recognised by content."""

import shutil
from pathlib import Path

import pytest

from tests.support.rdf import imported, messages, records, titles
from triplecat import bundled

CASES = Path(__file__).parent / "cases"
SAMPLES = bundled.MAPPINGS / "samples"

EXPECTED = {
    CASES / "mods.xml": {
        "dc:title": ["The curlew : a plate"],
        "dc:creator": ["Wren, Alex"],
        "dc:rights": ["Public domain"],
        "dcterms:isPartOf": ["Shore birds"],
        "dcterms:issued": ["1841"],
    },
    CASES / "datacite.xml": {
        "dc:title": ["Tide gauge readings"],
        "dc:creator": ["Moss, Ira"],
        "dc:identifier": ["10.5555/tide1"],
        "dc:publisher": ["Shore Lab"],
        "dcterms:issued": ["2020"],
        "edm:isShownAt": ["<https://doi.org/10.5555/tide1>"],
    },
    CASES / "dublin_core.xml": {
        "dc:title": ["Salt marsh grazing"],
        "dc:creator": ["Reed, Sam"],
        "dcterms:issued": ["2004"],
    },
    CASES / "lido.xml": {
        "dc:title": ["Dock crane@en"],
        "dc:contributor": ["Harbour Board"],
        "dc:identifier": ["L1"],
        "dc:rights": ["<http://creativecommons.org/licenses/by/4.0/>"],
        "dc:type": ["Crane"],
        "edm:type": ["IMAGE"],
        "edm:object": ["<https://img.example.org/crane.jpg>"],
    },
    SAMPLES / "mods.xml": {
        "dc:title": ["L'estuaire. 2@fr"],
        "dcterms:alternative": ["The estuary@en"],
        "dc:creator": ["Surveyor, Sample, 1800-1870"],
        "dc:contributor": ["Sample engraver"],
        "dc:identifier": ["map-2"],
        "dc:rights": ["<http://creativecommons.org/licenses/by/4.0/>"],
        "dc:subject": ["Tides"],
        "dc:type": ["StillImage"],
        "dcterms:created": ["1840/1845"],
        "dcterms:spatial": ["Gironde"],
        "edm:isShownAt": ["<https://example.org/maps/2>"],
        "edm:object": ["<https://example.org/2-small.jpg>"],
        "tc:donor": ["Sample donor"],
        "tc:internalNote": ["Rescan the verso"],
        "tc:shelfLocation": ["Drawer 4"],
    },
    SAMPLES / "mets-mods.xml": {
        "dc:title": ["Seamanship"],
        "dc:identifier": ["book-7"],
        "dcterms:tableOfContents": ["Of knots"],
        "edm:isShownBy": ["<https://example.org/7/1.jpg>"],
    },
    SAMPLES / "contentdm-xml.xml": {
        "dc:title": ["Join the lifeboat crew"],
        "dc:date": ["1917"],
        "dc:publisher": ["Sample press"],
        "dc:subject": ["Lifeboats", "Posters"],
        "edm:isShownAt": ["<https://example.org/cdm/ref/collection/posters/id/0>"],
        "tc:internalNote": ["Drawer 3", "Further date: 2008-11-01"],
    },
}


def in_oai(path):
    body = path.read_text("utf-8").rpartition("-->")[2]
    return f"""<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record>
    <header><identifier>oai:x:1</identifier></header><metadata>{body}</metadata>
    </record></ListRecords></OAI-PMH>"""


@pytest.mark.parametrize("file", EXPECTED, ids=lambda file: f"{file.parent.name}/{file.name}")
def test_a_file_gives_its_record_with_no_mapping_and_with_its_draft(catalogue, file):
    assert imported(catalogue, file) == [EXPECTED[file]]
    draft = catalogue.draft_mapping(file)
    assert "needs no mapping" in draft
    assert catalogue.load(file, mapping=draft.encode()).unchanged == 1


@pytest.mark.parametrize(
    "file", [CASES / "mods.xml", SAMPLES / "mets-mods.xml"], ids=["mods", "mets"]
)
def test_mods_in_an_oai_pmh_response(catalogue, file):
    assert imported(catalogue, in_oai(file)) == [EXPECTED[file]]


def test_mods_made_from_marc_has_one_date_and_no_stray_space(catalogue):
    data = """<mods><titleInfo><nonSort>[</nonSort><title>Letter]</title></titleInfo><originInfo>
    <dateIssued>1835-05</dateIssued><dateIssued encoding="marc">1835^^^^</dateIssued></originInfo>
    <name><displayForm>A library</displayForm><role><roleTerm>own</roleTerm></role></name></mods>"""
    assert imported(catalogue, data) == [
        {
            "dc:title": ["[Letter]"],
            "dcterms:issued": ["1835-05"],
            "dcterms:provenance": ["A library"],
        }
    ]


def test_a_well_formed_finding_aid_has_no_missing_end_tag(catalogue):
    report = catalogue.load(CASES / "nested.xml", mapping=CASES / "nested.toml")
    assert titles(catalogue) == ["Accounts", "Plans", "Wage book"]
    assert not any("end tag" in message for message in messages(report))


@pytest.mark.parametrize(
    "source", [SAMPLES / "ead.xml", in_oai(SAMPLES / "ead.xml")], ids=["file", "oai"]
)
def test_ead_is_a_hierarchy_that_hides_what_is_internal(catalogue, source):
    found = {record["dc:title"][0]: record for record in imported(catalogue, source)}
    assert found["Ropeworks records"]["dc:description"] == ["Books and plans."]
    assert found["Ropeworks records"]["tc:internalNote"] == ["Box 2 has mould."]
    assert found["c. 1905"]["tc:shelfLocation"] == ["Box 1 Folder 2"]
    assert "Sickness book" in found
    public = catalogue.export(format="nt")
    assert not any(word in public for word in ("mould", "Folder", "Staff", "Sickness"))
    rows = catalogue.query(
        """PREFIX dc: <http://purl.org/dc/elements/1.1/> SELECT ?t
        { [] dc:title ?t ; <http://purl.org/dc/terms/isPartOf>+/dc:title "Ropeworks records" }"""
    )
    assert sorted(str(row.t) for row in rows) == ["Accounts", "c. 1905"]


def test_two_finding_aids_with_the_same_component_ids_stay_apart(catalogue):
    first = (CASES / "nested.xml").read_bytes()
    catalogue.load(first)
    assert catalogue.load(first.replace(b">x1<", b">x2<")).read == 4
    assert len(records(catalogue)) == 8


@pytest.mark.parametrize(("status", "is_public"), [("approved", True), ("inprocess", False)])
def test_the_status_of_an_ead3_finding_aid_and_an_internal_link(catalogue, status, is_public):
    catalogue.load(
        f"""<ead><control><publicationstatus value="{status}"/></control><archdesc><did>
        <unittitle>Mill papers</unittitle><dao audience="internal" href="http://x.example/scan"/></did>
        <controlaccess><subject><part>Mills</part><part>History</part></subject></controlaccess>
        </archdesc></ead>""".encode()
    )
    public = catalogue.export(format="nt")
    assert ("Mills -- History" in public) is is_public
    assert "x.example/scan" not in public


def test_a_custom_contentdm_export_is_not_dated_by_the_system(catalogue):
    data = """<metadata><record><title>Belfry</title><date-created>2012-11-26</date-created>
    <item-url>http://x.example/cdm/ref/collection/a/id/5</item-url>
    <contentdm-number>5</contentdm-number></record></metadata>"""
    assert imported(catalogue, data) == [
        {"dc:title": ["Belfry"], "edm:isShownAt": ["<http://x.example/cdm/ref/collection/a/id/5>"]}
    ]


def test_a_lido_object_is_dated_by_its_making(catalogue):
    events = "".join(
        f"<eventSet><event><eventType><term>{kind}</term></eventType><eventDate><date>"
        f"<earliestDate>{start}</earliestDate><latestDate>{end}</latestDate></date></eventDate>"
        "</event></eventSet>"
        for kind, start, end in [("Restoration", 1982, 1982), ("Production", 1480, 1485)]
    )
    title = "<titleSet><appellationValue>Panel</appellationValue></titleSet>"
    assert imported(catalogue, f"<lido>{title}{events}</lido>") == [
        {
            "dc:title": ["Panel"],
            "dc:date": ["1480/1485"],
            "dcterms:provenance": ["Restoration: 1982"],
        }
    ]


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_simple_archive_gives_one_record_for_each_item(catalogue, tmp_path, is_zipped):
    archive = tmp_path / "archive"
    for name, main in [("1", SAMPLES / "dspace-xml.xml"), ("2", CASES / "dublin_core.xml")]:
        (item := archive / name).mkdir(parents=True)
        shutil.copy(main, item / "dublin_core.xml")
        (item / "contents").write_text("data.csv\n")
        (item / "data.csv").write_text("title,id\nNot a record,1\n")
    (archive / "1" / "metadata_dcterms.xml").write_text(
        '<?xml version="1.0"?><dublin_core schema="dcterms">'
        '<dcvalue element="abstract">On eelgrass</dcvalue></dublin_core>'
    )
    (archive / "2" / "handle").write_text("123/4\n")
    source = shutil.make_archive(archive, "zip", archive) if is_zipped else archive
    report = catalogue.load(source)
    eelgrass, marsh = records(catalogue)
    assert eelgrass["dcterms:abstract"] == ["On eelgrass"]
    assert marsh["dc:identifier"] == ["123/4"]
    assert not any("Passed over" in message for message in messages(report))
    public = catalogue.export(format="nt")
    assert "sample@example.org" not in public
    assert "2019-03" not in public


def test_an_email_address_in_dspace_xml_is_for_staff(catalogue):
    catalogue.load(
        b"""<dublin_core><dcvalue element="title" qualifier="none">Sample thesis</dcvalue>
        <dcvalue element="contributor" qualifier="email">a@example.org</dcvalue></dublin_core>"""
    )
    assert "Sample thesis" in catalogue.export()
    assert "a@example.org" not in catalogue.export()
    assert "a@example.org" in catalogue.export(include_private=True)
