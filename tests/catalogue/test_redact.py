"""Erasing earlier versions: the text leaves the folder, and everything else goes on working."""

import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.rdf import BASE, column, messages, public_titles, turtle
from triplecat import Catalogue, TriplecatError

WORD = "zqxjkvwpfgh"
DIARY = BASE + "diary"
BEFORE = turtle(f"""
    :diary dc:title 'Diary' ; dc:description '{WORD}' ; dc:creator [ rdfs:label '{WORD}' ] .
    <diary#letter> rdfs:label '{WORD}' .
""")
AFTER = turtle(":diary dc:title 'Diary' .")


def files_with(folder, text):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder).parts[0] for path in files if text.encode() in path.read_bytes()
    }


@pytest.mark.parametrize("iri", [DIARY, DIARY + "#letter"])
def test_erased_text_is_in_no_file_and_the_catalogue_goes_on(catalogue, folder, iri):
    catalogue.load(BEFORE)
    assert catalogue.search(WORD).total == 1
    assert column(catalogue, "SELECT ?d { ?s dc:description ?d }") == [WORD]
    change = catalogue.load(AFTER, replace=True).change
    assert {"graph", "index", "journal.sqlite-wal"} <= files_with(folder, WORD)
    assert catalogue.redact(iri, erase=True) == 1
    assert files_with(folder, WORD) == set()
    assert public_titles(catalogue) == ["Diary"]
    assert catalogue.search("diary").total == 1
    assert catalogue.check().rejected == 0
    assert [(each.added, each.changed) for each in catalogue.changes()] == [(0, 1), (1, 0)]
    assert "deletion" not in [entry.action for entry in catalogue.log(DIARY)]
    assert "erased" in messages(catalogue.undo(change))[0]
    catalogue.load(turtle(":map dc:title 'Map' ."))
    catalogue.rebuild()
    assert public_titles(catalogue) == ["Diary", "Map"]


def test_a_deleted_record_is_erased_and_keeps_its_embargo(catalogue, folder):
    catalogue.load(turtle(f":diary dc:title '{WORD}' ; tc:closedUntil '2999-01-01' ."))
    catalogue.delete(DIARY)
    assert catalogue.redact(DIARY, erase=True) == 1
    assert files_with(folder, WORD) == set()
    assert "erased" in messages(catalogue.undo(catalogue.changes()[0].id))[0]
    assert catalogue.export(format="nt", include_private=True) == ""
    catalogue.load(AFTER)
    assert public_titles(catalogue) == []


def test_the_migration_s_copy_is_erased_too(tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "storage/stored/1.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    folder = tmp_path / "catalogue"
    with Catalogue(folder) as catalogue:
        iri = catalogue.search().results[0].iri
        catalogue.load(turtle(f"<{iri}> dc:title 'Plain' ."), replace=True, drafts=True)
        catalogue.redact(iri, erase=True)
        assert catalogue.check().rejected == 0
    with closing(sqlite3.connect(folder / "journal.format-1.sqlite")) as copy:
        texts = copy.execute("SELECT statements FROM revision WHERE iri = ?", (iri,)).fetchall()
    assert texts
    assert all("has been erased" in text and "title" not in text for (text,) in texts)


def test_an_unknown_iri_is_named(catalogue):
    with pytest.raises(TriplecatError, match="ever been described"):
        catalogue.redact(DIARY)


def test_the_commands_tell_of_backups_and_of_private_data(catalogue, folder, cli):
    catalogue.load(BEFORE)
    catalogue.load(AFTER, access="private")
    catalogue.close()
    assert "Backups" in cli("-C", folder, "redact", DIARY, "--erase").stdout
    assert "Warning: This export has what is not" in cli("-C", folder, "export", "--all").stderr
