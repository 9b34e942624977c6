"""A file that is not read is named as what it is, and one that gives nothing is no success."""

import io
import sqlite3
import tarfile
import zipfile

import pytest
from PIL import Image

from tests.support.rdf import BASE, messages, sheet, titles
from triplecat import Catalogue, InputError


def image(format):
    buffer = io.BytesIO()
    Image.new("RGB", (2, 2)).save(buffer, format)
    return buffer.getvalue()


def office(part):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr(part, "<a/>")
    return buffer.getvalue()


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("CREATE TABLE objects (title)")
    content = connection.serialize()
    connection.close()
    return content


FILES = {
    **{name: image(name) for name in ("PNG", "JPEG", "GIF", "TIFF", "BMP")},
    "PDF": b"%PDF-1.7\n",
    "Word": office("word/document.xml"),
    "PowerPoint": office("ppt/presentation.xml"),
    "audio": b"ID3\4\0\x10\xff\xfe",
    "SQLite": database(),
    "Access": b"\0\1\0\0Standard Jet DB\0",
    "FileMaker": b"<FMPXMLRESULT xmlns='http://www.filemaker.com/fmpxmlresult'/>",
    "dBASE": b"\3\x7c\5\x11\2\0\0\0\x41\0\x0b\0" + bytes(20),
    "Parquet": b"PAR1\x15\4\x15",
    "7z": b"7z\xbc\xaf\x27\x1c\0\4",
    "RAR": b"Rar!\x1a\7\1\0",
    "tar": tarfile.TarInfo("a.ttl").tobuf(),
    "EndNote XML": b"<?xml version='1.0'?><xml><records><record><titles/></record></records></xml>",
    "EndNote's tagged": b"%0 Book\n%A Moss, Ira\n%T Tide pools\n",
    "MEDLINE": b"\nPMID- 1\nTI  - Tide pools\n",
    "mnemonic": b"=LDR  00000nam  2200000 a 4500\n=245  10$aTide pools\n",
    "MARC-in-JSON": b'{"leader": "00000nam", "fields": [{"001": "1"}]}',
    "TEI": b"<TEI xmlns='http://www.tei-c.org/ns/1.0'><teiHeader/></TEI>",
    "ALTO": b"<alto xmlns='http://www.loc.gov/standards/alto/ns-v4#'/>",
    "PREMIS": b"<object xmlns='http://www.loc.gov/premis/v3'/>",
    "ONIX": b"<ONIXMessage release='3.0'><Product/></ONIXMessage>",
    "PBCore": b"<pbcoreDescriptionDocument><pbcoreTitle>A</pbcoreTitle></pbcoreDescriptionDocument>",
    "VRA Core": b"<vra xmlns='http://www.vraweb.org/vracore4.htm'><work/></vra>",
    "EAC-CPF": b"<eac-cpf xmlns='urn:isbn:1-931666-33-4'/>",
    "OWL/XML": b"<Ontology xmlns='http://www.w3.org/2002/07/owl#'/>",
    "Linked Art": b'{"@context": "https://linked.art/ns/v1/linked-art.json", "id": "a"}',
    "GeoJSON": b'{"type": "FeatureCollection", "features": [{"geometry": null, "type": "Feature"}]}',
    "YAML": b"---\n- title: Tide pools\n",
}


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    with Catalogue.init(tmp_path_factory.mktemp("refused") / "catalogue", base=BASE) as opened:
        yield opened


@pytest.mark.parametrize("name", FILES)
def test_the_error_names_the_format(empty, name):
    with pytest.raises(InputError) as caught:
        empty.load(FILES[name])
    what, _, advice = caught.value.reason.partition(". ")
    assert name in what and advice


def test_in_a_folder_it_is_named_and_passed_over(catalogue, tmp_path):
    (given := tmp_path / "given").mkdir()
    (given / "scan.pdf").write_bytes(FILES["PDF"])
    assert catalogue.load(given).empty_files == [str(given / "scan.pdf")]
    sheet(given, "empty.ttl", "")
    sheet(given, "objects.csv", "title,creator\nID3 tags,Moss\n")
    report = catalogue.load(given)
    assert any(message.startswith("Passed over. It is a PDF") for message in messages(report))
    assert (report.empty_files, titles(catalogue)) == ([], ["ID3 tags"])


@pytest.mark.parametrize("command", ["load", "validate"])
def test_a_file_that_gives_nothing_is_no_success(cli, server, folder, tmp_path, command):
    nothing = sheet(tmp_path, "nothing.ttl", "# No triples\n")
    context = sheet(tmp_path, "context.ttl", "<a> <p> 1 .")
    record = sheet(tmp_path, "record.csv", "title,creator\nTide pools,Moss\n")
    assert "nothing.ttl" in cli("-C", folder, command, nothing, status=2).stderr
    assert "Error" not in cli("-C", folder, command, context).stderr
    mixed = cli("-C", folder, command, record, nothing, status=1)
    assert f"No record, concept or other description is in {nothing}." in mixed.stderr
