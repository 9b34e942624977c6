"""PUT, DELETE, SPARQL Update and Memento."""

import re
from itertools import count

import pytest
from SPARQLWrapper import POST, SPARQLWrapper

from tests.support.processes import eventually, listening
from tests.support.rdf import BASE, graph, sparql, turtle

numbers = count()


def said(server, name):
    response = server.owner.get(f"/doc/{name}", params={"format": "ttl"})
    return graph(response.content) if response.is_success else response.status_code


def update(server, text, **parameters):
    return server.owner.post("/sparql", data={"update": sparql(text), **parameters})


def test_put_and_delete_need_the_current_etag(shared):
    def put(text, **headers):
        return shared.owner.put("/doc/new one", content=turtle(text), headers=headers)

    assert put("<> dc:title 'A' .", **{"If-Match": "*"}).status_code == 412
    assert (
        put("<> dc:title 'A' ; dc:creator [ rdfs:label 'X' ] . <#part> :p 1 .").status_code == 201
    )
    first = {"If-Match": shared.anonymous.get("/doc/new one?format=jsonld").headers["ETag"]}
    assert [put("<> dc:title 'B' .", **h).status_code for h in ({}, {"If-None-Match": "*"})] == [
        428,
        412,
    ]
    for text, status in [
        ("<> dc:date '1900' .", 422),
        (":other dc:title 'B' .", 400),
        ("<> dc:title", 400),
        ("", 400),
    ]:
        assert put(text, **first).status_code == status
    second = {"If-Match": put("<> dc:title 'B' .", **first).headers["ETag"]}
    assert said(shared, "new one") == graph(turtle("<new%20one> dc:title 'B' ."))
    assert put("<> dc:title 'C' .", **first).status_code == 412
    assert [
        shared.owner.delete("/doc/new one", headers=h).status_code
        for h in ({}, first, second, second)
    ] == [428, 412, 200, 410]


def test_put_outside_the_base_with_options(shared):
    address, body = {"uri": "urn:isbn:1"}, turtle("<urn:isbn:1> dc:title 'A' .")
    assert (
        shared.owner.put(
            "/resource", params=address | {"acess": "private"}, content=body
        ).status_code
        == 400
    )
    assert shared.owner.put("/resource", params=address | {"dry-run": "true"}, content=body).json()[
        "changes"
    ]
    assert (
        shared.owner.put(
            "/resource", params=address | {"access": "private"}, content=body
        ).status_code
        == 201
    )
    assert (
        shared.owner.put(
            "/resource", params=address, content=body, headers={"If-Match": "*"}
        ).json()["changes"]
        == []
    )
    assert shared.anonymous.get("/resource", params=address).status_code == 404


@pytest.mark.parametrize(
    ("text", "after"),
    [
        (
            "INSERT DATA { :R dc:creator 'a } ; b' ; :size 007 }",
            ":R dc:title 'T' ; :n 01 ; :at [ :x 1 ] ; dc:creator 'a } ; b' ; :size 007 .",
        ),
        ("DELETE DATA { :R :n 1 }", ":R dc:title 'T' ; :at [ :x 1 ] ."),
        ("DELETE WHERE { :R :at ?place }", ":R dc:title 'T' ; :n 01 ."),
        (
            "DELETE { ?p :x ?x } INSERT { ?p :x 2 } WHERE { :R :at ?p . ?p :x ?x }",
            ":R dc:title 'T' ; :n 01 ; :at [ :x 2 ] .",
        ),
        (
            "insert data { <R#f> :y [ :z 1 ] } # DROP ALL",
            ":R dc:title 'T' ; :n 01 ; :at [ :x 1 ] . <R#f> :y [ :z 1 ] .",
        ),
        (
            "INSERT DATA { :R :a 1 } ; DELETE { :R :a ?a } INSERT { :R :b ?a } WHERE { :R :a ?a } ;",
            ":R dc:title 'T' ; :n 01 ; :at [ :x 1 ] ; :b 1 .",
        ),
        ("DELETE WHERE { :R ?p ?o }", None),
    ],
)
def test_updates(shared, text, after):
    name = f"u{next(numbers)}"

    def named(text):
        return re.sub(r"(?<=[:<])R\b", name, text)

    shared.load(turtle(named(":R dc:title 'T' ; :n 01 ; :at [ :x 1 ] .")))
    assert update(shared, named(text)).status_code == 200
    assert said(shared, name) == (graph(turtle(named(after))) if after else 410)


def test_a_violation_changes_nothing_and_a_dry_run_gives_the_difference(shared):
    shared.load(turtle(":kept dc:title 'T' ; dc:date '1900' ."))
    before = said(shared, "kept")
    refused = update(
        shared, "INSERT DATA { :also dc:title 'U' } ; DELETE DATA { :kept dc:title 'T' }"
    )
    assert refused.status_code == 422 and refused.json()["problems"][0]["record"] == BASE + "kept"
    tried = update(shared, "DELETE WHERE { :kept dc:date ?d }", **{"dry-run": "true"}).json()
    assert tried["changes"] == [
        {
            "iri": BASE + "kept",
            "added": "",
            "removed": f'<{BASE}kept> <http://purl.org/dc/elements/1.1/date> "1900" .\n',
        }
    ]
    assert update(shared, "DELETE WHERE { :kept dc:date ?d }", dryrun="true").status_code == 400
    assert (said(shared, "kept"), said(shared, "also")) == (before, 404)


def test_load_service_and_graph_management_are_refused(shared):
    with listening(b"") as (url, requests):
        texts = [
            f"LOAD <{url}>",
            f"INSERT DATA {{}} ; load silent <{url}>",
            "CLEAR ALL",
            "DROP DEFAULT",
            "CREATE GRAPH :g",
            "COPY DEFAULT TO :g",
        ]
        texts += [
            "INSERT DATA { GRAPH :g { :a :b :c } }",
            f"INSERT {{ :a :b ?c }} WHERE {{ SERVICE <{url}> {{ ?a ?b ?c }} }}",
            "INSERT DATA { :a :b",
        ]
        texts += ["INSERT { :a :b :c } WHERE " + "{" * 20_000 + "}" * 20_000]
        assert {update(shared, text).status_code for text in texts} == {400, 403} and requests == []
    assert shared.owner.get("/sparql", params={"update": "INSERT DATA {}"}).status_code == 400


def test_an_update_leaves_a_private_record_private_and_is_journalled(shared):
    shared.load(turtle(":quiet dc:title 'Quiet' ."), access="private")
    client = SPARQLWrapper(shared.url + "sparql")
    client.addCustomHttpHeader("Authorization", f"Bearer {shared.token}")
    client.setMethod(POST)
    client.setQuery(sparql("INSERT { ?r dc:creator 'Someone' } WHERE { ?r dc:title 'Quiet' }"))
    client.query()
    assert len(said(shared, "quiet")) == 2 and shared.anonymous.get("/doc/quiet").status_code == 404
    assert (
        shared.owner.get("/api/log", params={"uri": BASE + "quiet"}).json()[-1]["action"]
        == "annotation"
    )


def test_memento_serves_what_was_public_of_what_still_is(shared):
    client = shared.anonymous
    shared.load(turtle(":aged dc:title 'CLASSIFIED' ."), access="private")
    shared.load(turtle(":aged dc:title 'First' ."), access="public")
    original = client.get("/doc/aged")
    timemap = original.links["timemap"]["url"]
    assert (
        "original timegate" in original.links
        and "accept-datetime" in original.headers["Vary"].lower()
    )
    then = re.search('datetime="(.*?)"', client.get(timemap).text)[1]
    eventually(lambda: client.get("/health").headers["Date"] != then)
    shared.load(turtle(":aged dc:title 'Second' ."))

    def at(date):
        return client.get("/doc/aged", headers={"Accept-Datetime": date}, follow_redirects=True)

    assert "First" in at(then).text and at(then).headers["Memento-Datetime"] == then
    assert (
        "First" in at("Mon, 01 Jan 1990 00:00:00 GMT").text
        and "Second" in at("Fri, 01 Jan 2100 00:00:00 GMT").text
    )
    assert at("yesterday").status_code == 400
    mementos = re.findall(r'<(.*?)>; rel="(?:first |last )memento"', client.get(timemap).text)
    assert (
        len(mementos) == 2
        and "version of" in client.get(mementos[0], headers={"Accept": "text/html"}).text
    )
    shared.load(turtle(":aged dc:title 'Second' ."), access="private")
    assert {client.get(url).status_code for url in (timemap, *mementos)} == {404}


def test_a_value_that_a_pattern_moves_keeps_its_spelling(shared):
    text = ":spelt dc:title '%s' ; :%s '01'^^xsd:nonNegativeInteger ."
    shared.load(turtle(text % ("a", "w")))
    update(
        shared,
        """DELETE { :spelt ?p ?o } INSERT { :spelt ?q ?v } WHERE { :spelt ?p ?o
           BIND(IF(?p = :w, :v, ?p) AS ?q) BIND(IF(?p = dc:title, UCASE(?o), ?o) AS ?v) }""",
    ).raise_for_status()
    assert "01" in shared.owner.get("/doc/spelt?format=nt").text
    assert said(shared, "spelt") == graph(turtle(text % ("A", "v")))


def test_renaming_a_private_record_does_not_publish_it_unasked(shared):
    shared.load(turtle(":hush dc:title 'Hush' ."), access="private")
    text = "DELETE { :hush dc:title ?o } INSERT { :hushed dc:title ?o } WHERE { :hush dc:title ?o }"
    assert "access=private" in update(shared, text).json()["detail"]
    update(shared, text, access="private").raise_for_status()
    assert shared.anonymous.get("/doc/hushed").status_code == 404
