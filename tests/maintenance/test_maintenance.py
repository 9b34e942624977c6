"""Backup, restore, rebuild, rebase, and the check that the parts agree."""

import io
import shutil
import signal
import sqlite3
import subprocess
import sys
import tarfile
import threading
from contextlib import closing

import pyoxigraph
import pytest

from tests.storage.test_stored_formats import unpack
from tests.support.processes import listening, serving
from tests.support.rdf import BASE, column, exported, graph, messages, turtle
from tests.support.workbench import Visitor, picture, signed_in
from triplecat import Catalogue, InputError, RefusedError, TriplecatError
from triplecat.storage.journal import Journal

NEW = "https://data.example.net/id/"
MAP = """:map dc:title 'A map' ; dc:subject :sea ; dc:creator [ rdfs:label 'X' ] ; :sheets 02, 2 ;
  dc:description 'See <http://example.org/sea>' . <map#inset> rdfs:label 'Inset' . :sea a skos:Concept ; skos:prefLabel 'Sea'@en ."""


def test_a_backup_of_a_running_catalogue_has_whole_changes_media_and_accounts(
    server, cli, tmp_path
):
    server.load(turtle(MAP))
    curator = signed_in(server)
    curator.edit(BASE + "map").press("Save", files={"file": ("a.jpg", picture())})
    is_done = threading.Event()

    def write():
        for n in range(10**6):
            server.load(turtle(f":left dc:title 'Pair {n}' . :right dc:title 'Pair {n}' ."))
            if is_done.is_set():
                return

    (writer := threading.Thread(target=write)).start()
    cli("backup", "all.tar.gz")
    is_done.set()
    writer.join()
    assert "exists already" in cli("backup", "all.tar.gz", status=2).stderr
    assert "not empty" in cli("restore", "all.tar.gz", status=2).stderr
    assert "Stop that server" in cli("rebuild", status=2).stderr
    assert (tmp_path / "all.tar.gz").stat().st_mode & 0o077 == 0
    cli("-C", "again", "restore", "all.tar.gz")
    with serving(tmp_path / "again") as restored:
        left, right = restored.anonymous.get("/api/search", params={"q": "pair"}).json()["results"]
        assert (
            left["title"] == right["title"]
            and restored.owner.post("/api/check", content=b"").json()["rejected"] == 0
        )
        visitor = Visitor(restored)
        visitor.sign_in(curator.name)
        (address,) = visitor.edit(BASE + "map").tree.xpath("//a[.='Open the file']/@href")
        assert restored.anonymous.get(address).content == picture()


@pytest.mark.parametrize("name", ["a.tar", "a.zip", "a.tgz"])
def test_a_damaged_backup_restores_nothing(catalogue, tmp_path, name):
    catalogue.load(turtle(MAP))
    whole, restored = catalogue.backup(tmp_path / name).read_bytes(), Catalogue(tmp_path / "again")
    middle = len(whole) // 2
    for damaged in (
        whole[:middle],
        whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :],
        b"",
        b"text",
    ):
        (tmp_path / "damaged").write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            restored.restore(tmp_path / "damaged")
    restored.restore(tmp_path / name)
    assert exported(restored) == graph(turtle(MAP))


def test_an_archive_with_other_files_is_refused(tmp_path):
    with tarfile.open(tmp_path / "other.tar", "w") as archive:
        archive.addfile(tarfile.TarInfo("../outside"), io.BytesIO())
    with pytest.raises(InputError, match="no backup"):
        Catalogue(tmp_path / "again").restore(tmp_path / "other.tar")
    assert list(tmp_path.rglob("outside")) == []


def test_a_backup_is_named_for_its_format(catalogue, tmp_path):
    for name in ("a.tar.xz", "missing"):
        with pytest.raises(TriplecatError, match="ends in none"):
            catalogue.backup(tmp_path / name)


@pytest.mark.parametrize("fault", ["missing", "damaged"])
def test_a_bad_journal_is_neither_backed_up_nor_rebuilt_from(folder, tmp_path, fault):
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.load(turtle(MAP))
    with (folder / "journal.sqlite").open("r+b") as journal:
        journal.seek(2**15)
        journal.write(b"x" * 2**14)
    if fault == "missing":
        (folder / "journal.sqlite").unlink()
    for work in (lambda: catalogue.backup(tmp_path), catalogue.rebuild):
        with pytest.raises(TriplecatError, match=fault):
            work()
    assert (folder / "graph" / "CURRENT").exists()


def stray_triple(folder):
    pyoxigraph.Store(folder / "graph").update("INSERT DATA { <urn:a> <urn:b> <urn:c> }")


def lost_triple(folder):
    pyoxigraph.Store(folder / "graph").update(f"DELETE WHERE {{ <{BASE}map#inset> ?p ?o }}")


def stale_index(folder):
    for name in ("records", "terms"):
        shutil.rmtree(folder / "index" / name)
        shutil.copytree(folder.with_name("earlier") / name, folder / "index" / name)


@pytest.mark.parametrize(
    ("harm", "found"),
    [
        (stray_triple, ["graph has 1 "]),
        (lost_triple, ["graph lacks"]),
        (stale_index, ["lacks its newest", "past revision", "its labels"]),
    ],
)
def test_check_finds_parts_that_disagree_and_rebuild_mends_them(folder, harm, found):
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.load(turtle(":map dc:title 'Earlier' ."))
    catalogue.search("")
    shutil.copytree(folder / "index", folder.with_name("earlier"))
    catalogue.load(
        turtle(
            MAP + ":a dc:title 'A' ; :p _:shared . :b dc:title 'B' ; :p _:shared . _:shared :q 1 ."
        )
    )
    catalogue.load(turtle(":hidden dc:title 'Hidden' ."), access="private")
    assert catalogue.check().violations == []
    harm(folder)
    report = catalogue.check()
    assert report.rejected and all(
        text in " ".join(messages(report, "violation")) for text in found
    )
    catalogue.rebuild()
    assert catalogue.check().violations == [] and catalogue.search("map").total == 1


def test_a_graph_that_cannot_be_opened_is_rebuilt(cli, folder):
    Catalogue.init(folder, base=BASE).load(turtle(MAP))
    (folder / "graph" / "CURRENT").write_text("nonsense")
    assert "triplecat rebuild" in cli("query", "ASK {}", status=2).stderr
    cli("rebuild")
    assert column(Catalogue(folder), "SELECT ?t { :map dc:title ?t }") == ["A map"]


def test_a_new_base_moves_iris_with_their_history_and_redirects_the_old(folder, cli):
    old = "http://example.org/old/"
    text = turtle(MAP).replace(BASE.encode(), old.encode())
    with Catalogue.init(folder, base=old) as catalogue:
        catalogue.load(b"<map> <http://purl.org/dc/terms/title> 'Earlier' .")
        catalogue.load(text, collection="Maps")
    with serving(folder) as server:
        curator = signed_in(server)
        server.load(b"<photo> <http://purl.org/dc/terms/title> 'Photo' .")
        curator.edit(old + "photo").press("Save", files={"file": ("a.jpg", picture())})
        curator.open("/doc/photo").press("Add to the list", {"name": "Liked"})
    settings = folder / "triplecat.toml"
    settings.write_text(settings.read_text() + "# A remark\n")
    cli("rebase", NEW)
    assert "A remark" in settings.read_text()
    with Catalogue(folder) as catalogue:
        moved = text.replace(f": <{old}".encode(), f": <{NEW}".encode())
        assert catalogue.load(moved).unchanged == 1 and catalogue.check().violations == []
        assert [entry.action for entry in catalogue.log(NEW + "map")][-1] == "annotation"
        assert catalogue.search("sea", filters={"collection": "Maps"}).total == 1
    with serving(folder) as server:
        get = server.anonymous.get
        assert get("/old/map", headers={"Host": "example.org"}).headers["Location"] == NEW + "map"
        for path in ("/old/map", "/old/doc/map?format=nt", f"/resource?uri={old}map", "/id/map"):
            answer = get(path, follow_redirects=True)
            assert f"<{NEW}map>" in answer.text and f"See <{old}sea>" in answer.text
        assert get("/old/nothing", follow_redirects=True).status_code == 404
        changes = {change["iri"]: change["deleted"] for change in get("/changes").json()["changes"]}
        assert (changes[old + "map"], changes[NEW + "map"]) == (True, False)
        assert (
            get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").text.count('status="deleted"')
            == 2
        )
        visitor = Visitor(server)
        assert (
            visitor.sign_in(curator.name).status == 200
            and "Liked Photo" in visitor.open("/curate/saved").text
        )
        assert (
            "isShownBy"
            not in visitor.edit(NEW + "photo").press("Remove the file").press("Turtle").text
        )


def test_redirects_do_not_go_round_behind_a_proxy_or_in_a_browser(folder):
    catalogue = Catalogue.init(folder, base="http://localhost:8000/")
    catalogue.load(b"<a> <http://purl.org/dc/terms/title> 'A' .")
    for base in ("http://inner/%C3%A9/", "https://example.org/é/"):
        catalogue.rebase(base)
    with serving(folder) as server:
        get = server.anonymous.get
        for host in (
            {"Host": "localhost:8000"},
            {"Host": "inner", "X-Forwarded-Host": "example.org"},
        ):
            assert get("/é/a", headers=host).status_code == 303
        assert get("/é/nothing").status_code == 404
        assert get("/a").headers["Cache-Control"] == "max-age=3600"


@pytest.mark.parametrize("base", ["http://user:hush@a/", "http://a//", "http://a/b/.."])
def test_a_base_that_no_request_could_match_is_refused(folder, base):
    with pytest.raises(TriplecatError, match="A base cannot"):
        Catalogue(folder).rebase(base)


def test_harvested_records_stay_their_sources_after_a_new_base(folder):
    with listening(b"id,title\n1,First\n") as (url, _):
        # A source under the old base stays where it is.
        catalogue = Catalogue.init(folder, base=url)
        catalogue.add_source("table", url + "a.csv")
        catalogue.run_source("table")
        catalogue.rebase(url + "new/")
        assert catalogue.sources()[0].location == url + "a.csv"
        report = catalogue.run_source("table", full=True)
    assert (report.unchanged, report.deleted, report.violations) == (1, 0, [])


def test_a_new_base_is_refused_if_it_would_break_or_merge_records(catalogue):
    catalogue.load(turtle(f":a a :Item ; dc:title 'A' . <{NEW}a> dc:title 'Taken' ."))
    shapes = ":S a sh:NodeShape ; sh:targetClass :Item ; sh:pattern '^http://example' ."
    catalogue.add_profile(turtle(shapes), name="items")
    before = exported(catalogue)
    with pytest.raises(TriplecatError, match="described already"):
        catalogue.rebase(NEW)
    with pytest.raises(RefusedError, match="break a rule"):
        catalogue.rebase("https://other.example/")
    assert exported(catalogue) == before and catalogue.check().violations == []


def test_a_move_that_was_cut_off_after_its_journal_is_finished(folder):
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.load(turtle(":a dc:title 'A' ."))
    settings = (folder / "triplecat.toml").read_text()
    catalogue.rebase(NEW)
    (folder / "triplecat.toml").write_text(settings)
    shutil.rmtree(folder / "graph")
    assert column(catalogue, "SELECT ?p { ?s tc:profile ?p }") == [NEW + "profiles/dc"]
    with closing(sqlite3.connect(folder / "journal.sqlite")) as journal:
        assert journal.execute("SELECT name FROM entry WHERE shelf = 'bases'").fetchall() == [
            ("former",)
        ]


def lose_journal(folder, how):
    journal = folder / "journal.sqlite"
    journal.unlink()
    if how == "of no length":
        journal.touch()
    elif how == "without tables":
        with closing(sqlite3.connect(journal)) as connection:
            connection.execute("PRAGMA journal_mode = WAL")
    elif how == "without revisions":
        Journal(journal).close()


@pytest.mark.parametrize("how", ["missing", "of no length", "without tables", "without revisions"])
@pytest.mark.parametrize(("kept", "gone"), [("graph", "index"), ("index", "graph")])
def test_a_lost_journal_is_not_replaced_backed_up_or_rebuilt_from(
    folder, tmp_path, how, kept, gone
):
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.load(turtle(MAP))
    catalogue.search("")
    journal = folder / "journal.sqlite"
    good = journal.read_bytes()
    shutil.rmtree(folder / gone)
    lose_journal(folder, how)
    for work in (
        lambda: catalogue.search(""),
        lambda: catalogue.backup(tmp_path),
        catalogue.rebuild,
    ):
        with pytest.raises(TriplecatError, match=r"journal\.sqlite is (missing|empty)"):
            work()
    assert journal.exists() == (how != "missing")
    assert (folder / kept).exists() and list(tmp_path.glob("*.tar.gz")) == []
    journal.write_bytes(good)
    assert catalogue.search("map").total == 1


def test_a_journal_that_is_behind_the_graph_is_not_backed_up_until_it_is_chosen(folder, tmp_path):
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.load(turtle(":a dc:title 'A' ."))
    earlier = (folder / "journal.sqlite").read_bytes()
    catalogue.load(turtle(":b dc:title 'B' ."))
    (folder / "journal.sqlite").write_bytes(earlier)
    with pytest.raises(TriplecatError, match="ahead of the journal"):
        catalogue.backup(tmp_path)
    catalogue.rebuild()
    assert catalogue.backup(tmp_path).exists()


def test_a_catalogue_without_records_is_backed_up_and_rebuilt(folder, tmp_path):
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.backup(tmp_path / "unopened.tar")
    catalogue.search("")
    catalogue.rebuild()
    catalogue.backup(tmp_path / "opened.tar")
    for name in ("unopened", "opened"):
        Catalogue(tmp_path / name).restore(tmp_path / f"{name}.tar")
        assert Catalogue(tmp_path / name).search("").total == 0


def test_check_and_backup_name_a_missing_media_file(folder, tmp_path):
    unpack(1, folder)
    catalogue = Catalogue(folder)
    (address,) = column(
        catalogue, "SELECT ?file { :book <http://www.europeana.eu/schemas/edm/isShownBy> ?file }"
    )
    (file,) = folder.glob(f"media/*/{address.rpartition('/')[2][:64]}")
    file.unlink()
    (fault,) = [each for each in catalogue.check().violations if "media file" in each.message]
    assert fault.record == BASE + "book" and f"{file} is missing" in fault.message
    with pytest.raises(TriplecatError, match=f"{file.name}, of {BASE}book"):
        catalogue.backup(tmp_path / "partial.tar")
    Catalogue(tmp_path / "again").restore(tmp_path / "partial.tar")
    assert exported(Catalogue(tmp_path / "again")) == exported(catalogue)
    catalogue.delete(BASE + "book")
    assert catalogue.backup(tmp_path / "whole.tar").exists()


# Restores, and is killed at a stage of its progress, or as it moves a file into place.
KILLED_RESTORE = """
import os, pathlib, signal, sys
from triplecat import Catalogue
folder, archive, moment = sys.argv[1:]
def reach(point, *_):
    if str(point) in (moment, f"{folder}/{moment}"):
        os.kill(os.getpid(), signal.SIGKILL)
rename = pathlib.Path.rename
pathlib.Path.rename = lambda path, target: (reach(target), rename(path, target))[1]
Catalogue(folder, progress=reach).restore(archive)
"""


@pytest.mark.parametrize("moment", ["Unpacking", "Indexing for search", "triplecat.toml"])
def test_a_killed_restore_can_be_run_again(catalogue, tmp_path, moment):
    catalogue.load(turtle(MAP))
    archive, again = catalogue.backup(tmp_path), tmp_path / "again"
    killed = subprocess.run([sys.executable, "-c", KILLED_RESTORE, again, archive, moment])
    assert killed.returncode == -signal.SIGKILL
    Catalogue(again).restore(archive)
    assert exported(Catalogue(again)) == graph(turtle(MAP))
    assert list(again.glob(".*")) == []


def test_a_restore_clears_nothing_but_its_own_remains(catalogue, tmp_path):
    again = tmp_path / "again"
    (again / ".restore-draft").mkdir(parents=True)
    (again / "journal.sqlite").write_text("Someone's")
    with pytest.raises(TriplecatError, match="not empty"):
        Catalogue(again).restore(catalogue.backup(tmp_path))
    assert (again / "journal.sqlite").read_text() == "Someone's"
