"""Leaves to Oxigraph a query that relies on the order of a subquery.

SPARQL does not promise that order, but Oxigraph keeps it, and people count on that.
"""

from collections.abc import Iterator

from triplecat.sparql.columnar.algebra import (
    GroupPattern,
    MinusPattern,
    OptionalPattern,
    SelectClause,
    UnionPattern,
    UnsupportedError,
)
from triplecat.sparql.columnar.expressions import aggregates_in

_BY_ORDER = ("GROUPCONCAT", "SAMPLE")


def check_order_unused(query: SelectClause, *, is_order_seen: bool) -> None:
    """`is_order_seen` says that the order of this query's own rows shows in the answer."""
    expressions = [*(e for e, _ in query.projection or ()), *query.having]
    calls = [call for each in expressions for call in aggregates_in(each)]
    is_gathered = any(call.name in _BY_ORDER for call in calls)
    is_reordered = bool(query.order_by or query.group_by or calls)
    is_sliced = query.limit is not None or query.offset > 0
    is_passed_on = (is_order_seen or is_sliced) and not is_reordered
    for subquery in _subqueries(query.where):
        # The best few of something, to which labels are joined, are worth DuckDB's speed.
        is_top = subquery.limit is not None and not is_sliced
        if subquery.order_by and (is_gathered or (is_passed_on and not is_top)):
            raise UnsupportedError("a subquery whose order Oxigraph would pass on")
        check_order_unused(subquery, is_order_seen=is_gathered or is_passed_on)


def _subqueries(group: GroupPattern) -> Iterator[SelectClause]:
    for part in group.parts:
        if isinstance(part, SelectClause):
            yield part
        elif isinstance(part, OptionalPattern | MinusPattern):
            yield from _subqueries(part.group)
        elif isinstance(part, UnionPattern):
            for each in part.groups:
                yield from _subqueries(each)
