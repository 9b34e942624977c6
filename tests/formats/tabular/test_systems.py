"""The tables that other catalogue systems export."""

from pathlib import Path

import pytest

from tests.support.rdf import imported, iri_of, public_titles, records
from triplecat import bundled

CASES = Path(__file__).parent / "samples"
SAMPLES = bundled.MAPPINGS / "samples"
# The first record's values, and None for a field that it must not have.
EXPECTED = {
    CASES / "contentdm.tsv": {
        "dc:date": ["1917"],
        "dcterms:created": None,
        "dcterms:modified": None,
        "dcterms:spatial": ["Northport"],
        "dc:subject": ["War posters"],
        "edm:isShownAt": ["<http://cdm.example.org/cdm/ref/collection/post/id/7>"],
    },
    SAMPLES / "contentdm-table.tsv": {
        "dcterms:created": ["1917"],
        "column:Date.created": ["2008-03-14"],
    },
    CASES / "dspace.csv": {
        "dc:identifier": ["77"],
        "dcterms:dateAccepted": None,
        "dc:description": None,
    },
    CASES / "omeka-private.csv": {
        "dc:description": ["Kept closed for now"],
        "dc:subject": ["donors", "letters"],
        "edm:isShownBy": ["<https://omeka.example.org/files/original/a.jpg>"],
    },
    SAMPLES / "omeka-s-table.csv": {
        "dcterms:subject": ["Cranes", "Quays"],
        "dc:type": ["StillImage"],
    },
    CASES / "atom.csv": {
        "dc:description": ["Wage books"],
        "dc:date": ["1900-1910"],
        "dc:creator": ["Ropeworks Ltd"],
        "dc:subject": ["Rope"],
    },
    CASES / "museum-met.csv": {
        "dc:creator": ["Ada Potter"],
        "dc:date": ["1872"],
        "dc:type": ["Jug"],
        "dc:coverage": ["English"],
        "edm:isShownAt": ["<https://museum.example.org/1>"],
    },
    SAMPLES / "museum-table.csv": {"dc:title": ["Sample jug"], "dc:date": ["1870/1875"]},
    CASES / "museum-tms.csv": {
        "dc:identifier": ["7.1"],
        "dc:creator": ["Ada Painter"],
        "dc:date": ["c. 1860"],
    },
    CASES / "zotero.csv": {
        "dc:identifier": ["AB12CD34"],
        "dc:date": ["2019"],
        "dcterms:isPartOf": ["Shore Notes"],
        "dcterms:abstract": ["How pools warm."],
        "dc:subject": ["Heat", "Tides"],
        "dc:contributor": ["Fenn, Jo"],
    },
    CASES / "islandora.csv": {
        "dc:creator": ["Lens, Kit"],
        "dcterms:created": ["1931"],
        "dc:subject": ["Canneries"],
        "dc:description": ["Workers at the belt"],
    },
    SAMPLES / "islandora.csv": {
        "dc:identifier": ["001"],
        "dc:creator": ["Sample, Studio"],
        "dc:contributor": ["Sample press"],
        "dc:subject": ["Canneries"],
        "column:field_subject": ["subject:Canneries|47"],
    },
    CASES / "collectionbuilder.csv": {
        "edm:isShownBy": ["<https://img.example.org/barn.jpg>"],
        "edm:object": ["<https://img.example.org/barn_th.jpg>"],
    },
    CASES / "linebreak.csv": {"dc:subject": ["Boats", "Rivers"]},
}


@pytest.mark.parametrize("file", EXPECTED, ids=lambda file: file.name)
def test_an_export_needs_no_option(catalogue, file):
    record = imported(catalogue, file)[0]
    assert {name: record.get(name) for name in EXPECTED[file]} == EXPECTED[file]


def test_a_contentdm_item_is_known_by_its_address(catalogue):
    catalogue.load(CASES / "contentdm.tsv")
    report = catalogue.load(CASES / "contentdm-reexport.tsv")
    assert (report.added, len(records(catalogue))) == (0, 1)


def test_what_a_system_hides_stays_hidden(catalogue):
    catalogue.load(*(CASES / name for name in ("atom.csv", "omeka-private.csv", "dspace.csv")))
    assert sorted(public_titles(catalogue)) == ["Ropeworks fonds", "Undated pamphlet"]
    assert "pat@example.org" not in catalogue.export()


def test_atom_events_and_translations(catalogue):
    fonds, file = imported(catalogue, SAMPLES / "atom-table.csv")
    assert fonds["dc:title"] == ["Fonds d'exemple@fr", "Sample fonds@en"]
    assert (fonds["dc:creator"], fonds["dc:contributor"]) == (["Sample works"], ["Sample bank"])
    assert (fonds["dc:date"], file["dc:date"]) == (["1900-1910"], ["1905/1906"])
    assert "dc:creator" not in file


def test_parts_link_to_the_parents_of_their_own_file(catalogue):
    # Both files number their rows from 1.
    catalogue.load(SAMPLES / "atom-table.csv")
    for name, part, parent in [
        (CASES / "atom.csv", "Staff sickness file", "Ropeworks fonds"),
        (SAMPLES / "islandora.csv", "Sample page", "Sample album"),
        (SAMPLES / "collectionbuilder.csv", "Sample front", "Sample postcard"),
    ]:
        (record,) = (each for each in imported(catalogue, name) if each["dc:title"] == [part])
        assert record["dcterms:isPartOf"] == [f"<{iri_of(catalogue, parent)}>"]
        assert not catalogue.load(name).change


def test_html_becomes_text_in_the_columns_that_a_crosswalk_names(catalogue):
    table = 'legacyId,title,scopeAndContent\n1,<b>Maps</b>&nbsp;,"<p>All <1900</p><p>a<c</p>"\n'
    (record,) = imported(catalogue, table)
    assert (record["dc:title"], record["dc:description"]) == (["Maps"], ["All <1900\na<c"])


def test_omeka_s_has_bars_between_titles_and_between_descriptions(catalogue):
    table = (
        "o:id,dcterms:title,dcterms:abstract,dcterms:description@fr,bibo:editorList\n"
        "1,Quay|Quai,Short; plain | Bref,Un|Deux,Sample A|Sample B\n"
    )
    (record,) = imported(catalogue, table)
    assert record["dcterms:title"] == ["Quai", "Quay"]
    assert record["dcterms:abstract"] == ["Bref", "Short; plain"]
    assert record["dcterms:description"] == ["Deux@fr", "Un@fr"]
    assert record["dc:contributor"] == ["Sample A", "Sample B"]


def test_email_addresses_in_a_dspace_table_are_for_staff(catalogue):
    table = (
        "id,dc.title,dc.contributor.email,dc.contributor.email[],dc.creator.authorEmail[en]\n"
        "1,Sample thesis,a@example.org||b@example.org,c@example.org,d@example.org\n"
    )
    (record,) = imported(catalogue, table)
    assert record["tc:internalNote"] == [f"{name}@example.org" for name in "abcd"]
    assert public_titles(catalogue) == ["Sample thesis"]
    assert "@example.org" not in catalogue.export()


@pytest.mark.parametrize("name", ["accessioned", "available"])
def test_both_columns_of_a_dspace_date_of_deposit_are_for_staff(catalogue, name):
    table = f"id,dc.title,dc.date.{name},dc.date.{name}[]\n1,Sample,1991-01-01,1992-02-02\n"
    (record,) = imported(catalogue, table)
    assert record[f"column:dc-2e-date-2e-{name}"] == ["1991-01-01", "1992-02-02"]
    assert not any(date in catalogue.export() for date in ("1991-01-01", "1992-02-02"))


def test_omeka_s_media_without_an_address_are_kept_for_staff(catalogue):
    table = "o:id,dcterms:title,o:media/file\n1,Quay,4711|https://example.org/quay.jpg\n"
    (record,) = imported(catalogue, table)
    assert record["tc:internalNote"] == ["Media: 4711"]
    assert record["edm:isShownBy"] == ["<https://example.org/quay.jpg>"]
