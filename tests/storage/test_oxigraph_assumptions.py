"""Behaviour of Oxigraph that the design rests on. A failure here calls for a second look at it."""

import subprocess
import sys

import pytest
from pyoxigraph import BlankNode, DefaultGraph, NamedNode, Quad, RdfFormat, Store, parse

NODE = NamedNode("a:a")


def test_the_store_rewrites_literals_and_the_parser_does_not():
    text = '<a:a> <a:a> "01"^^<http://www.w3.org/2001/XMLSchema#nonNegativeInteger> .'
    store = Store()
    store.load(text, RdfFormat.N_TRIPLES)
    assert [quad.object.value for quad in (*store, *parse(text, RdfFormat.N_TRIPLES))] == [
        "1",
        "01",
    ]


def test_only_extend_keeps_blank_node_labels():
    text, loaded, extended = "_:x <a:a> <a:a> .", Store(), Store()
    loaded.bulk_load(text, RdfFormat.N_TRIPLES)
    extended.bulk_extend(parse(text, RdfFormat.N_TRIPLES))
    assert [Quad(BlankNode("x"), NODE, NODE) in store for store in (loaded, extended)] == [
        False,
        True,
    ]


def test_from_escapes_named_graphs_unless_the_default_graph_is_given_too():
    store, query = Store(), "ASK FROM <a:a> { ?s ?p ?o }"
    store.add(Quad(NODE, NODE, NODE, NODE))
    assert store.query(query, named_graphs=[])
    assert not store.query(query, named_graphs=[], default_graph=DefaultGraph())
    assert not store.query(query, named_graphs=[], default_graph=[])


def test_a_checkpoint_stays_as_it_was(tmp_path):
    store = Store(tmp_path / "store")
    store.add(Quad(NODE, NODE, NODE))
    store.backup(tmp_path / "checkpoint")
    store.clear()
    assert len(Store.read_only(str(tmp_path / "checkpoint"))) == 1


def test_the_parsers_refuse_a_byte_order_mark():
    with pytest.raises(SyntaxError):
        list(parse("<a:a> <a:a> 1 .".encode("utf-8-sig"), RdfFormat.TURTLE))


def test_escapes_cannot_spell_a_keyword():
    with pytest.raises(SyntaxError):
        Store().query("\\u0041SK {}")


def test_a_deeply_nested_query_ends_its_process():
    script = "import pyoxigraph; pyoxigraph.Store().query('ASK ' + '{' * 50000 + '}' * 50000)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode < 0
