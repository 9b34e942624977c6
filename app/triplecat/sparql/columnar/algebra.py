"""The parts of a query that the compiler knows."""

from dataclasses import dataclass, field
from typing import NamedTuple

from triplecat.sparql.columnar.terms import TaggedTerm


class UnsupportedError(Exception):
    """The query is outside the subset that DuckDB answers exactly, so Oxigraph answers it."""


class Variable(NamedTuple):
    """A variable, or a blank node of a pattern, whose name starts with `_:`."""

    name: str


class Constant(NamedTuple):
    """A term that the query writes out: as Oxigraph would store it, and tagged."""

    n_triples: str
    term: TaggedTerm


Node = Variable | Constant


@dataclass(frozen=True)
class PropertyPath:
    """A path other than one predicate. Its operator is one of `/ | ^ * + ?`."""

    operator: str
    parts: tuple["PropertyPath | Constant", ...]


class TriplePattern(NamedTuple):
    """One pattern of a basic graph pattern."""

    subject: Node
    predicate: Node | PropertyPath
    object: Node


@dataclass(frozen=True)
class FunctionCall:
    """An operator or a function, by its name in capitals or its IRI."""

    name: str
    arguments: tuple["Expression", ...]


@dataclass(frozen=True)
class ExistsTest:
    """`EXISTS` with its pattern."""

    group: "GroupPattern"


@dataclass(frozen=True)
class AggregateCall:
    """An aggregate. The argument of `COUNT(*)` is None."""

    name: str
    argument: "Expression | None"
    is_distinct: bool
    separator: str


Expression = Node | FunctionCall | ExistsTest | AggregateCall


class BasicPattern(NamedTuple):
    """Triple patterns that are joined."""

    triples: list[TriplePattern]


class OptionalPattern(NamedTuple):
    """`OPTIONAL`."""

    group: "GroupPattern"


class MinusPattern(NamedTuple):
    """`MINUS`."""

    group: "GroupPattern"


class UnionPattern(NamedTuple):
    """Groups with `UNION` between them, or one group in braces."""

    groups: list["GroupPattern"]


class Assignment(NamedTuple):
    """`BIND`, or `(expression AS ?variable)`."""

    expression: Expression
    variable: str


class InlineValues(NamedTuple):
    """`VALUES`. `UNDEF` is None."""

    variables: list[str]
    rows: list[list[Constant | None]]


@dataclass(frozen=True, eq=False)
class GroupPattern:
    """What stands between braces. Its filters apply to all of it."""

    parts: list["GroupPart"] = field(default_factory=list)
    filters: list[Expression] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class SelectClause:
    """A query or a subquery."""

    where: GroupPattern
    # None for `*`.
    projection: list[Assignment] | None
    is_distinct: bool
    group_by: list[Assignment] | None
    having: list[Expression]
    # Each with whether it is descending.
    order_by: list[tuple[Expression, bool]]
    limit: int | None
    offset: int
    values: InlineValues | None


GroupPart = (
    BasicPattern
    | OptionalPattern
    | MinusPattern
    | UnionPattern
    | Assignment
    | InlineValues
    | SelectClause
)
