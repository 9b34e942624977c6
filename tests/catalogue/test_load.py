"""What a load stores, replaces, adds to and refuses."""

import pytest

from tests.support.backend import open_backend
from tests.support.rdf import BASE, BOOK_SHAPES, column, exported, graph, messages, sparql, turtle
from triplecat import InputError, RefusedError, TriplecatError

MIXED = turtle("""
:good a :Book ; dc:title "Good" ; dc:creator :writer .
:bad a :Book ; dc:title "Bad" ;
  :pages "many" ; :binding [ :colour "red" ] .
:writer rdfs:label "A writer" .
""")
TITLES = "SELECT ?t { ?s dc:title ?t }"


@pytest.fixture
def books(catalogue):
    catalogue.add_profile(turtle(BOOK_SHAPES), name="book")
    return catalogue


def journal_position(catalogue, folder):
    catalogue.close()
    with open_backend(folder) as backend:
        return backend.repository.journal.position


def counts(report):
    return {key: value for key, value in report.to_json().items() if value and key != "problems"}


def test_literals_come_back_as_spelled_while_sparql_shows_their_values(catalogue):
    data = turtle(':a dc:title "A" ; :n "01"^^xsd:nonNegativeInteger, 1.50, "1"^^xsd:boolean .')
    catalogue.load(data)
    assert exported(catalogue) == graph(data)
    assert column(catalogue, "SELECT ?n { :a :n ?n }") == ["1", "1.5", "true"]
    assert "01" in map(str, catalogue.to_rdflib().objects())


def test_a_record_is_replaced_and_an_unchanged_one_makes_no_revision(catalogue, folder):
    first = turtle(':a dc:title "One" ; dc:subject [ rdfs:label "x" ] . :b dc:title "B" .')
    assert counts(catalogue.load(first)) == {"read": 2, "added": 2}
    position = journal_position(catalogue, folder)
    assert counts(catalogue.load(first)) == {"read": 2, "unchanged": 2}
    assert journal_position(catalogue, folder) == position
    assert counts(catalogue.load(turtle(':a dc:title "Two" .'))) == {"read": 1, "replaced": 1}
    assert column(catalogue, "SELECT ?o { ?s dc:title|rdfs:label ?o }") == ["B", "Two"]


def test_the_files_of_a_load_are_merged_first(books):
    report = books.load(
        turtle(":a a :Book . :b dc:title 'B' . :a :pages 3 ."), turtle(":a dc:title 'A' .")
    )
    assert counts(report) == {"read": 2, "added": 2}
    assert exported(books, BASE + "a") == graph(turtle(":a a :Book ; :pages 3 ; dc:title 'A' ."))


def test_vocabulary_is_added_to_unless_replaced(catalogue):
    english, greek = (
        turtle(":c a skos:Concept ; skos:prefLabel 'sea'@en ."),
        turtle(":c skos:prefLabel 'θάλασσα'@el ."),
    )
    assert counts(catalogue.load(english)) == {"concepts": 1}
    assert catalogue.load(greek).others_changed == 1
    assert exported(catalogue) == graph(english + greek)
    catalogue.load(english, replace=True)
    assert exported(catalogue) == graph(english)


def test_a_titled_concept_scheme_is_vocabulary_even_when_its_title_comes_later(catalogue):
    parts = turtle(":s a skos:ConceptScheme ; dc:title 'S' ."), turtle(":s dc:title 'Σ'@el .")
    assert [catalogue.load(part).read for part in parts] == [0, 0]
    assert exported(catalogue) == graph(b"".join(parts))


def test_untitled_statements_about_a_stored_record_are_added_and_pointed_out(catalogue):
    catalogue.load(turtle(":a dc:title 'A' ."))
    report = catalogue.load(turtle(":a dc:creator 'C' ."))
    assert (report.replaced, "were added" in messages(report)[-1]) == (1, True)
    assert exported(catalogue) == graph(turtle(":a dc:title 'A' ; dc:creator 'C' ."))
    with pytest.raises(RefusedError):
        catalogue.load(turtle(":a dc:creator 'C' ."), replace=True)


def test_a_violation_refuses_everything_and_says_where(books):
    with pytest.raises(RefusedError) as caught:
        books.load(MIXED)
    report = caught.value.report
    assert counts(report) == {"read": 2, "rejected": 1}
    assert [problem.to_json() for problem in report.problems] == [
        {
            "record": BASE + "bad",
            "property": BASE + "pages",
            "value": "many",
            "severity": "violation",
            "message": "Pages must be a whole number (xsd:integer).",
            "file": "<data>",
            "line": 4,
        }
    ]
    assert books.export(include_private=True) == ""


def test_a_syntax_error_in_the_last_file_stores_nothing(catalogue):
    with pytest.raises(InputError):
        catalogue.load(turtle(":a dc:title 'A' ."), turtle(":b dc:title"), skip_invalid=True)
    assert catalogue.export() == ""


def test_skipped_records_can_be_mended_and_loaded(books):
    report = books.load(MIXED, skip_invalid=True)
    assert counts(report) == {"read": 2, "added": 1, "rejected": 1}
    assert column(books, TITLES) == ["Good"]
    assert "# Pages must be a whole number" in report.rejected_turtle
    books.load(report.rejected_turtle.replace('"many"', "12").encode())
    assert exported(books) == graph(MIXED.replace(b'"many"', b"12"))


def test_drafts_are_private_until_they_are_valid(books):
    assert counts(books.load(MIXED, drafts=True)) == {"read": 2, "added": 2, "drafts": 1}
    assert column(books, TITLES) == ["Good"]
    assert column(books, TITLES, include_private=True) == ["Bad", "Good"]
    assert counts(books.load(MIXED, drafts=True)) == {"read": 2, "unchanged": 2, "drafts": 1}
    with pytest.raises(RefusedError):
        books.load(MIXED, access="public")
    books.load(MIXED.replace(b'"many"', b"12"))
    assert column(books, TITLES) == ["Bad", "Good"]
    assert "now withdrawn" in messages(books.load(MIXED, drafts=True), "warning")[0]


def test_a_dry_run_counts_and_stores_nothing(books):
    books.load(turtle(":good a :Book ; dc:title 'Old' ."))
    report = books.load(MIXED, dry_run=True, skip_invalid=True)
    assert counts(report) == {"read": 2, "replaced": 1, "rejected": 1}
    assert column(books, TITLES) == ["Old"]


def test_a_reload_keeps_access_collection_and_profile(books):
    books.load(
        turtle(":a dc:title 'A' ."), access="private", collection="Rare books", profile="book"
    )
    report = books.load(turtle(":a dc:title 'B' ."))
    assert "stays so" in messages(report)[0]
    assert books.export() == ""
    assert column(books, "SELECT ?o { :a tc:collection|tc:profile ?o }", include_private=True) == [
        BASE + "collection/Rare%20books",
        BASE + "profiles/book",
    ]
    assert books.load(turtle(":a dc:title 'B' ."), access="public").replaced == 1
    assert exported(books, collection="Rare books") == graph(turtle(":a dc:title 'B' ."))


def test_a_private_load_cannot_add_to_public_context(catalogue):
    catalogue.load(turtle(":donor rdfs:label 'A donor' ."))
    secret = turtle(":a dc:title 'A' ; dc:creator :donor . :donor :address 'secret' .")
    with pytest.raises(RefusedError) as caught:
        catalogue.load(secret, access="private")
    assert [problem.record for problem in caught.value.report.violations] == [BASE + "donor"]
    catalogue.load(secret, access="private", replace=True)
    assert catalogue.export() == ""


def test_the_catalogue_adds_only_its_own_triples_and_takes_none(catalogue):
    report = catalogue.load(turtle(":a dc:title 'A' ; tc:profile :forged ."))
    assert "sets those itself" in messages(report)[0]
    assert catalogue.query(sparql("ASK { :a tc:modified ?t FILTER (?t <= NOW()) }")).askAnswer
    assert column(catalogue, "SELECT ?p { :a tc:profile ?p }") == [BASE + "profiles/dc"]
    assert exported(catalogue) == graph(turtle(":a dc:title 'A' ."))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "no record and no concept"),
        (":a :p 1 .", "no record and no concept"),
        (":a a :T ; dc:title 'A' . :b a :T ; dc:creator 'C' .", "no title, unlike others"),
        ("<sparql> dc:title 'A' .", "under /sparql"),
        ("<doc/a> dc:title 'A' .", "under /doc"),
    ],
)
def test_likely_mistakes_are_pointed_out(catalogue, text, said):
    (warning,) = messages(catalogue.load(turtle(text)), "warning")
    assert said in warning


def test_an_imposed_profile_takes_untitled_records_but_not_their_context(catalogue):
    data = turtle("""
        :a dc:creator :writer ; dc:subject :sea .
        :writer rdfs:label "A writer" ; dc:identifier "7" .
        :sea a skos:Concept ; dcterms:modified "2020" .""")
    report = catalogue.validate(data, profile="dc")
    assert [(p.record, p.message, p.line) for p in report.violations] == [
        (BASE + "a", "Title is required.", 2)
    ]


def test_a_deletion_is_all_or_nothing(catalogue):
    catalogue.load(turtle(":a dc:title 'A' ; :p [ :q 1 ] . :b dc:title 'B' ."))
    with pytest.raises(TriplecatError, match="missing"):
        catalogue.delete(BASE + "a", BASE + "missing")
    assert catalogue.delete(BASE + "a", BASE + "b") == 2
    assert column(catalogue, "SELECT ?s { ?s ?p ?o }", include_private=True) == []
    assert catalogue.load(turtle(":a dc:title 'A' .")).added == 1


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"profile": "DC"}, "Did you mean 'dc'"),
        ({"access": "secret"}, "public, private"),
        ({"status": "done"}, "complete"),
        ({"encoding": "klingon"}, "not a known encoding"),
        ({"skip_invalid": True, "drafts": True}, "choose one"),
    ],
)
def test_a_wrong_option_is_explained(catalogue, options, said):
    with pytest.raises(TriplecatError, match=said):
        catalogue.load(turtle(":a dc:title 'A' ."), **options)


def test_the_order_of_triples_makes_no_difference(books):
    lines = [
        ":a dc:title 'A' .",
        ":b a :Book .",
        ":a a :Book .",
        ":s dc:title 'S' .",
        ":b :pages 1 .",
    ]
    lines += [":b dc:title 'B' .", ":a :pages 2 .", ":s a skos:ConceptScheme .", ":c a :Novel ."]
    lines += [":c dc:title 'C' .", ":Novel rdfs:subClassOf :Book ."]
    assert counts(books.load(turtle("".join(lines)))) == {"read": 3, "added": 3}
    assert counts(books.load(turtle("".join(sorted(lines))))) == {"read": 3, "unchanged": 3}
    assert column(books, "SELECT ?p { ?r tc:profile ?p }") == [BASE + "profiles/book"] * 3
