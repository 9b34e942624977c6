"""Reads the records that are rows of a table, through a mapping."""

from collections import abc
from collections.abc import Iterator
from itertools import groupby

from triplecat.formats.document import Document
from triplecat.formats.mapping.columns import columns_like, columns_named, last_named, places_like
from triplecat.formats.mapping.concept_levels import with_levels
from triplecat.formats.mapping.other_columns import OtherColumns
from triplecat.formats.mapping.record_builder import RecordBuilder
from triplecat.formats.mapping.record_views import RowsView
from triplecat.formats.mapping.rules import IRI, Mapping
from triplecat.formats.names import key_of
from triplecat.formats.privacy.marks import MarkColumns
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.tabular.cells import as_text
from triplecat.formats.tabular.headed_columns import keep_column
from triplecat.formats.tabular.spreadsheets import IDENTIFIERS, NO_IDENTIFIERS, data_rows, scoring
from triplecat.formats.tabular.tables import Row, Table, tables
from triplecat.model.namespaces import ESE
from triplecat.model.problem import Severity


class TableReader:
    """Makes records of the rows of each sheet that has a mapping's columns."""

    def __init__(
        self, mapping: Mapping, builder: RecordBuilder, own_names: abc.Mapping[str, str]
    ) -> None:
        self._mapping = mapping
        self._builder = builder
        self._own_names = own_names
        rules = mapping.rules
        self._header_score = scoring(own_names) if mapping.others else None
        self._patterns = [pattern for rule in rules for pattern in rule.columns]
        self._names = [name for rule in rules for name in rule.paths]
        self._names += [*mapping.keys, *(condition.path for condition in mapping.conditions)]
        self._names += mapping.scope
        self._levels = mapping.scheme.levels if mapping.scheme else ()
        self._names += self._levels
        self._required = [name for rule in rules if not rule.optional for name in rule.paths]
        if len(mapping.keys) == 1 and not mapping.optional:
            self._required += mapping.keys

    def read(self, document: Document) -> Iterator[SourceRecord]:
        faults = []
        has_read = False
        is_identified = self._is_identified()
        for table in tables(document, self._score):
            if fault := self._fault(table):
                faults.append(fault)
                continue
            has_read = True
            for record in self._rows(table, document):
                is_identified = is_identified or record.has(*IDENTIFIERS)
                yield record
        if faults and not (has_read or document.file.incidental):
            raise document.error(faults[0], None)
        if has_read and not is_identified:
            document.note(NO_IDENTIFIERS)
        for fault in faults:
            document.note(f"Passed over. {fault}")

    def _is_identified(self) -> bool:
        mapping = self._mapping
        if mapping.keys or mapping.scheme or any(rule.to == IRI for rule in mapping.rules):
            return True
        return not self._builder.predicates.isdisjoint((*IDENTIFIERS, ESE.uri))

    def _score(self, cells: list[str]) -> int:
        named = set(map(key_of, self._names)).intersection(map(key_of, cells))
        known = self._header_score(cells) if self._header_score else 0
        return known + len(named) + len(places_like(self._patterns, cells))

    def _fault(self, table: Table) -> str | None:
        """Why a sheet cannot be read, if it cannot."""
        headings = table.header[1]
        have = set(map(key_of, headings))
        missing = {key_of(name): name for name in self._required if key_of(name) not in have}
        if missing:
            lack = f"no column {', '.join(missing.values())}"
        elif (self._names or self._patterns) and not (
            self._score(headings) or self._mapping.others
        ):
            lack = "none of the mapping's columns"
        else:
            return None
        holder = f"The sheet '{table.sheet}'" if table.sheet else "It"
        return f"{holder} has {lack}. It has: {', '.join(filter(None, headings))[:400]}."

    def _rows(self, table: Table, document: Document) -> Iterator[SourceRecord]:
        mapping, headings = self._mapping, table.header[1]
        kept = last_named(mapping.staff_columns, headings)
        columns = {name: columns_named(name, headings) for name in self._names}
        columns |= {pattern: columns_like(pattern, headings) for pattern in self._patterns}
        levels = [column.place for name in self._levels for column in columns[name]]
        # With levels, a row's place is known only when all have been read.
        held: list[tuple[SourceRecord, list[str]]] = []
        mark_columns = MarkColumns(headings, table.early, self._builder.mapped_marks)
        named = {column.place for found in columns.values() for column in found}
        used = mark_columns.switches | places_like(mapping.ignored, headings) | set(kept)
        used |= named
        unused = [at for at in range(len(headings)) if at not in used]
        unused_names = [headings[at] or f"column {at + 1}" for at in unused]
        key_places = (
            [c.place for key in mapping.keys for c in columns[key]] if mapping.group else []
        )

        def picked(cells: list[str], places: list[int]) -> list[str]:
            texts = (cells[at] if at < len(cells) else "" for at in places)
            return ["" if text in mapping.empty else text for text in texts]

        def owner(row: Row) -> str | int:
            """The key of the row's record. A row without a key is a record of its own."""
            return next(filter(None, picked(row[1], key_places)), row[0])

        if twice := [headings[at] for at in kept if at in named]:
            message = f"Read, and also kept for staff as they are: {', '.join(twice)}."
            document.note(message, severity=Severity.INFO)
        early = [picked(cells, unused) for cells in table.early]
        others = OtherColumns(unused_names, early, self._own_names, document)
        for _, group in groupby(data_rows(table, document), owner):
            rows = list(group)
            texts = [(line, list(map(as_text, cells))) for line, cells in rows if mapping.others]
            source = RowsView(columns, texts or rows, mapping.empty)
            if not self._builder.accepts(source, document):
                continue
            record = self._builder.record(source, document)
            record.marks = mark_columns.marks(*rows[0])
            # The further rows of a group may leave out what the first has said.
            record.marks += [m for row in rows[1:] for m in mark_columns.marks(*row) if m.text]
            for line, cells in rows:
                for at, cell in zip(kept, picked(cells, kept), strict=True):
                    keep_column(record, headings[at], cell, line, None if at in named else document)
                rest = picked(cells, unused)
                if mapping.others:
                    others.add_to(record, line, rest)
                    continue
                for at, name, cell in zip(unused, unused_names, rest, strict=True):
                    if (cell or headings[at]) and not mark_columns.closes(at, cell):
                        document.leave_out(name, 1 if cell else 0)
            if levels:
                held.append((record, picked(rows[0][1], levels)))
            else:
                yield record
        yield from with_levels(held)
