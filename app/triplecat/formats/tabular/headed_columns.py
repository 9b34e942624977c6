"""Reads columns by their headings. One whose heading names no field is kept for staff."""

import re
from collections.abc import Collection, Sequence

from triplecat.formats.document import Document
from triplecat.formats.names import key_of
from triplecat.formats.points import LATITUDE, LONGITUDE, point_at
from triplecat.formats.privacy.staff_headings import STAFF_PROPERTIES, holds_shelves, is_shelf_code
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.formats.tabular.cells import as_text, values_in
from triplecat.formats.tabular.column_headings import LINKS, ColumnField
from triplecat.model.namespaces import DCTERMS, TC, column_property

_BETWEEN_ADDRESSES = re.compile(r"(?:[,;\n]|\|\|?|\^\^) ?(?=https?://)")
# What stands before latitude and longitude: in Omeka's plugin, and in the path of a JSON key.
_BEFORE_COORDINATE = re.compile(
    r"^(?:geolocation|(?:location|place|coordinates|geo|position)/(?=lat|lo?ng?))", re.I
)


class HeadedColumns:
    """The columns of a table that no rule reads, each with the field that its heading names."""

    def __init__(
        self,
        headings: Sequence[str],
        fields: Sequence[ColumnField | None],
        early: Sequence[list[str]],
        document: Document,
        skipped: Collection[int] = (),
    ) -> None:
        """`early` is the first rows, and `skipped` the places of columns that hold no values."""
        self._headings = [heading or f"column {at + 1}" for at, heading in enumerate(headings)]
        self._keys = [key_of(_BEFORE_COORDINATE.sub("", heading)) for heading in headings]
        self._fields = list(fields)
        self._document = document
        self._places = [at for at in range(len(headings)) if at not in skipped]
        self._locations = self._find_shelves(early)
        self._north, self._east, self._iri = map(self._place_of, (LATITUDE, LONGITUDE, {"iri"}))

    def _place_of(self, keys: Collection[str]) -> int | None:
        free = (at for at in self._places if not self._fields[at])
        return next((at for at in free if self._keys[at] in keys), None)

    def _find_shelves(self, early: Sequence[list[str]]) -> set[int]:
        """Reads any "Location" that is no place as shelves, and gives all the locations."""
        fields = self._fields
        places = {at for at, f in enumerate(fields) if f and f.predicate == DCTERMS.spatial}
        locations = {at for at in places if self._keys[at].startswith("location")}
        for at in locations:
            values = [row[at] for row in early if at < len(row) and row[at]]
            if places - locations or holds_shelves(values):
                fields[at] = ColumnField(TC.shelfLocation)
        return locations

    def add_to(self, record: SourceRecord, line: int, cells: list[str]) -> None:
        """Adds one row's values to a record. The row has a cell under each heading."""
        taken: tuple[int, ...] = ()
        if self._iri is not None and cells[self._iri] and not record.iri:
            record.iri = cells[self._iri]
            taken = (self._iri,)
        north, east = self._north, self._east
        if (
            north is not None
            and east is not None
            and (point := point_at(cells[north], cells[east]))
        ):
            record.values.append(SourceValue(DCTERMS.spatial, point, line))
            taken += (north, east)
        for at in self._places:
            cell, field = cells[at], self._fields[at]
            # In DSpace's column of ids, a plus sign stands for an item that has none yet.
            if not cell or at in taken or (cell == "+" and self._keys[at] == "id"):
                continue
            if not field and self._keys[at] in LINKS and cell.startswith(("http://", "https://")):
                addresses = _BETWEEN_ADDRESSES.split(cell)
                record.values += [SourceValue(LINKS[self._keys[at]], a, line) for a in addresses]
                continue
            if not field:
                keep_column(record, self._headings[at], cell, line, self._document)
                continue
            if at in self._locations and is_shelf_code(cell):
                field = ColumnField(TC.shelfLocation)
            if field.predicate in STAFF_PROPERTIES:
                self._document.keep_for_staff(self._headings[at], field.predicate)
            if self._keys[at] == "tags" and not re.search("[;|]", cell):
                cell = cell.replace(",", "||")
            for text in values_in(cell, field.predicate):
                record.values.append(SourceValue(field.predicate, text, line, field.language))


def keep_column(
    record: SourceRecord, heading: str, cell: str, line: int, document: Document | None
) -> None:
    """Gives a record a cell as the value of a staff-only field that is named by its heading.

    With a `document`, it is reported as not mapped.
    """
    if text := as_text(cell):
        record.values.append(SourceValue(column_property(heading), text, line))
        if document:
            document.keep_column(heading)
