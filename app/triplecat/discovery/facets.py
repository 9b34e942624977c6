"""Counts the matching records by each facet, exactly."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from tantivy import Query, Searcher

from triplecat.discovery.query_builder import all_of
from triplecat.discovery.schemas import RECORDS, facet_field
from triplecat.model.search import FACETS, FacetValue

SHOWN = 12

_beside = ThreadPoolExecutor(4)


# Each facet's values with their counts, and the decades.
Counts = tuple[dict[str, list[tuple[str, int]]], list[dict[str, Any]]]


def counts_of(searcher: Searcher, query: Query, subject: str | None) -> Counts:
    """The subjects are the top ones, or with `subject` chosen, those directly below it."""
    fields = {name: facet_field(name) for name in FACETS} | {"subject": "top_subject"}
    # Creators are many, and counting them exactly takes about as long as all the rest.
    creators = _beside.submit(_counted, searcher, query, {"creator": fields.pop("creator")}, {})
    years = {"year": {"histogram": {"field": "year", "interval": 10, "min_doc_count": 1}}}
    counts, answers = _counted(searcher, query, fields, years)
    if subject:
        below = searcher.terms_with_prefix("branch", f"{subject} ", query, 4 * SHOWN)
        counts["subject"] = [(branch.partition(" ")[2], count) for branch, count in below]
    return counts | creators.result()[0], answers["year"]["buckets"]


def labelled(counts: Counts, label: Callable[[str, str], str]) -> dict[str, list[FacetValue]]:
    values, decades = counts
    facets = {name: [FacetValue(v, label(name, v), n) for v, n in values[name]] for name in FACETS}
    return facets | {"year": _periods(decades)}


def _counted(
    searcher: Searcher, query: Query, fields: dict[str, str], others: dict[str, Any]
) -> tuple[dict[str, list[tuple[str, int]]], dict[str, Any]]:
    requests = {name: {"terms": {"field": field, "size": SHOWN}} for name, field in fields.items()}
    answers = searcher.aggregate(query, requests | others)
    return {n: _exact(searcher, query, field, answers[n]) for n, field in fields.items()}, answers


def _exact(
    searcher: Searcher, query: Query, field: str, answer: dict[str, Any]
) -> list[tuple[str, int]]:
    counts = {bucket["key"]: bucket["doc_count"] for bucket in answer["buckets"]}
    # Each segment reports only its commonest values, so a sum of them may fall short.
    for value in counts if answer.get("doc_count_error_upper_bound") else ():
        having = all_of([query, Query.term_query(RECORDS, field, value, "basic")])
        # Ordered by a field, the matches are not scored.
        counts[value] = searcher.search(having, 1, True, "position").count  # type: ignore[attr-defined]
    return sorted(counts.items(), key=lambda entry: (-entry[1], entry[0]))


def _periods(decades: list[dict[str, Any]]) -> list[FacetValue]:
    """Decades, or longer periods where those would be too many. A value is `FROM/TO`."""
    for length in (10, 50, 100, 1000):
        counts: dict[int, int] = {}
        for decade in decades:
            start = int(decade["key"]) // length * length
            counts[start] = counts.get(start, 0) + decade["doc_count"]
        if len(counts) <= SHOWN:
            break
    spans = ((start, start + length - 1, count) for start, count in counts.items())
    return [FacetValue(f"{start}/{end}", f"{start}–{end}", count) for start, end, count in spans]
