"""The mechanism of migrations, with two that are made up here."""

import signal
import sqlite3
import subprocess
import sys
import tracemalloc
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.rdf import BASE, column, titles, turtle
from triplecat import Catalogue, TriplecatError
from triplecat.catalogue.migrations import MIGRATIONS
from triplecat.storage import schema
from triplecat.storage.folder import Folder
from triplecat.storage.migration import Migration

TODAY = schema.FORMAT_VERSION
COPY = f"journal.format-{TODAY}.sqlite"
TITLES = "SELECT DISTINCT ?t { ?s dc:title ?t }"


def mark_titles(context):
    """Running it twice would show, in the titles and as a clash of keys."""
    for revision in context.current_revisions():
        text = revision.description.statements.text.replace('" .', ' II" .')
        run = context.connection.execute
        run("UPDATE revision SET statements = ? WHERE position = ?", (text, revision.position))
        run("INSERT INTO sample (iri) VALUES (?)", (revision.description.iri,))


def copy_titles(context):
    for revision in context.current_revisions():
        entry = (revision.description.statements.text, revision.description.iri)
        context.connection.execute("UPDATE sample SET text = ? WHERE iri = ?", entry)


MADE_UP = (
    Migration(
        statements=["CREATE TABLE sample (iri TEXT PRIMARY KEY)"],
        rewrite=mark_titles,
        remakes_derived=True,
    ),
    Migration(statements=["ALTER TABLE sample ADD COLUMN text TEXT"], rewrite=copy_titles),
)

# Opens the catalogue, and is killed at a step of progress or after a method of the folder.
KILLED = """
import os, signal, sys, pytest
from tests.storage.test_migration import MADE_UP, Catalogue, Folder, upgrade
folder, moment = sys.argv[1:]
def progress(stage, done, total):
    if f"{stage} {done}" == moment:
        os.kill(os.getpid(), signal.SIGKILL)
if method := getattr(Folder, moment, None):
    setattr(Folder, moment, lambda *given: (method(*given), os.kill(os.getpid(), signal.SIGKILL)))
upgrade(pytest.MonkeyPatch(), *MADE_UP)
Catalogue(folder, progress=progress).profiles()
"""


def upgrade(monkeypatch, *migrations):
    """Makes this Triplecat a later one, which has these migrations."""
    monkeypatch.setattr(schema, "FORMAT_VERSION", TODAY + len(migrations))
    for version, migration in enumerate(migrations, TODAY + 1):
        monkeypatch.setitem(MIGRATIONS, version, migration)


def filled(folder, count=3, title="Map"):
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.load(turtle("".join(f":r{n} dc:title '{title}' .\n" for n in range(count))))
    return catalogue


def one(path, query):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(query).fetchone()[0]


def assert_migrated_once(folder, count):
    with Catalogue(folder) as catalogue:
        assert column(catalogue, TITLES) == ["Map II"]
        assert catalogue.search("II").total == count
    copied = "SELECT count(*) FROM sample WHERE instr(text, 'Map II')"
    assert one(folder / "journal.sqlite", copied) == count
    assert (
        one(folder / COPY, "SELECT count(*) FROM revision WHERE instr(statements, 'Map\"')")
        == count
    )
    assert f"format = {TODAY + 2}\n" in (folder / "triplecat.toml").read_text()


def test_there_is_a_migration_to_each_format():
    assert sorted(MIGRATIONS) == list(range(2, TODAY + 1))


def test_migrations_run_once_and_in_order_and_an_earlier_release_then_refuses(folder, monkeypatch):
    catalogue = filled(folder)
    catalogue.search("")
    settings = folder / "triplecat.toml"
    settings.write_text(before := settings.read_text() + "# A remark\n")
    upgrade(monkeypatch, *MADE_UP)
    catalogue.profiles()
    assert_migrated_once(folder, 3)
    assert settings.read_text().endswith("# A remark\n")
    monkeypatch.undo()
    # Even with the earlier settings put back, the journal's own number is heeded.
    for text in (settings.read_text(), before):
        settings.write_text(text)
        for work in (catalogue.export, catalogue.rebuild):
            with pytest.raises(TriplecatError, match=f"has format {TODAY + 2}.*Install a newer"):
                work()
    assert (folder / "graph").exists()


@pytest.mark.parametrize("moment", ["Migrating 500", "set_format", "discard", "Indexing 0"])
def test_a_killed_migration_is_finished_by_the_next_command(folder, monkeypatch, moment):
    filled(folder, 510).search("")
    command = [sys.executable, "-c", KILLED, folder, moment]
    assert subprocess.run(command, cwd=Path(__file__).parents[2]).returncode == -signal.SIGKILL
    upgrade(monkeypatch, *MADE_UP)
    assert_migrated_once(folder, 510)


@pytest.mark.parametrize("script", ["SELECT * FROM nowhere", "DELETE FROM head;"])
def test_a_migration_that_fails_or_commits_by_itself_changes_nothing(folder, monkeypatch, script):
    def rewrite(context):
        run = context.connection.executescript if ";" in script else context.connection.execute
        run(script)

    catalogue = filled(folder)
    upgrade(monkeypatch, MADE_UP[0], Migration(rewrite=rewrite))
    with pytest.raises(TriplecatError, match=r"cannot be migrated.*as it was"):
        catalogue.export()
    monkeypatch.undo()
    assert titles(catalogue) == ["Map"] * 3


def test_derived_stores_stay_unless_a_migration_says_otherwise(folder, monkeypatch):
    catalogue = filled(folder)
    identity = (folder / "graph" / "IDENTITY").read_text()
    upgrade(monkeypatch, Migration(statements=["CREATE TABLE sample (iri TEXT)"]))
    assert column(catalogue, TITLES) == ["Map"]
    assert (folder / "graph" / "IDENTITY").read_text() == identity


def test_an_old_backup_is_migrated_when_it_is_restored(folder, tmp_path, monkeypatch):
    archive = filled(folder).backup(tmp_path)
    upgrade(monkeypatch, *MADE_UP)
    Catalogue(tmp_path / "again").restore(archive)
    assert_migrated_once(tmp_path / "again", 3)


def test_a_new_catalogue_needs_no_migration(folder, monkeypatch):
    upgrade(monkeypatch, *MADE_UP)
    assert column(filled(folder), TITLES) == ["Map"]
    assert not Folder(folder).journal_copy(TODAY).exists()


def test_a_pass_holds_only_a_part_of_the_descriptions_at_once(folder, monkeypatch):
    sizes = {}

    def measure(context):
        tracemalloc.start()
        sizes["all"] = sum(len(r.description.statements.text) for r in context.current_revisions())
        sizes["peak"] = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()

    catalogue = filled(folder, 2000, "x" * 2000)
    upgrade(monkeypatch, Migration(rewrite=measure))
    catalogue.profiles()
    assert sizes["peak"] < sizes["all"] / 2
