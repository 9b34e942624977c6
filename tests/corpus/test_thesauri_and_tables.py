import pytest

from tests.support.rdf import column, sparql, turtle
from triplecat import InputError

CONCEPTS = {
    "anf-legal-statuses-skosxl.rdf": 55,
    "gemet": 5208,
    "iptc-mediatopics-en-GB.rdf": 1153,
    "unesco-thesaurus.ttl.gz": 4433,
}
TABLES = ["ap_recipe", "barcelona", "dcat-ap", "eurostat", "openaire", "samvera", "srap1"]


@pytest.mark.parametrize("name", CONCEPTS)
def test_a_thesaurus_loads_as_published(corpus, catalogue, name):
    report = catalogue.load(corpus / "skos" / name)
    assert (report.concepts, report.read) == (CONCEPTS[name], 0)
    assert column(catalogue, "SELECT (COUNT(*) AS ?n) { ?c a skos:Concept }") == [
        str(CONCEPTS[name])
    ]
    assert catalogue.check().rejected == 0


def test_gemet_file_by_file_over_its_starter(corpus, catalogue):
    catalogue.add_vocabularies("gemet")
    for file in sorted((corpus / "skos" / "gemet").iterdir()):
        catalogue.load(file)
    query = "SELECT (LANG(?l) AS ?tag) { <http://www.eionet.europa.eu/gemet/concept/827> skos:prefLabel ?l }"
    assert column(catalogue, query) == ["ar", "el", "en"]


def test_the_one_that_is_not_turtle_is_refused_at_its_first_fault(corpus, catalogue):
    assert {path.name for path in (corpus / "skos").iterdir()} == {*CONCEPTS, "acm-ccs-broken.ttl"}
    with pytest.raises(InputError, match="line 6"):
        catalogue.load(corpus / "skos" / "acm-ccs-broken.ttl")


@pytest.mark.parametrize("name", TABLES)
def test_a_dctap_becomes_a_profile_with_a_valid_template(corpus, catalogue, name):
    catalogue.add_profile(
        *sorted((corpus / "profiles" / "dctap").glob(f"{name}*.csv")), name="table"
    )
    assert len(catalogue.profile("table").fields) >= 6
    assert catalogue.load(catalogue.template("table").encode(), profile="table").added >= 1


def test_the_simple_book_samples_are_judged_as_their_names_say(corpus, catalogue):
    folder = corpus / "profiles" / "dctap" / "simple-book"
    catalogue.add_profile(folder / "simpleBookTAP.csv", name="book")
    samples = sorted((folder / "SampleData").glob("*valid_book*.ttl"))
    faulted = [s.name for s in samples if catalogue.validate(s, profile="book").problems]
    assert faulted == [s.name for s in samples if not s.name.startswith("valid")]
    assert 5 < len(faulted) < len(samples)


@pytest.mark.parametrize(
    "shapes",
    ["profiles/dcat-ap/dcat-ap_3.0.0_shapes.ttl", "schemas/edm-shacl/edm_ext_shacl_shapes.ttl"],
)
def test_published_shapes_give_a_valid_template(corpus, catalogue, shapes):
    catalogue.add_profile(corpus / shapes, name="theirs")
    report = catalogue.validate(catalogue.template("theirs").encode(), profile="theirs")
    assert (bool(report.read), report.rejected) == (True, 0)


def test_a_russian_or_arabic_label_finds_an_english_record_far_below(corpus, catalogue):
    catalogue.load(corpus / "skos" / "unesco-thesaurus.ttl.gz")
    query = """SELECT ?leaf ?label { ?top skos:prefLabel "Animals"@en, ?label .
        ?leaf skos:broader/skos:broader ?top FILTER (LANG(?label) IN ("ru", "ar")) } ORDER BY ?leaf"""
    rows = list(catalogue.query(sparql(query)))[:2]
    catalogue.load(turtle(f":r dc:title 'An English record'@en ; dc:subject <{rows[0].leaf}> ."))
    assert {row.label.language for row in rows} == {"ru", "ar"}
    assert [catalogue.search(row.label).total for row in rows] == [1, 1]
