"""The folder: its settings, its owner, and recovery."""

import shutil
import signal
import sqlite3
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.support.rdf import BASE, column, exported, graph, turtle
from triplecat import Catalogue, TriplecatError
from triplecat.catalogue.repository import Repository
from triplecat.model.namespaces import DC
from triplecat.storage.folder import Folder
from triplecat.storage.oxigraph import CHECKPOINTS_PER_OPENING
from triplecat.storage.schema import FORMAT_VERSION

COUNT = "SELECT (COUNT(*) AS ?n) { ?s dc:title ?t FILTER (?t = 'new') }"

# Runs a load, and is killed from within at the given progress step of the given stage.
_KILLED_LOAD = """
import os, signal, sys
from triplecat import Catalogue
folder, file, stage, step = sys.argv[1:]
def progress(name, done, total):
    if name.startswith(stage) and done >= int(step):
        os.kill(os.getpid(), signal.SIGKILL)
Catalogue(folder, progress=progress).load(file)
os.kill(os.getpid(), signal.SIGKILL)
"""


def records(count, title):
    return turtle(
        "".join(f":r{n} dc:title '{title}' ; :p [ :q '{title}' ] .\n" for n in range(count))
    )


@pytest.mark.parametrize(
    ("stage", "step", "is_stored"),
    [
        ("Reading", 0, False),
        ("Validating", 500, False),
        ("Storing", 1000, False),
        ("Replacing", 500, True),
        ("Indexing", 1000, True),
        ("after the acknowledgement", 0, True),
    ],
)
def test_kill_9_leaves_all_of_a_load_or_none(folder, tmp_path, stage, step, is_stored):
    old, new = records(700, "old"), records(1200, "new")
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.load(old)
    (file := tmp_path / "new.ttl").write_bytes(new)
    killed = subprocess.run([sys.executable, "-c", _KILLED_LOAD, folder, file, stage, str(step)])
    assert killed.returncode == -signal.SIGKILL
    with catalogue:
        assert exported(catalogue) == graph(new if is_stored else old)
        assert column(catalogue, "SELECT ?t { ?s dc:title|:q ?t }") == (
            ["new"] * 2400 if is_stored else ["old"] * 1400
        )


def test_a_lost_graph_is_rebuilt_from_the_journal(folder):
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.load(records(3, "old"))
    catalogue.load(records(2, "new"), access="private")
    catalogue.delete(BASE + "r0")
    shutil.rmtree(folder / "graph")
    assert column(catalogue, "SELECT ?t { ?s dc:title ?t }") == ["old"]
    assert column(catalogue, COUNT, include_private=True) == ["1"]


def test_writers_take_turns(cli):
    files = [cli.file(f"{n}.ttl", turtle(f":r{n} dc:title 'new' .")) for n in range(3)]
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda file: cli("load", file), files))
    assert column(Catalogue(cli.cwd / "catalogue"), COUNT) == ["3"]


def test_old_checkpoints_are_removed(catalogue, folder):
    for count in (1, 2, 3):
        catalogue.load(records(count, "new"))
        assert column(catalogue, COUNT) == [str(count)]
    assert len(list((folder / "checkpoints").iterdir())) == 1


def test_other_users_cannot_read_the_folder_or_the_token(server, folder):
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert stat.S_IMODE((folder / "token").stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            f"format = {FORMAT_VERSION}",
            f"format = {FORMAT_VERSION + 1}",
            "Install a newer Triplecat",
        ),
        ("# sparql_timeout = 30.0", "sparql_timout = 5", "Did you mean sparql_timeout"),
        ("# sparql_timeout = 30.0", 'sparql_timeout = "5"', "must be a number above 0"),
        ("# sparql_workers = 4", "sparql_workers = 0", "must be a whole number above 0"),
        (f"format = {FORMAT_VERSION}", "format = ", "line 2"),
    ],
)
def test_wrong_settings_are_explained(folder, old, new, said):
    catalogue = Catalogue.init(folder)
    settings = folder / "triplecat.toml"
    settings.write_text(settings.read_text().replace(old, new))
    with pytest.raises(TriplecatError, match=said):
        catalogue.export()


def test_a_damaged_journal_is_explained(folder):
    catalogue = Catalogue.init(folder)
    (folder / "journal.sqlite").write_text("not a database " * 100)
    with pytest.raises(TriplecatError, match="cannot be opened"):
        catalogue.export()


def test_reading_and_dry_runs_make_no_catalogue(folder):
    catalogue = Catalogue(folder)
    assert catalogue.load(records(1, "new"), dry_run=True).added == 1
    assert catalogue.validate(records(1, "new")).read == 1
    with pytest.raises(TriplecatError, match="There is no catalogue"):
        catalogue.query("ASK {}")
    assert not folder.exists()


def test_the_graph_is_opened_again_between_readers(folder):
    Catalogue.init(folder, base=BASE).load(records(2, "old"))
    place = Folder(folder)
    with closing(Repository(place, place.try_lock())) as repository:

        def manifest_after_checkpoints(count):
            for _ in range(count):
                repository.graph.checkpoint(folder / "copy")
                shutil.rmtree(folder / "copy")
            assert titles_in(repository) == ['"old"', '"old"']
            return max(folder.glob("graph/MANIFEST-*"))

        before = manifest_after_checkpoints(1)
        reader = repository.graph.triples(None, None, None, private=False)
        assert next(reader)
        assert manifest_after_checkpoints(CHECKPOINTS_PER_OPENING) == before
        assert list(reader)
        assert manifest_after_checkpoints(1) > before


def titles_in(repository):
    return [title for _, _, title in repository.graph.triples(None, DC.title, None, private=False)]


def test_an_old_sqlite_is_named(folder, monkeypatch):
    catalogue = Catalogue.init(folder)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with pytest.raises(TriplecatError, match=r"needs SQLite 3\.\d+\.\d+ or later.* has 3\.31\.1"):
        catalogue.export()


@pytest.mark.parametrize("title", ['"A" \\e \\ #\n\t', "\x00\x1b\x7f\x85", "Θάλασσα 🌊"])
def test_any_title_is_read_back_from_the_settings(folder, title):
    Catalogue.init(folder, title=title)
    assert Folder(folder).settings().title == title


@pytest.mark.parametrize("line", ['"base" = """\nhttp://old.example/"""  # Ours\n', "# Ours\n"])
def test_a_changed_setting_leaves_the_owners_text(folder, line):
    Catalogue.init(folder)
    place = Folder(folder)
    rest = "[defaults]  # For Europeana\nprovider = 'Sample'\n"
    place.settings_file.write_text(f"format = {FORMAT_VERSION}\n{line}{rest}")
    place.set_base(BASE)
    text = place.settings_file.read_text()
    assert "# Ours" in text and text.endswith(rest)
    assert (place.settings().base, place.settings().defaults) == (BASE, {"provider": "Sample"})
