"""Tells when the pattern of an EXISTS can be solved alone, and then matched to the outer row.

SPARQL puts the row's values into the pattern first. That is the same as a join if triples or
VALUES have bound each of the row's variables before any other part of the pattern mentions it.
"""

from triplecat.sparql.columnar.algebra import (
    Assignment,
    BasicPattern,
    Constant,
    ExistsTest,
    Expression,
    FunctionCall,
    GroupPart,
    GroupPattern,
    InlineValues,
    OptionalPattern,
    PropertyPath,
    UnionPattern,
    UnsupportedError,
    Variable,
)


def check_joinable(group: GroupPattern, outer: set[str]) -> set[str]:
    """The variables that the group is sure to bind. Its own filters may use any `outer` one."""
    bound: set[str] = set()
    for part in group.parts:
        if isinstance(part, BasicPattern):
            bound |= _mentioned(part)
        elif isinstance(part, InlineValues):
            columns = zip(part.variables, zip(*part.rows, strict=True), strict=True)
            bound |= {name for name, cells in columns if all(cells)}
        elif isinstance(part, UnionPattern):
            bound |= set.intersection(*(_check_branch(each, outer) for each in part.groups))
        elif isinstance(part, OptionalPattern):
            check_joinable(part.group, outer)
        elif isinstance(part, Assignment) and part.variable in outer:
            raise UnsupportedError("an assignment in EXISTS to a variable from outside it")
        _require(_mentioned(part) & outer, bound)
    return bound


def has_path(group: GroupPattern) -> bool:
    """Whether a path is among the group's patterns, at any depth."""
    return any(map(_is_with_path, group.parts))


def _is_with_path(part: GroupPart) -> bool:
    if isinstance(part, BasicPattern):
        return any(isinstance(each.predicate, PropertyPath) for each in part.triples)
    if isinstance(part, UnionPattern):
        return any(map(has_path, part.groups))
    return isinstance(part, OptionalPattern) and has_path(part.group)


def _check_branch(group: GroupPattern, outer: set[str]) -> set[str]:
    bound = check_joinable(group, outer)
    _require(_mentioned(group) & outer, bound)
    return bound


def _require(names: set[str], bound: set[str]) -> None:
    if not names <= bound:
        raise UnsupportedError("EXISTS that uses a variable from outside before it matches it")


def _mentioned(item: GroupPattern | GroupPart | Expression) -> set[str]:
    """Every variable that is written in it."""
    inner: list[GroupPattern | GroupPart | Expression]
    match item:
        case Variable():
            return {item.name}
        case InlineValues():
            return set(item.variables)
        case BasicPattern():
            inner = [term for each in item.triples for term in each if isinstance(term, Variable)]
        case GroupPattern():
            inner = [*item.parts, *item.filters]
        case UnionPattern():
            inner = [*item.groups]
        case OptionalPattern() | ExistsTest():
            inner = [item.group]
        case Assignment():
            inner = [item.expression, Variable(item.variable)]
        case FunctionCall():
            inner = [*item.arguments]
        case Constant():
            inner = []
        case _:
            raise UnsupportedError("EXISTS with MINUS or a subquery")
    return set[str]().union(*map(_mentioned, inner))
