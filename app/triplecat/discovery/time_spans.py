"""How a record's date and the periods that it covers are indexed, matched and counted."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from tantivy import FieldType, Occur, Query

from triplecat.discovery.schemas import PERIOD_SLOTS, RECORDS
from triplecat.model.dates import DateSpan
from triplecat.model.dates.years import Years
from triplecat.model.search import MAX_YEAR, FacetValue

# "After 1900" says roughly when. Left open, it would be found by a search for any later time.
_OPEN_END_YEARS = 100
_MAX_DAY_KEY = (MAX_YEAR + 1) * 10_000
_PERIOD_LENGTHS = (10, 50, 100, 500, *(10**power for power in range(3, 11)))

# The aggregations from which `year_facet` is made.
DECADE_COUNTS = {
    field: {"histogram": {"field": field, "interval": 10, "min_doc_count": 1}}
    for field in ("year", "first_year", "last_year")
}


@lru_cache(2**16)
def date_fields(span: DateSpan | None) -> dict[str, list[int]]:
    """Makes the fields for a record's date. Records without one come last in either order."""
    if not span:
        return {"earliest": [_MAX_DAY_KEY + 1], "latest": [-_MAX_DAY_KEY - 1]}
    filed = span.filing_day
    if abs(filed.year) > MAX_YEAR:
        return date_fields(None)
    first = filed.year if span.first else filed.year - _OPEN_END_YEARS
    last = min(span.last.year, MAX_YEAR) if span.last else filed.year + _OPEN_END_YEARS
    day = [filed.key]
    return {
        "year": [filed.year],
        "first_year": [first],
        "last_year": [last],
        "earliest": day,
        "latest": day,
    }


def period_fields(periods: Iterable[DateSpan]) -> dict[str, list[int]]:
    """Makes the fields for the periods covered. If they are too many, the last are joined."""
    limits = sorted(
        {
            (
                _within(span.first.year) if span.first else -MAX_YEAR,
                _within(span.last.year) if span.last else MAX_YEAR,
            )
            for span in periods
        }
    )
    if rest := limits[PERIOD_SLOTS - 1 :]:
        limits[PERIOD_SLOTS - 1 :] = [(rest[0][0], max(last for _, last in rest))]
    fields: dict[str, list[int]] = {}
    for slot, (first, last) in enumerate(limits):
        fields |= {f"first_covered{slot}": [first], f"last_covered{slot}": [last]}
    return fields


def dated_within(first: int | None, last: int | None) -> Query:
    """Matches the records whose date overlaps these years."""
    return _overlapping("year", first, last)


def covering(first: int | None, last: int | None) -> Query:
    """Matches the records that cover a period which overlaps these years."""
    slots = (_overlapping(f"covered{slot}", first, last) for slot in range(PERIOD_SLOTS))
    return Query.boolean_query([(Occur.Should, query) for query in slots])


def year_facet(counts: dict[str, Any], year_from: int | None, most: int) -> list[FacetValue]:
    """Lists the decades, or longer periods, in which records are filed. A value is `FROM/TO`.

    Each counts the records that overlap it, which are those that choosing it finds.
    """
    filed, starting, ending = (
        {int(bucket["key"]): bucket["doc_count"] for bucket in counts[field]["buckets"]}
        for field in DECADE_COUNTS
    )
    floor = -MAX_YEAR if year_from is None else year_from
    for length in _PERIOD_LENGTHS:
        starts = sorted({max(decade, floor) // length * length for decade in filed})
        if len(starts) <= most:
            break
    periods = []
    for first in starts:
        last = first + length - 1
        begun = sum(count for decade, count in starting.items() if decade <= last)
        over = sum(count for decade, count in ending.items() if decade < first)
        periods.append(FacetValue(f"{first}/{last}", Years(first, last).label(), begun - over))
    return periods


def _overlapping(name: str, first: int | None, last: int | None) -> Query:
    if first is not None and last is not None and first > last:
        return Query.empty_query()
    bounds = {f"last_{name}": (first, None), f"first_{name}": (None, last)}
    ranges = (
        Query.range_query(RECORDS, field, FieldType.Integer, low, high)
        for field, (low, high) in bounds.items()
        if (low, high) != (None, None)
    )
    return Query.boolean_query([(Occur.Must, query) for query in ranges])


def _within(year: int) -> int:
    return max(-MAX_YEAR, min(year, MAX_YEAR))
