"""Reads a table whose headings name the fields, with no mapping."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from html.entities import html5

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.points import LATITUDE, LONGITUDE, point_at
from triplecat.formats.privacy.marks import MarkColumns
from triplecat.formats.privacy.staff_headings import STAFF_PROPERTIES, holds_shelves, is_shelf_code
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.formats.tabular import exact_table
from triplecat.formats.tabular.column_headings import ColumnField, field_named, key_of
from triplecat.formats.tabular.tables import Row, Score, Table, likeliest_header, tables
from triplecat.model.namespaces import DC, DCTERMS, MARCREL, NITF, RDF, TC, local_name
from triplecat.model.terms import plain

# In these a `|` or a `;` stands between values. In others it may be punctuation.
_LISTS = {"subject", "creator", "contributor", "type", "language", "coverage", "spatial"}
_LISTS |= {"temporal", "format", "medium", "identifier", "audience", "hasView"}
_LISTS |= {"date", "created", "issued"}
_PIPED = {"publisher", "relation", "isPartOf", "hasPart"}
_TITLES = (DC.title, DCTERMS.title)
IDENTIFIERS = (DC.identifier, DCTERMS.identifier)
NO_IDENTIFIERS = (
    "It has no column of identifiers, so a later load may not know a changed row again. "
    "Add one, such as 'id'."
)
# A semicolon, or something that may have one in it: brackets, an entity or an address.
_PIECE = re.compile(r"\([^()]*\)|&#\w+;|&(\w+;)|://[^\s;]*(?:;(?!https?:)[^\s;]+)*|;")
_DCMI_ENCODED = re.compile(r"\w\s*=")
# DSpace writes a value's authority key and confidence after it.
_AUTHORITY = re.compile(r"::[^\s:]+(?::[^\s:]+)*::-?\d{1,3}$")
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
        fields = columns_of(table.header[1], own_names)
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


def columns_of(headings: list[str], own_names: Mapping[str, str]) -> list[ColumnField | None]:
    """The field of each column. Without a title, a column called name or label is the title."""
    fields = [field_named(heading, own_names) if heading else None for heading in headings]
    if not any(field and field.predicate in _TITLES for field in fields):
        named = (at for at, text in enumerate(headings) if key_of(text) in ("name", "label"))
        if (at := next(named, None)) is not None:
            fields[at] = ColumnField(DC.title)
    return fields


def data_rows(table: Table, document: Document) -> Iterator[Row]:
    """The rows under the header, without repeats of it. Cells beyond it are pointed out."""
    headings = table.header[1]
    for line, _ in table.above:
        document.tally("A row above the header was left out", line)
    for line, cells in table.rows:
        if any(cells[len(headings) :]):
            message = (
                f"The row has {len(cells)} cells under {len(headings)} headings, so its values may "
                "be in the wrong columns. The last were left out. Is a separator not in quotes?"
            )
            document.note(message, line)
        if cells != headings:
            yield line, cells


def _with_shelves(
    table: Table, fields: list[ColumnField | None]
) -> tuple[list[ColumnField | None], set[int]]:
    """The fields, with any "Location" that is no place as shelves, and the other locations."""
    places = {at for at, f in enumerate(fields) if f and f.predicate == DCTERMS.spatial}
    locations = {at for at in places if key_of(table.header[1][at]).startswith("location")}
    fields = list(fields)
    for at in sorted(locations):
        values = [row[at] for row in table.early if at < len(row) and row[at]]
        if places - locations or holds_shelves(values):
            fields[at] = ColumnField(TC.shelfLocation)
    return fields, locations


def _records(
    table: Table, fields: list[ColumnField | None], own_names: Mapping[str, str], document: Document
) -> Iterator[SourceRecord]:
    headings = table.header[1]
    keys = [key_of(heading) for heading in headings]
    mark_columns = MarkColumns(headings, table.early)
    # A mark is no value, unless the profile has a field for it.
    switches = {at for at in mark_columns.switches if keys[at] not in own_names}
    fields, locations = _with_shelves(table, fields)
    north, east, own_iri = (
        next((at for at, key in enumerate(keys) if key in names and not fields[at]), -1)
        for names in (LATITUDE, LONGITUDE, {"iri"})
    )
    for index, (line, cells) in enumerate(data_rows(table, document)):
        if index == 0 and sum(bool(_INSTRUCTION.search(cell)) for cell in cells) > 1:
            document.note("This row looks like instructions. If it is, delete it.", line)
        if _FOOTER.fullmatch(next(filter(None, cells))):
            document.note("This row looks like a footer. If it is, delete it.", line)
        # A column that the table lacks has the index -1, which is this empty last cell.
        cells += [""] * (len(headings) + 1 - len(cells))
        cells[-1] = ""
        record = SourceRecord(
            line, iri=cells[own_iri] or None, marks=mark_columns.marks(line, cells)
        )
        point = point_at(cells[north], cells[east])
        if point:
            record.values.append(SourceValue(DCTERMS.spatial, point, line))
        for at, (field, cell) in enumerate(zip(fields, cells, strict=False)):
            # In DSpace's column of ids, a plus sign stands for an item that has none yet.
            if (cell == "+" and keys[at] == "id") or at in switches:
                continue
            if cell and field:
                if at in locations and is_shelf_code(cell):
                    field = ColumnField(TC.shelfLocation)
                if field.predicate in STAFF_PROPERTIES:
                    document.keep_for_staff(headings[at], field.predicate)
                for text in _split(field.predicate, cell):
                    record.values.append(SourceValue(field.predicate, text, line, field.language))
            elif cell and at != own_iri and not (point and at in (north, east)):
                document.leave_out(headings[at] or f"column {at + 1}")
        if record.values:
            yield record
        else:
            document.tally("A row with nothing in any column that is used was left out", line)
    for at, (heading, field) in enumerate(zip(headings, fields, strict=True)):
        if heading and not field and at not in (north, east, own_iri, *switches):
            document.leave_out(heading, 0)


@cache
def _separators(predicate: str) -> str:
    name = local_name(plain(predicate))
    if name in _LISTS or predicate in MARCREL or predicate in (NITF.keyList, RDF.type):
        return "|;"
    return "|" if name in _PIPED else ""


def _split(predicate: str, cell: str) -> list[str]:
    """The values in a cell, split by the separators that its property allows."""
    separators = _separators(predicate)
    if "||" in cell:
        parts = cell.split("||")
    elif "^^" in cell and separators:
        parts = cell.split("^^")
    elif "|" in cell and "|" in separators:
        parts = cell.split("|")
    elif ";" in cell and ";" in separators and not _DCMI_ENCODED.search(cell):
        parts = list(_between_semicolons(cell))
    else:
        parts = [cell]
    return [text for part in parts if (text := _without_authority(part.strip()))]


def _between_semicolons(cell: str) -> Iterator[str]:
    start = 0
    for found in _PIECE.finditer(cell):
        # "R&D;" is no entity.
        if found[0] == ";" or (found[1] and found[1] not in html5):
            yield cell[start : found.end() - 1]
            start = found.end()
    yield cell[start:]


def _without_authority(text: str) -> str:
    return _AUTHORITY.sub("", text) if "::" in text else text
