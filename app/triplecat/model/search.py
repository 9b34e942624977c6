"""A search and its results, the same in Python, on the command line and over HTTP."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from triplecat.model.dates.years import Years
from triplecat.model.dcmi_syntax import Box
from triplecat.model.errors import UsageError
from triplecat.model.facets import FACETS, RESERVED_NAMES
from triplecat.model.options import choice
from triplecat.model.places import read_place

MAX_LIMIT = 1000
MAX_OFFSET = 1_000_000
MAX_YEAR = 9_999_999_999
WORLD = Box(-180.0, -90.0, 180.0, 90.0)
_MAX_FILTERS = 30
# In a URL, `format` chooses the form of the answer.
_FACET_ALIASES = {"format": "dc_format"}


class Sort(StrEnum):
    """The orders in which search results can be listed."""

    RELEVANCE = "relevance"
    TITLE = "title"
    DATE = "date"
    NEWEST = "newest"
    DISTANCE = "distance"


class Point(NamedTuple):
    """A position on the earth, as its latitude and longitude in degrees."""

    north: float
    east: float


@dataclass(frozen=True, kw_only=True)
class Search:
    """What a search asks for: its text, filters, order and page."""

    text: str = ""
    # Each is a facet and a value; a record must have them all.
    filters: tuple[tuple[str, str], ...] = ()
    year_from: int | None = None
    year_to: int | None = None
    # The years that a record is about, where `year_from` and `year_to` are those of its date.
    covers_from: int | None = None
    covers_to: int | None = None
    box: Box | None = None
    near: Point | None = None
    sort: Sort = Sort.RELEVANCE
    expand: bool = True
    offset: int = 0
    limit: int = 20
    # Leaves out the facets, and all of a hit but its title and year.
    is_brief: bool = False
    # The reader's, best first, for titles and labels.
    languages: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        parameters: Iterable[tuple[str, str]],
        languages: Iterable[str] = (),
        facets: Collection[str] | None = None,
    ) -> "Search":
        """Reads a search from URL parameters. Empty ones are ignored.

        Any that it does not know is a filter, unless `facets` is given and lacks its name.
        """
        given = [(name, value) for name, value in parameters if value.strip()]
        last = dict(given)
        names = last.keys() - RESERVED_NAMES if facets is None else facets
        filters = dict.fromkeys((name, value) for name, value in given if name in names)
        near = _point(last["near"]) if "near" in last else None
        sort = choice(Sort, last.get("sort")) or (Sort.DISTANCE if near else Sort.RELEVANCE)
        if sort is Sort.DISTANCE and not near:
            raise UsageError("To sort by distance, give 'near' as latitude,longitude.")
        return cls(
            text=last.get("q", ""),
            filters=tuple(filters)[:_MAX_FILTERS],
            year_from=_year(last, "from"),
            year_to=_year(last, "to"),
            covers_from=_year(last, "covers_from"),
            covers_to=_year(last, "covers_to"),
            box=_box(last["bbox"]) if "bbox" in last else None,
            near=near,
            sort=sort,
            expand=last.get("expand", "").lower() not in ("false", "0", "no", "off"),
            offset=_number(last, "offset", MAX_OFFSET) or 0,
            limit=_number(last, "limit", MAX_LIMIT) or cls.limit,
            languages=tuple(languages),
        )

    def parameters(self) -> list[tuple[str, str]]:
        """Writes the search as the URL parameters that `of` reads."""
        box = self.box and ",".join(map(str, self.box))
        values = {"q": self.text, "from": self.year_from, "to": self.year_to, "bbox": box}
        values |= {
            "covers_from": self.covers_from,
            "covers_to": self.covers_to,
            "near": self.near and f"{self.near.north:.7f},{self.near.east:.7f}",
            "sort": self.sort,
            "expand": self.expand,
            "offset": self.offset,
            "limit": self.limit,
        }
        return [*((n, str(v)) for n, v in values.items() if v is not None), *self.filters]


@dataclass(frozen=True)
class FacetValue:
    """One value of a facet, with its label and the number of results that have it."""

    value: str
    label: str
    count: int


@dataclass(frozen=True, kw_only=True)
class Hit:
    """One record in the results of a search, with what a list shows of it."""

    iri: str
    title: str
    language: str | None = None
    creator: str | None = None
    # The year that it is filed under, which is negative before Christ.
    year: str | None = None
    date: Years | None = None
    type: str | None = None
    thumbnail: str | None = None
    # Each as west, south, east and north.
    places: list[list[float]] = field(default_factory=list)
    # In kilometres, from the search's `near` to the nearest of `places`.
    distance: float | None = None
    snippet: str = ""
    # The start and end of each matching word in `snippet`.
    highlights: list[tuple[int, int]] = field(default_factory=list)
    # Each has the `label` of what the record is indexed with, and the label that `matched`.
    via: list[dict[str, str]] = field(default_factory=list)
    # For a match in an instance: its `language`, and whether it `is_translated`.
    instance: dict[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class Results:
    """One page of a search's hits, with the total and the facet counts of all of them."""

    total: int
    results: list[Hit]
    facets: dict[str, list[FacetValue]]
    # A respelling that finds something, when the text as typed finds nothing.
    suggestion: str | None = None


def _number(parameters: dict[str, str], name: str, most: int) -> int | None:
    if name not in parameters:
        return None
    text = parameters[name].strip()
    if not (text.isdecimal() and len(text) < 10 and int(text) <= most):
        raise UsageError(f"'{name}' must be a whole number from 0 to {most:,}, not '{text}'.")
    return int(text)


def _year(parameters: dict[str, str], name: str) -> int | None:
    if name not in parameters:
        return None
    text = parameters[name].strip()
    if not re.fullmatch(r"-?\d{1,10}", text):
        raise UsageError(
            f"'{name}' must be a year, such as 1850, or -500 for 500 BC, not '{text}'."
        )
    return int(text)


def _point(text: str) -> Point:
    try:
        north, east = map(float, text.split(","))
    except ValueError:
        box = read_place(text)
        north, east = (box.north, box.east) if box and box[:2] == box[2:] else (math.nan, math.nan)
    if not (abs(north) <= 90 and abs(east) <= 180):
        raise UsageError(f"'near' must be latitude,longitude, such as 35.34,25.13, not '{text}'.")
    return Point(north, east)


def _box(text: str) -> Box:
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        west = south = east = north = math.nan
    if not (-90 <= south <= north <= 90 and abs(west) <= 180 and abs(east) <= 180):
        raise UsageError(f"'bbox' must be west,south,east,north in degrees, not '{text}'.")
    return Box(west, south, east, north)


def filter_pairs(filters: Mapping[str, str] | Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Turns filters into (facet, value) pairs. Raises for an empty value or an impossible name."""
    given = filters.items() if isinstance(filters, Mapping) else filters
    pairs = [(_FACET_ALIASES.get(facet, facet), value) for facet, value in given]
    if any(facet in RESERVED_NAMES or not value for facet, value in pairs):
        raise _bad_filter(FACETS)
    return pairs


def check_filters(search: Search, facets: Collection[str]) -> None:
    """Raises unless each of the search's filters is by one of the catalogue's `facets`."""
    if any(name not in facets for name, _ in search.filters):
        raise _bad_filter(facets)


def _bad_filter(facets: Iterable[str]) -> UsageError:
    names = ", ".join(name for name in facets if name not in RESERVED_NAMES)
    return UsageError(f"A filter needs a value, and one of these facets: {names}.")
