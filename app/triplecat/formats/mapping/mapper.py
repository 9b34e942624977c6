"""Reads a source's records through a mapping."""

import re
from collections import abc
from collections.abc import Iterator
from hashlib import sha1
from itertools import groupby

from lxml import etree

from triplecat.formats import dates
from triplecat.formats.declarations import XmlFormat
from triplecat.formats.document import Document
from triplecat.formats.mapping.pages import page_of
from triplecat.formats.mapping.record_views import ElementView, MarcView, RecordView, RowsView
from triplecat.formats.mapping.rules import Mapping, MappingRule, SourceFormat
from triplecat.formats.marc import iso2709
from triplecat.formats.marc.crosswalk import marks_of
from triplecat.formats.marc.record import from_xml
from triplecat.formats.privacy.marks import MarkColumns, marks_in
from triplecat.formats.privacy.staff_headings import STAFF_PROPERTIES
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.formats.tabular.column_headings import ColumnField, field_named, key_of
from triplecat.formats.tabular.spreadsheets import IDENTIFIERS, NO_IDENTIFIERS, data_rows
from triplecat.formats.tabular.tables import Row, Table, tables
from triplecat.formats.xml import dialects
from triplecat.formats.xml.stream import Element, RecordStream, local_name, opening
from triplecat.formats.xml.xpath import ExtractedValue, FieldExtractor, compiled
from triplecat.model.errors import InputError
from triplecat.model.namespaces import DC, DCTERMS, ESE, TC
from triplecat.model.problem import Severity

_WORDED = {DC.title, DC.description, DC.subject, DCTERMS.title, DCTERMS.description}
_WORDED |= {DCTERMS.subject, DCTERMS.alternative, DCTERMS.abstract}
_STEP = re.compile(r"(?:[\w.-]+:)?([\w.-]+)(\[.*\])?", re.S)


class Mapper:
    """Applies one mapping to files, and gives their records."""

    def __init__(self, mapping: Mapping, own_names: abc.Mapping[str, str]) -> None:
        self._mapping = mapping
        self._rules = [(rule, self._field(rule, own_names)) for rule in mapping.rules]
        # The numbers of the rules that have given no value yet.
        self._idle = set(range(len(mapping.rules)))
        self._mapped_marks = self._names_of_mapped_marks()
        if mapping.format is SourceFormat.XML:
            # Only the last step may have a condition, which may have slashes in it.
            path, bracket, condition = mapping.record.partition("[")
            *above, last = path.strip("/").split("/")
            steps = [_STEP.fullmatch(step) for step in (*above, last + bracket + condition)]
            if not all(steps):
                reason = "The record's path must be names with / between them, such as list/item."
                raise InputError(reason, mapping.name)
            self._steps = [step[1] for step in steps if step]
            self._condition = bracket + condition

    def _field(self, rule: MappingRule, own_names: abc.Mapping[str, str]) -> ColumnField:
        if field := field_named(rule.to, own_names):
            return field
        reason = f"'{rule.to}' is no field. Name one such as title, dcterms:issued or a full IRI."
        raise InputError(reason, self._mapping.name, rule.line or None)

    def _names_of_mapped_marks(self) -> set[str]:
        """The keys of the columns and elements whose marks the mapping reads in its own way."""
        rules = (r for r, field in self._rules if field.predicate in (TC.access, TC.closedUntil))
        paths = [path for rule in rules for path in (*rule.sources, rule.each or "")]
        if self._mapping.format is SourceFormat.XML:
            paths = re.findall(r"[\w.-]+", " ".join(paths))
        return set(map(key_of, paths))

    @property
    def xml_format(self) -> XmlFormat:
        """The mapping as an input format, for one whose source is XML."""
        return XmlFormat(self._mapping.name, self._is_at_path, self._read_element)

    def records(self, document: Document) -> Iterator[SourceRecord]:
        """Reads a file's records, and notes the rules that found no value."""
        read = {"xml": self._xml, "html": self._html, "marc": self._marc}
        is_empty = True
        try:
            for record in read.get(self._mapping.format, self._tables)(document):
                is_empty = False
                yield record
        except etree.XPathError as error:
            raise self._path_error(error, None) from None
        if is_empty and self._mapping.format in (SourceFormat.XML, SourceFormat.HTML):
            document.note(f"Nothing in it is at the mapping's path {self._mapping.record}.")
        elif self._idle and not is_empty:
            rules = (self._mapping.rules[at] for at in sorted(self._idle))
            listed = ", ".join(f"{rule.to} (line {rule.line})" for rule in rules)
            document.note(f"The mapping found no value for: {listed}.", severity=Severity.INFO)

    def _path_error(self, error: etree.XPathError, line: int | None) -> InputError:
        """The error for a bad condition, which shows only once an element is tried."""
        return InputError(f"A path is not XPath 1.0: {error}.", self._mapping.name, line)

    def _is_at_path(self, element: Element) -> bool:
        if local_name(element) != self._steps[-1]:
            return False
        names = map(local_name, element.iterancestors())
        return all(step == next(names, None) for step in reversed(self._steps[:-1]))

    def _xml(self, document: Document) -> Iterator[SourceRecord]:
        root = opening(document)
        if root is not None and dialects.is_oai(root):
            yield from dialects.read_oai(document, [self.xml_format])
        else:
            for element in RecordStream(document, self._steps[-1:], self._is_at_path):
                yield from self._read_element(element, document)

    def _read_element(self, element: Element, document: Document) -> Iterator[SourceRecord]:
        extractor = FieldExtractor(element, document)
        is_html = self._mapping.format is SourceFormat.HTML
        if is_html or extractor.elements(f"self::*{self._condition}"):
            record = self._record(ElementView(extractor), document)
            for holder, mark in () if is_html else marks_in(element):
                if key_of(mark.name) not in self._mapped_marks:
                    record.marks.append(mark)
                    if mark.rule.is_switch:
                        extractor.use(holder)
            yield record
            extractor.finish()
        else:
            document.tally("A record does not meet the path's condition", extractor.record.line)

    def _html(self, document: Document) -> Iterator[SourceRecord]:
        page = page_of(document)
        path = self._mapping.record
        found = compiled(path if path.startswith(("/", "(")) else f"//{path}")(page)
        for element in found if isinstance(found, list) else ():
            if isinstance(element, Element):
                yield from self._read_element(element, document)

    def _marc(self, document: Document) -> Iterator[SourceRecord]:
        if iso2709.recognises(document.file):
            records = iso2709.records(document)
        else:
            elements = RecordStream(document, ["record"], lambda e: not dialects.is_oai_record(e))
            records = map(from_xml, elements)
        for marc in records:
            source = MarcView(marc)
            record = self._record(source, document)
            record.marks = marks_of(marc)
            yield record
            for tag in sorted(source.unused):
                document.leave_out(tag)

    def _tables(self, document: Document) -> Iterator[SourceRecord]:
        sources = (source for rule, _ in self._rules for source in rule.sources)
        names = [*sources, *filter(None, [self._mapping.key])]
        wanted = {key_of(name): name for name in names}
        faults = []
        has_read = False
        for table in tables(document, lambda cells: len(wanted.keys() & map(key_of, cells))):
            have = set(map(key_of, table.header[1]))
            if missing := [name for key, name in wanted.items() if key not in have]:
                holder = f"The sheet '{table.sheet}'" if table.sheet else "It"
                headings = ", ".join(filter(None, table.header[1]))[:400]
                faults.append(f"{holder} has no column {', '.join(missing)}. It has: {headings}.")
            else:
                has_read = True
                yield from self._rows(table, names, document)
        if faults and not (has_read or document.file.incidental):
            raise document.error(faults[0], None)
        is_identified = any(field.predicate in (*IDENTIFIERS, ESE.uri) for _, field in self._rules)
        if has_read and not (is_identified or self._mapping.key):
            document.note(NO_IDENTIFIERS)
        for fault in faults:
            document.note(f"Passed over. {fault}")

    def _rows(self, table: Table, names: list[str], document: Document) -> Iterator[SourceRecord]:
        headings = table.header[1]
        columns = {name: _places(name, headings) for name in names}
        mark_columns = MarkColumns(headings, table.early, self._mapped_marks)
        used = mark_columns.switches.union(*columns.values())
        unused = [(at, name) for at, name in enumerate(headings) if at not in used]
        key = self._mapping.group and self._mapping.key
        place = columns[key][0] if key else None

        def owner(row: Row) -> str | int:
            """The key of the row's record. A row without a key is a record of its own."""
            line, cells = row
            return line if place is None else "".join(cells[place : place + 1]) or line

        for _, group in groupby(data_rows(table, document), owner):
            rows = list(group)
            record = self._record(RowsView(columns, rows), document)
            record.marks = mark_columns.marks(*rows[0])
            # The further rows of a group may leave out what the first has said.
            record.marks += [m for row in rows[1:] for m in mark_columns.marks(*row) if m.text]
            yield record
            for at, name in unused:
                filled = sum(any(cells[at : at + 1]) for _, cells in rows)
                if name or filled:
                    document.leave_out(name or f"column {at + 1}", filled)

    def _record(self, source: RecordView, document: Document) -> SourceRecord:
        record = SourceRecord(source.line, usual_class=self._mapping.usual_class)
        key = self._mapping.key
        for at, (rule, field) in enumerate(self._rules):
            is_worded = field.predicate in _WORDED
            try:
                found = list(_values(rule, source, document))
            except etree.XPathError as error:
                raise self._path_error(error, rule.line or None) from None
            if found:
                self._idle.discard(at)
                if rule.staff_only or field.predicate in STAFF_PROPERTIES:
                    document.keep_for_staff(_source_name(rule), field.predicate)
            # Rows that are grouped make one record, which has one first value.
            if rule.first and not rule.each:
                found = found[:1]
            for text, line, own in found:
                usual = (own or self._mapping.language) if is_worded else None
                language = rule.language or field.language or usual
                record.values.append(SourceValue(field.predicate, text, line, language, rule.link))
        keys = [value.text for value in next(source.groups(None))(key)] if key else []
        keys += [value.text for value in record.values if value.predicate == ESE.uri]
        record.key = keys[0] if keys else ""
        if key and not keys and not self._mapping.automatic:
            document.tally(f"A record has nothing at the mapping's key, {key}", source.line)
        return record


def _source_name(rule: MappingRule) -> str:
    """What to call a rule's source in a report."""
    name = rule.each or ", ".join(rule.sources)
    return name if 0 < len(name) < 60 else f"the mapping's field in line {rule.line}"


def _places(name: str, headings: list[str]) -> list[int]:
    """The columns that a name means. `Date` and `Date*` differ where a table has both."""
    alike = [at for at, heading in enumerate(headings) if key_of(heading) == key_of(name)]
    return [at for at in alike if headings[at].casefold() == name.casefold()] or alike


def _values(rule: MappingRule, source: RecordView, document: Document) -> Iterator[ExtractedValue]:
    """The values that one rule gives for one record."""
    for lookup in source.groups(rule.each):
        found = [ExtractedValue(text, source.line) for text in rule.constants]
        found += [value for path in rule.sources for value in lookup(path)]
        found = [p._replace(text=t) for p in found for t in _changed(p, rule, document) if t]
        if found and rule.join is not None:
            found = [found[0]._replace(text=rule.join.join(value.text for value in found))]
        for value in found[:1] if rule.first else found:
            text = sha1(value.text.encode()).hexdigest().upper() if rule.is_hashed else value.text
            yield value._replace(text=(rule.template or "{}").replace("{}", text))


def _changed(value: ExtractedValue, rule: MappingRule, document: Document) -> Iterator[str]:
    """Splits a value, and applies the rule's table, date formats and years to the parts."""
    for part in value.text.split(rule.split) if rule.split else [value.text]:
        text = part.strip()
        if text and rule.table:
            if text not in rule.table and "*" not in rule.table:
                message = f"A value for {rule.to} is not in its table, and was kept as given"
                document.tally(message, value.line)
            text = rule.table.get(text, rule.table.get("*", text))
        if text and rule.dates:
            read = next(filter(None, (dates.by_pattern(text, p) for p in rule.dates)), None)
            if not read:
                message = f"A value for {rule.to} fits no date format, and was kept as given"
                document.tally(message, value.line)
            text = read or text
        yield from re.findall(r"(?<!\d)\d{4}(?!\d)", text) if rule.years else [text]
