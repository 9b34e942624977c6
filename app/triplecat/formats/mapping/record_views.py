"""One record of each kind of source, as a mapping's paths see it."""

import re
from collections.abc import Callable, Iterator
from typing import Protocol

from triplecat.formats.marc.crosswalk import staff_property_of, without_isbd
from triplecat.formats.marc.record import MarcRecord
from triplecat.formats.tabular.tables import Row
from triplecat.formats.xml.xpath import ExtractedValue, FieldExtractor

MARC_PATH = re.compile(r"(LDR|\w{3})(?:\$([a-z0-9]+)|/(\d+)(?:-(\d+))?)?")

# Gives the values at a path.
Lookup = Callable[[str], list[ExtractedValue]]


class RecordView(Protocol):
    """One record of a source, in which a mapping can look up paths."""

    @property
    def line(self) -> int: ...

    def groups(self, each: str | None) -> Iterator[Lookup]:
        """The parts of the record within which values are joined."""


class ElementView:
    """A record that is an XML or HTML element. Its paths are XPath."""

    def __init__(self, extractor: FieldExtractor) -> None:
        self._extractor = extractor
        self.line = extractor.record.line

    def groups(self, each: str | None) -> Iterator[Lookup]:
        for element in self._extractor.elements(each or "."):
            yield lambda path, within=element: self._extractor.texts(path, within)  # type: ignore[misc]


class RowsView:
    """A record that is one or more rows of a table. Its paths are headings."""

    def __init__(self, columns: dict[str, list[int]], rows: list[Row]) -> None:
        """`columns` has the places of the columns by the mapping's names for them."""
        self._columns = columns
        self._rows = rows
        self.line = rows[0][0]

    def groups(self, each: str | None) -> Iterator[Lookup]:
        for row in self._rows:
            yield lambda heading, row=row: self._cells(row, heading)  # type: ignore[misc]

    def _cells(self, row: Row, heading: str) -> list[ExtractedValue]:
        line, cells = row
        places = self._columns[heading]
        return [ExtractedValue(cells[at], line) for at in places if at < len(cells) and cells[at]]


class MarcView:
    """A MARC record. Its paths are such as 245$ab and 008/35-37."""

    def __init__(self, record: MarcRecord) -> None:
        self._record = record
        self.line = record.line
        self.unused = {field.tag for field in record.fields}

    def groups(self, each: str | None) -> Iterator[Lookup]:
        yield self._values

    def _values(self, path: str) -> list[ExtractedValue]:
        """One value for each field with the path's tag, in which X stands for any digit."""
        found = MARC_PATH.fullmatch(path)
        assert found
        tag, codes, first, last = found.groups()
        pattern = tag.upper().replace("X", ".")
        fields = [field for field in self._record.fields if re.fullmatch(pattern, field.tag)]
        if "." in pattern:
            # What is for staff is taken only by its own tag.
            fields = [field for field in fields if not staff_property_of(field)]
        self.unused -= {field.tag for field in fields}
        texts = [(self._record.leader, self.line)] if tag == "LDR" else []
        for field in fields:
            if field.tag < "010":
                texts += [(text, field.line) for _, text in field.subfields]
            else:
                text = " ".join(field.values(codes or "abcdefghijklmnopqrstuvwxyz"))
                texts.append((text if tag[0] == "5" else without_isbd(text), field.line))
        part = slice(int(first), int(last or first) + 1) if first else slice(None)
        return [
            ExtractedValue(text[part].strip(), line) for text, line in texts if text[part].strip()
        ]
