import csv
import io

import pytest
import rdflib
import SPARQLWrapper

from tests.support.rdf import BASE, graph, sparql, turtle

SELECT = sparql("SELECT ?label { :sea skos:prefLabel ?label }")
CONSTRUCT = sparql("CONSTRUCT WHERE { :sea skos:prefLabel ?label }")


def test_get_and_both_posts_agree(site):
    direct = {"Content-Type": "application/sparql-query; charset=UTF-8"}
    responses = [
        site.anonymous.get("/sparql", params={"query": SELECT}),
        site.anonymous.post("/sparql", data={"query": SELECT}),
        site.anonymous.post("/sparql", content=SELECT, headers=direct),
    ]
    for response in responses:
        assert response.json()["results"]["bindings"][0]["label"]["value"] == "The sea"
        assert response.headers["Access-Control-Allow-Origin"] == "*"


@pytest.mark.parametrize(
    ("media_type", "name"),
    [
        ("application/sparql-results+json", "json"),
        ("application/sparql-results+xml", "xml"),
        ("text/csv", "csv"),
        ("text/tab-separated-values", "tsv"),
    ],
)
def test_result_formats(site, media_type, name):
    response = site.anonymous.get(
        "/sparql", params={"query": SELECT}, headers={"Accept": media_type}
    )
    assert response.headers["Content-Type"].startswith(media_type)
    result = rdflib.query.Result.parse(io.BytesIO(response.content), format=name)
    assert [str(row[0]) for row in result] == ["The sea"]
    assert site.ask(SELECT, format=name).content == response.content


@pytest.mark.parametrize("extension", ["ttl", "nt", "jsonld", "rdf"])
def test_graph_formats(site, extension):
    response = site.ask(CONSTRUCT, format=extension)
    assert graph(response.content, extension) == graph(turtle(':sea skos:prefLabel "The sea"@en .'))


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sparqlwrapper(site, method):
    def run(query, form):
        client = SPARQLWrapper.SPARQLWrapper(site.url + "sparql", returnFormat=form)
        client.setMethod(method)
        client.setQuery(query.replace("> ", ">\n"))
        return client.queryAndConvert()

    assert run(SELECT, "json")["results"]["bindings"][0]["label"]["xml:lang"] == "en"
    assert len(run(SELECT, "xml").getElementsByTagName("result")) == 1
    assert list(csv.reader(run(SELECT, "csv").decode().splitlines())) == [["label"], ["The sea"]]
    assert len(run(CONSTRUCT, "xml")) == len(run(CONSTRUCT, "json-ld")) == 1
    assert len(graph(run(CONSTRUCT, "turtle"))) == 1


@pytest.mark.parametrize(
    ("query", "accept"), [(SELECT, "text/turtle"), (CONSTRUCT, "text/csv"), (SELECT, "image/png")]
)
def test_a_format_that_does_not_fit_is_a_406(site, query, accept):
    response = site.anonymous.get("/sparql", params={"query": query}, headers={"Accept": accept})
    assert response.status_code == 406


def test_xml_results_are_never_ill_formed(site):
    response = site.ask(sparql("SELECT * { :control dc:title ?t }"), format="xml")
    assert (response.status_code, "U+000B" in response.json()["detail"]) == (406, True)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("SELECT *\nWHERE { ?s ?p }", "line 2, column 15: '}' is not expected"),
        ("SELECT * { ?s ?p ?o ?x }\nLIMIT 5", "line 1, column 21: '?x' is not expected"),
        ("SELECT * WHER { ?s ?p ?o }", "line 1, column 10: 'WHER' is not expected"),
        ("SELECT * { ?s ?p ?o\n", "line 1, column 20: it ends before it is complete"),
        ("SELECT ?s { ?s ?p ?o } GROUP BY ?p", "variable that is unbound"),
        ("SELECT * { ?s dct:title ?t }", "the prefix dct: is not declared"),
        ("SELECT * { ?service ?p", "not valid SPARQL"),
        ("SELECT * FROM { }", "not valid SPARQL"),
        ("", "not valid SPARQL"),
        ("INSERT DATA { <a> <b> <c> }", "not valid SPARQL"),
    ],
)
def test_a_malformed_query_is_a_400_that_says_where(site, query, said):
    response = site.ask(query)
    assert (response.status_code, response.headers["Content-Type"]) == (
        400,
        "application/problem+json",
    )
    assert said in response.json()["detail"]


@pytest.mark.parametrize(
    ("clause", "parameters", "has_data"),
    [
        ("", {}, True),
        ("FROM <data>", {}, True),
        ("FROM :data # from elsewhere\n", {}, True),
        ("FROM <http://elsewhere.example/>", {}, False),
        ("FROM NAMED <data>", {}, False),
        ("FROM <http://elsewhere.example/>", {"default-graph-uri": BASE + "data"}, True),
        ("", {"default-graph-uri": "http://elsewhere.example/"}, False),
        ("", {"default-graph-uri": ""}, True),
    ],
)
def test_the_dataset_is_the_one_asked_for(site, clause, parameters, has_data):
    response = site.ask(sparql(f"ASK {clause} {{ ?from ?p ?o }}"), **parameters)
    assert response.json()["boolean"] is has_data


def test_the_service_description(site):
    description = rdflib.Graph().parse(site.url + "sparql")
    sd = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
    assert list(map(str, description.objects(None, sd.endpoint))) == [BASE + "sparql"]
    assert len(list(description.objects(None, sd.resultFormat))) == 8


def test_cors_preflight(site):
    asked = {"Origin": "http://app.example", "Access-Control-Request-Method": "POST"}
    headers = site.anonymous.options("/sparql", headers=asked).headers
    assert "POST" in headers["Access-Control-Allow-Methods"]
    assert "Content-Type" in headers["Access-Control-Allow-Headers"]


def test_a_browser_gets_a_table_or_the_error(site):
    def page(query):
        return site.anonymous.get(
            "/sparql", params={"query": query}, headers={"Accept": "text/html"}
        )

    assert 'href="/doc/sea"' in page(sparql("SELECT * { ?s skos:prefLabel ?l }")).text
    broken = page("SELECT </textarea><b>")
    assert (broken.status_code, "<b>" in broken.text, "line 1" in broken.text) == (400, False, True)
