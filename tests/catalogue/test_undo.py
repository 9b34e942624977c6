"""Any change can be listed and reversed."""

import pytest

from tests.support.rdf import BASE, BOOK_SHAPES, exported, messages, public_titles, titles, turtle
from triplecat import TriplecatError
from triplecat.model.namespaces import DC

FIRST = turtle(":a dc:title 'A' ; dc:creator :writer . :b dc:title 'B' . :writer rdfs:label 'W' .")
SECOND = turtle(""":a dc:title 'A2' ; dc:subject :sea . :c dc:title 'C' ; dc:creator :poet .
  :writer :born 1900 . :poet rdfs:label 'P' . :sea a skos:Concept ; skos:prefLabel 'Sea' .""")


def state(catalogue):
    return exported(catalogue), exported(catalogue, include_private=True)


def test_each_undo_gives_the_state_before_and_can_be_undone(catalogue):
    states = [state(catalogue)]
    for data in (FIRST, SECOND):
        catalogue.load(data)
        states.append(state(catalogue))
    catalogue.delete(BASE + "b", BASE + "c")
    changes = catalogue.changes()
    assert [(c.id, c.action, c.added, c.changed, c.deleted) for c in changes] == [
        (3, "delete", 0, 0, 2),
        (2, "load", 1, 1, 0),
        (1, "load", 2, 0, 0),
    ]
    for change in changes:
        report = catalogue.undo(change.id)
        assert state(catalogue) == states[change.id - 1] and messages(report, "warning") == []
    assert (report.deleted, catalogue.changes(limit=1, before=2)[0].undone_by) == (2, report.change)
    catalogue.undo(report.change)
    assert state(catalogue) == states[1]


def test_what_was_edited_since_is_named_and_keeps_what_it_needs(catalogue, editor):
    catalogue.load(FIRST)
    change = catalogue.load(SECOND).change
    editor.edit("c", add="@ dc:subject :sea .")
    before = state(catalogue)
    assert catalogue.undo(change, dry_run=True).replaced == 1 and state(catalogue) == before
    report = catalogue.undo(change)
    assert [p.record for p in report.problems if "left alone" in p.message] == [BASE + "c"]
    assert titles(catalogue)[:3] == ["A", "B", "C"]
    assert "Sea" in catalogue.export() and '"P"' in catalogue.export()
    assert catalogue.undo(change).change is None


def test_after_an_undo_the_same_file_takes_effect_again_and_edits_are_still_known(
    catalogue, editor
):
    catalogue.load(FIRST)
    editor.edit("a", add="@ dc:date '1900' .")
    catalogue.undo(catalogue.load(SECOND).change)
    assert catalogue.load(FIRST).unchanged == 2
    report = catalogue.load(SECOND)
    assert (report.added, report.replaced) == (1, 1)
    assert "1900" in catalogue.export(BASE + "a") and "A2" in titles(catalogue)


def test_undoing_publishes_only_what_was_just_hidden(catalogue, editor):
    catalogue.load(FIRST)
    catalogue.undo(editor.edit("a", access="private").change)
    assert public_titles(catalogue) == ["A", "B"] and '"W"' in catalogue.export()
    change = editor.edit("a", access="private", remove=[DC.title], add="@ dc:title 'X' .").change
    assert catalogue.undo(change, publish=True, dry_run=True).effect_counts["revealed"] == 2
    assert "stays hidden" in messages(catalogue.undo(change))[0]
    assert (public_titles(catalogue), titles(catalogue)) == (["B"], ["A", "B"])


def test_undoing_a_publication_or_a_deletion_keeps_things_hidden(catalogue):
    catalogue.load(FIRST, access="private")
    catalogue.undo(catalogue.load(FIRST, access="public").change)
    catalogue.delete(BASE + "a")
    catalogue.undo(catalogue.changes()[0].id)
    assert (catalogue.export(), titles(catalogue)) == ("", ["A", "B"])


def test_undoing_an_old_deletion_does_not_publish_what_was_hidden_since(catalogue):
    catalogue.load(FIRST)
    deletion = catalogue.delete_and_report(BASE + "b").change
    catalogue.load(turtle(":b dc:title 'B' ."), access="private")
    catalogue.delete(BASE + "b")
    assert catalogue.undo(deletion).added == 1 and public_titles(catalogue) == ["A"]


def test_what_would_no_longer_be_valid_is_left(catalogue):
    catalogue.load(turtle(":a a :Book ; dc:title 'A' ; :pages 'many' . :b dc:title 'B' ."))
    change = catalogue.load(
        turtle(":a a :Book ; dc:title 'A' ; :pages 3 . :b dc:title 'B2' .")
    ).change
    profile = catalogue.add_profile(turtle(BOOK_SHAPES), name="book").change
    report = catalogue.undo(change)
    assert (report.rejected, report.replaced) == (1, 1) and "many" not in catalogue.export()
    for number, cause in [
        (profile, "added a profile"),
        (99, "no change 99"),
        (10**30, "no change"),
    ]:
        with pytest.raises(TriplecatError, match=cause):
            catalogue.undo(number)


def test_a_source_still_owns_its_records_after_an_undo(catalogue, tmp_path):
    (file := tmp_path / "source.ttl").write_bytes(FIRST)
    catalogue.add_source("far", str(file))
    catalogue.run_source("far")
    file.write_bytes(SECOND)
    catalogue.undo(catalogue.run_source("far").change)
    assert titles(catalogue) == ["A", "B"]
    catalogue.run_source("far", full=True)
    assert titles(catalogue)[:1] == ["A2"] and "C" in titles(catalogue)
