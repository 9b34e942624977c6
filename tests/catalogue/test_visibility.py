"""What is hidden stays hidden, and what belongs to it is hidden with it."""

import pytest

from tests.support.rdf import BASE, column, iri_of, messages, public_titles, sheet, turtle
from triplecat import Catalogue, TriplecatError
from triplecat.model.namespaces import DC, TC

DIARY = """:diary dc:title 'Diary' ; dcterms:provenance :donor .
  :donor rdfs:label 'zqdonor' ; :made :diary ; :home :cave . :cave rdfs:label 'zqcave' ."""
CLOSED = ":diary tc:closedUntil '2999-01-01' ."


def is_shown(catalogue, word):
    places = (catalogue.export(), catalogue.query_as("SELECT * { ?s ?p ?o }", "csv"))
    (shown,) = {word in text for text in places}
    return shown


@pytest.mark.parametrize("options", [{}, {"replace": True}, {"drafts": True}])
@pytest.mark.parametrize("date", ["", "; tc:closedUntil '2001'", "; tc:closedUntil '2998'"])
def test_no_reload_ends_an_embargo_sooner(catalogue, options, date):
    catalogue.load(turtle(":a dc:title 'A' ; tc:closedUntil '2999' ."))
    report = catalogue.load(turtle(f":a dc:title 'B' {date} ."), **options)
    assert public_titles(catalogue) == []
    assert column(catalogue, "SELECT ?d { :a tc:closedUntil ?d }", include_private=True) == ["2999"]
    assert "--access public" in messages(report)[0] or date.endswith("2998'")


def test_an_embargo_that_was_added_stays_until_access_is_asked_for(catalogue, tmp_path):
    file = sheet(tmp_path, "reload.csv", "id,Title\nR1,Interview\nR2,Pier\n")
    catalogue.load(file)
    catalogue.load(turtle(f"<{iri_of(catalogue, 'Interview')}> tc:closedUntil '2999-01-01' ."))
    assert catalogue.load(file).unchanged == 2
    assert public_titles(catalogue) == ["Pier"]
    catalogue.load(file, access="public")
    assert public_titles(catalogue) == ["Interview", "Pier"]


@pytest.mark.parametrize(
    ("first", "options"), [("", {"access": "private"}), ("; tc:closedUntil '2999'", {})]
)
def test_a_hidden_record_that_was_deleted_comes_back_hidden(catalogue, first, options):
    catalogue.load(turtle(f":a dc:title 'A' {first} ."), **options)
    catalogue.delete(BASE + "a")
    report = catalogue.load(turtle(":a dc:title 'A' ."))
    assert (report.added, public_titles(catalogue)) == (1, [])
    assert "--access public" in messages(report)[0]


@pytest.mark.parametrize(
    ("more", "options"),
    [
        (CLOSED, {}),
        (CLOSED, {"access": "public"}),
        (":diary dc:date [ a :X ] ; dc:language 1, [] ; dc:title '' .", {"drafts": True}),
    ],
)
def test_context_is_hidden_with_its_record_until_a_public_one_needs_it(catalogue, more, options):
    for _ in range(2):
        catalogue.load(turtle(DIARY + more), **options)
        assert catalogue.export() == ""
    catalogue.delete(BASE + "diary")
    assert catalogue.export() == ""
    report = catalogue.load(turtle(":map dc:title 'Map' ; dcterms:spatial :cave ."))
    assert (is_shown(catalogue, "zqcave"), is_shown(catalogue, "zqdonor")) == (True, False)
    assert [p.record for p in report.problems if "published now" in p.message] == [BASE + "cave"]


def test_context_follows_a_record_that_is_withdrawn_published_and_deleted(catalogue, editor):
    catalogue.load(turtle(DIARY + ":map dc:title 'Map' ; dcterms:spatial :cave ."))
    editor.edit("diary", access="private")
    assert (is_shown(catalogue, "zqcave"), is_shown(catalogue, "zqdonor")) == (True, False)
    editor.edit("diary", access="public")
    assert is_shown(catalogue, "zqdonor")
    catalogue.delete(BASE + "diary")
    assert (is_shown(catalogue, "zqcave"), is_shown(catalogue, "zqdonor")) == (True, False)


def test_context_that_comes_after_its_hidden_record_is_hidden_until_asked_for(catalogue):
    catalogue.load(turtle(":a dc:title 'A' ; dc:creator :one ."), access="private")
    people = turtle(":one rdfs:label 'zqone' . :two rdfs:label 'zqtwo' .")
    catalogue.load(people)
    assert (is_shown(catalogue, "zqone"), is_shown(catalogue, "zqtwo")) == (False, True)
    catalogue.load(people, access="public")
    assert is_shown(catalogue, "zqone")


def test_context_of_a_private_load_appears_only_with_its_own_record(catalogue, editor):
    catalogue.load(turtle(DIARY), access="private")
    catalogue.load(turtle(":other dc:title 'Other' ; dc:creator :donor ."))
    assert not is_shown(catalogue, "zqdonor")
    editor.edit("diary", access="public")
    assert is_shown(catalogue, "zqdonor") and is_shown(catalogue, "zqcave")


def test_context_that_was_made_private_by_itself_stays_so(catalogue, editor):
    catalogue.load(turtle(DIARY))
    editor.edit("donor", access="private")
    editor.edit("diary", access="private")
    editor.edit("diary", access="public")
    assert not is_shown(catalogue, "zqdonor")


def test_a_thesaurus_stays_public_and_a_tag_does_not(catalogue):
    catalogue.load(
        turtle("""
        :diary dc:title 'Diary' ; tc:closedUntil '2999' ; dc:subject :sea, :tag, :loose .
        :sea a skos:Concept ; skos:prefLabel 'zqsea' ; skos:inScheme :scheme .
        :scheme a skos:ConceptScheme .
        :tag a skos:Concept, tc:FreeTag ; skos:prefLabel 'zqtag'@en ; dc:creator 'Me' ; skos:inScheme :scheme ; skos:broader :sea .
        :loose a skos:Concept ; skos:prefLabel 'zqloose' .""")
    )
    assert [is_shown(catalogue, w) for w in ("zqsea", "zqtag", "zqloose")] == [True, False, False]


def test_a_fragment_that_is_a_record_follows_its_document(catalogue):
    data = "<file> dc:title 'File' %s . <file#letter> dc:title 'Letter' ."
    catalogue.load(turtle(data % "; tc:closedUntil '2999'"))
    assert public_titles(catalogue) == []
    catalogue.load(turtle("<file> dc:title 'File' ."), access="public")
    assert public_titles(catalogue) == ["File", "Letter"]


def test_a_private_collection_hides_its_records(catalogue, editor):
    box = BASE + "box"
    catalogue.load(
        turtle(":box a tc:Collection ; dc:title 'Box' ; dc:creator 'Us' ; dc:subject 'Ours' .")
    )
    catalogue.load(turtle(DIARY), collection=box)
    editor.edit("box", access="private")
    report = catalogue.load(
        turtle(":b dc:title 'B' . :c dc:title 'C' ."), collection=box, access="public"
    )
    assert catalogue.export() == "" and "hidden with its collection" in messages(report)[0]
    catalogue.load(turtle(":c dc:title 'C' ."), collection="Another")
    editor.edit("box", access="public")
    assert public_titles(catalogue) == ["B", "Box", "Diary"] and is_shown(catalogue, "zqdonor")


def test_deleting_a_private_collection_shows_nothing(catalogue):
    catalogue.load(
        turtle(":box a tc:Collection ; dc:title 'Box' ; dc:creator 'Us' ; dc:subject 'Ours' ."),
        access="private",
    )
    catalogue.load(turtle(":a dc:title 'A' ."), collection=BASE + "box")
    catalogue.delete(BASE + "box")
    catalogue.load(turtle(":a dc:title 'B' ."))
    assert catalogue.export() == ""


def test_a_skipped_record_is_hidden_with_its_collection_all_the_same(catalogue):
    catalogue.load(
        turtle(":box a tc:Collection ; dc:title 'Box' ; dc:creator 'Us' ; dc:subject 'Ours' .")
    )
    catalogue.load(turtle(":a dc:title 'A' ."), collection=BASE + "box")
    closing = ":box a tc:Collection ; dc:title 'Box' ; dc:creator 'Us' ; dc:subject 'Ours' ; tc:closedUntil '2999' . :a dc:title '' ."
    assert catalogue.load(turtle(closing), skip_invalid=True).rejected == 1
    assert catalogue.export() == ""


STAFF = """:a dc:title 'A' ; tc:shelfLocation 'zqshelf' ; tc:donor :giver, [ rdfs:label 'zqblank' ] ;
  tc:valuation <a#value> . <a#value> :amount 'zqamount' . :giver rdfs:label 'zqgiver' ."""


def test_staff_only_fields_and_all_that_they_lead_to_are_for_staff(catalogue):
    catalogue.load(turtle(STAFF))
    assert "zq" not in catalogue.export() and not is_shown(catalogue, "giver")
    assert catalogue.export(include_private=True).count("zq") == 4
    query = "SELECT ?o { ?s ?p ?o FILTER (STRSTARTS(STR(?o), 'zq')) }"
    assert len(column(catalogue, query, include_private=True)) == 4
    assert catalogue.check().rejected == 0


@pytest.mark.parametrize(
    "shapes",
    [
        "<shapes> tc:staffOnly :price . :S sh:targetClass :Coin .",
        ":S sh:targetClass :Coin ; sh:property [ sh:path :price ; tc:staffOnly true ] .",
    ],
)
def test_a_profile_marks_a_field_of_stored_and_new_records(catalogue, shapes):
    catalogue.load(
        turtle(":a a :Coin ; dc:title 'A' ; :price 'zqa' . :c dc:title 'C' ; :price 'open' .")
    )
    catalogue.add_profile(turtle(shapes), name="coin")
    catalogue.load(turtle(":b a :Coin ; dc:title 'B' ; :price 'zqb' ."))
    assert not is_shown(catalogue, "zq") and is_shown(catalogue, "open")


def test_the_settings_mark_fields_and_only_they_lift_a_mark(folder):
    Catalogue.init(folder, base=BASE)
    catalogue, settings = Catalogue(folder), folder / "triplecat.toml"
    catalogue.load(turtle(":a dc:title 'A' ; dc:source 'zqsource' ; tc:donor 'zqdonor' ."))
    original = settings.read_text()
    for line, shown in [
        ('staff_fields = ["dc:source"]', [False, False]),
        ("", [False, False]),
        ('public_fields = ["dc:source", "tc:donor"]', [True, True]),
        ("", [True, False]),
    ]:
        settings.write_text(f"{line}\n{original}")
        assert [is_shown(catalogue, word) for word in ("zqsource", "zqdonor")] == shown
    settings.write_text(f'staff_fields = ["no such thing"]\n{original}')
    with pytest.raises(TriplecatError, match="a list of properties"):
        catalogue.export()


def test_an_edit_that_removes_an_embargo_means_it(catalogue, editor):
    catalogue.load(turtle(DIARY + CLOSED))
    editor.edit("diary", remove=[DC.title], add="@ dc:title 'Journal' .")
    assert catalogue.export() == ""
    editor.edit("diary", remove=[TC.closedUntil])
    assert is_shown(catalogue, "zqdonor")
    catalogue.load(turtle(DIARY + CLOSED))
    assert public_titles(catalogue) == ["Journal"]
