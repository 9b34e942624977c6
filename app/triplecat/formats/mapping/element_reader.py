"""Reads the records that are elements of XML, HTML or JSON, with any records inside them."""

from collections import Counter, abc
from collections.abc import Iterator

from triplecat.formats.document import Document
from triplecat.formats.mapping.other_columns import OtherColumns
from triplecat.formats.mapping.record_builder import RecordBuilder
from triplecat.formats.mapping.record_paths import RecordPaths
from triplecat.formats.mapping.record_views import ElementView
from triplecat.formats.mapping.rules import Mapping, SourceFormat
from triplecat.formats.names import key_of
from triplecat.formats.privacy import access_words
from triplecat.formats.privacy.marks import access_of, marks_in
from triplecat.formats.source_record import SourceMark, SourceRecord, SourceValue
from triplecat.formats.xml.stream import Element, line_of
from triplecat.formats.xml.xpath import WRITTEN_NAME, FieldExtractor, running_text, strip_namespaces
from triplecat.model.description import Access
from triplecat.model.namespaces import DC, DCTERMS, TC, XSD

# An element with such a name holds the value of the one around it.
WRAPPERS = ("value", "term", "text", "name", "label", "appellationvalue")

_MARK_FIELDS = {
    TC.access: ("tc:access", access_words.LEVEL),
    TC.closedUntil: ("tc:closedUntil", access_words.IS_PRIVATE),
    DCTERMS.accessRights: ("dcterms:accessRights", access_words.STATEMENT),
}
_DISTINGUISHING = (DC.identifier, DCTERMS.identifier, DC.title, DCTERMS.title, DC.date)


class ElementReader:
    """Makes records of the elements at a mapping's paths."""

    def __init__(
        self,
        mapping: Mapping,
        builder: RecordBuilder,
        own_names: abc.Mapping[str, str],
        paths: RecordPaths | None,
    ) -> None:
        """HTML has no `paths`, since its records are found by any XPath."""
        self._mapping = mapping
        self._builder = builder
        self._own_names = own_names
        self._paths = paths
        self._nested = RecordPaths(mapping.nested, mapping.name)
        self._parent = mapping.parent and builder.predicate(mapping.parent)
        self._position = mapping.position and builder.predicate(mapping.position)

    def read(self, element: Element, document: Document) -> Iterator[SourceRecord]:
        """The element's record, and then those inside it in the source's order."""
        strip_namespaces(element)
        parts = self._detached_parts(element)
        if record := self._record(element, document):
            if parts and not record.key:
                record.key = _description(record)
            yield from self._with_parts(record, parts, document)

    def _with_parts(
        self, parent: SourceRecord, parts: list[tuple[Element, Element]], document: Document
    ) -> Iterator[SourceRecord]:
        key, iri = parent.key, parent.iri
        # What closes a record closes its parts.
        marks = [*filter(_is_stated, parent.marks), *_marks_in_fields(parent)]
        yield parent
        namesakes = Counter[str]()
        for position, (holder, element) in enumerate(parts, 1):
            inner = self._detached_parts(element)
            # Put back alone, so that its paths reach the records around it.
            holder.append(element)
            if record := self._record(element, document):
                record.is_nested = True
                record.marks += marks
                if not record.key:
                    namesakes[name := _description(record)] += 1
                    record.key = f"{key}/{name}/{namesakes[name]}"
                self._place(record, key, iri, position)
                yield from self._with_parts(record, inner, document)
            holder.remove(element)

    def _place(self, record: SourceRecord, key: str, iri: str | None, position: int) -> None:
        """Links a record to the one that it is in, and numbers it."""
        if self._parent:
            values = record.values if iri else record.key_links
            values.append(SourceValue(self._parent, iri or key, record.line, is_link=True))
        if self._position:
            number = SourceValue(self._position, str(position), record.line, datatype=XSD.integer)
            record.values.append(number)

    def _detached_parts(self, element: Element) -> list[tuple[Element, Element]]:
        """Takes out the nearest records inside an element, and gives each with its holder."""
        if self._nested.names:
            parts = list(self._nearest_parts(element))
        elif self._paths:
            alike = element.iterchildren(str(element.tag))
            parts = [(element, child) for child in alike if self._paths.has(child)]
        else:
            parts = []
        for holder, part in parts:
            holder.remove(part)
        return parts

    def _nearest_parts(self, element: Element) -> Iterator[tuple[Element, Element]]:
        for child in element.iterchildren("*"):
            if self._nested.has(child):
                yield element, child
            else:
                yield from self._nearest_parts(child)

    def _record(self, element: Element, document: Document) -> SourceRecord | None:
        extractor = FieldExtractor(element, document)
        if self._paths:
            conditions = [*self._paths.conditions(element), *self._nested.conditions(element)]
            if not any(extractor.elements(f"self::*{each}") for each in conditions):
                document.tally("A record does not meet the path's condition", line_of(element))
                return None
        if within := next(filter(None, map(extractor.elements, self._mapping.within)), None):
            extractor = FieldExtractor(within[0], document)
        source = ElementView(extractor, self._mapping.empty)
        if not self._builder.accepts(source, document):
            return None
        is_html = self._mapping.format is SourceFormat.HTML
        marks = [] if is_html else list(self._marks(element, extractor))
        notes = list(self._internal_notes(extractor, document))
        record = self._builder.record(source, document)
        record.marks += marks
        record.values += notes
        for path in self._mapping.ignored:
            for ignored in extractor.elements(path):
                extractor.use(ignored)
        if self._mapping.others:
            self._add_others(record, extractor, document)
        else:
            extractor.finish()
        return record

    def _marks(self, element: Element, extractor: FieldExtractor) -> Iterator[SourceMark]:
        for holder, mark in marks_in(element):
            if key_of(mark.name) not in self._builder.mapped_marks:
                yield mark
                # A remark that closes a record is obeyed, so it is not reported as left out.
                closes = access_of(mark.text, mark.rule) is Access.PRIVATE
                if mark.rule.is_switch or (closes and not self._mapping.others):
                    extractor.use(holder)

    def _internal_notes(
        self, extractor: FieldExtractor, document: Document
    ) -> Iterator[SourceValue]:
        """The text of each internal element, which is then emptied so that no rule publishes it."""
        for element in (e for path in self._mapping.internal for e in extractor.elements(path)):
            addresses = (each.get("href", "") for each in element.iter("*"))
            if text := " ".join(filter(None, (running_text(element), *addresses))):
                document.keep_for_staff(f"internal {element.tag}", TC.internalNote)
                yield SourceValue(TC.internalNote, text, line_of(element))
            extractor.hide(element)

    def _add_others(
        self, record: SourceRecord, extractor: FieldExtractor, document: Document
    ) -> None:
        headings, cells = [], []
        for path, element in extractor.unused():
            steps = [element, *element.iterancestors()][: path.count("/") + 1]
            names = [name for step in reversed(steps) if (name := _heading(step))]
            if len(names) > 1 and key_of(names[-1]) in WRAPPERS:
                names.pop()
            if (text := running_text(element)) not in self._mapping.empty:
                headings.append("/".join(names))
                cells.append(text)
        others = OtherColumns(headings, [cells], self._own_names, document)
        others.add_to(record, record.line, cells)


def _heading(element: Element) -> str:
    """What an element is called. EMu has that in an attribute, and a list's rows have no name."""
    if element.tag in ("atom", "tuple") or (element.tag == "table" and element.get("name")):
        return element.get("name", "")
    return element.get(WRITTEN_NAME, "")


def _marks_in_fields(record: SourceRecord) -> Iterator[SourceMark]:
    for value in record.values:
        if value.predicate in _MARK_FIELDS:
            name, rule = _MARK_FIELDS[value.predicate]
            yield SourceMark(name, value.text, value.line, rule)


def _is_stated(mark: SourceMark) -> bool:
    return bool(mark.text) or mark.rule.is_switch


def _description(record: SourceRecord) -> str:
    """What stands in for the key of a record that has none."""
    return " ".join(v.text[:100] for v in record.values if v.predicate in _DISTINGUISHING) or "-"
