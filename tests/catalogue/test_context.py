"""Records are validated with the context that their shapes reach, and it cannot be pulled away."""

import tempfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.rdf import BASE, BOOK_SHAPES, column, turtle
from triplecat import Catalogue, RefusedError, TriplecatError
from triplecat.profiles.profile import Profile

CONCEPT = turtle(":sea a skos:Concept ; skos:prefLabel 'sea' .")
BOOK = turtle(":a a :Book ; dc:title 'A' ; dc:subject :sea .")
CHAIN = turtle(
    ":S sh:targetClass :T ; sh:property [ sh:path :needs ; sh:class :T ] , [ sh:path :n ; sh:maxCount 1 ] ."
)


@pytest.fixture
def books(catalogue):
    catalogue.add_profile(turtle(BOOK_SHAPES), name="book")
    return catalogue


def refused(action, *arguments, **options):
    with pytest.raises(RefusedError) as caught:
        action(*arguments, **options)
    return sorted({problem.record.removeprefix(BASE) for problem in caught.value.report.violations})


def test_stored_context_counts(books):
    assert refused(books.load, BOOK) == ["a"]
    books.load(CONCEPT)
    assert books.load(BOOK).added == 1


def test_private_context_serves_only_private_records(books):
    books.load(CONCEPT, access="private")
    assert refused(books.load, BOOK) == ["a"]
    assert books.load(BOOK, access="private").added == 1


def test_context_that_a_public_record_needs_stays(books):
    books.load(CONCEPT, BOOK)
    assert refused(books.delete, BASE + "sea") == ["a"]
    assert refused(books.load, turtle(":sea skos:prefLabel 'x' ."), replace=True) == ["a"]
    assert refused(books.load, CONCEPT, replace=True, access="private") == ["a"]
    assert books.delete(BASE + "sea", BASE + "a") == 2


def test_a_breaking_change_can_be_skipped(books):
    books.load(CONCEPT, BOOK)
    data = turtle(":sea skos:prefLabel 'x' . :b dc:title 'B' .")
    report = books.load(data, replace=True, skip_invalid=True)
    assert (report.added, report.rejected) == (1, 1)
    assert f"change to {BASE}sea would break" in report.violations[0].message


def test_a_draft_is_published_once_its_context_has_come(books):
    books.load(BOOK, drafts=True)
    books.load(CONCEPT)
    assert books.load(BOOK).replaced == 1
    assert column(books, "SELECT ?t { ?s dc:title ?t }") == ["A"]


@pytest.mark.parametrize("option", ["skip_invalid", "drafts"])
def test_a_record_falls_with_the_one_it_relies_on(catalogue, option):
    catalogue.add_profile(CHAIN, name="chain")
    data = turtle(":a a :T ; :needs :b . :b a :T ; :needs :c . :c a :T ; :n 1, 2 . :d a :T .")
    report = catalogue.load(data, **{option: True})
    assert report.rejected + report.drafts == 3
    assert column(catalogue, "SELECT ?s { ?s a :T }") == [BASE + "d"]


def test_a_new_subclass_brings_stored_descriptions_under_a_profile(books):
    books.load(turtle(":a a :Novel ; :pages 'many' ; dc:title 'A' ."))
    link = turtle(":Novel rdfs:subClassOf :Book .")
    assert "a" in refused(books.load, link)
    books.load(turtle(":a a :Novel ; dc:title 'A' ."))
    books.load(link)
    assert column(books, "SELECT ?p { :a tc:profile ?p }") == [BASE + "profiles/book"]


def test_a_fault_in_a_linked_resource_is_laid_on_the_record_that_links(catalogue):
    shapes = ":S sh:targetClass :T ; sh:property [ sh:path :by ; sh:property [ sh:path :name ; sh:minCount 1 ] ] ."
    catalogue.add_profile(turtle(shapes), name="nested")
    data = turtle(":a a :T ; :by :b . :b a :T . :c a :T ; :by :d . :d :name 'D' .")
    assert refused(catalogue.load, data) == ["a"]


def test_saving_a_record_validates_the_same_triples_in_any_catalogue(books, monkeypatch):
    seen, validate = [], Profile.validate

    def spy(profile, focus, data, engine):
        seen.append(sorted("".join(data).splitlines()))
        return validate(profile, focus, data, engine)

    books.load(CONCEPT)
    monkeypatch.setattr(Profile, "validate", spy)
    books.validate(BOOK)
    books.load(
        turtle("".join(f":r{n} a :Book ; dc:title 'T' ; dc:subject :sea .\n" for n in range(300)))
    )
    books.load(BOOK)
    books.load(turtle(":sea skos:prefLabel 'θάλασσα'@el ."))
    assert [len(lines) for lines in seen[3:]] == [3]
    assert seen[0] == seen[2]


_PATHS = ["( :p :q )", "[ sh:inversePath :p ]", "[ sh:oneOrMorePath :p ]", ":p"]
_PATHS += [
    "[ sh:alternativePath ( :q [ sh:inversePath ( :p :q ) ] ) ]",
    "( [ sh:zeroOrOnePath :q ] :p )",
]
_RULES = [
    "sh:maxCount 1",
    "sh:minCount 1",
    "sh:class :U",
    "sh:not [ sh:class :U ]",
    "sh:disjoint :q",
]
_RULES += ["sh:node [ sh:closed true ; sh:ignoredProperties ( rdf:type :q ) ]"]
_RULES += ["sh:property [ sh:path :q ; sh:minCount 1 ]"]
_NODES = st.sampled_from([":a", ":b", ":c", "<a#x>"])
_FACTS = st.one_of(
    st.tuples(_NODES, st.sampled_from([":p", ":q"]), _NODES | _NODES.map("[ :q {} ]".format)),
    st.tuples(
        st.sampled_from([":a", ":b", ":c"]), st.just("a"), st.sampled_from([":T", ":T", ":U"])
    ),
).map("{0[0]} {0[1]} {0[2]} .\n".format)
_WRITES = st.tuples(
    st.lists(_FACTS, min_size=1, max_size=6).map("".join),
    st.sampled_from([{}, {"skip_invalid": True}, {"drafts": True}, {"access": "private"}]),
    st.booleans(),
    st.sampled_from(["a", "b", "c", "none"]),
)


@settings(max_examples=80)
@given(st.sampled_from(_PATHS), st.sampled_from(_RULES), st.lists(_WRITES, min_size=2, max_size=5))
def test_after_any_writes_the_whole_public_graph_conforms(path, rule, writes):
    shapes = turtle(f":S sh:targetClass :T ; sh:property [ sh:path {path} ; {rule} ] .")
    with tempfile.TemporaryDirectory() as folder, Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.add_profile(shapes, name="generated")
        for text, options, replace, deleted in writes:
            with suppress(RefusedError):
                catalogue.load(turtle(text), replace=replace, **options)
            assert catalogue.validate(catalogue.export().encode(), shapes=shapes).violations == []
            with suppress(TriplecatError):
                catalogue.delete(BASE + deleted)
            assert catalogue.validate(catalogue.export().encode(), shapes=shapes).violations == []
