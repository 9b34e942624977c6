"""No query can stall or crash the server, or make it call out."""

import json
import select
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

from tests.support.processes import eventually, listening, serving
from tests.support.rdf import turtle
from triplecat import Catalogue

_PRODUCT = "?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o"
ENDLESS = f"SELECT (COUNT(*) AS ?count) {{ {_PRODUCT} }}"
REMOTE_ANSWER = json.dumps(
    {"head": {"vars": ["x"]}, "results": {"bindings": [{"x": {"type": "literal", "value": "far"}}]}}
).encode()


@pytest.fixture
def filled(folder):
    Catalogue(folder).load(turtle("".join(f":r{n} dc:title 'T{n}' .\n" for n in range(100))))
    return folder


def workers(server):
    family = psutil.Process(server.process.pid).children(recursive=True)
    return [
        p for p in family if p.status() != "zombie" and "triplecat.sparql.worker" in p.cmdline()
    ]


def assert_refused(server, query, status, said):
    response = server.ask(query)
    assert (response.status_code, said in response.json()["detail"]) == (status, True), (
        response.text
    )
    assert server.ask("ASK { ?s ?p ?o }").json()["boolean"] is True


def test_an_endless_query_is_ended_and_frees_the_cpu(filled):
    with serving(filled, sparql_timeout=3) as server, ThreadPoolExecutor() as pool:
        endless = pool.submit(server.ask, ENDLESS)
        (worker,) = eventually(lambda: workers(server))
        assert server.anonymous.get("/health").json() == {"status": "ok"}
        assert endless.result().status_code == 504
        assert "time limit (timeout) of 3 s" in endless.result().json()["detail"]
        assert not worker.is_running()
        assert server.ask("ASK {}").json()["boolean"] is True


def test_other_limits_give_errors_and_leave_the_server_answering(filled):
    with serving(filled, sparql_result_mb=0.5, sparql_memory_mb=300, sparql_timeout=90) as server:
        assert_refused(server, "ASK " + "{" * 30_000 + "}" * 30_000, 400, "nested too deeply")
        assert_refused(server, f"SELECT * {{ {_PRODUCT} }}", 422, "size limit of 0.5 MB")
        assert_refused(server, f"CONSTRUCT {{ [] ?b ?f }} {{ {_PRODUCT} }}", 422, "size limit")
        assert_refused(server, "ASK {} #" + "x" * 2**20, 422, "over 1 MB long")
        if sys.platform == "linux":
            sorted_product = f"SELECT * {{ {_PRODUCT} }} ORDER BY ?o"
            assert_refused(server, sorted_product, 422, "memory limit of 300 MB")


def test_slow_clients_cannot_take_every_thread(filled):
    head = b"POST /sparql HTTP/1.1\r\nHost: x\r\nContent-Type: application/sparql-query\r\n"
    with serving(filled) as server:
        with ExitStack() as stalled:
            address = ("127.0.0.1", server.anonymous.base_url.port)
            clients = [stalled.enter_context(socket.create_connection(address)) for _ in range(80)]
            for client in clients:
                client.sendall(head + b"Content-Length: 99\r\n\r\nASK")
            assert select.select(clients, [], [], 60)[0][0].recv(12) == b"HTTP/1.1 503"
            assert server.anonymous.get("/sparql", params={"query": "ASK {}"}).is_success
            assert server.owner.post("/sparql", data={"query": "ASK {}"}).is_success
        eventually(lambda: server.ask("ASK {}").is_success)


def test_abandoned_dumps_give_their_slots_back(folder):
    Catalogue(folder).load(
        turtle("".join(f":r{n} dc:title '{'x' * 20_000}' .\n" for n in range(600)))
    )
    with serving(folder) as server:

        def starts():
            with server.anonymous.stream("GET", "/data") as response:
                return response.is_success

        for _ in range(20):
            eventually(starts)
            eventually(lambda: server.anonymous.head("/data").is_success)


def service_calls(url):
    return [
        f"SELECT * {{ SERVICE <{url}> {{ ?x ?y ?z }} }}",
        f"ASK {{ sErViCe SILENT<{url}>{{ ?x ?y ?z }} }}",
        f"PREFIX : <{url}> ASK {{ ?a ?b ?c.SERVICE:{{ ?x ?y ?z }} }}",
        f"PREFIX service: <a:> PREFIX : <{url}> ASK {{ service:x {{ ?x ?y ?z }} }}",
        f"ASK {{ FILTER NOT EXISTS {{ SERVICE # <a:b>\n <{url}> {{ ?x ?y ?z }} }} }}",
        f"ASK {{ VALUES ?e {{ <{url}> }} SERVICE ?e {{ ?x ?y ?z }} }}",
    ]


def test_service_is_refused_however_it_is_written(site):
    with listening() as (url, requests):
        assert [site.ask(query).status_code for query in service_calls(url)] == [403] * 6
    assert requests == []


def test_the_word_service_is_no_call(site):
    query = """PREFIX service: <http://service.example/> # SERVICE <a:b> { }
        SELECT ?service { BIND ("SERVICE <a:b> { }" AS ?service) OPTIONAL { ?s service:Service ?o } }"""
    assert (
        site.ask(query).json()["results"]["bindings"][0]["service"]["value"] == "SERVICE <a:b> { }"
    )


def test_an_allowed_endpoint_can_be_called_and_no_other(filled):
    with (
        listening(REMOTE_ANSWER, "application/sparql-results+json") as (allowed, _),
        listening() as (other, requests),
        serving(filled, sparql_services=allowed) as server,
    ):
        assert "far" in server.ask(service_calls(allowed)[0]).text
        nested = f"ASK {{ SERVICE <{allowed}> {{ }} SERVICE <{other}> {{ }} }}"
        assert {server.ask(query).status_code for query in [nested, *service_calls(other)]} == {403}
    assert requests == []
