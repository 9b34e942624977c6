"""Counts the matching records by each facet, exactly."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from tantivy import Query, Searcher

from triplecat.discovery.query_builder import all_of
from triplecat.discovery.schemas import RECORDS, branch_field, counted_field
from triplecat.model.facets import FACETS
from triplecat.model.search import FacetValue

SHOWN = 12

_DECADES = {"histogram": {"field": "year", "interval": 10, "min_doc_count": 1}}
_threads = ThreadPoolExecutor(4)

# By a facet's name, its commonest values with their counts.
_Values = dict[str, list[tuple[str, int]]]


class FacetCounts(NamedTuple):
    """How many records of one search have each facet's commonest values, and each decade."""

    values: _Values
    decades: list[dict[str, Any]]


def count_facets(searcher: Searcher, query: Query, chosen: Mapping[str, str]) -> FacetCounts:
    """Counts the records that match `query`. `chosen` has the search's filters.

    A hierarchical facet lists its top concepts, or those directly below the chosen one.
    """
    slow = {name: counted_field(f) for name, f in FACETS.items() if f.has_many_values}
    quick = {name: counted_field(f) for name, f in FACETS.items() if not f.has_many_values}
    pending = _threads.submit(_aggregate, searcher, query, slow, {})
    values, answers = _aggregate(searcher, query, quick, {"year": _DECADES})
    values |= pending.result()[0]
    for name, concept in chosen.items():
        if FACETS[name].is_hierarchical:
            field = branch_field(FACETS[name])
            below = searcher.terms_with_prefix(field, f"{concept} ", query, 4 * SHOWN)
            values[name] = [(branch.partition(" ")[2], count) for branch, count in below]
    return FacetCounts(values, answers["year"]["buckets"])


def labelled(counts: FacetCounts, label: Callable[[str, str], str]) -> dict[str, list[FacetValue]]:
    """Gives each counted value its label, and adds the periods under `year`."""
    facets = {
        name: [FacetValue(value, label(name, value), count) for value, count in counts.values[name]]
        for name in FACETS
    }
    return facets | {"year": _periods(counts.decades)}


def _aggregate(
    searcher: Searcher, query: Query, fields: dict[str, str], others: dict[str, Any]
) -> tuple[_Values, dict[str, Any]]:
    """Counts the values of `fields` and runs the `others` aggregations, in one pass."""
    requests = {name: {"terms": {"field": field, "size": SHOWN}} for name, field in fields.items()}
    answers = searcher.aggregate(query, requests | others)
    return {n: _exact(searcher, query, field, answers[n]) for n, field in fields.items()}, answers


def _exact(
    searcher: Searcher, query: Query, field: str, answer: dict[str, Any]
) -> list[tuple[str, int]]:
    counts = {bucket["key"]: bucket["doc_count"] for bucket in answer["buckets"]}
    # Each segment reports only its commonest values, so a sum of them may fall short.
    if answer.get("doc_count_error_upper_bound"):
        for value in counts:
            having = all_of([query, Query.term_query(RECORDS, field, value, "basic")])
            # Ordered by a field, the matches are not scored.
            counts[value] = searcher.search(having, 1, True, "position").count  # type: ignore[attr-defined]
    return sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))


def _periods(decades: list[dict[str, Any]]) -> list[FacetValue]:
    """Groups the years into decades, or into longer periods if need be. A value is `FROM/TO`."""
    for length in (10, 50, 100, 1000):
        counts: dict[int, int] = {}
        for decade in decades:
            start = int(decade["key"]) // length * length
            counts[start] = counts.get(start, 0) + decade["doc_count"]
        if len(counts) <= SHOWN:
            break
    spans = ((start, start + length - 1, count) for start, count in counts.items())
    return [FacetValue(f"{start}/{end}", f"{start}–{end}", count) for start, end, count in spans]
