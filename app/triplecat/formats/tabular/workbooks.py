"""Reads the cells of XLSX, XLS and ODS workbooks as text."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime, time
from functools import reduce
from typing import IO

from triplecat.formats.inputs import FREE_EXPANSION, MAX_EXPANSION, Input
from triplecat.model.errors import InputError

# A sheet is held whole, with its empty cells, from its first value to its last.
MAX_CELLS = 50_000_000

# What zipfile raises for an archive that is damaged or locked.
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_CELL_NAME = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,8})"[^>]*[^/]>')
_REPEATS = re.compile(
    rb'<table:table-(row|cell)\b(?:[^>]*?-repeated="(\d+)")?([^>]*)>|</table:table>'
)


def recognises(file: Input) -> bool:
    with file.open() as stream:
        magic = stream.read(4)
        if magic == b"\xd0\xcf\x11\xe0":
            return not file.name.lower().endswith((".doc", ".ppt", ".db", ".msg"))
        if magic != b"PK\x03\x04" or not zipfile.is_zipfile(stream):
            return False
        try:
            with zipfile.ZipFile(stream) as archive:
                if "mimetype" in archive.namelist():
                    return b"spreadsheet" in archive.open("mimetype").read(100)
                return "xl/workbook.xml" in archive.namelist()
        except _ZIP_FAULTS:
            return False


def sheets(file: Input) -> Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]:
    """Each sheet's name, with its numbered rows."""
    import python_calamine

    budget = max(FREE_EXPANSION, MAX_EXPANSION * file.size())
    with file.open() as stream:
        try:
            if zipfile.is_zipfile(stream):
                _check_size(stream, file.name, budget)
            stream.seek(0)
            book = python_calamine.CalamineWorkbook.from_filelike(stream)
            for name in book.sheet_names:
                sheet = book.get_sheet_by_name(name)
                rows = sheet.iter_rows() if sheet.start else ()
                yield name, enumerate(([_text(cell) for cell in row] for row in rows), 1)
        except (python_calamine.CalamineError, *_ZIP_FAULTS) as error:
            raise InputError(f"The workbook cannot be read: {error}.", file.name) from None


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime):
        return (cell.date() if cell.time() == time() else cell).isoformat()
    return str(cell).lower() if isinstance(cell, bool) else str(cell)


def _check_size(stream: IO[bytes], name: str, budget: int) -> None:
    """Raises for a workbook that would take too much memory to open."""
    with zipfile.ZipFile(stream) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > budget:
            raise InputError(f"The workbook unpacks to over {MAX_EXPANSION} times its size.", name)
        for entry in (entry for entry in archive.namelist() if entry.endswith(".xml")):
            measure = _ods_area if entry == "content.xml" else _xlsx_area
            if measure(_whole_tags(archive.open(entry))) > MAX_CELLS:
                raise InputError(f"A sheet spans over {MAX_CELLS:,} cells.", name)


def _whole_tags(xml: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while block := xml.read(2**22):
        whole, end, rest = (rest + block).rpartition(b">")
        yield whole + end


def _xlsx_area(blocks: Iterator[bytes]) -> int:
    rows = columns = 0
    for block in blocks:
        names = _CELL_NAME.findall(block)
        rows = max([rows, *(int(number) for _, number in names)])
        for letters in {letters for letters, _ in names}:
            columns = max(columns, reduce(lambda n, letter: 26 * n + letter - 64, letters, 0))
    return rows * columns


def _ods_area(blocks: Iterator[bytes]) -> int:
    row = column = width = area = 0
    for found in (found for block in blocks for found in _REPEATS.finditer(block)):
        if not found[1]:
            row = width = 0
        elif found[1] == b"row":
            row, column = row + int(found[2] or 1), 0
        else:
            column += int(found[2] or 1)
            if b"value-type" in found[0]:
                width = max(width, column)
                area = max(area, row * width)
    return area
