"""Thesauri in spreadsheets and in Darwin Core tables."""

from pathlib import Path

import pytest

from tests.support.rdf import records, sparql, titles
from tests.support.workbench import zipped
from triplecat import bundled

CASES = Path(__file__).parent / "samples"
SAMPLES = bundled.MAPPINGS / "samples"


def pairs(catalogue, path):
    query = sparql(f"SELECT ?a ?b {{ ?s a skos:Concept ; skos:prefLabel ?a ; {path} ?b }}")
    return sorted((str(row.a), str(row.b)) for row in catalogue.query(query))


def hierarchy(catalogue):
    return pairs(catalogue, "skos:broader/skos:prefLabel")


@pytest.mark.parametrize(
    ("source", "profile"),
    [
        (CASES / "thesaurus.csv", None),
        (CASES / "thesaurus.csv", "skos"),
        (CASES / "thesaurus-skos-columns.csv", None),
        (b"id,name,parent\n1,Vessels,\n2,Trawlers,1\n", "skos"),
        (b"Term,BT\nTrawlers,Vessels\nVessels,\n", None),
        (b"code;parent;en\n01;;Vessels\n02;01;Trawlers\n", None),
        (b"Level 1,Level 2\nVessels,Trawlers\n", None),
    ],
)
def test_trawlers_are_under_vessels(catalogue, source, profile):
    catalogue.load(source, profile=profile)
    assert (hierarchy(catalogue), titles(catalogue)) == ([("Trawlers", "Vessels")], [])
    assert not catalogue.load(source, profile=profile).change


def test_labels_have_their_languages(catalogue):
    catalogue.load(SAMPLES / "thesaurus.csv")
    (top,) = (each for each in records(catalogue) if "skos:topConceptOf" in each)
    assert top["skos:prefLabel"] == ["Sample vessels@en", "Schiffe@de"]
    assert top["skos:altLabel"] == ["Boats@en", "Ships@en"]


def test_indented_levels_keep_namesakes_apart(catalogue):
    catalogue.load(b"Level 1,Level 2,Level 3\nA,,\n,Other,\n,,X\nB,,\n,Other,\n")
    assert hierarchy(catalogue) == [("Other", "A"), ("Other", "B"), ("X", "Other")]


def test_a_table_with_titles_is_no_thesaurus(catalogue):
    catalogue.load(b"id,Titre,broader,fr\n1,Port,2,oui\n")
    assert titles(catalogue) == ["Port"]


@pytest.mark.parametrize("is_archive", [False, True])
def test_taxa_get_their_synonyms_and_vernacular_names(catalogue, tmp_path, is_archive):
    files = [SAMPLES / "darwin-core-taxa.txt", SAMPLES / "darwin-core-names.txt"]
    if is_archive:
        members = {"taxon.txt": files[0].read_bytes(), "vernacularname.txt": files[1].read_bytes()}
        members["description.txt"] = b"id\tdescription\ttype\nsample-2\tA sample\tgeneral\n"
        members["meta.xml"] = b'<archive xmlns="http://rs.tdwg.org/dwc/text/"><core/></archive>'
        (archive := tmp_path / "dwca-fish.zip").write_bytes(zipped(members))
        files = [archive]
    catalogue.load(*files)
    assert hierarchy(catalogue) == [("Gadus morhua", "Gadus")]
    names = [name for _, name in pairs(catalogue, "skos:altLabel")]
    assert names == ["Atlantic cod", "Gadus callarias", "Kabeljau"]


def test_taxa_without_parents_are_placed_by_their_ranks(catalogue):
    rows = '1,Gadus morhua,Gadidae,Gadus\n2,"Gadus Linnaeus, 1758",Gadidae,Gadus\n'
    catalogue.load(f"taxonID,scientificName,family,genus\n{rows}".encode())
    genus = "Gadus Linnaeus, 1758"
    assert hierarchy(catalogue) == [(genus, "Gadidae"), ("Gadus morhua", genus)]


@pytest.mark.parametrize(("second", "is_warned"), [("Barges", True), ("Trawlers", False)])
def test_two_concepts_with_one_id_are_warned_of(catalogue, second, is_warned):
    table = f"id,prefLabel,broader\n1,Vessels,\n2,Trawlers,1\n2,{second},1\n"
    report = catalogue.load(table.encode())
    assert ("made one concept" in str(report.to_json())) is is_warned
    assert second in catalogue.export()
