"""Reads the columns that a mapping does not name, where it says `others = true`."""

from collections.abc import Mapping, Sequence

from triplecat.formats.document import Document
from triplecat.formats.privacy.staff_headings import STAFF_PROPERTIES
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.formats.tabular.column_headings import field_named


class OtherColumns:
    """Columns that are read by their headings. In JSON and XML, each value is such a column."""

    def __init__(
        self,
        headings: Sequence[str],
        early: Sequence[list[str]],
        own_names: Mapping[str, str],
        document: Document,
    ) -> None:
        """`early` is the first rows. Neither has the columns that the mapping names."""
        self._headings = headings
        self._fields = [field_named(heading, own_names) for heading in headings]
        self._document = document

    def add_to(self, record: SourceRecord, line: int, cells: list[str]) -> None:
        """Adds one row's values to a record, which has those of the mapping's rules already."""
        for heading, field, cell in zip(self._headings, self._fields, cells, strict=True):
            if cell and field:
                if field.predicate in STAFF_PROPERTIES:
                    self._document.keep_for_staff(heading, field.predicate)
                record.values.append(SourceValue(field.predicate, cell, line, field.language))
            elif cell:
                self._document.leave_out(heading)
