"""The columnar copy in a catalogue: who answers, and what it may and must see."""

import sys

import duckdb
import pyoxigraph
import pytest

from tests.benchmarks import make_records
from tests.support.columnar import Engines
from tests.support.processes import eventually, serving
from tests.support.rdf import BASE, column, sparql, turtle
from tests.support.workload import QUERIES, RESEARCH
from triplecat import Catalogue
from triplecat.sparql.columnar.algebra import UnsupportedError
from triplecat.sparql.columnar.copy import LEAST_REVISIONS
from triplecat.sparql.columnar.database import ColumnarDatabase
from triplecat.sparql.columnar.routing import suits_oxigraph

TITLES = "SELECT ?t { ?s dc:title ?t } ORDER BY ?t"


def titles(server, query=TITLES):
    response = server.ask(sparql(query)).raise_for_status()
    rows = response.json()["results"]["bindings"]
    return [row["t"]["value"] for row in rows], response.headers["Triplecat-Engine"]


def test_a_query_sees_each_change_and_nothing_hidden(folder):
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(
            turtle(
                ":a dc:title 'A' ; tc:donor 'zqdonor' ; :at [ dc:title 'Part' ] . :b dc:title 'B' ."
            )
        )
        catalogue.load(turtle(":secret dc:title 'zqsecret' ."), access="private")
    with serving(folder, sparql_engine="duckdb") as server:
        assert titles(server) == (["A", "B", "Part"], "duckdb")
        (file,) = folder.glob("columns/*")
        assert titles(server, "SELECT ?t { ?s ?p ?t FILTER CONTAINS(STR(?t), 'zq') }") == (
            [],
            "duckdb",
        )
        server.load(turtle(":a dc:title 'A2' . :c dc:title 'C' ."))
        assert titles(server) == (["A2", "B", "C"], "duckdb")
        server.load(turtle(":b dc:title 'B' ."), access="private")
        server.owner.post("/api/delete", json={"iris": [BASE + "c"]})
        assert titles(server) == (["A2"], "duckdb") and file.exists()
        assert titles(server, "SELECT (MAX(STRDT('1', xsd:integer)) AS ?t) { ?s dc:title ?x }") == (
            ["1"],
            "oxigraph",
        )
        everything = server.owner.get("/sparql", params={"query": sparql(TITLES), "all": "true"})
        assert (
            "zqsecret" in everything.text and everything.headers["Triplecat-Engine"] == "oxigraph"
        )
        assert server.ask("SELECT ?t { ?s ?p } ORDER BY ?t").status_code == 400
        server.owner.post("/api/operations/erase", json={"iri": BASE + "a"}).raise_for_status()
        assert not file.exists() and titles(server) == (["A2"], "duckdb")


def test_only_a_large_catalogue_gets_a_copy_and_a_damaged_one_is_passed_over(folder):
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(turtle(":a dc:title 'A' ."))
        catalogue.check()
        assert not (folder / "columns").exists()
        catalogue.load(turtle("".join(f":n{n} :p {n} ." for n in range(LEAST_REVISIONS))))
    with serving(folder) as server:
        file = eventually(lambda: next(folder.glob("columns/*"), None))
        assert titles(server) == (["A"], "duckdb")
        assert titles(server, "SELECT ?t { :a dc:title ?t }") == (["A"], "oxigraph")
        cross = "SELECT ?t { ?a :p ?t . ?b :p ?c . ?d :p ?e } LIMIT 1"
        assert titles(server, cross)[1] == "oxigraph"
    assert Catalogue(folder).check().rejected == 0
    file.write_bytes(b"damaged")
    with Catalogue(folder) as catalogue:
        assert column(catalogue, TITLES) == ["A"]
        assert "columnar copy" in catalogue.check().violations[0].message
    Catalogue(folder).rebuild()
    assert Catalogue(folder).check().rejected == 0


def store_of(data):
    store = pyoxigraph.Store()
    store.load(data, pyoxigraph.RdfFormat.TURTLE)
    return store


@pytest.mark.parametrize(
    "sql",
    [
        "SELECT * FROM read_csv('{}/graph.nt')",
        "COPY term TO '{}/out.csv'",
        "INSTALL httpfs",
        "SET enable_external_access = true",
    ],
)
def test_duckdb_reaches_no_file_and_loads_nothing(tmp_path, sql):
    engines = Engines(tmp_path, store_of(turtle(":a :p 1 .")))
    with pytest.raises(duckdb.Error, match=r"disabled|locked"):
        ColumnarDatabase(engines.state.path, 100).connection.execute(sql.format(tmp_path))


@pytest.mark.parametrize("function", ["LCASE", "UCASE"])
def test_no_letter_changes_case_otherwise_than_in_oxigraph(tmp_path, function):
    """Each block of letters is either left to Oxigraph, or the same."""
    cased = [c for c in map(chr, range(sys.maxunicode)) if c.lower() != c or c.upper() != c]
    plain = [c for c in cased if c < "\u0530"]
    groups = [*plain[::3], *("".join(cased[at : at + 40]) for at in range(0, len(cased), 40))]
    lines = (f":g{n} :p 'a{text}', '{text}' ." for n, text in enumerate(groups))
    engines = Engines(tmp_path, store_of(turtle("".join(lines))))

    def answered(numbers):
        """Asks for several blocks at once, and for each alone if DuckDB declines that."""
        blocks = " UNION ".join(f"{{ :g{number} :p ?o }}" for number in numbers)
        query = sparql(f"SELECT ({function}(?o) AS ?c) {{ {blocks} }} ORDER BY ?o")
        try:
            assert engines.duckdb(query) == engines.oxigraph(query)
        except UnsupportedError:
            return sum(answered([number]) for number in numbers) if len(numbers) > 1 else 0
        return len(numbers)

    numbers = range(len(groups))
    assert sum(answered(numbers[at : at + 8]) for at in numbers[::8]) > 100


def test_every_benchmark_query_but_the_look_ups_goes_to_duckdb(tmp_path):
    engines = Engines(
        tmp_path, store_of(make_records.PREFIXES + "r:1 a b:Object ; dc:subject c:9 .")
    )
    queries = QUERIES | RESEARCH
    assert {name for name, text in queries.items() if suits_oxigraph(text)} == {"lookup", "ident"}
    for text in queries.values():
        assert sorted(engines.duckdb(text)) == sorted(engines.oxigraph(text))


def test_a_query_that_goes_from_one_resource_to_all_that_link_to_it_is_not_a_look_up():
    assert suits_oxigraph("SELECT * { :a :p ?c . ?c :label ?l OPTIONAL { ?c :q ?d } }")
    assert not suits_oxigraph("SELECT * { :a :narrower* ?c . ?s :subject ?c }")
