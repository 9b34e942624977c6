"""Mirrors in a real Oxigraph server and a real Virtuoso."""

import json
import shutil
from itertools import count, islice

import httpx
import pytest

from tests.benchmarks import make_records
from tests.support.processes import answering, eventually, serving
from tests.support.rdf import BASE, sparql, turtle
from tests.support.stores import Oxigraph, Virtuoso
from tests.support.workbench import operation
from tests.support.workload import QUERIES, as_turtle, rows_of
from triplecat import Catalogue, TriplecatError
from triplecat.model.mirrors import Mirror
from triplecat.sparql.messages import Query
from triplecat.sparql.mirror_query import delegated
from triplecat.storage.settings import Settings

JSON = {"Accept": "application/sparql-results+json"}
RECORD = "http://bench.example/record/"
numbers = count()


def installed(kind, folder):
    if not kind.is_installed:
        pytest.skip(f"{kind.name} is not installed")
    return kind(folder)


def ask(store, query, graph=BASE + "data"):
    form = {"query": query} | ({"default-graph-uri": graph} if graph else {})
    return httpx.post(store.url, data=form, headers=JSON, trust_env=False)


def uncached(server, query, **parameters):
    return server.ask(f"{query} #{next(numbers)}", **parameters)


@pytest.mark.parametrize("kind", [Oxigraph, Virtuoso])
def test_a_mirror_follows_edits_withdrawals_and_an_outage(kind, folder, tmp_path, cli):
    store, made = installed(kind, tmp_path / "store"), list(make_records.records(5001))
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(
            as_turtle([*islice(make_records.thesaurus(), 700), *made[:200], *made[7::50]])
        )
        catalogue.load(
            as_turtle([made[5000]]),
            turtle(
                ":old dc:title 'Ω \"quoted\"\\n'@el ; dc:creator [ rdfs:label 'CLASSIFIED later' ] . <old#part> :n 01 ."
            ),
        )
        catalogue.load(turtle(":secret dc:title 'CLASSIFIED' ."), access="private")

    def assert_in_step():
        eventually(
            lambda: (
                [(m["lag"], m["error"]) for m in operation(server, "list_mirrors")] == [(0, None)]
            )
        )
        for name, query in (QUERIES | {"all": "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"}).items():
            # The dataset keeps the query in the catalogue's own store.
            own = rows_of(uncached(server, query, **{"default-graph-uri": BASE + "data"}), name)
            assert own and rows_of(ask(store, query), name) == own, name
            handed = uncached(server, query)
            assert (rows_of(handed, name), handed.headers.get("Triplecat-Mirror")) == (
                own,
                "far",
            ), name

    def secrets():
        return rows_of(
            ask(
                store,
                "SELECT ?o { GRAPH ?g { ?s ?p ?o FILTER (isLiteral(?o) && CONTAINS(STR(?o), 'CLASSIFIED')) } }",
                None,
            )
        )

    with serving(folder, sparql_mirror="far") as server:
        with store.up():
            cli("mirror", "add", "far", store.url_with_password)
            assert_in_step()
            assert len(secrets()) == 1
            blank = uncached(server, sparql("SELECT ?c { :old dc:creator ?c }"))
            assert (
                blank.json()["results"]["bindings"][0]["c"]["type"] == "bnode"
                and "Triplecat-Mirror" in blank.headers
            )
            assert len(rows_of(uncached(server, "SELECT * { ?s ?p ?o } LIMIT 1500"))) == 1500
            assert uncached(server, "SELECT (<bif:length>('a') AS ?n) {}").status_code == 400
            assert uncached(server, "SELECT (<urn:own>('a') AS ?n) {}").status_code == 400
            assert (
                uncached(server, "SELECT * { SERVICE <urn:other> { ?s ?p ?o } }").status_code == 403
            )
            assert rows_of(uncached(server, "SELECT * { GRAPH ?g { ?s ?p ?o } }")) == []

            server.load(as_turtle([made[5000].replace("b:kind", "b:kind 'ODD', "), made[300]]))
            server.load(turtle(":old dc:title 'Now CLASSIFIED' ."), access="private")
            assert not uncached(server, sparql("ASK { :old ?p ?o }")).json()["boolean"]
            server.owner.post(
                "/api/delete", json={"iris": [RECORD + "7", RECORD + "8"]}
            ).raise_for_status()
            assert_in_step()
            assert secrets() == []
            assert "Triplecat-Mirror" in uncached(server, "ASK { ?s ?p ?o }").headers

            if kind is Virtuoso:
                shape = "'here'^^<http://www.opengis.net/ont/geosparql#wktLiteral>"
                server.load(turtle(f":bad dc:title 'B' ; :at {shape} . :c dc:title 'CLASSIFIED' ."))
                error = eventually(lambda: operation(server, "list_mirrors")[0]["error"])
                assert f"<{BASE}bad>" in error and "geometry" in error and len(secrets()) == 1
                assert uncached(server, sparql("ASK { :bad ?p ?o }")).json()["boolean"]
                server.load(turtle(":c dc:title 'CLASSIFIED' ."), access="private")
                eventually(lambda: not secrets())
                server.load(turtle(":bad dc:title 'B' ."))

        server.load(as_turtle(made[400:480]))
        server.load(as_turtle(made[10:20]), access="private")
        eventually(lambda: "does not answer" in str(operation(server, "list_mirrors")))
        listed = cli("mirror", "list").stdout
        assert "does not answer" in listed and " revisions, " in listed and "dba" not in listed
        assert 'triplecat_mirror_up{name="far"} 0' in server.owner.get("/metrics").text
        assert rows_of(uncached(server, QUERIES["count"]))
        with store.up():
            assert_in_step()


def test_a_store_that_is_emptied_or_ahead_is_copied_again(catalogue, tmp_path):
    store, titles = installed(Oxigraph, tmp_path / "store"), sparql("SELECT ?t { ?s dc:title ?t }")
    catalogue.load(turtle(":a dc:title 'A' ."))
    with store.up():
        catalogue.add_mirror("far", store.url, graph="default")
        with pytest.raises(TriplecatError, match="that graph of that store"):
            catalogue.add_mirror("twin", store.url, graph="default")
        with pytest.raises(TriplecatError, match="line break"):
            catalogue.add_mirror("broken", store.url + "\r", store_url=store.url)
        backup = catalogue.backup(tmp_path)
    shutil.rmtree(store.folder)
    with store.up():
        catalogue.load(turtle(":b dc:title 'B' ."))
        assert catalogue.mirrors()[0].lag == 1
        catalogue.sync_mirror("far")
        assert len(rows_of(ask(store, titles, None))) == 2
        (restored := Catalogue(tmp_path / "restored")).restore(backup)
        restored.sync_mirror("far")
        assert rows_of(ask(store, titles, None)) == [[("t", "A", "")]]
    catalogue.remove_mirror("far")
    assert catalogue.mirrors() == []


def test_a_mirrors_answer_has_the_usual_columns_and_no_changed_value():
    def handed(value, names=("o", "s")):
        reply = json.dumps({"head": {"vars": names}, "results": {"bindings": [{"o": value}]}})
        with answering(lambda _: reply) as (url, _):
            mirror = Mirror.at("far", url, None, None, "default")
            return delegated(Query(text="SELECT ?s ?o { ?s <p> ?o }"), mirror, Settings())

    def typed(value, name):
        datatype = f"http://www.w3.org/2001/XMLSchema#{name}"
        return {"type": "typed-literal", "value": value, "datatype": datatype}

    assert [v.value for v in handed(typed("-100", "integer")).variables] == ["s", "o"]
    assert handed(typed("1", "integer"), ["o", "other"]) is None
    for value in (
        typed("1.23457e+10", "double"),
        typed("14", "duration"),
        typed("-044", "gYear"),
        {"type": "bnode", "value": "nodeID://b1"},
    ):
        assert handed(value) is None


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ("<html>", "as a SPARQL endpoint"),
        ((401, {}, "Who?"), "answered 401. Who?"),
        ((500, {}, "<!DOCTYPE html>\n<h1>No room</h1>"), "answered 500. No room"),
        ((302, {"Location": "/elsewhere"}, ""), "answered 302"),
        (json.dumps({"results": {"bindings": [{}]}}), "as a SPARQL endpoint"),
    ],
)
def test_a_mirror_that_cannot_be_filled_is_not_kept(catalogue, reply, cause):
    with answering(lambda _: reply) as (url, _), pytest.raises(TriplecatError) as raised:
        catalogue.add_mirror("far", url.replace("//", "//user:hush@") + "query")
    assert (
        cause in str(raised.value) and "hush" not in str(raised.value) and catalogue.mirrors() == []
    )


def test_a_mirror_that_was_behind_loses_what_was_erased(catalogue, tmp_path):
    store = installed(Oxigraph, tmp_path / "store")
    with store.up():
        catalogue.load(turtle(":diary dc:title 'Diary' ; dc:creator [ rdfs:label 'CLASSIFIED' ] ."))
        catalogue.add_mirror("far", store.url)
        catalogue.sync_mirror("far")
        assert "CLASSIFIED" in ask(store, "SELECT * { ?s ?p ?o }").text
        catalogue.load(turtle(":diary dc:title 'Diary' ."))
        catalogue.redact(BASE + "diary", erase=True)
        catalogue.sync_mirror("far")
        answer = ask(store, "SELECT * { ?s ?p ?o }").text
    assert "Diary" in answer
    assert "CLASSIFIED" not in answer
