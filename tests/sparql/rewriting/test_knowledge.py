"""Years, points, text search and inference, under each engine."""

import re
from pathlib import Path

import pytest

from tests.support.processes import serving
from tests.support.rdf import BASE, column, graph, sparql, turtle
from triplecat import Catalogue

TEXT = "PREFIX text: <http://jena.apache.org/text#> "
GERMAN = "<http://id.loc.gov/vocabulary/iso639-1/de>"
PUBLIC = f"""
:a dc:title 'Oak chair' ; dcterms:title 'Oak chair' ; dcterms:alternative 'Seat' ; dc:date '1850s' ;
  dc:coverage 'east=23.5; north=-37.25' ; dc:language {GERMAN} ; tc:donor 'zqdonor' .
:b dcterms:title 'Oak table' ; dcterms:created '1900/..' ; dcterms:isPartOf :a ;
  dcterms:spatial :town ; dc:subject :low .
:c dc:title 'Pine box' ; dc:date '1200 BC' ; dcterms:subject :top ; dc:type <http://purl.org/dc/dcmitype/Text> .
:town <http://www.w3.org/2003/01/geo/wgs84_pos#lat> 58.0 ; <http://www.w3.org/2003/01/geo/wgs84_pos#long> 26.7 .
:top a skos:Concept ; skos:prefLabel 'Furniture'@en ; skos:narrower :mid .
:mid a skos:Concept ; skos:prefLabel 'Middle'@en .
:low a skos:Concept ; skos:prefLabel 'Low'@en ; skos:broader :mid .
{GERMAN} skos:prefLabel 'German'@en .
"""
PRIVATE = ":secret dcterms:title 'Oak zqsecret' ; dc:date '1777' ; dcterms:isPartOf :a ."


@pytest.fixture(scope="module", params=["oxigraph", "duckdb"])
def engine(request):
    return request.param


@pytest.fixture(scope="module")
def place(engine, tmp_path_factory):
    folder = tmp_path_factory.mktemp("knowledge") / engine
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(turtle(PUBLIC))
        catalogue.load(turtle(PRIVATE), access="private")
    return folder


@pytest.fixture(scope="module")
def server(engine, place):
    with serving(place, sparql_engine=engine) as running:
        yield running


def rows(response):
    content = response.raise_for_status().json()
    return sorted(
        " ".join(row[name]["value"].removeprefix(BASE) for name in content["head"]["vars"])
        for row in content["results"]["bindings"]
    )


def ask(server, query, **parameters):
    return server.ask(TEXT + sparql(query), **parameters)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?s ?y { ?s tc:startYear ?y }", ["a 1850", "b 1900", "c -1200"]),
        ("SELECT ?s { ?s tc:endYear ?y FILTER (?y > 1855) }", ["a"]),
        (
            "SELECT ?s ?n ?e { ?s tc:latitude ?n ; tc:longitude ?e }",
            ["a -37.25 23.5", "town 58 26.7"],
        ),
        ("SELECT * { ?s text:query 'oak' }", ["a", "b"]),
        ("SELECT * { ?s text:query 'furniture' }", ["b", "c"]),
        ("SELECT * { ?s text:query ('oak -title:table') . }", ["a"]),
        ("SELECT * { ?s text:query 'oak', '''\"oak table\"''' }", ["b"]),
        ("SELECT ?y { ?s text:query 'chair' ;; tc:startYear ?y }", ["1850"]),
        ("SELECT ?y { ?s tc:startYear ?y ; text:query 'ch\\u0061ir' ; . }", ["1850"]),
        ("SELECT ?s { ?s dc:subject _:c . $s text:query 'oak' . _:c a skos:Concept }", ["b"]),
        ("SELECT (COUNT(*) AS ?n) { ?s text:query ('oak' 1) }", ["1"]),
        ("SELECT ?s { { ?s text:query 'pine' } UNION { ?s text:query 'chair' } }", ["a", "c"]),
        ("SELECT ?s { ?s tc:startYear ?y MINUS { ?s text:query 'oak' } }", ["c"]),
        ("SELECT ?t { BIND ('?s text:query 1' AS ?t) } # ?s text:query 1", ["?s text:query 1"]),
    ],
)
def test_each_engine_knows_years_points_and_words(server, engine, query, expected):
    response = ask(server, query)
    assert rows(response) == expected
    assert response.headers["Triplecat-Engine"] == engine


def test_hits_have_scores_and_may_be_none(server):
    best = "SELECT ?s { (?s ?score) text:query ('oak OR chair' 9) FILTER (?score > 0) }"
    assert rows(ask(server, f"{best} ORDER BY DESC(?score) LIMIT 1")) == ["a"]
    for search in ("'absent'", "('oak' 0)"):
        count = f"SELECT (COUNT(*) AS ?n) {{ (?s ?x) text:query {search} . ?s dc:title ?t }}"
        assert rows(ask(server, count)) == ["0"]
    unlike = "SELECT ?s { ?s tc:startYear ?y FILTER NOT EXISTS { ?s text:query 'oak' } }"
    assert rows(ask(server, unlike)) == ["c"]


@pytest.mark.parametrize(
    ("pattern", "stored", "inferred"),
    [
        (":a dc:title ?x", ["Oak chair"], ["Oak chair", "Seat"]),
        ("?x dc:title 'Oak table'", [], ["b"]),
        (":c dcterms:title ?x", [], []),
        (":a dcterms:hasPart ?x", [], ["b"]),
        (":a dc:relation ?x", [], ["b"]),
        (":low skos:broader+ ?x", ["mid"], ["mid", "top"]),
        (":top ^skos:broader ?x", [], ["mid"]),
        ("?x dc:subject/skos:broader* :top", [], ["b", "c"]),
        ("?x dcterms:isPartOf [ dc:title 'Seat' ]", [], ["b"]),
        (":c dc:type/skos:prefLabel ?x FILTER (LANG(?x) = 'en')", [], ["Text"]),
        (":a dc:language ?l . ?l skos:prefLabel ?x FILTER (LANG(?x) = 'en')", ["German"], ["German"]),
        ("?s dc:language [ skos:prefLabel 'Deutsch'@de ] ; tc:endYear ?x", [], ["1859"]),
        ("?x ?p 'Deutsch'@de", [], []),
        ("VALUES ?p { dc:title } :b ?p ?x", [], []),
        ("?x tc:endYear ?y FILTER(0<?y&&(?y>1)) ?x dc:title 'Seat'", [], ["a"]),
        ("{ SELECT ?x { ?x a:Missing } } UNION { ?x <http://purl.org/dc/elements/1.1/date> '1900/..' }", [], ["b"]),
    ],
)  # fmt: skip
def test_inference_is_asked_for(server, engine, pattern, stored, inferred):
    query = f"SELECT ?x {{ {pattern} }}"
    response = ask(server, query, infer="true")
    assert rows(response) == inferred
    assert response.headers["Triplecat-Engine"] == engine or "0<" in pattern or "a:M" in pattern
    assert rows(ask(server, query)) == stored


def test_templates_and_negated_sets_stay_as_written(server):
    expected = graph(turtle(":b dc:title 'Oak table' ."))
    for form in ("{ :b dc:title ?t } WHERE", "WHERE"):
        response = ask(server, f"CONSTRUCT {form} {{ :b dc:title ?t }}", infer="true")
        assert graph(response.content) == expected
    negated = "SELECT ?s { ?s !(dc:title|^dc:date) 'Seat' }"
    assert rows(ask(server, negated, infer="true")) == ["a"]


@pytest.mark.parametrize(
    ("pattern", "status", "message"),
    [
        ("?s text:query (dc:title 'oak')", 400, "line 2, column 15: text:query takes no property"),
        ("?s text:query ?words", 400, "no variable"),
        ("?s text:query 'oak'@en", 400, "no language"),
        ("?s text:query ('oak' -1)", 400, "whole number"),
        ("?s text:query ''", 400, "no word"),
        ("(?s ?score ?literal) text:query 'oak'", 400, "at most one other"),
        (":a text:query 'oak'", 400, "binds one variable"),
        ("?s dc:relation/text:query 'oak'", 400, "in a path"),
        ("?s dc:relation [ text:query 'oak' ]", 400, "in a path or in [ ]"),
        ("?s text:query 'oak' ?t", 400, "line 2, column 21"),
        (f"?s text:query '{'oak ' * 25}'", 422, "up to 24 words"),
        ("?s text:query 'oak' . " * 11, 422, "10 text:query patterns"),
    ],
)
def test_other_forms_of_text_search_are_errors(server, pattern, status, message):
    response = ask(server, f"SELECT * {{\n{pattern} }}")
    assert response.status_code == status and message in response.text


def test_an_update_cannot_search(server):
    update = TEXT + sparql("DELETE { ?s dc:title ?t } WHERE { ?s text:query 'oak' ; dc:title ?t }")
    response = server.owner.post("/sparql", data={"update": update})
    assert response.status_code == 400 and "cannot use text:query" in response.text


def test_nothing_hidden_is_found_or_inferred(server):
    def as_owner(query):
        parameters = {"query": TEXT + sparql(query), "all": "true", "infer": "true"}
        return rows(server.owner.get("/sparql", params=parameters))

    hidden = "SELECT ?s { ?s text:query 'zqsecret OR zqdonor' }"
    parts = "SELECT ?s ?y { :a dcterms:hasPart ?s . ?s tc:startYear ?y }"
    assert rows(ask(server, hidden)) == as_owner(hidden) == []
    assert as_owner(parts) == ["b 1900", "secret 1777"]
    assert rows(ask(server, parts, infer="true")) == ["b 1900"]
    birch = "SELECT ?s { ?s text:query 'birch' }"
    typed = "SELECT ?t { ?s dc:title ?t ; dc:type/skos:prefLabel 'Sound'@en }"
    record = turtle(":d dcterms:title 'Birch' ; dc:type <http://purl.org/dc/dcmitype/Sound> .")
    server.load(record)
    assert rows(ask(server, birch)) == ["d"] and rows(ask(server, typed, infer="true")) == ["Birch"]
    assert rows(ask(server, "SELECT ?s { ?s ?p 'Sound'@en }")) == []
    server.load(record, access="private")
    assert rows(ask(server, birch)) == rows(ask(server, typed, infer="true")) == []


def test_python_infers_through_the_server_whose_stores_agree(server, place):
    with Catalogue(place) as catalogue:
        assert column(catalogue, "SELECT ?t { :b dc:title ?t }", infer=True) == ["Oak table"]
        assert "Oak table" in catalogue.query_as(
            sparql("SELECT * { :b dc:title ?t }"), "csv", infer=True
        )
        assert catalogue.check().violations == []


def test_the_documented_queries_find_something(server):
    page = Path(__file__).parents[3] / "docs" / "sparql-knowledge.md"
    prefixes, *queries = re.findall(r"```sparql\n(.*?)```", page.read_text("utf-8"), re.S)
    found = [len(rows(server.ask(prefixes + query, infer="true"))) for query in queries]
    assert found == [1, 2, 2, 2, 1]
