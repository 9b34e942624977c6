"""A search and its results, the same in Python, on the command line and over HTTP."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from triplecat.model.dcmi_syntax import Box
from triplecat.model.errors import UsageError
from triplecat.model.facets import FACETS
from triplecat.model.options import choice

MAX_LIMIT = 1000
MAX_OFFSET = 1_000_000
_MAX_FILTERS = 30


class Sort(StrEnum):
    """The orders in which search results can be listed."""

    RELEVANCE = "relevance"
    TITLE = "title"
    DATE = "date"
    NEWEST = "newest"


@dataclass(frozen=True, kw_only=True)
class Search:
    """What a search asks for: its text, filters, order and page."""

    text: str = ""
    # Each is a facet and a value; a record must have them all.
    filters: tuple[tuple[str, str], ...] = ()
    year_from: int | None = None
    year_to: int | None = None
    box: Box | None = None
    sort: Sort = Sort.RELEVANCE
    expand: bool = True
    offset: int = 0
    limit: int = 20
    # Leaves out the facets, and all of a hit but its title and year.
    is_brief: bool = False
    # The reader's, best first, for titles and labels.
    languages: tuple[str, ...] = ()

    @classmethod
    def of(cls, parameters: Iterable[tuple[str, str]], languages: Iterable[str] = ()) -> "Search":
        """Reads a search from URL parameters. Empty and unknown ones are ignored."""
        given = [(name, value) for name, value in parameters if value.strip()]
        last = dict(given)
        filters = dict.fromkeys((name, value) for name, value in given if name in FACETS)
        return cls(
            text=last.get("q", ""),
            filters=tuple(filters)[:_MAX_FILTERS],
            year_from=_number(last, "from", 9999),
            year_to=_number(last, "to", 9999),
            box=_box(last["bbox"]) if "bbox" in last else None,
            sort=choice(Sort, last.get("sort")) or Sort.RELEVANCE,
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
    year: str | None = None
    type: str | None = None
    thumbnail: str | None = None
    # Each as west, south, east and north.
    places: list[list[float]] = field(default_factory=list)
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


def _box(text: str) -> Box:
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        west = south = east = north = math.nan
    if not (-90 <= south <= north <= 90 and abs(west) <= 180 and abs(east) <= 180):
        raise UsageError(f"'bbox' must be west,south,east,north in degrees, not '{text}'.")
    return Box(west, south, east, north)


def filter_pairs(filters: Mapping[str, str] | Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Turns filters into (facet, value) pairs. Raises for an unknown facet or an empty value."""
    pairs = list(filters.items() if isinstance(filters, Mapping) else filters)
    if any(facet not in FACETS or not value for facet, value in pairs):
        raise UsageError(f"A filter needs a value, and one of these facets: {', '.join(FACETS)}.")
    return pairs
