"""Reads a table whose headings name the fields, with no mapping."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from triplecat.formats.document import Document
from triplecat.formats.records import exact_table
from triplecat.formats.records.names import Field, field_named, key_of
from triplecat.formats.records.source import SourceRecord, Value
from triplecat.formats.tables import Row, Score, Table, likeliest_header, tables
from triplecat.model.namespaces import DC, DCTERMS, MARCREL, NITF, RDF, local_name
from triplecat.model.terms import plain

# In these a `|` or a `;` stands between values. In others it may be punctuation.
_LISTS = {"subject", "creator", "contributor", "type", "language", "coverage", "spatial"}
_LISTS |= {"temporal", "format", "medium", "identifier", "audience", "hasView"}
_PIPED = {"date", "created", "issued", "publisher", "relation", "isPartOf", "hasPart"}
_SEMICOLON = re.compile(r";(?![^(]*\))")
_ENCODED = re.compile(r"\w\s*=|&#?\w+;|://\S*;(?!https?:)\S")
_LATITUDE, _LONGITUDE = {"latitude", "lat"}, {"longitude", "long", "lon", "lng"}
_FOOTER = re.compile(r"(?i)(grand )?(totals?|sum|summe)\b:?[\d ]*|```")
_INSTRUCTION = re.compile(
    r"(?i)\b(e\.g\.|ex[ae]mple|required|optional|s[eé]parat\w+|entre chaque|beispiel|enter the)"
)


def scoring(own_names: Mapping[str, str]) -> Score:
    @cache
    def is_known(cell: str) -> bool:
        # In a row of data, an address is a value and not the name of a property.
        is_address = cell.startswith("http") and not re.search(r"#|/(dc|schemas|ns)/", cell)
        return cell in exact_table.OWN_COLUMNS or (
            len(cell) < 200 and not is_address and bool(field_named(cell, own_names))
        )

    return lambda cells: len(set(filter(is_known, cells)))


def recognises(document: Document, own_names: Mapping[str, str]) -> bool:
    score = scoring(own_names)
    header = likeliest_header(document.head(), score)[1]
    return score(header) > 1 or any(key_of(cell) in ("title", "dctitle") for cell in header)


def read(document: Document, own_names: Mapping[str, str]) -> Iterator[SourceRecord]:
    passed_over, has_read = [], False
    for table in tables(document, scoring(own_names)):
        fields = columns_of(table.header[1], own_names)
        titled = any(f and f.predicate in (DC.title, DCTERMS.title) for f in fields)
        if exact_table.ID in table.header[1]:
            yield from exact_table.read(table, document)
        elif titled or (any(fields) and not table.sheet) or sum(map(bool, fields)) > 2:
            yield from _records(table, fields, document)
        else:
            passed_over.append(table)
            continue
        has_read = True
    for table in passed_over:
        headings = ", ".join(filter(None, table.header[1]))[:400]
        reason = f"None of its columns is a title: {headings}"
        if not (has_read or document.file.incidental):
            advice = "Rename them, or start a mapping with 'triplecat mapping draft'"
            raise document.error(f"{reason}. {advice}", None)
        sheet = f"The sheet '{table.sheet}' was passed over" if table.sheet else "Passed over"
        document.note(f"{sheet}. {reason}.")


def columns_of(headings: list[str], own_names: Mapping[str, str]) -> list[Field | None]:
    fields = [field_named(heading, own_names) if heading else None for heading in headings]
    if not any(field and field.predicate in (DC.title, DCTERMS.title) for field in fields):
        named = (at for at, text in enumerate(headings) if key_of(text) in ("name", "label"))
        if (at := next(named, None)) is not None:
            fields[at] = Field(DC.title)
    return fields


def data_rows(table: Table, document: Document) -> Iterator[Row]:
    """Without repeats of the header. Cells beyond it are pointed out."""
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


def _records(
    table: Table, fields: list[Field | None], document: Document
) -> Iterator[SourceRecord]:
    headings = table.header[1]
    keys = [key_of(heading) for heading in headings]
    north, east, own_iri = (
        next((at for at, key in enumerate(keys) if key in names and not fields[at]), -1)
        for names in (_LATITUDE, _LONGITUDE, {"iri"})
    )
    for index, (line, cells) in enumerate(data_rows(table, document)):
        if index == 0 and sum(bool(_INSTRUCTION.search(cell)) for cell in cells) > 1:
            document.note("This row looks like instructions. If it is, delete it.", line)
        if _FOOTER.fullmatch(next(filter(None, cells))):
            document.note("This row looks like a footer. If it is, delete it.", line)
        cells += [""] * (len(headings) + 1 - len(cells))
        cells[-1] = ""
        record = SourceRecord(line, iri=cells[own_iri] or None)
        point = _point(cells[north], cells[east])
        record.values += [Value(DCTERMS.spatial, point, line)] if point else []
        for at, (field, cell) in enumerate(zip(fields, cells, strict=False)):
            if cell and field:
                for text in _split(field.predicate, cell):
                    record.values.append(Value(field.predicate, text, line, field.language))
            elif cell and at != own_iri and not (point and at in (north, east)):
                document.leave_out(headings[at] or f"column {at + 1}")
        if record.values:
            yield record
        else:
            document.tally("A row with nothing in any column that is used was left out", line)
    for at, (heading, field) in enumerate(zip(headings, fields, strict=True)):
        if heading and not field and at not in (north, east, own_iri):
            document.leave_out(heading, 0)


def _point(north: str, east: str) -> str | None:
    degrees = [text.replace(",", ".").replace("\u2212", "-") for text in (north, east)]
    if all(re.fullmatch(r"[+-]?[0-9]+(\.[0-9]+)?", text) for text in degrees):
        return "north={}; east={}".format(*degrees)
    return None


@cache
def _separators(predicate: str) -> str:
    name = local_name(plain(predicate))
    if name in _LISTS or predicate in MARCREL or predicate in (NITF.keyList, RDF.type):
        return "|;"
    return "|" if name in _PIPED else ""


def _split(predicate: str, cell: str) -> list[str]:
    if "||" in cell:
        parts = cell.split("||")
    elif "|" in cell and "|" in _separators(predicate):
        parts = cell.split("|")
    elif ";" in cell and ";" in _separators(predicate) and not _ENCODED.search(cell):
        parts = _SEMICOLON.split(cell)
    else:
        return [cell]
    return [text for part in parts if (text := part.strip())]
