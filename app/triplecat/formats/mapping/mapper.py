"""Reads a source's records through a mapping."""

from collections import abc
from collections.abc import Iterator

from lxml import etree

from triplecat.formats.declarations import XmlFormat
from triplecat.formats.document import Document
from triplecat.formats.json import tree as json_tree
from triplecat.formats.mapping.concepts import as_concepts
from triplecat.formats.mapping.element_reader import ElementReader
from triplecat.formats.mapping.pages import page_of
from triplecat.formats.mapping.record_builder import RecordBuilder, path_error
from triplecat.formats.mapping.record_paths import RecordPaths
from triplecat.formats.mapping.record_views import MarcView
from triplecat.formats.mapping.rules import IRI, Mapping
from triplecat.formats.mapping.table_reader import TableReader
from triplecat.formats.marc import iso2709
from triplecat.formats.marc.crosswalk import marks_of
from triplecat.formats.marc.record import from_xml
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml import dialects
from triplecat.formats.xml.stream import Element, RecordStream, has_every_end_tag, opening
from triplecat.formats.xml.xpath import compiled


class Mapper:
    """Applies one mapping to files, and gives their records."""

    def __init__(self, mapping: Mapping, own_names: abc.Mapping[str, str]) -> None:
        self._mapping = mapping
        self._own_names = own_names
        self._builder = RecordBuilder(mapping, own_names)

    def element_reader(self, paths: RecordPaths | None) -> ElementReader:
        return ElementReader(self._mapping, self._builder, self._own_names, paths)

    def records(self, document: Document) -> Iterator[SourceRecord]:
        """Reads a file's records, and notes the rules that found no value."""
        mapping = self._mapping
        read = {"xml": self._xml, "json": self._json, "html": self._html, "marc": self._marc}
        is_empty = True
        try:
            for record in self._linked(read.get(mapping.format, self._tables)(document), document):
                is_empty = False
                yield record
        except etree.XPathError as error:
            raise path_error(error, mapping) from None
        if not is_empty:
            self._builder.note_idle_rules(document)
        elif mapping.format.has_elements and mapping.record:
            document.note(f"Nothing in it is at the mapping's path {mapping.record}.")

    def _linked(
        self, records: Iterator[SourceRecord], document: Document
    ) -> Iterator[SourceRecord]:
        """Links by key to IRIs that the source gives, for which the file is read whole."""
        rules = self._mapping.rules
        if self._mapping.scheme:
            return as_concepts(list(records), self._mapping.scheme, document)
        if any(IRI in rule.fields for rule in rules) and any(rule.links_by_key for rule in rules):
            return _with_own_iris(list(records))
        return records

    def _xml(self, document: Document) -> Iterator[SourceRecord]:
        paths = RecordPaths(self._mapping.records, self._mapping.name)
        reader = self.element_reader(paths)
        root = opening(document)
        if root is not None and dialects.is_oai(root):
            format = XmlFormat(self._mapping.name, paths.has, reader.read)
            yield from dialects.read_oai(document, [format])
            return
        may_nest = bool(self._mapping.nested) or has_every_end_tag(document, paths.names)
        for element in RecordStream(document, paths.names, paths.has, may_nest=may_nest):
            yield from reader.read(element, document)

    def _json(self, document: Document) -> Iterator[SourceRecord]:
        given = self._mapping.records or [json_tree.likeliest_path(json_tree.opening(document))]
        paths = RecordPaths(given, self._mapping.name)
        reader = self.element_reader(paths)
        for element in json_tree.records(document, paths.has):
            yield from reader.read(element, document)

    def _html(self, document: Document) -> Iterator[SourceRecord]:
        page, reader = page_of(document), self.element_reader(None)
        for path in self._mapping.records:
            found = compiled(path if path.startswith(("/", "(")) else f"//{path}")(page)
            for element in found if isinstance(found, list) else ():
                if isinstance(element, Element):
                    yield from reader.read(element, document)

    def _marc(self, document: Document) -> Iterator[SourceRecord]:
        if iso2709.recognises(document.file):
            records = iso2709.records(document)
        else:
            elements = RecordStream(document, ["record"], lambda e: not dialects.is_oai_record(e))
            records = map(from_xml, elements)
        for marc in records:
            source = MarcView(marc)
            if self._builder.accepts(source, document):
                record = self._builder.record(source, document)
                record.marks = marks_of(marc)
                yield record
                for tag in sorted(source.unused.difference(self._mapping.ignored)):
                    document.leave_out(tag)

    def _tables(self, document: Document) -> Iterator[SourceRecord]:
        return TableReader(self._mapping, self._builder, self._own_names).read(document)


def _with_own_iris(records: list[SourceRecord]) -> Iterator[SourceRecord]:
    iris = {record.key: record.iri for record in records if record.iri}
    for record in records:
        known = [link for link in record.key_links if link.text in iris]
        record.values += [link._replace(text=iris[link.text], is_link=True) for link in known]
        record.key_links = [link for link in record.key_links if link not in known]
        yield record
