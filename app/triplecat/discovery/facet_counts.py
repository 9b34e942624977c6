"""Counts the matching records by each facet, exactly."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from tantivy import Query

from triplecat.discovery.index import Snapshot
from triplecat.discovery.query_builder import all_of
from triplecat.discovery.schemas import branch_field, counted_field
from triplecat.discovery.time_spans import DECADE_COUNTS, year_facet
from triplecat.model.search import FacetValue, Search

SHOWN = 12

_threads = ThreadPoolExecutor(4)

# By a facet's name, its commonest values with their counts.
_Values = dict[str, list[tuple[str, int]]]


class FacetCounts(NamedTuple):
    """How many records of one search have each facet's commonest values, and each period."""

    values: _Values
    periods: list[FacetValue]


def count_facets(snapshot: Snapshot, query: Query, search: Search) -> FacetCounts:
    """Counts the records that match `query`, which is that of `search`.

    A hierarchical facet lists its top concepts, or those directly below the chosen one.
    """
    facets = snapshot.layout.facets
    slow = {name: counted_field(f) for name, f in facets.items() if f.has_many_values}
    quick = {name: counted_field(f) for name, f in facets.items() if not f.has_many_values}
    pending = _threads.submit(_aggregate, snapshot, query, slow, DECADE_COUNTS)
    values, _ = _aggregate(snapshot, query, quick, {})
    slow_values, decades = pending.result()
    values |= slow_values
    for name, concept in dict(search.filters).items():
        if facets[name].is_hierarchical:
            field = branch_field(facets[name])
            below = snapshot.records.terms_with_prefix(field, f"{concept} ", query, 4 * SHOWN)
            values[name] = [(branch.partition(" ")[2], count) for branch, count in below]
    in_order = {name: values[name] for name in facets}
    return FacetCounts(in_order, year_facet(decades, search.year_from, SHOWN))


def labelled(counts: FacetCounts, label: Callable[[str, str], str]) -> dict[str, list[FacetValue]]:
    """Gives each counted value its label, and adds the periods under `year`."""
    facets = {
        name: [FacetValue(value, label(name, value), count) for value, count in values]
        for name, values in counts.values.items()
    }
    return facets | {"year": counts.periods}


def _aggregate(
    snapshot: Snapshot, query: Query, fields: dict[str, str], others: dict[str, Any]
) -> tuple[_Values, dict[str, Any]]:
    """Counts the values of `fields` and runs the `others` aggregations, in one pass."""
    requests = {field: {"terms": {"field": field, "size": SHOWN}} for field in fields.values()}
    answers = snapshot.records.aggregate(query, requests | others)
    return {n: _exact(snapshot, query, f, answers[f]) for n, f in fields.items()}, answers


def _exact(
    snapshot: Snapshot, query: Query, field: str, answer: dict[str, Any]
) -> list[tuple[str, int]]:
    counts = {bucket["key"]: bucket["doc_count"] for bucket in answer["buckets"]}
    # Each segment reports only its commonest values, so a sum of them may fall short.
    if answer.get("doc_count_error_upper_bound"):
        for value in counts:
            having = all_of(
                [query, Query.term_query(snapshot.layout.schema, field, value, "basic")]
            )
            # Ordered by a field, the matches are not scored.
            counts[value] = snapshot.records.search(having, 1, True, "position").count  # type: ignore[attr-defined]
    return sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))
