"""A folder of each released format opens, whole, in this release."""

import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.processes import serving
from tests.support.rdf import BASE, column, exported, graph
from tests.support.workbench import Visitor
from triplecat import Catalogue
from triplecat.storage.schema import FORMAT_VERSION

STORED = Path(__file__).with_name("stored")
# Of the sample user in those folders.
TOKEN = "tc_eullWwxRkoo6YyHDilkkI2C67gTjkVKFvURZxwkXHQs"


def unpack(version, folder):
    with tarfile.open(STORED / f"{version}.tar.gz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            file = folder.parent / member.name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(archive.extractfile(member).read())


def tables(folder):
    """The journal's tables, indexes and columns, as they are once the folder has been opened."""
    Catalogue(folder).profiles()
    query = """
        SELECT m.name, c.cid, c.name, c.type, c."notnull", c.pk
        FROM sqlite_master AS m LEFT JOIN pragma_table_info(m.name) AS c ORDER BY 1, 2
    """
    with closing(sqlite3.connect(folder / "journal.sqlite")) as journal:
        return journal.execute(query).fetchall()


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_migrations_lead_to_the_tables_of_a_new_catalogue(version, folder, tmp_path):
    unpack(version, folder)
    Catalogue.init(tmp_path / "new")
    assert tables(folder) == tables(tmp_path / "new")


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_folder_of_each_format_opens(version, folder):
    unpack(version, folder)
    with Catalogue(folder) as catalogue:
        assert exported(catalogue, include_private=True) == graph(
            (STORED / f"{version}.ttl").read_bytes()
        )
        assert (catalogue.check().rejected, catalogue.check().drafts) == (0, 1)
        assert column(catalogue, "SELECT ?s { ?s tc:profile ?p }") == [
            BASE + name for name in ("book", "far", "map")
        ]
        assert catalogue.search("water", filters={"collection": "Maps"}).total == 1
        assert [entry.action for entry in catalogue.log(BASE + "map")] == [
            "creation",
            "content publishing",
            "annotation",
        ]
        assert catalogue.profile("book").fields and "seas" in catalogue.channels()
        assert [run.outcome for run in catalogue.sources()[0].runs] == ["done"]
    with serving(folder) as server:
        get, curator = server.anonymous.get, Visitor(server)
        assert [get(path).status_code for path in ("/gone", "/letter", "/closed", "/old/map")] == [
            410,
            404,
            404,
            301,
        ]
        assert get("/doc/letter", headers={"Authorization": f"Bearer {TOKEN}"}).is_success
        curator.sign_in("sample")
        assert "Liked A sample map" in curator.open("/curate/saved").text
        page = curator.edit(BASE + "book")
        assert get(page.tree.xpath("//a[.='Open the file']/@href")[0]).content.startswith(
            b"\xff\xd8"
        )
        assert "Saved." in page.press("Save", {page.name("Pages"): "13"}).text
