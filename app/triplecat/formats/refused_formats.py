"""The formats that are not read, and are recognised so that the error can name them."""

import re
import zipfile
from collections.abc import Callable
from contextlib import suppress

from triplecat.formats.declarations import FileProbe, RefusedFormat
from triplecat.formats.xml.stream import local_name, namespace

_ATTACH = "Load the records first, and attach it to one of them as media."
_TEXT = (
    "If it holds a table of records, copy that into a spreadsheet. Otherwise attach it as media."
)
_TABLE = "Export its records as CSV or XLSX, and load that."
_UNPACK = "Unpack it, and load the folder. Triplecat unpacks only zip, gzip, bzip2 and xz."
_MAP = "To read it through a mapping, start with 'triplecat mapping draft'."
_MARC = "Convert it to MARCXML or binary MARC, as MarcEdit and yaz-marcdump do, and load that."
_RIS = "Export the references as RIS or BibTeX, and load that."
_SQLITE = "Load its address, sqlite:///FILE, with a --mapping that has the query."

# The name, the bytes that such a file starts with, and the way on.
_BY_SIGNATURE = [
    ("a PDF document", rb"%PDF-", _TEXT),
    ("an RTF document", rb"\{\\rtf", _TEXT),
    ("a PNG image", rb"\x89PNG", _ATTACH),
    ("a JPEG image", rb"\xff\xd8\xff", _ATTACH),
    ("a JPEG 2000 image", rb"\0\0\0\x0cjP  ", _ATTACH),
    ("a GIF image", rb"GIF8[79]a", _ATTACH),
    ("a TIFF image", rb"II[*+]\0[^\0]|II[*+]\0\0|MM\0[*+]", _ATTACH),
    ("a WebP image", rb"RIFF....WEBP", _ATTACH),
    ("a BMP image", rb"BM....\0\0\0\0", _ATTACH),
    ("a HEIF or AVIF image", rb"\0...ftyp(?:hei[cx]|mif1|avif)", _ATTACH),
    ("an audio file", rb"ID3[\x02-\x04]|\xff[\xfb\xf3\xf2]|fLaC[\0\x80]|\0...ftypM4A", _ATTACH),
    ("an audio file", rb"RIFF....WAVE|FORM....AIF[FC]", _ATTACH),
    ("an audio or video file", rb"OggS\0|\0...ftyp|\x1aE\xdf\xa3|RIFF....AVI |0&\xb2u", _ATTACH),
    ("an SQLite database", rb"SQLite format 3\0", _SQLITE),
    ("a Microsoft Access database", rb"\0\x01\0\0Standard (?:Jet|ACE) DB", _TABLE),
    ("a FileMaker database", rb"\0\x01\0\0\0\x02\0\x01\0\x05\0\x02\0\x02\xc0", _TABLE),
    ("a dBASE table", rb"[\x03\x04\x30\x31\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{8}\0\0", _TABLE),
    ("a Parquet table", rb"PAR1[\0-\x1f]", _TABLE),
    ("an ESRI shapefile", rb"\0\0\x27\x0a\0\0\0\0", _TABLE),
    ("a 7z archive", rb"7z\xbc\xaf\x27\x1c", _UNPACK),
    ("a RAR archive", rb"Rar!\x1a\x07", _UNPACK),
    ("a Zstandard archive", rb"\x28\xb5\x2f\xfd", _UNPACK),
    ("a tar archive", rb".{257}ustar(?:\0|  \0)", _UNPACK),
    # Workbooks begin in the same way, and are tried first.
    ("a Word or other Microsoft Office document", rb"\xd0\xcf\x11\xe0", _TEXT),
]
# The name, a part that such a zip has, and the way on.
_BY_PART = [
    ("a Word document", "word/document.xml", _TEXT),
    ("a PowerPoint presentation", "ppt/presentation.xml", _TEXT),
    ("an EPUB book", "META-INF/container.xml", _ATTACH),
    ("an OpenDocument text or presentation", "content.xml", _TEXT),
]
# The name, the root element as "namespace name", and the way on.
_BY_ROOT = [
    ("TEI", r".* (?:TEI|TEI\.2|teiCorpus)", _MAP),
    ("ALTO, the recognised text of a page", r".* alto", "Load the METS or MODS that goes with it."),
    ("PREMIS, which records preservation", r".*premis.* \w+| premis", _MAP),
    ("ONIX", r".* ONIX[Mm]essage", f"Convert it to MARC first. {_MAP}"),
    ("PBCore", r".* (?:pbcore|PBCore)\w+", _MAP),
    ("VRA Core", r".* vra", _MAP),
    ("EAC-CPF, which describes people and bodies", r".* eac-cpf|.*/eac/.* eac", _MAP),
    ("FileMaker XML", r".* FMP(?:XML|DSO)RESULT", _TABLE),
    ("PubMed XML", r".* PubmedArticleSet", _RIS),
    ("a Word bibliography", r".*/bibliography Sources", _RIS),
    ("KML", r".* kml", _MAP),
    ("an SVG image", r".* svg", _ATTACH),
    ("an XML Schema", r".*/XMLSchema schema", "Load the records that follow it, not the schema."),
    ("OWL/XML", r".*/owl# Ontology", "Save the ontology as RDF/XML or Turtle, and load that."),
]
# The name, how such a text starts, and the way on.
_BY_OPENING = [
    ("EndNote XML", r"(?:<\?xml[^>]*>\s*)?<xml>\s*<records>", _RIS),
    ("EndNote's tagged format", r"%0 \w", _RIS),
    ("PubMed's MEDLINE format", r"PMID- ?\d", f"Open it in a reference manager. {_RIS}"),
    ("Web of Science's tagged format", r"FN .*\nVR \d", _RIS),
    ("RefWorks' tagged format", r"RT [A-Z][\w ,]+\n(?:SR|ID|A1|T1) ", _RIS),
    ("MARC in mnemonic form (.mrk)", r"=(?:LDR|000|001)  ", _MARC),
    ("MARC in Aleph's sequential form", r"\d{9} (?:FMT|LDR)   L ", _MARC),
    (
        "an SQL dump",
        r"-- (?:MySQL|MariaDB|phpMyAdmin SQL|\n-- PostgreSQL database) [Dd]ump",
        _TABLE,
    ),
    ("OWL in functional or Manchester syntax", r"Prefix(?:\(|: )\w*:", "Save it as Turtle."),
    ("an OBO ontology", r"format-version: 1", "Load its OWL release, with --profile skos."),
    ("a GEDCOM family tree", r"0 HEAD\n", _TABLE),
]
# The name, patterns that the start of such JSON all has, and the way on.
_BY_KEYS = [
    ("MARC-in-JSON", (r'"leader"\s*:\s*"', r'"fields"\s*:\s*\['), _MARC),
    ("Linked Art", (r'"@context"\s*:\s*\[?\s*"https?://linked\.art/',), _MAP),
    ("GeoJSON", (r'\A(?!.*"@context")', r'"type"\s*:\s*"Feature"', r'"geometry"\s*:'), _MAP),
]
_YAML = re.compile(r"%YAML |---\n(?:#.*\n)*(?:- )?[\w-]+:\s")
_SIGNATURES = re.compile(b"|".join(pattern for _, pattern, _ in _BY_SIGNATURE), re.S)

_Recogniser = Callable[[FileProbe], bool]


def has_binary_signature(start: bytes) -> bool:
    """Whether a file starts as one of the refused formats that are not text."""
    return bool(_SIGNATURES.match(start))


def _signature(pattern: bytes) -> _Recogniser:
    return lambda probe: bool(re.match(pattern, probe.document.file.head(512), re.S))


def _part(name: str) -> _Recogniser:
    def recognises(probe: FileProbe) -> bool:
        with probe.document.file.open() as stream, suppress(zipfile.BadZipFile, OSError):
            return name in zipfile.ZipFile(stream).namelist()
        return False

    return recognises


def _root(pattern: str) -> _Recogniser:
    def recognises(probe: FileProbe) -> bool:
        root = probe.root
        name = "" if root is None else f"{namespace(root)} {local_name(root)}"
        return bool(re.fullmatch(pattern, name))

    return recognises


def _opening(pattern: str) -> _Recogniser:
    return lambda probe: bool(re.match(pattern, probe.head.lstrip()))


def _keys(patterns: tuple[str, ...]) -> _Recogniser:
    def recognises(probe: FileProbe) -> bool:
        is_json = probe.head.lstrip().startswith(("{", "["))
        return is_json and all(re.search(pattern, probe.head, re.S) for pattern in patterns)

    return recognises


def _is_yaml(probe: FileProbe) -> bool:
    name = probe.document.name.lower()
    is_named = name.endswith((".yaml", ".yml")) and re.search(r"(?m)^[ -]*[\w-]+:\s", probe.head)
    return bool(is_named or (_YAML.match(probe.head) and not name.endswith(".md")))


# These come before the formats that read any JSON.
REFUSED_JSON = tuple(RefusedFormat(name, _keys(keys), advice) for name, keys, advice in _BY_KEYS)
# These are tried after every format that is read, but for plain tables.
REFUSED_FORMATS = (
    *(
        RefusedFormat(name, test(pattern), advice, is_generic=True)
        for test, table in ((_root, _BY_ROOT), (_opening, _BY_OPENING))
        for name, pattern, advice in table
    ),
    RefusedFormat("YAML", _is_yaml, "Convert it to JSON or CSV, and load that.", is_generic=True),
    *(
        RefusedFormat(name, _signature(pattern), advice, is_binary=True, is_generic=True)
        for name, pattern, advice in _BY_SIGNATURE
    ),
    *(
        RefusedFormat(name, _part(part), advice, is_binary=True, is_generic=True)
        for name, part, advice in _BY_PART
    ),
)
