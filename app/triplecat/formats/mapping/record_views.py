"""One record of each kind of source, as a mapping's paths see it."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Protocol

from triplecat.formats.mapping.columns import Column
from triplecat.formats.marc.crosswalk import staff_property_of, without_isbd
from triplecat.formats.marc.record import MarcRecord
from triplecat.formats.tabular.tables import Row
from triplecat.formats.xml.stream import Element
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

    def __init__(self, extractor: FieldExtractor, empty: frozenset[str]) -> None:
        self._extractor = extractor
        self._empty = empty
        self.line = extractor.record.line

    def groups(self, each: str | None) -> Iterator[Lookup]:
        for element in self._extractor.elements(each or "."):
            yield partial(self._texts, element)

    def _texts(self, within: Element, path: str) -> list[ExtractedValue]:
        return [v for v in self._extractor.texts(path, within) if v.text not in self._empty]


class RowsView:
    """A record that is one or more rows of a table. Its paths are headings."""

    def __init__(
        self, columns: dict[str, list[Column]], rows: list[Row], empty: frozenset[str]
    ) -> None:
        """`columns` has the columns by the mapping's names for them."""
        self._columns = columns
        self._rows = rows
        self._empty = empty
        self.line = rows[0][0]

    def groups(self, each: str | None) -> Iterator[Lookup]:
        for row in self._rows:
            yield partial(self._cells, row)

    def _cells(self, row: Row, heading: str) -> list[ExtractedValue]:
        line, cells = row
        return [
            ExtractedValue(cells[at], line, language)
            for at, language in self._columns[heading]
            if at < len(cells) and cells[at] and cells[at] not in self._empty
        ]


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
