"""Which description a triple belongs to: fragments, blank nodes and minted IRIs."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.backend import open_backend
from tests.support.rdf import BASE, column, exported, graph, messages, turtle
from triplecat import Catalogue, TriplecatError

WITH_PARTS = turtle("<a> dc:title 'A' . <a#part> :p 1 . <a#record> dc:title 'R' .")
SHARED = turtle(":a dc:title 'A' ; :p _:x . :b dc:title 'B' ; :p _:x . _:x :q [ :r 1 ] .")


def in_graph_store(catalogue, folder):
    """What Oxigraph holds, without the catalogue's own triples."""
    catalogue.close()
    with open_backend(Path(folder)) as backend:
        triples = list(backend.repository.graph.triples(None, None, None, private=True))
    return graph("".join(f"{s} {p} {o} .\n" for s, p, o in triples if "triplecat/ns#" not in p))


def test_a_fragment_belongs_to_its_record_unless_it_is_one(catalogue):
    assert catalogue.load(WITH_PARTS).read == 2
    with pytest.raises(TriplecatError, match="part of the record"):
        catalogue.delete(BASE + "a#part")
    catalogue.delete(BASE + "a")
    assert exported(catalogue) == graph(turtle("<a#record> dc:title 'R' ."))


def test_a_later_fragment_joins_its_private_record(catalogue):
    catalogue.load(turtle("<a> dc:title 'A' ."), access="private")
    catalogue.load(turtle("<a#note> :p 'secret' ."))
    assert catalogue.export() == ""
    assert "secret" in catalogue.export(BASE + "a", include_private=True)


def test_a_new_record_takes_over_its_stored_fragments(catalogue, folder):
    catalogue.load(turtle("<a#one> :p 1 . <a#two> :p 2 ."))
    catalogue.load(turtle("<a> dc:title 'A' . <a#one> :p 3 ."), access="private")
    assert catalogue.export() == ""
    expected = graph(turtle("<a> dc:title 'A' . <a#one> :p 3 . <a#two> :p 2 ."))
    assert (
        exported(catalogue, include_private=True) == expected == in_graph_store(catalogue, folder)
    )


def test_a_fragment_that_becomes_a_record_leaves_its_owner(catalogue, folder):
    catalogue.load(turtle("<a> dc:title 'A' . <a#part> :p 1, 2 ."))
    catalogue.load(turtle("<a#part> dc:title 'P' ; :p 1 ."))
    expected = graph(turtle("<a> dc:title 'A' . <a#part> dc:title 'P' ; :p 1 ."))
    assert exported(catalogue) == expected == in_graph_store(catalogue, folder)


def test_a_shared_blank_node_lasts_as_long_as_one_holder(catalogue, folder):
    catalogue.load(SHARED)
    assert exported(catalogue) == graph(SHARED)
    assert catalogue.load(catalogue.export(BASE + "a").encode()).unchanged == 1
    catalogue.delete(BASE + "a")
    assert in_graph_store(catalogue, folder) == graph(
        turtle(":b dc:title 'B' ; :p [ :q [ :r 1 ] ] .")
    )
    catalogue.delete(BASE + "b")
    assert in_graph_store(catalogue, folder) == []


def test_a_record_without_an_iri_gets_the_same_one_each_time(catalogue):
    data = turtle(
        "[] dc:title 'A' ; dc:identifier '1' . [] dc:title 'B' ; :p [ dc:title 'part' ] ."
    )
    assert catalogue.load(data).added == 2
    assert catalogue.load(data).unchanged == 2
    assert catalogue.load(turtle("[] dc:title 'A, revised' ; dc:identifier '1' .")).replaced == 1
    records = column(catalogue, "SELECT ?r { ?r tc:profile ?p }")
    assert [iri.startswith(BASE + "record/") for iri in records] == [True, True]


def test_records_that_share_an_identifier_are_kept_apart(catalogue):
    data = turtle("[] dc:title 'A' ; dc:identifier '1' . [] dc:title 'B' ; dc:identifier '1' .")
    report = catalogue.load(data)
    assert (report.added, "same identifier" in messages(report)[0]) == (2, True)


def test_a_ring_of_blank_nodes_still_yields_its_record(catalogue):
    report = catalogue.load(turtle("_:x :in _:y . _:y dc:title 'Y' ; :has _:x ."))
    assert (report.added, len(exported(catalogue))) == (1, 3)


def test_a_long_list_needs_no_recursion(catalogue):
    data = turtle(f":a dc:title 'A' ; :pages ({' 1' * 3000}) .")
    catalogue.load(data)
    assert catalogue.export(format="nt").count("\n") == 6002
    assert catalogue.load(data).unchanged == 1


_IRIS = st.sampled_from(["<a>", "<a#x>", "<a#y>", "<b>"])
_BLANKS = st.sampled_from(["_:1", "_:2", "_:3", "_:4"])
_TRIPLES = st.one_of(
    st.tuples(_IRIS | _BLANKS, st.sampled_from([":p", ":q"]), _IRIS | _BLANKS | st.just("1")),
    st.tuples(_IRIS, st.just("dc:title"), st.sampled_from(["'T'", "'U'"])),
)
_FILES = st.lists(_TRIPLES, max_size=9).map(
    lambda triples: turtle("".join(f"{s} {p} {o} .\n" for s, p, o in triples))
)


@settings(max_examples=60)
@given(_FILES)
def test_any_graph_comes_back_and_loads_again_unchanged(data):
    with tempfile.TemporaryDirectory() as folder, Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(data)
        stored = exported(catalogue)
        again = catalogue.load(data)
        assert stored == graph(data) == in_graph_store(catalogue, folder)
        assert (again.added, again.replaced, again.others_changed) == (0, 0, 0)


@settings(max_examples=60)
@given(st.lists(st.tuples(_FILES, st.booleans()), min_size=2, max_size=4))
def test_the_graph_follows_the_journal_through_any_loads(loads):
    with tempfile.TemporaryDirectory() as folder, Catalogue.init(folder, base=BASE) as catalogue:
        for data, replace in loads:
            catalogue.load(data, replace=replace, skip_invalid=True)
        assert exported(catalogue) == in_graph_store(catalogue, folder)


def test_concepts_that_are_fragments_outlive_their_ontology_header(catalogue):
    concepts, header = (
        turtle("<v#a> a skos:Concept . <v#b> a skos:Concept ."),
        turtle("<v> dc:title 'V' ."),
    )
    for data in (concepts, header, header, header + turtle("<v#c> a skos:Concept ."), header):
        catalogue.load(data)
    assert len(column(catalogue, "SELECT ?c { ?c a skos:Concept }")) == 3


@pytest.mark.parametrize(
    ("later", "options"),
    [
        (":b dc:title 'B' . <a> dcterms:isPartOf :b .", {"access": "public"}),
        ("<a> dc:title 'secret' . <a#p> dc:title 'secret' .", {}),
        ("<c> dc:title 'C' . <c#donor> a :Person .", {}),
    ],
)
def test_a_later_load_neither_publishes_nor_loses_private_parts(catalogue, later, options):
    catalogue.load(
        turtle("<a> dc:title 'secret' . <a#p> :n 1 . <c#donor> :phone 'secret' ."), access="private"
    )
    catalogue.load(turtle(later), **options)
    assert "secret" not in catalogue.export()
    assert "phone" in catalogue.export(include_private=True)


def test_replacing_another_record_through_its_identifier_is_announced(catalogue):
    catalogue.load(turtle("[] dc:title 'Map' ; dc:identifier '1' ."))
    report = catalogue.load(turtle("[] dc:title 'Letter' ; dc:identifier '1' ."))
    assert "replaces the record 'Map'" in messages(report, "warning")[0]
