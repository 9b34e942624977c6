"""Reads W3CDTF dates and DCMI's Period, Point and Box, which the shapes check for form."""

import re
from calendar import monthrange
from datetime import UTC, datetime
from typing import NamedTuple

_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d)(T.+)?)?)?", re.ASCII)
_YEAR = re.compile(r"(?<![\d-])\d{4}(?!\d)", re.ASCII)


class Span(NamedTuple):
    """A stretch of time, from its first moment to its last. An open end is None."""

    start: datetime | None
    end: datetime | None


class Box(NamedTuple):
    """An area between two meridians and two parallels, in degrees. A point has no extent."""

    west: float
    south: float
    east: float
    north: float

    def without_wrapping(self) -> list["Box"]:
        """Splits the box in two if it crosses the 180th meridian."""
        if self.west <= self.east:
            return [self]
        return [self._replace(east=180.0), self._replace(west=-180.0)]


def box_of(text: str) -> Box | None:
    """Reads the area of a DCMI Point or Box that is given in degrees."""
    parts = components(text)
    if "projection" in parts or "degrees" not in parts.get("units", "degrees"):
        return None
    names = ("east", "north") * 2 if "north" in parts else [f"{side}limit" for side in Box._fields]
    try:
        box = Box(*(float(parts[name]) for name in names))
    except (KeyError, ValueError):
        return None
    is_on_earth = -90 <= box.south <= box.north <= 90 and max(abs(box.west), abs(box.east)) <= 180
    return box if is_on_earth else None


def components(text: str) -> dict[str, str]:
    """Splits a string such as `start=1929; end=1939` into its named parts."""
    pairs = (part.partition("=") for part in text.split(";"))
    return {name.strip(): value.strip() for name, sign, value in pairs if sign}


def span_of(text: str) -> Span | None:
    """Reads the time that a date, a range written with a slash, or a DCMI Period covers."""
    parts = components(text)
    if "start" in parts or "end" in parts:
        first, last = parts.get("start", ""), parts.get("end", "")
    else:
        first, slash, last = text.partition("/")
        last = last if slash else first
    opening, closing = _date_span(first.strip()), _date_span(last.strip())
    return Span(opening.start, closing.end) if opening.start or closing.end else None


def year_in(text: str) -> str | None:
    """Finds the first four-digit year of the common era."""
    found = _YEAR.search(text)
    return found[0] if found else None


def _date_span(text: str) -> Span:
    if not (found := _DATE.fullmatch(text)):
        return Span(None, None)
    try:
        if found[4]:
            moment = datetime.fromisoformat(text)
            moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
            return Span(moment, moment)
        year, last_month = int(found[1]), int(found[2] or 12)
        last_day = int(found[3] or monthrange(year, last_month)[1])
        return Span(
            datetime(year, int(found[2] or 1), int(found[3] or 1), tzinfo=UTC),
            datetime(year, last_month, last_day, 23, 59, 59, tzinfo=UTC),
        )
    except ValueError:
        return Span(None, None)
