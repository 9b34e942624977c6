"""A folder of each released format opens, whole, in this release."""

import tarfile
from pathlib import Path

import pytest

from tests.support.processes import serving
from tests.support.rdf import BASE, column, exported, graph
from tests.support.workbench import Visitor
from triplecat import Catalogue
from triplecat.storage.settings import FORMAT_VERSION

STORED = Path(__file__).with_name("stored")
# Of the sample user in those folders.
TOKEN = "tc_eullWwxRkoo6YyHDilkkI2C67gTjkVKFvURZxwkXHQs"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_folder_of_each_format_opens(version, folder):
    with tarfile.open(STORED / f"{version}.tar.gz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (file := folder.parent / member.name).parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(archive.extractfile(member).read())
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
