"""Reads a table whose headings name the fields, with no mapping."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.names import keys_of, words_of
from triplecat.formats.privacy.marks import MarkColumns
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.tabular import exact_table
from triplecat.formats.tabular.column_headings import ColumnField, field_named, key_of
from triplecat.formats.tabular.headed_columns import HeadedColumns
from triplecat.formats.tabular.tables import Row, Score, Table, likeliest_header, tables
from triplecat.model.namespaces import COLUMN, DC, DCTERMS
from triplecat.model.problem import Severity

_TITLES = (DC.title, DCTERMS.title)
# With one of these before it, a title is not that of the row's own object.
_OTHERS_TITLES = keys_of("series collection parent journal publication host source job")
IDENTIFIERS = (DC.identifier, DCTERMS.identifier)
NO_IDENTIFIERS = (
    "It has no column of identifiers, so a later load may not know a changed row again. "
    "Add one, such as 'id'."
)
_FOOTER = re.compile(r"(?i)(grand )?(totals?|sum|summe)\b:?[\d ]*|```")
_INSTRUCTION = re.compile(
    r"(?i)\b(e\.g\.|ex[ae]mple\b(?![./])|required|optional"
    r"|s[eé]parat\w+|entre chaque|beispiel|enter the)"
)


def scoring(own_names: Mapping[str, str]) -> Score:
    """Makes the function that says how much a row looks like a header."""

    @cache
    def weight(cell: str) -> int:
        # In a row of data, an address is a value and not the name of a property.
        is_address = cell.startswith("http") and not re.search(r"#|/(dc|schemas|ns)/", cell)
        field = None if is_address else field_named(cell, own_names)
        # Values such as "Photographer" and "Series" are headings too, but a title outweighs them.
        if field and field.predicate in _TITLES and not cell.endswith(":"):
            return 3
        return 1 if field or cell in exact_table.OWN_COLUMNS else 0

    return lambda cells: sum(map(weight, set(cells)))


def recognises(probe: FileProbe) -> bool:
    """Whether the text has a row of known headings, and is not XML."""
    if probe.root is not None:
        return False
    score = scoring(probe.options.own_names)
    _, header = likeliest_header(probe.head, score)
    return score(header) > 1


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    """Reads each row of each sheet as a record. A sheet without known headings is passed over."""
    own_names = options.own_names
    passed_over = []
    has_read = lacks_identifiers = False
    for table in tables(document, scoring(own_names)):
        fields = _columns_of(table.header[1], own_names, document)
        titled = any(f and f.predicate in _TITLES for f in fields)
        if exact_table.ID in table.header[1]:
            yield from exact_table.read(table, document)
        elif titled or (any(fields) and not table.sheet) or sum(map(bool, fields)) > 2:
            yield from _records(table, fields, own_names, document)
            is_identified = any(f and f.predicate in IDENTIFIERS for f in fields)
            if not (is_identified or "iri" in map(key_of, table.header[1])):
                lacks_identifiers = True
        else:
            passed_over.append(table)
            continue
        has_read = True
    if lacks_identifiers:
        document.note(NO_IDENTIFIERS)
    for table in passed_over:
        headings = ", ".join(filter(None, table.header[1]))[:400]
        reason = f"None of its columns is a title: {headings}"
        if not (has_read or document.file.incidental):
            advice = "Rename them, or start a mapping with 'triplecat mapping draft'"
            raise document.error(f"{reason}. {advice}", None)
        sheet = f"The sheet '{table.sheet}' was passed over" if table.sheet else "Passed over"
        document.note(f"{sheet}. {reason}.")


def has_title(headings: list[str]) -> bool:
    fields = (field_named(heading, {}) for heading in headings)
    return any(field and field.predicate in _TITLES for field in fields)


def _columns_of(
    headings: list[str], own_names: Mapping[str, str], document: Document
) -> list[ColumnField | None]:
    """The field of each column.

    Without a title, that is a column called name or label, or the only one such as `Map title`.
    """
    fields = [field_named(heading, own_names) if heading else None for heading in headings]
    if any(field and field.predicate in _TITLES for field in fields):
        return fields
    named = [at for at, text in enumerate(headings) if key_of(text) in ("name", "label")]
    titled = [at for at, text in enumerate(headings) if not fields[at] and _is_own_title(text)]
    if named:
        fields[named[0]] = ColumnField(DC.title)
    elif len(titled) == 1:
        fields[titled[0]] = ColumnField(DC.title)
        message = f"'{headings[titled[0]]}' was read as the title."
        document.note(message, severity=Severity.INFO)
    return fields


def _is_own_title(heading: str) -> bool:
    words = words_of(heading)
    return len(words) == 2 and words[1] == "title" and words[0] not in _OTHERS_TITLES


def data_rows(table: Table, document: Document) -> Iterator[Row]:
    """The rows under the header, without repeats of it. Cells too many or few are noted."""
    headings = table.header[1]
    width = max(at for at, heading in enumerate(headings, 1) if heading)
    for line, _ in table.above:
        document.tally("A row above the header was left out", line)
    for line, cells in table.rows:
        if any(cells[len(headings) :]):
            message = (
                f"The row has {len(cells)} cells under {len(headings)} headings, so its values may "
                "be in the wrong columns. The last were left out. Is a separator not in quotes?"
            )
            document.note(message, line)
        elif len(cells) < width:
            message = (
                "A row has fewer cells than there are headings, so its values may be in the wrong "
                "columns. Is a separator missing?"
            )
            document.tally(message, line)
        if cells != headings:
            yield line, cells


def _records(
    table: Table, fields: list[ColumnField | None], own_names: Mapping[str, str], document: Document
) -> Iterator[SourceRecord]:
    headings = table.header[1]
    mark_columns = MarkColumns(headings, table.early)
    # A mark is no value, unless the profile has a field for it.
    switches = {at for at in mark_columns.switches if key_of(headings[at]) not in own_names}
    columns = HeadedColumns(headings, fields, table.early, document, switches)
    for index, (line, cells) in enumerate(data_rows(table, document)):
        if index == 0 and sum(bool(_INSTRUCTION.search(cell)) for cell in cells) > 1:
            document.note("This row looks like instructions. If it is, delete it.", line)
        if _FOOTER.fullmatch(next(filter(None, cells))):
            document.note("This row looks like a footer. If it is, delete it.", line)
        cells += [""] * (len(headings) - len(cells))
        record = SourceRecord(line, marks=mark_columns.marks(line, cells))
        columns.add_to(record, line, cells)
        if any(value.predicate not in COLUMN for value in record.values):
            yield record
        else:
            document.tally("A row with nothing in any column that is used was left out", line)
