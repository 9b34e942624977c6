"""Nothing private reaches an anonymous visitor."""

import pytest

from tests.support.backend import flask_app
from tests.support.rdf import BASE, sparql

PRIVATE_GRAPH = "https://w3id.org/triplecat/ns#private"
HIDDEN = ["letter", "donor", "draft", "withdrawn", "shredded"]
ACCEPTS = ["text/html", "text/turtle", "application/ld+json", "application/json", "*/*"]


def test_no_route_shows_anything_private(site, tmp_path):
    with flask_app(tmp_path / "routes") as app:
        rules = list(app.url_map.iter_rules())
    templates = {rule.rule for rule in rules if "GET" in rule.methods}
    names = [*HIDDEN, "map", "sea", "collection/CLASSIFIED".lower()]
    iris = [BASE + name for name in (*names, "letter#note")]
    iris += ["https://elsewhere.example/set", "https://elsewhere.example/set#3"]
    requests = [(t.partition("<")[0] + name, {}) for t in templates if "<" in t for name in names]
    requests += [(t, {"uri": iri}) for t in templates if "<" not in t for iri in iris]
    requests += [("/sparql", {"query": "SELECT * { ?s ?p ?o }"})]
    answered = 0
    for path, parameters in requests:
        for accept in ACCEPTS:
            response = site.anonymous.get(path, params=parameters, headers={"Accept": accept})
            answered += response.is_success
            assert "CLASSIFIED" not in response.text + str(response.headers), path
    assert answered > 100


@pytest.mark.parametrize("name", HIDDEN)
@pytest.mark.parametrize("route", ["/", "/doc/", f"/resource?uri={BASE}"])
def test_a_private_iri_answers_as_an_unknown_one(site, route, name):
    hidden, unknown = site.anonymous.get(route + name), site.anonymous.get(route + "unknown")
    assert (hidden.status_code, hidden.text) == (404, unknown.text.replace("unknown", name))


def test_a_link_to_a_private_record_does_not_tell_that_it_exists(site):
    page = site.anonymous.get("/doc/map", headers={"Accept": "text/html"}).text
    assert f'href="{BASE}letter"' in page


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?s ?p ?o }",
        "SELECT * { GRAPH ?g { ?s ?p ?o } }",
        "SELECT * { GRAPH tc:private { ?s ?p ?o } }",
        "SELECT * { VALUES ?g { tc:private tc:state } GRAPH ?g { ?s ?p ?o } }",
        "SELECT * FROM tc:private { ?s ?p ?o }",
        "SELECT*FROM<https://w3id.org/triplecat/ns#private>{?s?p?o}",
        "SELECT * FROM NAMED tc:private { GRAPH ?g { ?s ?p ?o } }",
        "SELECT * FROM <data> FROM tc:private { ?s ?p ?o }",
        "SELECT * { :map dc:relation/dc:title ?t }",
        "SELECT * { GRAPH tc:private { :letter (!:none)* ?o } FILTER isLiteral(?o) }",
        "CONSTRUCT { ?s ?p ?o } FROM tc:private WHERE { ?s ?p ?o }",
        "DESCRIBE :letter :donor",
        "DESCRIBE :letter FROM tc:private",
        "SELECT ?x { ?s ?p ?o FILTER EXISTS { GRAPH ?g { ?a ?b ?c } } BIND ('CLASSIFIED' AS ?x) }",
        "SELECT ?x { GRAPH ?g { } BIND ('CLASSIFIED' AS ?x) }",
    ],
)
@pytest.mark.parametrize("fixture", ["site", "columnar_site"])
def test_no_query_shows_anything_private(request, fixture, query):
    site = request.getfixturevalue(fixture)
    for dataset in ({}, {"default-graph-uri": PRIVATE_GRAPH}, {"named-graph-uri": PRIVATE_GRAPH}):
        response = site.ask(sparql(query), **dataset)
        assert response.status_code == 200, response.text
        assert "CLASSIFIED" not in response.text


def test_only_the_owner_can_ask_for_everything(site):
    query = {"query": sparql("SELECT * { GRAPH tc:private { ?s dc:title ?t } }"), "all": "true"}
    assert site.anonymous.get("/sparql", params=query).status_code == 401
    response = site.owner.get("/sparql", params=query)
    assert "CLASSIFIED letter" in response.text
    assert "no-store" in response.headers["Cache-Control"]
    assert "CLASSIFIED letter" in site.owner.get("/doc/letter").text


@pytest.mark.parametrize("token", [None, "wrong"])
@pytest.mark.parametrize("method", ["POST", "PUT", "DELETE", "PATCH"])
def test_every_write_needs_the_token(site, method, token):
    headers = {"Content-Type": "application/sparql-update"}
    headers |= {"Authorization": f"Bearer {token}"} if token else {}
    paths = ["/sparql", "/data?default", "/doc/map", "/map", f"/resource?uri={BASE}map"]
    paths += [f"/api/{name}" for name in ("load", "validate", "delete", "profiles", "export")]
    for path in paths:
        response = site.anonymous.request(method, path, content="CLEAR ALL", headers=headers)
        assert (response.status_code, response.headers["WWW-Authenticate"][:6]) == (401, "Bearer")
