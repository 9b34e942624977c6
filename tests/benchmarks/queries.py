"""The 21 queries over HTTP, beside Oxigraph's own server and Virtuoso."""

import http.client
import statistics
import time
from contextlib import ExitStack, closing
from itertools import count
from urllib.parse import urlencode, urlsplit

import httpx

from tests.benchmarks.measuring import judged
from tests.support.processes import serving
from tests.support.stores import Oxigraph, Virtuoso
from tests.support.workload import QUERIES, RESEARCH, rows_of
from triplecat.model.namespaces import TC

ACCEPT = {"Accept": "application/sparql-results+json"}
ROUNDS = 15
ALL_QUERIES = QUERIES | RESEARCH
# These count the triples that the catalogue adds too, which the peers' dump lacks.
_INCOMPARABLE = ("properties", "total")
# Oxigraph answers these itself, so they show what the server adds.
_POINT_QUERIES = ("lookup", "ident")
_numbers = count()


def timed(connection, path, query, **parameters):
    address = f"{path}?{urlencode({'query': query, **parameters})}"
    started = time.perf_counter()
    connection.request("GET", address, headers=ACCEPT)
    response = connection.getresponse()
    response.read()
    assert response.status == 200
    return 1000 * (time.perf_counter() - started)


def medians(endpoints, name):
    """The servers take turns, so that a slow moment falls on all alike."""
    query, times = ALL_QUERIES[name], {label: [] for label in endpoints}
    answers = [
        rows_of(
            httpx.get(
                url, params={"query": query, **extra}, headers=ACCEPT, timeout=60, trust_env=False
            ),
            name,
        )
        for url, extra in endpoints.values()
    ]
    # A dump leaves out what the catalogue adds to a record.
    answers = [[row for row in rows if TC.iri not in str(row)] for rows in answers]
    if name not in _INCOMPARABLE and any(answer != answers[0] for answer in answers):
        starts = "\n".join(
            f"{label}: {rows[:3]}" for label, rows in zip(endpoints, answers, strict=True)
        )
        raise SystemExit(f"The answers to {name} differ.\n{starts}")
    with ExitStack() as stack:
        connections = {
            label: stack.enter_context(closing(http.client.HTTPConnection(urlsplit(url).netloc)))
            for label, (url, _) in endpoints.items()
        }
        for _ in range(ROUNDS):
            for label, (url, extra) in endpoints.items():
                # A comment makes it a query that the cache has not seen.
                text = f"{query}#{next(_numbers)}" if label == "uncached" else query
                times[label].append(timed(connections[label], urlsplit(url).path, text, **extra))
    return {label: statistics.median(each) for label, each in times.items()}


def queries(folder, work):
    with ExitStack() as stack:
        server = stack.enter_context(serving(folder))
        file = work / "public.nt"
        # The peers get what the catalogue has, without the records that it rejected.
        with (
            server.anonymous.stream("GET", "/data?format=nt") as dump,
            file.open("wb") as copy,
        ):
            copy.writelines(dump.iter_bytes())
        endpoints = {label: (server.url + "sparql", {}) for label in ("uncached", "cached")}
        if Oxigraph.is_installed:
            oxigraph = Oxigraph(work / "oxigraph")
            oxigraph.load(file)
            stack.enter_context(oxigraph.up())
            endpoints["Oxigraph"] = (oxigraph.url, {})
        if Virtuoso.is_installed:
            virtuoso = Virtuoso(work / "virtuoso", buffers=200_000, rows=10**6)
            stack.enter_context(virtuoso.up())
            virtuoso.load(file)
            endpoints["Virtuoso"] = (virtuoso.url, {"default-graph-uri": "urn:bench"})
        wait_for_columns(server, folder)
        print(f"Queries over HTTP, in ms, median of {ROUNDS}")
        # Oxigraph's server takes many seconds for some of the research queries.
        without_oxigraph = {label: each for label, each in endpoints.items() if label != "Oxigraph"}
        times = []
        for name in ALL_QUERIES:
            took = medians(endpoints if name in QUERIES else without_oxigraph, name)
            times.append(took)
            line = f"  {name:<11}" + "".join(f"{label} {ms:7.2f}   " for label, ms in took.items())
            if "Oxigraph" in took and name in _POINT_QUERIES:
                line += judged("beside Oxigraph", took["uncached"] <= 1.2 * took["Oxigraph"] + 3)
            if "Virtuoso" in took:
                line += judged("beside Virtuoso", took["uncached"] <= 2 * took["Virtuoso"] + 20)
                line += judged("cached", took["cached"] < took["Virtuoso"])
            print(line)
        if "Virtuoso" in endpoints:
            own, theirs = (
                statistics.geometric_mean(took[label] for took in times)
                for label in ("uncached", "Virtuoso")
            )
            print(
                f"  Geometric mean {own:.1f}, Virtuoso {theirs:.1f}   {judged('faster', own < theirs)}"
            )


def wait_for_columns(server, folder):
    """The server makes its columnar copy in the background."""
    while not any(folder.glob("columns/*.duckdb")):
        assert server.process.poll() is None
        time.sleep(0.5)


def queries_alone(folder):
    """Each query once or twice, on a catalogue that is too large to give to the peers."""
    with serving(folder) as server:
        started = time.perf_counter()
        wait_for_columns(server, folder)
        print(f"  The columnar copy was ready after {time.perf_counter() - started:.0f} s")
        with closing(http.client.HTTPConnection(urlsplit(server.url).netloc)) as connection:
            for name, query in ALL_QUERIES.items():
                first, second = (timed(connection, "/sparql", f"{query}#{n}") for n in range(2))
                print(f"  {name:<11}{first:8.0f} ms, then {second:6.0f} ms")
