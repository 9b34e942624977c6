"""The query cache, rate limits, logs, metrics and shutdown."""

import json
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support.processes import eventually, serving
from tests.support.rdf import BASE, sparql, turtle
from triplecat import Catalogue
from triplecat.sparql.cache import AnswerCache
from triplecat.sparql.messages import Answer, Query
from triplecat.storage.settings import Settings
from triplecat.web.middleware import request_log
from triplecat.web.middleware.rate_limit import RateLimit, client_address

TITLES = sparql("SELECT ?t { ?s dc:title ?t } ORDER BY ?t")


def metric(server, name, **labels):
    families = text_string_to_metric_families(server.owner.get("/metrics").text)
    return sum(
        s.value
        for f in families
        for s in f.samples
        if s.name == name and labels.items() <= s.labels.items()
    )


def test_answers_are_cached_by_position_rights_and_format(server):
    def titles(client, **parameters):
        return client.get(
            "/sparql", params={"query": TITLES, **parameters}, headers={"Accept": "text/csv"}
        ).text.split()[1:]

    server.load(turtle(":a dc:title 'A' ."))
    server.load(turtle(":b dc:title 'B' ."), access="private")
    for _ in range(3):
        assert (titles(server.owner, all="true"), titles(server.anonymous)) == (["A", "B"], ["A"])
    assert server.ask(TITLES).json()["head"] == {"vars": ["t"]}
    for query in (
        "SELECT (RAND() AS ?r) {}",
        "SELECT (struuid #\n() AS ?r) {}",
        "SELECT (NOW () AS ?r) {}",
    ):
        assert server.ask(query).text != server.ask(query).text
    assert metric(server, "triplecat_sparql_cache_hits_total") == 4
    server.load(turtle(":a dc:title 'A' ."), access="private")
    assert titles(server.anonymous) == []


def test_the_cache_is_bounded_and_forgets_what_is_least_used():
    cache, answer = AnswerCache(100_000), Answer("text/csv", b"x" * 5000)
    for n in range(100):
        cache.put(1, Query(text=str(n)), answer)
        assert cache.get(1, Query(text="0")) and cache.size <= 100_000
    cache.put(1, Query(text="large"), Answer("text/csv", b"x" * 50_000))
    cache.put(0, Query(text="late"), answer)
    assert [text for text in ("1", "99", "large", "late") if cache.get(1, Query(text=text))] == [
        "99"
    ]


def test_a_client_past_its_limit_waits_and_others_do_not(folder):
    Catalogue.init(folder, base=BASE).load(turtle(":a dc:title 'A' ."))
    with serving(folder, rate_limit=3) as server:

        def statuses(forwarded_for):
            return [
                server.anonymous.get("/doc/a", headers={"X-Forwarded-For": forwarded_for})
                for _ in range(4)
            ]

        *allowed, refused = statuses("192.0.2.1")
        assert [r.status_code for r in (*allowed, refused)] == [200, 200, 200, 429]
        assert (
            0 < int(refused.headers["Retry-After"]) <= 20
            and "3 requests a minute" in refused.json()["detail"]
        )
        assert statuses("127.0.0.1, 192.0.2.1")[0].status_code == 429
        assert statuses("192.0.2.2")[0].is_success and statuses("")[3].is_success
        assert (
            metric(
                server, "triplecat_request_seconds_count", route="resources.document", status="429"
            )
            == 6
        )
        assert metric(server, "triplecat_indexed_records") == 1 and metric(
            server, "process_open_fds"
        )
    first = json.loads((folder / "requests.log").read_text().splitlines()[0])
    assert (
        first.items()
        >= {
            "client": "192.0.2.1",
            "method": "GET",
            "path": "/doc/a",
            "status": 200,
            "bytes": len(allowed[0].content),
        }.items()
    )
    assert server.token not in (folder / "requests.log").read_text()


def test_an_allowance_comes_back_and_is_shared_within_an_ipv6_network():
    now = [0]
    limit = RateLimit(Settings(rate_limit=2), lambda: now[0])
    assert [limit.wait(f"2001:db8::{n}") for n in (1, 2, 3)] + [limit.wait("2001:db8:1::1")] == [
        0,
        0,
        30,
        0,
    ]
    now[0] = 30
    assert [limit.wait("2001:db8::1") for _ in range(2)] == [0, 30]


@pytest.mark.parametrize(
    ("peer", "forwarded", "client"),
    [
        ("192.0.2.1", "192.0.2.9", "192.0.2.1"),
        ("10.0.0.1", "192.0.2.9, 192.0.2.1, 10.0.0.2", "192.0.2.1"),
        ("::ffff:10.0.0.1", "odd", "odd"),
        ("10.0.0.1", "192.0.2.1:4000", "192.0.2.1"),
        ("10.0.0.1", "[2001:db8::1]:4000", "2001:db8::1"),
    ],
)
def test_only_a_trusted_proxy_names_the_client(peer, forwarded, client):
    assert client_address(peer, forwarded, ("10.0.0.0/8",)) == client


def test_the_log_keeps_one_older_file_and_one_line_a_request(tmp_path, monkeypatch):
    monkeypatch.setattr(request_log, "MAX_BYTES", 1000)
    log = request_log.RequestLog(tmp_path, "log")
    for n in range(30):
        log.write(
            {
                "SCRIPT_NAME": "",
                "PATH_INFO": f"/\n{n}",
                "REQUEST_METHOD": "GET",
                "QUERY_STRING": '"\n',
            },
            200,
            0,
            0,
        )
    older, newer = (tmp_path / "log.1").read_text(), (tmp_path / "log").read_text()
    assert len(list(tmp_path.iterdir())) == 2 and len(older) < 1200
    assert json.loads((older + newer).splitlines()[-1])["path"] == "/%0A29"


def test_a_log_that_is_a_link_is_not_renamed(tmp_path, monkeypatch):
    monkeypatch.setattr(request_log, "MAX_BYTES", 1)
    (tmp_path / "log").symlink_to(tmp_path / "elsewhere")
    environ = dict.fromkeys(("SCRIPT_NAME", "PATH_INFO", "REQUEST_METHOD", "QUERY_STRING"), "")
    request_log.RequestLog(tmp_path, "log").write(environ, 200, 0, 0)
    assert (tmp_path / "log").is_symlink()


def test_a_server_that_is_told_to_stop_finishes_what_it_has_begun(server, folder):
    is_begun, is_told = threading.Event(), threading.Event()
    server.ask(TITLES)

    def body():
        yield turtle(":a dc:title 'A' .") + b" " * 2**25
        is_begun.set()
        is_told.wait()
        yield b":b dc:title 'B' ."

    with ThreadPoolExecutor() as pool:
        loading = pool.submit(server.load, body())
        is_begun.wait()
        server.process.terminate()
        try:
            eventually(lambda: not server.is_listening())
        finally:
            is_told.set()
        assert loading.result()["added"] == 2
    assert server.process.wait() == 0
    assert [
        path.name for path in folder.iterdir() if path.name in ("checkpoints", "journal.sqlite-wal")
    ] == []


def test_commands_reach_a_server_whose_base_has_the_path_of_a_route(folder):
    catalogue = Catalogue.init(folder, base=BASE + "api/")
    with serving(folder):
        assert catalogue.load(turtle(":a dc:title 'A' .")).added == 1


@pytest.mark.skipif(
    sys.platform != "linux", reason="Only Linux gives threads ids that take signals"
)
def test_a_signal_that_lands_on_another_thread_stops_the_server(server):
    assert server.anonymous.get("/health").is_success
    worker = max(psutil.Process(server.process.pid).children(), key=psutil.Process.num_threads)
    os.kill(worker.threads()[1].id, signal.SIGTERM)
    eventually(lambda: not server.is_listening())
