"""The solutions of a query as a table, and as a chart, map or gallery where the columns fit."""

import math
import re
from dataclasses import dataclass, replace

from triplecat.model.dcmi_syntax import Box
from triplecat.model.namespaces import XSD, abbreviate
from triplecat.model.places import read_place
from triplecat.model.places.coordinates import read_point
from triplecat.model.statements import Statements
from triplecat.model.terms import is_absolute_iri, node
from triplecat.web.portal.presenter import DisplayValue, Presenter, image_url

# A term as the JSON results format has it. An unbound one is empty.
Binding = dict[str, str]

_NUMBER_TYPES = {XSD[name] for name in ("integer", "decimal", "double", "float")}
_LATITUDE = re.compile(r"(.*_)?lat|.*Lat|(?i:.*latitude)")
_LONGITUDE = re.compile(r"(.*_)?(lon|long|lng)|.*(Lon|Long|Lng)|(?i:.*longitude)")
# Numbers that say when, and not how much.
_TIME = re.compile(r"(?i).*(year|decade|century)|start|end")
_NAME = re.compile(r"(?i).*(title|label|name)")
_IMAGE = re.compile(r"(?i).*(image|img|thumbnail|thumb|picture|photo)")
_IMAGE_FILE = re.compile(r"(?i)\.(jpe?g|png|gif|webp|avif)$")


@dataclass(frozen=True)
class Cell:
    """One value of a solution. `label` is the catalogue's name for it, if it is an IRI."""

    value: DisplayValue
    label: DisplayValue | None = None
    number: float | None = None
    datatype: str | None = None


Row = dict[str, Cell]


@dataclass(frozen=True)
class Bar:
    """A bar of a chart. Its start and length are percentages of the chart's width."""

    caption: DisplayValue
    amount: str
    start: float
    length: float


@dataclass(frozen=True)
class Marker:
    """A solution on a map."""

    caption: DisplayValue
    places: list[Box]


@dataclass(frozen=True)
class Picture:
    """A solution in a gallery. It has no `source` if pages may not show its host's images."""

    caption: DisplayValue
    source: str | None


class ResultViews:
    """The ways to show some solutions. A view that their columns do not fit is an empty list."""

    def __init__(self, columns: list[str], solutions: list[dict[str, Binding]]) -> None:
        self._presenter = Presenter(Statements())
        self.columns = columns
        self.rows = [
            {column: self._cell(solution.get(column, {})) for column in columns}
            for solution in solutions
        ]
        self.numeric = [column for column in columns if self._is_numeric(column)]
        self.labelled = [column for column in columns if not self._is_named_by_another(column)]
        self._latitude = next(filter(_LATITUDE.fullmatch, columns), None)
        self._longitude = next(filter(_LONGITUDE.fullmatch, columns), None)
        self.measure = next(filter(_is_amount, reversed(self.numeric)), None)
        self.bars = self._bars()
        self.markers = self._markers()
        self.pictures = self._pictures()

    def _cell(self, term: Binding) -> Cell:
        text = str(term.get("value", ""))
        if term.get("type") == "uri" and is_absolute_iri(text):
            link = self._presenter.link(node(text))
            label = None if link.text == abbreviate(text) else link
            return Cell(replace(link, text=text, language=None), label)
        if term.get("type") == "bnode":
            return Cell(DisplayValue(f"_:{text}"))
        datatype = node(term["datatype"]) if "datatype" in term else None
        number = _number(text) if datatype in _NUMBER_TYPES else None
        return Cell(DisplayValue(text, term.get("xml:lang")), number=number, datatype=datatype)

    def _is_numeric(self, column: str) -> bool:
        bound = [row[column] for row in self.rows if row[column].value.text]
        return bool(bound) and all(cell.number is not None for cell in bound)

    def _is_named_by_another(self, column: str) -> bool:
        """Whether the query asked for the labels of this column's IRIs, in another column."""
        return any(
            label.text in (cell.value.text for cell in row.values())
            for row in self.rows
            if (label := row[column].label)
        )

    def _bars(self) -> list[Bar]:
        if not self.measure or len(self.columns) < 2:
            return []
        numbers = [row[self.measure].number or 0 for row in self.rows]
        # Scaled first, so that the range of very large numbers does not overflow.
        largest = max(map(abs, numbers)) or 1
        shares = [number / largest for number in numbers]
        low = min(0, *shares)
        width = max(0, *shares) - low or 1
        return [
            Bar(
                _joined_caption(row, self.measure),
                row[self.measure].value.text,
                start=100 * (min(share, 0) - low) / width,
                length=100 * abs(share) / width,
            )
            for row, share in zip(self.rows, shares, strict=True)
        ]

    def _markers(self) -> list[Marker]:
        return [Marker(_caption(row), places) for row in self.rows if (places := self._places(row))]

    def _places(self, row: Row) -> list[Box]:
        if self._latitude and self._longitude:
            found = [read_point(row[self._latitude].value.text, row[self._longitude].value.text)]
        else:
            literals = (cell for cell in row.values() if not cell.value.iri and cell.number is None)
            found = [read_place(cell.value.text, cell.datatype) for cell in literals]
        return [place for place in found if place]

    def _pictures(self) -> list[Picture]:
        column = next(filter(self._holds_images, self.columns), None)
        if not column:
            return []
        return [
            Picture(_caption(row, column), image_url(row[column].value.text))
            for row in self.rows
            if row[column].value.text
        ]

    def _holds_images(self, column: str) -> bool:
        texts = [row[column].value.text for row in self.rows if row[column].value.text]
        if not texts or not all(text.startswith(("http://", "https://")) for text in texts):
            return False
        return bool(_IMAGE.fullmatch(column)) or all(map(_IMAGE_FILE.search, texts))


def _number(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _is_amount(column: str) -> bool:
    return not any(pattern.fullmatch(column) for pattern in (_LATITUDE, _LONGITUDE, _TIME))


def _caption(row: Row, but: str | None = None) -> DisplayValue:
    """What a solution is called: its title or else its first value, linked to its first IRI."""
    cells = {column: cell for column, cell in row.items() if column != but and cell.value.text}
    names = (cell for column, cell in cells.items() if _NAME.fullmatch(column))
    cell = next(names, None) or next(iter(cells.values()), Cell(DisplayValue("–")))
    href = next((each.value.href for each in cells.values() if each.value.href), None)
    return replace(cell.label or cell.value, href=href)


def _joined_caption(row: Row, but: str) -> DisplayValue:
    """Names a group by all its keys, unless a column gives it a title."""
    keys = [cell for column, cell in row.items() if column != but and cell.value.text]
    titles = [column for column in row if column != but and _NAME.fullmatch(column)]
    if len(keys) < 2 or len(titles) == 1:
        return _caption(row, but)
    named = [row[column] for column in titles] or keys
    return DisplayValue(" · ".join((cell.label or cell.value).text for cell in named))
