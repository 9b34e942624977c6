"""Reads a spreadsheet's cells: CSV or TSV in any encoding, XLSX, XLS or ODS."""

import csv
import io
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

from triplecat.formats.document import Document
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import Input
from triplecat.formats.rdf.parser import TOO_LARGE
from triplecat.formats.tabular import workbooks
from triplecat.model.errors import InputError
from triplecat.model.limits import MAX_TRIPLE_BYTES
from triplecat.model.problem import Problem, Severity

# A row that holds anything, with its line or row number. Cells are trimmed.
Row = tuple[int, list[str]]
# How many of a row's cells are headings that the caller knows.
Score = Callable[[list[str]], int]

MAX_CELL = MAX_TRIPLE_BYTES
_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 30
_EARLY_ROWS = 500
_SPACES = " \t\r\n\xa0\u200b\ufeff"
_TOO_LARGE = f"{TOO_LARGE}. Shorten it, or attach it as a file"


@dataclass(frozen=True)
class Sheet:
    """All the rows of a small table, with the name of its file."""

    file: str
    rows: list[Row]


@dataclass(frozen=True)
class Table:
    """A table that is being read: its header, and the rows above and below that."""

    # Empty for a text file.
    sheet: str
    above: list[Row]
    header: Row
    rows: Iterator[Row]
    # The cells of the first of those rows, by which to judge what a column holds.
    early: list[list[str]]


def sheets(file: Input, notes: list[Problem]) -> list[Sheet]:
    """Reads each of a file's tables whole. A damaged row is an error."""
    is_workbook = workbooks.recognises(file)
    document = (
        Document(file, "", "") if is_workbook else Document.opened(file, detect(file, None), "")
    )
    found = [Sheet(file.name, list(rows)) for _, rows in _sheets(document, lambda _: 0)]
    for note in document.notes:
        if note.severity is Severity.VIOLATION:
            raise InputError(note.message, file.name, note.line)
    notes += document.notes
    return found


def tables(document: Document, score: Score) -> Iterator[Table]:
    """Each sheet as a table, whose header is the early row that scores best.

    Among equals, it is the first that is over half as wide as the widest.
    """
    for name, rows in _sheets(document, score):
        if early := list(islice(rows, _EARLY_ROWS)):
            at = _header_in([cells for _, cells in early[:_HEADER_WITHIN]], score)
            below = early[at + 1 :]
            yield Table(name, early[:at], early[at], chain(below, rows), [row for _, row in below])


def likeliest_header(text: str, score: Score) -> tuple[str, list[str]]:
    """The separator by which `text` reads best as a table, and its header."""
    declared = re.match(r'"?sep=(.)"?\n', text)

    def header(separator: str) -> list[str]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            rows += islice((cells for _, cells in _trimmed(enumerate(reader))), _HEADER_WITHIN)
        return rows[_header_in(rows, score)] if rows else []

    headers = {each: header(each) for each in (declared[1] if declared else _SEPARATORS)}
    return max(
        headers.items(),
        key=lambda entry: (score(entry[1]), len(entry[1]) > 1, _steadiness(text, entry[0])),
    )


def _steadiness(text: str, separator: str) -> int:
    """How many cells the rows of the commonest width have between them."""
    widths: list[int] = []
    with suppress(csv.Error):
        widths += map(len, islice(csv.reader(io.StringIO(text), delimiter=separator), 50))
    return max((widths.count(width) ** 2 * (width - 1) for width in set(widths)), default=0)


def _header_in(rows: list[list[str]], score: Score) -> int:
    widest = max(sum(map(bool, cells)) for cells in rows)
    ranks = [(score(cells), 2 * sum(map(bool, cells)) > widest) for cells in rows]
    return ranks.index(max(ranks))


def _sheets(document: Document, score: Score) -> Iterator[tuple[str, Iterator[Row]]]:
    if workbooks.recognises(document.file):
        for name, rows in workbooks.sheets(document.file):
            yield name, _trimmed(_within_limit(rows, document))
    else:
        yield "", _trimmed(_delimited(document, score))


def _within_limit(rows: Iterable[Row], document: Document) -> Iterator[Row]:
    for line, cells in rows:
        if max(map(len, cells), default=0) > MAX_CELL:
            raise InputError(f"{_TOO_LARGE}.", document.name, line)
        yield line, cells


def _trimmed(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        if any(trimmed := [cell.strip(_SPACES) for cell in cells]):
            yield line, trimmed


def _delimited(document: Document, score: Score) -> Iterator[Row]:
    """The rows of CSV or TSV. After a row with bad quoting, it reads on."""
    csv.field_size_limit(MAX_CELL)
    head = document.head()
    separator, _ = likeliest_header(head, score)
    # Some databases write a quotation mark in a value as \" instead of "".
    has_escapes = bool(re.search(rf'\\"(?!["\n{re.escape(separator)}]|$)', head))

    def reader(lines: Iterable[str]) -> Iterator[list[str]]:
        return csv.reader(
            map(_with_lone_backslashes_doubled, lines) if has_escapes else lines,
            delimiter=separator,
            skipinitialspace=separator != "\t",
            escapechar="\\" if has_escapes else None,
            strict=True,
        )

    source = _lines(document)
    # The lines of the row being read, and those to be read again after a damaged row.
    taken: list[str] = []
    again: deque[str] = deque()
    line = 1

    def feed() -> Iterator[str]:
        while text := again.popleft() if again else next(source, ""):
            taken.append(text)
            yield text

    rows = reader(feed())
    width = 0
    while True:
        try:
            if (cells := next(rows, None)) is None:
                return
            if width > 1 and _is_folded(taken, cells, separator, width):
                message = (
                    "Quotation marks make one cell of what looks like several cells or rows. "
                    "If they are part of the text, double them and put the cell in quotes"
                )
                document.tally(message, line)
        except csv.Error as error:
            # A quotation mark that is never closed makes a large cell too, but of rows.
            if "field limit" in str(error) and not _are_rows(taken[1:4], separator, width):
                raise document.error(_TOO_LARGE, line) from None
            rows = reader(feed())
            if not (cells := _with_inner_quotes(taken, separator, width)):
                cells = _leniently(taken[0], separator, width)
                again.extendleft(reversed(taken[1:]))
                del taken[1:]
            if cells is None:
                document.damaged("A quotation mark in this row is never closed", line)
        if cells and not (line == 1 and cells[0].startswith("sep=")):
            width = len(cells)
            yield line, cells
        line += len(taken)
        taken.clear()


def _are_rows(lines: list[str], separator: str, width: int) -> bool:
    """Whether each line has the separators of a row. In prose, a space follows a comma."""
    counts = (line.count(separator) - line.count(f"{separator} ") for line in lines)
    return bool(lines) and width > 1 and all(count >= width - 1 for count in counts)


def _is_folded(lines: list[str], cells: list[str], separator: str, width: int) -> bool:
    """Whether two stray quotation marks seem to have joined what stands between them."""
    if len(lines) == 1:
        return len(cells) < width == lines[0].count(separator) + 1 and _are_rows(
            lines, separator, width
        )
    return _are_rows([line for line in lines if line.strip()], separator, width)


def _with_lone_backslashes_doubled(line: str) -> str:
    """Doubles the backslashes that escape nothing, as those of a Windows path."""
    return re.sub(r'\\(["\\,;|\t\n]?)', lambda found: found[0] if found[1] else r"\\", line)


def _with_inner_quotes(lines: list[str], separator: str, width: int) -> list[str] | None:
    """A row whose cell of several lines has quotation marks in it that were not doubled."""
    before, mark, _ = lines[-1].partition('"')
    opens_a_cell = before.rstrip(" ")[-1:] in ("", separator)
    cells = None if opens_a_cell or not mark else _leniently("".join(lines), separator, 0)
    is_whole = cells and not any(cell.startswith('"') and "\n" in cell for cell in cells)
    return cells if lines[1:] and cells and is_whole and len(cells) == width else None


def _leniently(line: str, separator: str, width: int) -> list[str] | None:
    """A row with stray quotation marks, which are kept. None if one of them may hide rows."""
    between = re.escape(separator)
    cells = []
    pattern = rf'{between} *+("(?:[^"]|"")*+")?([^{between}]*)'
    found = re.findall(pattern, separator + line.rstrip("\n"))
    # Most programs that write tabs quote nothing.
    is_unquoted = separator == "\t" and len(found) == width
    for quoted, rest in found:
        cell = (quoted + rest).strip()
        if not quoted and cell.startswith('"') and not is_unquoted:
            return None
        is_wrapped = quoted and (cell == quoted or (cell.endswith('"') and not is_unquoted))
        cells.append(cell[1:-1].replace('""', '"') if is_wrapped else cell)
    return cells


def _lines(document: Document) -> Iterator[str]:
    rest, number = "", 1
    for block in document.blocks():
        *whole, rest = (rest + block.replace("\r\n", "\n").replace("\r", "\n")).split("\n")
        yield from (f"{line}\n" for line in whole)
        number += len(whole)
        if len(rest) > 2 * MAX_CELL:
            reason = "A row is over 32 MB long, and the limit for one value is 16 MB"
            raise InputError(f"{reason}.", document.name, number)
    yield rest
