"""Chooses a reader by a file's content. Its extension only settles what the content leaves open."""

import re
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import Protocol, TypeVar

from triplecat.formats.background import Read
from triplecat.formats.declarations import (
    FileProbe,
    InputFormat,
    RdfParser,
    ReadOptions,
    ReadRecords,
    RecordFormat,
    RefusedFormat,
    XmlFormat,
)
from triplecat.formats.document import Document
from triplecat.formats.encoding import detect
from triplecat.formats.input_formats import INPUT_FORMATS, RDF_XML, TURTLE, input_formats, read_xml
from triplecat.formats.inputs import Input
from triplecat.formats.json import tree as json_tree
from triplecat.formats.mapping import recognition
from triplecat.formats.mapping.mapper import Mapper
from triplecat.formats.mapping.rules import Mapping, SourceFormat
from triplecat.formats.marc import iso2709
from triplecat.formats.rdf import turtle
from triplecat.formats.refused_formats import has_binary_signature
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.tabular import spreadsheets, workbooks
from triplecat.formats.xml import dialects
from triplecat.formats.xml.stream import RecordStream
from triplecat.model.errors import InputError

_Format = TypeVar("_Format", bound=InputFormat)

_RDF_PARSERS = [each for each in INPUT_FORMATS if isinstance(each, RdfParser)]
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|!--|html|[\w:.-]+\s+xmlns)", re.I)
_HTML = re.compile(r"<(?:!doctype\s+)?html", re.IGNORECASE)
_ZIP = b"PK\x03\x04"
_MARC_LEADER = re.compile(rb"[^<@#]{24}\d{12}")


class Importer(Protocol):
    """Turns a source's records into triples. Without an importer, only RDF is read."""

    @property
    def options(self) -> ReadOptions: ...

    def as_triples(self, read: ReadRecords) -> Read: ...


def open_document(
    file: Input, base: str, encoding: str | None, importer: Importer | None
) -> tuple[Document, Read]:
    """The decoded file and its reader. Raises `InputError` if no format reads it."""
    start = file.head(4096)
    is_binary = b"\0\0\0\0" in start or start.startswith(_ZIP) or has_binary_signature(start)
    if importer and (is_binary or _MARC_LEADER.match(start.lstrip())):
        # A binary file has no encoding but one that was asked for.
        document = Document(file, encoding or "", base)
        if read := _reader(FileProbe(document, importer.options, is_binary=True), importer):
            return document, read
    if is_binary:
        raise _unknown("a binary file", file, importer)
    document = Document.opened(file, detect(file, encoding), base)
    if importer and (read := _reader(FileProbe(document, importer.options), importer)):
        return document, read
    head = document.head()
    return document, (_rdf_parser(head) or _likeliest(file, head, importer)).read


def is_named_as_rdf(file: Input) -> bool:
    return _by_extension(file, _RDF_PARSERS) is not None


def _reader(probe: FileProbe, importer: Importer) -> Read | None:
    """The reader of the load's mapping if that suits the file, and else that of its format."""
    mapping = probe.options.mapping
    if mapping and _suits(mapping, probe):
        return importer.as_triples(_read_mapped)
    format = recognised(probe)
    if format is None:
        return None
    if isinstance(format, RdfParser):
        return format.read
    if mapping and not _rdf_parser(probe.head):
        probe.document.note(f"It was read without the mapping, whose format is {mapping.format}.")
    return importer.as_triples(read_xml if isinstance(format, XmlFormat) else format.read)


def recognised(probe: FileProbe) -> RdfParser | RecordFormat | XmlFormat | None:
    """The format that reads a file without a mapping. Raises for one that is known and refused.

    The format of a shipped mapping has that mapping's name.
    """
    if shipped := recognition.for_json(probe):
        return recognition.as_format(shipped)
    format = _format_of(probe)
    if _may_be_table(format, probe) and (shipped := recognition.for_table(probe)):
        return recognition.as_format(shipped)
    if isinstance(format, RefusedFormat):
        raise InputError(f"It is {format.name}. {format.advice}", probe.document.name)
    return format


def _may_be_table(format: InputFormat | None, probe: FileProbe) -> bool:
    if format is None:
        return not probe.is_binary and probe.root is None
    return is_table(format)


def is_table(format: InputFormat) -> bool:
    return isinstance(format, RecordFormat) and format.read is spreadsheets.read


def _format_of(probe: FileProbe) -> InputFormat | None:
    """The first format that recognises the content, or else one of records by the extension."""
    unrecognised = []
    for format in input_formats():
        if format.is_binary == probe.is_binary:
            if _recognises(format, probe):
                return format
            unrecognised.append(format)
    if probe.root is not None:
        _check_xml(probe)
        return None
    not_rdf = (each for each in unrecognised if not isinstance(each, RdfParser))
    return _by_extension(probe.document.file, not_rdf)


def _recognises(format: InputFormat, probe: FileProbe) -> bool:
    if isinstance(format, RdfParser):
        return format.recognises(probe.head)
    if isinstance(format, XmlFormat):
        return dialects.has_records(probe, format)
    return format.recognises(probe)


def _rdf_parser(head: str) -> RdfParser | None:
    return next((each for each in _RDF_PARSERS if each.recognises(head)), None)


def _by_extension(file: Input, formats: Iterable[_Format]) -> _Format | None:
    # The last suffix may be that of a compression.
    suffixes = set(PurePath(file.name.lower()).suffixes[-2:])
    return next((each for each in formats if suffixes.intersection(each.extensions)), None)


def _suits(mapping: Mapping, probe: FileProbe) -> bool:
    """Whether the mapping is meant for this file.

    A thesaurus may be loaded beside the mapped files, and a folder may hold anything.
    """
    file = probe.document.file
    if probe.is_binary:
        if iso2709.recognises(file):
            return mapping.format is SourceFormat.MARC
        return mapping.format is SourceFormat.TABLE and workbooks.recognises(file)
    if mapping.format is SourceFormat.JSON:
        return json_tree.recognises(probe.head)
    rdf = _rdf_parser(probe.head)
    if rdf and rdf is not RDF_XML:
        return False
    is_markup = probe.head.lstrip().startswith("<")
    if mapping.format in (SourceFormat.TABLE, SourceFormat.SQL):
        return not is_markup
    if rdf:
        names = (path.partition("[")[0].rpartition("/")[2] for path in mapping.records)
        return any(name in probe.head for name in names)
    return is_markup or not file.incidental


def _read_mapped(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    assert options.mapping
    return Mapper(options.mapping, options.own_names).records(document)


def _check_xml(probe: FileProbe) -> None:
    """Raises for XML that is not well formed, whose fault says more than "no known format"."""
    is_xml = re.match(r"\s*<(\?xml|[\w:.-]+\s+xmlns)", probe.head)
    if is_xml and not probe.document.file.incidental and not re.search(r"(?i)<html", probe.head):
        next(iter(RecordStream(probe.document, ["-"])), None)


def _likeliest(file: Input, head: str, importer: Importer | None) -> RdfParser:
    """The parser to try on text that no format recognises. Raises if it is plainly not RDF."""
    named = _by_extension(file, _RDF_PARSERS)
    if _MARKUP.match(head) or turtle.is_bare_xml(head):
        if named is RDF_XML and "RDF" in head:
            return RDF_XML
        other = "XML of no known format" if importer else "XML, but not RDF/XML"
        raise _unknown("a web page" if _HTML.search(head) else other, file, importer)
    if named:
        return named if head.strip() else TURTLE
    if file.incidental:
        raise _unknown("of no known format" if importer else "not RDF", file, importer)
    # Turtle's parser says best where other text goes wrong.
    return TURTLE


def _unknown(what: str, file: Input, importer: Importer | None) -> InputError:
    if not importer:
        advice = f"Here Triplecat reads {', '.join(each.name for each in _RDF_PARSERS)}."
    elif "binary" in what:
        advice = "Of those, Triplecat reads MARC and workbooks, and databases with --mapping."
    else:
        advice = "To read it through a mapping, start with 'triplecat mapping draft'."
    return InputError(f"It is {what}. {advice}", file.name)
