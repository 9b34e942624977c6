import csv
import re
from xml.etree import ElementTree

import pytest

from tests.support.rdf import BASE, graph, turtle

HTML = {"Accept": "text/html"}


def test_the_page_highlights_filters_and_pages(server):
    records = "".join(
        f":r{n} dc:title 'Map {n}' ; dc:description 'An <old> map' ; dc:language '{'el' if n else 'de'}' .\n"
        for n in range(25)
    )
    server.load(turtle(records))
    page = server.anonymous.get("/search?q=maps", headers=HTML).text
    assert ["25 records" in page, "An &lt;old&gt; <mark>map</mark>" in page] == [True, True]

    def following(pattern):
        return server.anonymous.get(
            re.search(pattern, page)[1].replace("&amp;", "&"), headers=HTML
        ).text

    assert following(r'rel="next" href="([^"]*)"').count("<h3>") == 5
    assert "Map 0<" in following(r'href="([^"]*)"[^>]*>German<')


def test_a_change_shows_at_once_and_what_is_private_leaves_no_trace(server, cli):
    def traces():
        search = server.anonymous.get("/api/search", params={"q": "secret"}).json()
        facets = server.anonymous.get("/api/search").json()["facets"]
        slip = server.anonymous.get("/api/search", params={"q": "sekret"}).json()["suggestion"]
        completions = server.anonymous.get("/api/suggest", params={"q": "secr"}).json()["results"]
        return [search["total"], len(facets["creator"]), bool(slip), len(completions)]

    data = turtle(
        ":a dc:title 'secret' ; dc:creator 'X' . :c a skos:Concept ; skos:prefLabel 'secret' ."
    )
    server.load(turtle(":b dc:title 'B' ; dc:subject :c ."))
    server.load(data, access="private")
    assert traces() == [0, 0, False, 0]
    server.load(data, access="public")
    assert traces() == [2, 1, True, 1]
    assert BASE + "a" in cli("search", "secret", "--filter", "creator=X").stdout
    server.load(data, access="private", replace="true")
    assert traces() == [0, 0, False, 0]


def test_concepts_are_completed_by_any_label(site):
    def completed(**parameters):
        return site.anonymous.get("/api/suggest", params=parameters).json()["results"]

    assert completed(q="VELL") == [
        {"iri": BASE + "terms#vellum", "label": "Vellum", "language": None, "matched": "Vellum"}
    ]
    (seal,) = completed(q="monk se")
    assert (seal["label"], seal["matched"]) == ("Monachus monachus", "Mediterranean monk seal")
    assert completed(q="monk", scheme="urn:other") == completed(q="") == completed(q='"*(') == []


def test_results_as_data(server):
    server.load(data := turtle(":a dc:title '=SUM(A1)' ; dc:description 'tab\\u000B <b>' ."))
    assert graph(server.anonymous.get("/search?q=sum&format=ttl").content) == graph(data)
    rows = csv.DictReader(
        server.anonymous.get("/search?q=sum&format=csv").content.decode("utf-8-sig").split("\r\n")
    )
    assert [row["title"] for row in rows] == ["'=SUM(A1)"]
    description = ElementTree.fromstring(server.anonymous.get("/search/opensearch.xml").content)
    template = description.find("{*}Url[@type='application/atom+xml']").get("template")
    feed = server.anonymous.get(template.replace(BASE, "/").replace("{searchTerms}", "sum")).content
    assert ElementTree.fromstring(feed).findtext("{*}entry/{*}summary") == "tab  <b>"


@pytest.mark.parametrize(
    "query",
    [
        "q=%22%3E%3Cscript%3E",
        "q=%ff%00",
        "subject=%3Cscript%3E",
        "offset=999999",
        "q=" + "a+" * 9000,
    ],
    ids=lambda q: q[:20],
)
def test_odd_input_gives_a_page(site, query):
    response = site.anonymous.get(f"/search?{query}", headers=HTML)
    assert (response.status_code, "<script" in response.text) == (200, False)


def test_a_concept_page_lists_its_public_records(site):
    page = site.anonymous.get("/doc/sea", headers=HTML).text
    assert ["<h2>1 record</h2>" in page, "A map" in page] == [True, True]
