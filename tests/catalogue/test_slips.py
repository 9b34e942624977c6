"""Everyday slips in a second load or an undo, which must not publish, lose or duplicate."""

import sqlite3
from contextlib import closing

import pytest

from tests.support.backend import open_backend
from tests.support.rdf import BASE, column, iri_of, messages, public_titles, sheet, titles, turtle
from triplecat.catalogue.view import CatalogueView
from triplecat.curation.revisions import RevisionService
from triplecat.exports.privacy import privacy_warnings
from triplecat.storage.folder import Folder

CASES = "id,Title\n11,Case file\n12,Ward book\n"
OBJECTS = "id,Title,Description\n1,Sextant,Brass\n2,Pier,Photo\n"
NOTES = "id,Title,{}\n1,Sextant,Paid zqprice; in cash\n"


@pytest.fixture
def load(catalogue, tmp_path):
    return lambda name, text, **options: catalogue.load(sheet(tmp_path, name, text), **options)


def said(report, words):
    return [problem for problem in report.problems if words in problem.message]


def describe_asylum(catalogue, access):
    return catalogue.load(turtle("<collection/Asylum> rdfs:label 'Asylum' ."), access=access)


def test_a_new_row_of_a_held_sheet_is_hidden(catalogue, load):
    load("p.csv", CASES, collection="Asylum")
    describe_asylum(catalogue, "private")
    assert said(load("p.csv", CASES + "13,Third\n"), "kept private")
    load("p.csv", CASES + "14,Fourth\n", collection="Asylum")
    assert public_titles(catalogue) == []
    describe_asylum(catalogue, "public")
    assert public_titles(catalogue) == ["Case file", "Fourth", "Ward book"]


def test_a_misspelt_collection_is_no_public_twin(catalogue, load):
    describe_asylum(catalogue, "private")
    for number, name in enumerate(["asylum", "Ásy lum", "asylum"]):
        report = load(f"{number}.csv", f"id,Title\n{number},{'xyz'[number]}\n", collection=name)
        assert said(report, "That is hidden") and public_titles(catalogue) == []
    load("a.csv", "id,Title\n7,Chart\n", collection="Maps")
    assert said(load("b.csv", "id,Title\n8,Plan\n", collection="MAPS"), "two collections")
    assert public_titles(catalogue) == ["Chart", "Plan"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (NOTES.format("Internal notes"), NOTES.format("Notes")),
        (NOTES.format("Internal notes"), NOTES.format("Subject")),
        ("id,Title,Location\n1,A,Box 1\n3,C,zqvault\n", "id,Title,Location\n3,C,zqvault\n"),
    ],
)
def test_a_staff_only_value_stays_so_under_another_heading(catalogue, load, first, second):
    load("o.csv", first)
    before = catalogue.export(include_private=True)
    assert said(load("o.csv", second), "public_fields")
    assert catalogue.export(include_private=True) == before and "zq" not in catalogue.export()
    load("o.csv", second, access="public")
    assert "zq" in catalogue.export()


def test_no_earlier_version_shows_what_is_staff_only_now(catalogue, folder, load):
    load("o.csv", NOTES.format("Notes"))
    load("o.csv", NOTES.format("Internal notes"))
    load("o.csv", NOTES.format("Internal notes").replace("zqprice", "less"))
    iri = iri_of(catalogue, "Sextant")
    catalogue.close()
    with open_backend(folder) as backend:
        versions = RevisionService(backend.components.repository).public_versions(iri)
    texts = [revision.description.statements.text for revision in versions.values()]
    assert [("Sextant" in text, "zq" in text) for text in texts] == [(True, False)] * 3


def test_undoing_a_load_publishes_only_when_asked(catalogue, load):
    load("u.csv", "id,Title,Contributor\n1,Sextant,zqdonor\n2,zqletter,\n")
    marked = "id,Title,Donor,Visibility\n1,Sextant,zqdonor,public\n2,zqletter,,private\n"
    change = load("u.csv", marked.replace("Sextant", "Sextants")).change
    assert len(said(catalogue.undo(change), "--publish")) == 2
    assert public_titles(catalogue) == ["Sextant"] and "zq" not in catalogue.export()
    named = said(catalogue.undo(change, publish=True), "This undo publishes")
    assert {p.record for p in named} == {iri_of(catalogue, t) for t in ("Sextant", "zqletter")}
    assert "zqdonor" in catalogue.export() and "zqletter" in catalogue.export()


def test_undoing_a_private_collection_says_that_its_records_stay_hidden(catalogue, load):
    load("p.csv", CASES, collection="Asylum")
    change = describe_asylum(catalogue, "private").change
    report = catalogue.undo(change)
    assert said(report, "records stay hidden") and public_titles(catalogue) == []
    catalogue.undo(report.change)
    assert len(said(catalogue.undo(change, publish=True), "This undo publishes")) == 2
    assert public_titles(catalogue) == ["Case file", "Ward book"]


def test_a_phrase_closes_a_record(catalogue, load):
    shut = [
        *("Closed", "Closed until 2155", "This file is restricted until 1 March 2155."),
        *("Gesperrt bis 2155", "Fermé jusqu'en 2155", "Embargoed until further notice"),
        *("Restricted: personal data", "Closed for 75 years"),
    ]
    shown = ["Closed until 1990", "None", "Not restricted", "Handle with gloves"]
    for heading in ("Restrictions", "Access restrictions", "Access conditions"):
        rows = "".join(f"{heading} {n},{text},{text}\n" for n, text in enumerate(shut + shown))
        report = load("r.csv", f"id,Title,{heading}\n{rows}", dry_run=True)
        assert sorted(e.title for e in report.effects if e.kind == "published") == sorted(shown)
        assert said(report, "obeyed")
    report = load("r.csv", "id,Title,Access restrictions\n1,Case,Closed until 2155\n")
    assert not said(report, "left out")
    assert column(catalogue, "SELECT ?d { ?s tc:closedUntil ?d }", include_private=True) == ["2155"]


def test_context_about_a_hidden_record_comes_and_goes_with_it(catalogue, editor):
    catalogue.load(
        turtle(""":open dc:title 'Open' . :diary dc:title 'Diary' ; tc:access 'private' .
        :child rdfs:label 'zqchild' ; :topicOf :diary ; :home :farm . :farm rdfs:label 'zqfarm' .
        :mayor rdfs:label 'Mayor' ; :topicOf :diary, :open .""")
    )
    assert "zq" not in catalogue.export() and "Mayor" in catalogue.export()
    editor.edit("diary", access="public")
    assert "zqchild" in catalogue.export() and "zqfarm" in catalogue.export()
    editor.edit("diary", access="private")
    assert "zq" not in catalogue.export() and "Mayor" in catalogue.export()


def test_a_correction_in_an_export_outlasts_the_unchanged_sheet(catalogue, load):
    load("k.csv", OBJECTS)
    load("ed.csv", catalogue.export(format="csv").replace("Brass", "Bronze"))
    assert load("k.csv", OBJECTS).unchanged == 2 and "Bronze" in catalogue.export()
    (conflict,) = said(load("k.csv", OBJECTS.replace("Brass", "Steel")), "changed it too")
    assert conflict.value == "Bronze" and "Steel" in catalogue.export()


def test_an_unedited_export_is_said_to_keep_no_edit(catalogue, load):
    load("o.csv", NOTES.format("Internal notes"))
    report = load("back.csv", catalogue.export(format="csv"))
    assert report.unchanged == 1 and not said(report, "edited here")


def test_an_addition_made_in_format_1_outlasts_a_reload(catalogue, folder, load):
    load("k.csv", OBJECTS)
    report = load("k.ttl", f"<{iri_of(catalogue, 'Pier')}> <{BASE}note> 'zqadded' .")
    assert not said(report, "holds no record")
    catalogue.close()
    with closing(sqlite3.connect(Folder(folder).journal)) as journal:
        journal.executescript("""
            DROP TABLE baseline; DROP TABLE record_key; DROP TABLE record_file; DROP TABLE redaction;
            DROP INDEX hidden_head; ALTER TABLE revision DROP COLUMN staff_only;
            PRAGMA user_version = 1
        """)
    Folder(folder).set_format(1)
    assert load("k.csv", OBJECTS).unchanged == 2 and "zqadded" in catalogue.export()


@pytest.mark.parametrize(
    ("first", "collection", "second", "added"),
    [
        ("1,Chart,\n2,Plan,", "Maps", "1,Oak,\n2,Fern,", 2),
        ("1,Chart,", "Maps", "1,Oak,", 1),
        ("1,Chart,Berg\n2,Plan,Olsen", None, "1,Oak,Linné\n2,Fern,Hooker", 2),
        ("1,Chart,Berg|Li\n2,Plan,", "Maps", "1,Oak,Berg|Wu\n2,Fern,", 0),
    ],
)
def test_a_sheet_of_the_same_name_needs_something_alike(load, first, collection, second, added):
    load("export.csv", f"id,Title,Creator\n{first}\n", collection=collection)
    assert load("export.csv", f"id,Title,Creator\n{second}\n").added == added


@pytest.mark.parametrize(
    ("name", "old", "new", "is_kept"),
    [
        ("o.csv", ("001", "002"), ("1", "2"), True),
        ("o.csv", ("1988.10", "1988.1"), ("1988.1", "1988.1"), True),
        ("excel.csv", ("1988.10", "1988.2"), ("1988,1", "1988,2"), True),
        ("o.csv", ("9780198526636", "7"), ("9.7802E+12", "7"), True),
        ("o.csv", ("1", "2"), ("A-1", "A-2"), False),
        ("o.csv", ("1", "2"), ("2", "1"), False),
    ],
)
def test_a_row_with_a_rewritten_identifier_is_its_record(catalogue, load, name, old, new, is_kept):
    rows = 'id,Title,Creator\n"{}",Sextant,Berg\n"{}",Pier,Olsen\n'
    load("o.csv", rows.format(*old))
    iri = iri_of(catalogue, "Sextant")
    assert said(load(name, rows.format(*new)), f"'{new[0]}', but it is the record '{old[0]}'")
    assert load(name, rows.format(*new).replace("Berg", "Borg")).added == 0
    assert titles(catalogue) == ["Pier", "Sextant"] and iri_of(catalogue, "Sextant") == iri
    assert column(catalogue, "SELECT ?i { ?s dc:identifier ?i }") == sorted(old if is_kept else new)


def test_swapped_identifiers_leave_each_record_its_privacy(catalogue, load):
    rows = "id,Title\n{},Harbour chart\n{},Adoption letter\n3,Trawler\n4,Pier\n"
    load("a.csv", rows.format(1, 2))
    load("p.csv", "id,Title\n2,Adoption letter\n", access="private")
    report = load("a.csv", rows.format(2, 1))
    assert (report.added, len(messages(report, "warning"))) == (0, 2)
    assert public_titles(catalogue) == ["Harbour chart", "Pier", "Trawler"]


def test_an_export_recommends_csv_only_if_that_keeps_all_hidden(catalogue, folder, load):
    def advice():
        catalogue.close()
        with open_backend(folder) as backend:
            view = CatalogueView(backend.components.repository, private=True)
            return " ".join(p.message for p in privacy_warnings(view, (), None, "turtle"))

    load("p.csv", CASES, access="private")
    assert "CSV" in advice()
    load("o.csv", NOTES.format("Internal notes"))
    assert "CSV" not in advice() and "backup" in advice()


def test_a_deleted_duplicate_comes_back_hidden_if_its_twin_is_by_then(catalogue, editor, load):
    load("v1.csv", "id,Title,Description\n1,Chart,Old\n2,Survey of fields,Ink\n")
    second = "id,Title,Description\n1,Chart,Old\n102,Survey of fielsd,Pencil\n"
    catalogue.undo(load("v2.csv", second).change)
    editor.edit(iri_of(catalogue, "Survey of fields"), access="private")
    assert said(load("v2.csv", second), "come again") and public_titles(catalogue) == ["Chart"]
