import json
import re

import pytest
import rdflib

from tests.support.processes import serving
from tests.support.rdf import BASE, graph, turtle
from triplecat import Catalogue

MAP = graph(
    turtle("""
:map dc:title "A map"@en, "Ένας χάρτης"@el ; dc:subject :sea ; dc:relation :letter ;
  :sheets "02"^^xsd:integer ; dc:coverage [ rdfs:label "Aegean" ] .
<map#inset> rdfs:label "An inset" .""")
)
HTML = {"Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"}


def test_an_iri_redirects_to_its_document_whatever_the_host(site):
    response = site.anonymous.get("/map", headers={"Host": "other.example"})
    assert (response.status_code, response.headers["Location"]) == (303, "/doc/map")


@pytest.mark.parametrize(
    ("media_type", "name", "extension"),
    [
        ("text/turtle", "ttl", "ttl"),
        ("application/ld+json", "jsonld", "jsonld"),
        ("application/rdf+xml", "rdfxml", "rdf"),
        ("application/n-triples", "nt", "nt"),
    ],
)
def test_each_syntax_gives_the_record_as_it_was_spelled(site, media_type, name, extension):
    by_accept = site.anonymous.get("/map", headers={"Accept": media_type}, follow_redirects=True)
    by_name = site.anonymous.get(f"/map?format={name}", headers=HTML, follow_redirects=True)
    assert by_accept.headers["Content-Type"].startswith(media_type)
    assert graph(by_accept.content, extension) == graph(by_name.content, extension) == MAP
    assert "Accept" in by_accept.headers["Vary"]


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        ("", "text/turtle"),
        ("*/*", "text/turtle"),
        (HTML["Accept"], "text/html"),
        ("text/turtle;q=0.3, application/rdf+xml;q=0.8", "application/rdf+xml"),
        ("text/turtle;q=0, text/*", "text/html"),
        ("application/n-triples, */*", "application/n-triples"),
        (
            'application/ld+json;profile="http://www.w3.org/ns/json-ld#expanded"',
            "application/ld+json",
        ),
        ("TEXT/Turtle; charset=utf-8", "text/turtle"),
        ("application/json", "application/ld+json"),
        ("image/png", "application/problem+json"),
        ("*/*;q=0", "application/problem+json"),
    ],
)
def test_negotiation(site, accept, expected):
    response = site.anonymous.get("/doc/map", headers={"Accept": accept})
    assert response.headers["Content-Type"].partition(";")[0] == expected
    assert response.status_code == (406 if "problem" in expected else 200)


def test_what_xml_cannot_hold_comes_in_the_next_best_syntax(site):
    def status(accept):
        return site.anonymous.get("/doc/control", headers={"Accept": accept}).status_code

    assert (status("application/rdf+xml"), status("application/rdf+xml, */*;q=0.1")) == (406, 200)


def test_head_and_alternates(site):
    get, head = site.anonymous.get("/doc/map"), site.anonymous.head("/doc/map")
    assert head.content == b""
    assert [head.headers[h] for h in ("ETag", "Content-Length")] == [
        get.headers["ETag"],
        str(len(get.content)),
    ]
    alternates = re.findall(r'<([^>]*)>; rel="alternate"; type="([^"]*)"', head.headers["Link"])
    assert len(alternates) == 4
    for url, media_type in alternates:
        assert site.anonymous.get(url).headers["Content-Type"].startswith(media_type)


def test_an_etag_holds_until_the_record_changes_and_deletion_gives_410(server):
    def status(path="/doc/a", **headers):
        return server.anonymous.get(path, headers={"If-None-Match": etag, **headers}).status_code

    server.load(turtle(":a dc:title 'One' ."))
    etag = server.anonymous.get("/doc/a").headers["ETag"]
    server.load(turtle(":b dc:title 'Other' ."))
    assert (status(), status(Accept="application/n-triples")) == (304, 200)
    server.load(turtle(":a dc:title 'Two' ."))
    assert status() == 200
    server.owner.post("/api/delete", json={"iris": [BASE + "a"]})
    assert [status(path) for path in ("/a", "/doc/a", f"/resource?uri={BASE}a")] == [410] * 3
    assert [status(path) for path in ("/c", "/doc/c", f"/resource?uri={BASE}c")] == [404] * 3


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("/θάλασσα", "Greek"),
        ("/caf%C3%A9%20noir", "Encoded"),
        ("/caf%c3%a9%20noir", "Encoded"),
        ("/a%2Fb%25", "Slash"),
        ("/folder/", "Trailing"),
        ("/item?id=7", "Query"),
        ("/map?utm_source=mail", "A map"),
        ("/terms", "Vellum"),
        ("/resource?uri=urn:isbn:0", "Outside"),
        ("/resource?uri=https://elsewhere.example/set", "Second of a set"),
    ],
)
@pytest.mark.parametrize("headers", [{}, HTML], ids=["turtle", "html"])
def test_unusual_iris_dereference(site, path, text, headers):
    response = site.anonymous.get(path, headers=headers, follow_redirects=True)
    assert (response.status_code, text in response.text) == (200, True)


def test_a_fragment_can_be_asked_for_alone(site):
    response = site.anonymous.get("/resource", params={"uri": BASE + "map#inset"})
    assert graph(response.content) == graph(turtle('<map#inset> rdfs:label "An inset" .'))


@pytest.mark.parametrize(
    "path", ["/%00", "/%ff%fe", "//x", "/doc/", "/a%0D%0AX:1", "/resource?uri=a%20%3E"]
)
def test_odd_paths_are_simply_not_found(site, path):
    assert site.anonymous.get(site.url + path[1:], headers=HTML).status_code == 404


def test_rdflib_follows_an_iri(site):
    found = rdflib.Graph().parse(site.url + "sea")
    assert found.value(rdflib.URIRef(BASE + "sea"), rdflib.SKOS.prefLabel).value == "The sea"


def test_the_page_shows_labels_and_embeds_json_ld(site):
    page = site.anonymous.get("/doc/map", headers=HTML | {"Accept-Language": "el-GR"}).text
    assert re.search(r"<h1>.*Ένας χάρτης", page)
    assert re.search(r'<a href="/doc/sea"[^>]*><span[^>]*>The sea<', page)
    assert "Aegean" in page
    assert 'id="inset"' in page
    embedded = re.search(r'<script type="application/ld\+json">(.*?)</script>', page, re.S)[1]
    assert graph(embedded, "jsonld") == MAP


def test_markup_in_a_record_stays_text(site):
    response = site.anonymous.get("/doc/markup", headers=HTML)
    assert response.text.count("<script") == response.text.count("</script") == 2
    assert 'href="javascript' not in response.text
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]


def test_void_counts_the_triples_of_the_dump(site):
    void = rdflib.Graph().parse(site.url + ".well-known/void")
    (dump,) = void.objects(None, rdflib.VOID.dataDump)
    response = site.anonymous.get(dump.replace(BASE, "/"))
    assert response.headers["Transfer-Encoding"] == "chunked"
    (dataset,) = void.subjects(rdflib.VOID.dataDump, dump)
    assert [int(n) for n in void.objects(dataset, rdflib.VOID.triples)] == [
        len(graph(response.content))
    ]
    assert set(MAP) - set(graph(response.content)) <= {line for line in MAP if "_:" in line}


def test_the_catalogue_publishes_its_terms_and_shapes(site):
    assert "ns#profile" in "".join(graph(site.anonymous.get("/ontology").content))
    assert "shacl#minCount" in "".join(graph(site.anonymous.get("/profiles/dc").content))
    assert "dc" in [entry["name"] for entry in json.loads(site.anonymous.get("/profiles").text)]
    for path in ("/", "/ontology", "/profiles", "/profiles/dc", "/.well-known/void", "/sparql"):
        assert "Test site</title>" in site.anonymous.get(path, headers=HTML).text


def test_a_document_of_very_many_records_is_streamed_whole(server):
    server.load(turtle("".join(f"<set#r{n}> dc:title 'T' .\n" for n in range(2500))))
    assert len(graph(server.anonymous.get("/doc/set").content)) == 2500
    assert "The list stops here" in server.anonymous.get("/doc/set", headers=HTML).text


def test_a_base_with_a_path(folder):
    Catalogue.init(folder, base="https://museum.example/sammlung/ä").load(
        turtle("<1> dc:title 'A' .")
    )
    with serving(folder) as server:
        response = server.anonymous.get("/sammlung/ä/1", headers=HTML, follow_redirects=True)
        assert (response.url.path, response.status_code) == ("/sammlung/ä/doc/1", 200)
        style = re.search(r'rel="stylesheet" href="([^"]*)"', response.text)[1]
        assert server.anonymous.get(style).status_code == 200
