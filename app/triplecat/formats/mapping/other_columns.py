"""Reads the columns that a mapping does not name, where it says `others = true`."""

from collections.abc import Mapping, Sequence

from triplecat.formats.document import Document
from triplecat.formats.tabular.column_headings import field_named
from triplecat.formats.tabular.headed_columns import HeadedColumns


class OtherColumns(HeadedColumns):
    """Columns that are read by their headings. In JSON and XML, each value is such a column."""

    def __init__(
        self,
        headings: Sequence[str],
        early: Sequence[list[str]],
        own_names: Mapping[str, str],
        document: Document,
    ) -> None:
        """`early` is the first rows. Neither has the columns that the mapping names."""
        fields = [field_named(heading, own_names) for heading in headings]
        super().__init__(headings, fields, early, document)
