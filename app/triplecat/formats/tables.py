"""Reads a spreadsheet's cells: CSV or TSV in any encoding, XLSX, XLS or ODS."""

import csv
import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass

from triplecat.formats.document import Document
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import FREE_EXPANSION, Input
from triplecat.model.errors import InputError
from triplecat.model.problem import Problem

_SEPARATORS = ",;\t|"
_WORKBOOK_ENTRIES = {"xl/workbook.xml", "content.xml"}


@dataclass(frozen=True)
class Sheet:
    file: str
    # Each row that holds anything, with its line or row number. Cells are trimmed.
    rows: list[tuple[int, list[str]]]


def is_workbook(file: Input) -> bool:
    with file.open() as stream:
        if stream.read(4) == b"\xd0\xcf\x11\xe0":
            return True
        if not zipfile.is_zipfile(stream):
            return False
        with zipfile.ZipFile(stream) as archive:
            return not _WORKBOOK_ENTRIES.isdisjoint(archive.namelist())


def sheets(file: Input, notes: list[Problem]) -> list[Sheet]:
    tables = _workbook(file) if is_workbook(file) else [_delimited(file, notes)]
    trimmed = (
        [(n, [cell.strip(" \t\r\n\xa0\u200b") for cell in row]) for n, row in t] for t in tables
    )
    return [Sheet(file.name, [entry for entry in rows if any(entry[1])]) for rows in trimmed]


def _delimited(file: Input, notes: list[Problem]) -> Iterator[tuple[int, list[str]]]:
    document = Document.opened(file, detect(file, None), base="")
    notes += document.notes
    text = "".join(document.blocks())

    def width(separator: str) -> int:
        # The header is the first row of several cells; a title above it has one.
        rows = csv.reader(io.StringIO(text[: 2**16]), delimiter=separator)
        return next((len(row) for row in rows if sum(map(bool, row)) > 1), 0)

    try:
        separator, line = max(_SEPARATORS, key=width), 1
        skips_spaces = separator != "\t"
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=skips_spaces)
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"It cannot be read as a table: {error}.", file.name) from None


def _workbook(file: Input) -> list[Iterator[tuple[int, list[str]]]]:
    import python_calamine

    def text(cell: object) -> str:
        return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)

    with file.open() as stream:
        if zipfile.is_zipfile(stream):
            with zipfile.ZipFile(stream) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > FREE_EXPANSION:
                    reason = f"The workbook unpacks to over {FREE_EXPANSION // 2**20} MB."
                    raise InputError(reason, file.name)
        stream.seek(0)
        try:
            book = python_calamine.CalamineWorkbook.from_filelike(stream)
            tables = [
                book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in book.sheet_names
            ]
        except python_calamine.CalamineError as error:
            raise InputError(f"The workbook cannot be read: {error}.", file.name) from None
    return [enumerate(([text(cell) for cell in row] for row in table), 1) for table in tables]
