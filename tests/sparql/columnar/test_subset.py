"""Which ordinary queries DuckDB takes, with Oxigraph's answer, and which it leaves alone."""

import pyoxigraph
import pytest
import rdflib

from tests.sparql.columnar.test_differential import (
    DATE_CALLS,
    DATES,
    NUMBERS,
    NUMERIC_CALLS,
    ODD,
    PATTERN_CALLS,
    TEXTS,
    VALUES,
)
from tests.support.columnar import Engines, bag
from tests.support.rdf import BASE, sparql, turtle
from triplecat.sparql.columnar.algebra import UnsupportedError


@pytest.fixture(scope="module")
def engines(tmp_path_factory):
    """Each value is that of a subject of its own, and `:a` to `:d` are linked."""
    lines = [f":n{n} :value {value} ." for n, value in enumerate(VALUES[":any"])]
    lines += [f":t :text {value} ." for value in TEXTS]
    lines.append(":a :p :b ; :q :c, 1 . :b :p :c ; :q :c . :c :p :d . :d :q 2 .")
    store = pyoxigraph.Store()
    store.load(turtle("\n".join(lines)), pyoxigraph.RdfFormat.TURTLE, base_iri=BASE)
    return Engines(tmp_path_factory.mktemp("copy"), store)


@pytest.mark.parametrize("call", ["YEAR({})", *NUMERIC_CALLS, *DATE_CALLS])
def test_a_function_agrees_on_each_number_and_date(engines, call):
    values, declined = VALUES[":any"], []
    for value in NUMBERS + DATES + ODD:
        query = sparql(
            f"SELECT ({call.format('?v')} AS ?e) {{ :n{values.index(value)} :value ?v }}"
        )
        try:
            assert engines.duckdb(query) == engines.oxigraph(query), value
        except UnsupportedError:
            declined.append(value)
    assert not set(declined) & {"2", "-3", *(() if call in NUMERIC_CALLS else ODD[11:14])}


@pytest.mark.parametrize(
    "query",
    [
        *(
            f"SELECT ?v ({call.format('?v')} AS ?e) {{ :t :text ?v }}"
            for call in ("LCASE({})", "UCASE({})", *PATTERN_CALLS)
        ),
        "SELECT * { ?s :p ?o FILTER NOT EXISTS { { ?s :q 1 } UNION { ?o :q ?v FILTER(?s = :c) } } }",
        "SELECT * { ?s :p ?o FILTER EXISTS { ?s :p ?x OPTIONAL { ?x :q ?v } FILTER(!BOUND(?v)) } }",
        "SELECT * { ?s :p ?o FILTER EXISTS { VALUES ?v { 1 2 } ?s :q ?v } }",
        "SELECT * { ?s :p ?o FILTER EXISTS { ?o :q ?v BIND(STR(?v) AS ?t) FILTER(?t = '2') } }",
        "SELECT (COUNT(DISTINCT *) AS ?n) { { ?s :p ?o } UNION { ?s :q ?o } UNION { ?s :q ?v } }",
        "SELECT * { { SELECT ?s { ?s :p ?o } ORDER BY ?o } ?s :q ?v } ORDER BY ?s",
        "SELECT * { ?s (:p+|:q) :c }",
        "SELECT * # it's all\n{ ?s :p ?o #}\r\n BIND('''a\n#b''' AS ?t) BIND(<urn:a#b> AS ?i) }#",
        r"SELECT * { ?s :p ?o BIND(:a\#b AS ?i) BIND('#\'#' AS ?t) }",
    ],
)
def test_duckdb_takes_these_ordinary_queries(engines, query):
    found = engines.duckdb(sparql(query))
    assert found and bag(found) == bag(engines.oxigraph(sparql(query)))


@pytest.mark.parametrize(
    "query",
    [
        "SELECT (GROUP_CONCAT(?v) AS ?e) { SELECT ?v { :t :text ?v } ORDER BY DESC(?v) LIMIT 5 }",
        "SELECT (SAMPLE(?v) AS ?e) { SELECT ?v { :t :text ?v } ORDER BY DESC(?v) LIMIT 5 }",
        "SELECT ?v { { SELECT ?v { :t :text ?v } ORDER BY DESC(?v) LIMIT 5 } } LIMIT 1",
        "SELECT ?v { SELECT ?v { :t :text ?v } ORDER BY DESC(?v) }",
    ],
)
def test_a_query_that_relies_on_the_order_of_a_subquery_is_left_to_oxigraph(engines, query):
    with pytest.raises(UnsupportedError, match="order"):
        engines.duckdb(sparql(query))


def test_a_string_that_starts_like_an_iri_keeps_what_looks_like_a_comment(engines):
    query = sparql("SELECT * { ?s :p ?o BIND('a'<'''b>#c\nd''' AS ?x) BIND('''e\n#f''' AS ?y) }")
    assert bag(engines.duckdb(query)) == bag(engines.oxigraph(query))


def test_rdflib_still_reads_comments_for_others():
    assert rdflib.Graph().query("ASK { # nothing\n }").askAnswer is True


def test_duckdb_lowers_every_latin_greek_and_cyrillic_letter_as_oxigraph_does(tmp_path):
    blocks = (range(0xA0, 0x250), range(0x370, 0x530), range(0x1E00, 0x2000))
    letters = [chr(point) for block in blocks for point in block]
    store = pyoxigraph.Store()
    lines = (f":a :p 'A{letter}', '{letter}' ." for letter in letters)
    store.load(turtle("".join(lines)), pyoxigraph.RdfFormat.TURTLE, base_iri=BASE)
    engines, query = Engines(tmp_path, store), sparql("SELECT ?o (LCASE(?o) AS ?c) { :a :p ?o }")
    assert bag(engines.duckdb(query)) == bag(engines.oxigraph(query))
