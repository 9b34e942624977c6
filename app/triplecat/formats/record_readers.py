"""The registry of the formats that hold records."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from triplecat.formats.document import Document
from triplecat.formats.mapping import parser
from triplecat.formats.mapping.mapper import Mapper
from triplecat.formats.mapping.rules import Mapping, SourceFormat
from triplecat.formats.marc import crosswalk, iso2709
from triplecat.formats.news import feeds
from triplecat.formats.registry import RDF_XML, RdfParser
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.tabular import spreadsheets, workbooks
from triplecat.formats.xml import dialects, edm
from triplecat.formats.xml.dialects import XmlFormat
from triplecat.formats.xml.stream import RecordStream, opening


@dataclass(frozen=True)
class ReadOptions:
    # The imposed profile's properties, by the `key_of` their names.
    own_names: dict[str, str]
    mapping: Mapping | None = None


# It must be a function of a module, since a large file is read in another process.
ReadRecords = Callable[[Document, ReadOptions], Iterator[SourceRecord]]

_TABLE_NAME = re.compile(r"\.(csv|tsv|tab)(\.\w+)?$", re.I)


def reader_of(
    document: Document, rdf: RdfParser | None, is_binary: bool, guidance: ReadOptions
) -> ReadRecords | None:
    """None for RDF, and for what no reader knows."""
    if is_binary:
        is_marc, is_table = iso2709.recognises(document.file), workbooks.recognises(document.file)
        own = _read_marc if is_marc else _read_table if is_table else None
        fits = guidance.mapping and guidance.mapping.format == ("marc" if is_marc else "table")
        return _read_mapped if own and fits else _unmapped(own, document, guidance)
    if rdf and rdf is not RDF_XML:
        return None
    head = document.head().lstrip()
    if guidance.mapping and _suits(guidance.mapping, document, head, rdf):
        return _read_mapped
    if head.startswith("<") and (root := opening(document)) is not None:
        if rdf:
            return _read_xml if feeds.item_name(root) or edm.is_in(document) else None
        if dialects.recognises(root, _xml_formats()):
            return _unmapped(_read_xml, document, guidance)
        _check_xml(document)
        return None
    is_named_so = not rdf and _TABLE_NAME.search(document.name)
    is_table = bool(is_named_so or spreadsheets.recognises(document, guidance.own_names))
    return _unmapped(_read_table if is_table else None, document, guidance)


def _unmapped(
    read: ReadRecords | None, document: Document, guidance: ReadOptions
) -> ReadRecords | None:
    if read and guidance.mapping:
        document.note(
            f"It was read without the mapping, whose format is {guidance.mapping.format}."
        )
    return read


def _suits(mapping: Mapping, document: Document, head: str, rdf: RdfParser | None) -> bool:
    """A thesaurus may be loaded beside the mapped files, and a folder may hold anything."""
    if mapping.format in (SourceFormat.TABLE, SourceFormat.SQL):
        return not head.startswith("<")
    if rdf:
        return mapping.record.partition("[")[0].rpartition("/")[2] in head
    return head.startswith("<") or not document.file.incidental


def _check_xml(document: Document) -> None:
    """XML that is not well formed is of no format, and its fault is the thing to report."""
    is_xml = re.match(r"\s*<(\?xml|[\w:.-]+\s+xmlns)", head := document.head())
    if is_xml and not document.file.incidental and not re.search(r"(?i)<html", head):
        next(iter(RecordStream(document, ["-"])), None)


def _xml_formats() -> list[XmlFormat]:
    shipped = [Mapper(mapping, {}).xml_format for mapping in parser.automatic()]
    return [*dialects.FORMATS, *shipped, *dialects.GENERIC]


def _read_xml(document: Document, guidance: ReadOptions) -> Iterator[SourceRecord]:
    root = opening(document)
    assert root is not None
    return dialects.read(document, root, _xml_formats())


def _read_marc(document: Document, guidance: ReadOptions) -> Iterator[SourceRecord]:
    for record in iso2709.records(document):
        yield from crosswalk.record_of(record, document)


def _read_table(document: Document, guidance: ReadOptions) -> Iterator[SourceRecord]:
    return spreadsheets.read(document, guidance.own_names)


def _read_mapped(document: Document, guidance: ReadOptions) -> Iterator[SourceRecord]:
    assert guidance.mapping
    return Mapper(guidance.mapping, guidance.own_names).records(document)
