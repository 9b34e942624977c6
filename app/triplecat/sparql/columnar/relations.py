"""Sets of solutions as SQL, and the joins between them.

A variable has up to three columns: the `id` of a stored term, and its `tag` and `value`. Column
names are numbered, and terms are parameters, so no text of a query is ever in the SQL.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Protocol

from triplecat.sparql.columnar.algebra import Constant, UnsupportedError
from triplecat.sparql.columnar.terms import Kinds


class TripleTables(Protocol):
    """The tables that a query is compiled for."""

    # SQL for the rows (p, s, o, tag, value), and for the rows (id, tag, value).
    triples: str
    terms: str

    def id_of(self, constant: Constant) -> int | None:
        """The id of a term that has ever been stored."""

    def kinds_of(self, predicate: int | None) -> Kinds:
        """The kinds of term that a predicate has as values, or that any has."""

    def is_node(self, constant: Constant) -> bool:
        """Whether it is the subject or the object of some triple."""


@dataclass(frozen=True)
class Binding:
    """What a relation has of one variable."""

    kinds: Kinds
    has_id: bool
    has_text: bool
    # It is bound in every row.
    is_certain: bool = True


@dataclass(frozen=True)
class Relation:
    """A SELECT statement whose rows are solutions."""

    sql: str
    bindings: dict[str, Binding]


UNIT = Relation("SELECT TRUE AS unit", {})


class SqlBuilder:
    """Names the columns and collects the parameters of one query, and combines its relations."""

    def __init__(self, tables: TripleTables) -> None:
        self.tables = tables
        self.parameters: dict[str, object] = {}
        self._slots: dict[str, int] = {}
        self._numbers = count()

    def parameter(self, value: str | int) -> str:
        name = f"p{len(self.parameters)}"
        self.parameters[name] = value
        return f"${name}::{'VARCHAR' if isinstance(value, str) else 'BIGINT'}"

    def id_of(self, constant: Constant) -> str:
        """SQL for a term's id. No stored term has the id -1."""
        number = self.tables.id_of(constant)
        return str(-1 if number is None else number)

    def alias(self) -> str:
        return f"t{next(self._numbers)}"

    def fresh_variable(self) -> str:
        return f"_:fresh{next(self._numbers)}"

    def column(self, variable: str, part: str) -> str:
        return f"v{self._slots.setdefault(variable, len(self._slots))}_{part}"

    def columns(self, variable: str, binding: Binding) -> list[str]:
        parts = (["id"] if binding.has_id else []) + (["tag", "value"] if binding.has_text else [])
        return [self.column(variable, part) for part in parts]

    def identity(self, variable: str, binding: Binding) -> list[str]:
        """The fewest columns that tell one term from another."""
        return self.columns(variable, replace(binding, has_text=not binding.has_id))

    def with_text(self, relation: Relation, variables: Iterable[str]) -> Relation:
        """The relation with the tags and values of these variables, looked up where needed."""
        bindings = dict(relation.bindings)
        selected, joins = ["r.*"], []
        for name in sorted(bindings.keys() & set(variables)):
            if bindings[name].has_text:
                continue
            term = self.alias()
            selected += [f"{term}.{part} AS {self.column(name, part)}" for part in ("tag", "value")]
            joins.append(
                f"{'' if bindings[name].is_certain else 'LEFT'} JOIN {self.tables.terms} {term} "
                f"ON {term}.id = r.{self.column(name, 'id')}"
            )
            bindings[name] = replace(bindings[name], has_text=True)
        if not joins:
            return relation
        sql = f"SELECT {', '.join(selected)} FROM ({relation.sql}) r {' '.join(joins)}"
        return Relation(sql, bindings)

    def comparable(self, relations: Sequence[Relation]) -> list[Relation]:
        """The relations, with text for each variable of which one of them has no id."""
        computed = {n for each in relations for n, b in each.bindings.items() if not b.has_id}
        return [self.with_text(each, computed) for each in relations]

    def compatible(self, left: Relation, right: Relation, aliases: tuple[str, str]) -> str:
        """The condition under which rows of two comparable relations agree."""
        conditions = ["TRUE"]
        shared = left.bindings.keys() & right.bindings.keys()
        certain = [
            n for n in shared if left.bindings[n].is_certain and right.bindings[n].is_certain
        ]
        if shared and not certain:
            raise UnsupportedError("a join on nothing but variables that may be unbound")
        for name in sorted(shared):
            columns = self.identity(name, _common(left.bindings[name], right.bindings[name]))
            equal = " AND ".join(f"{aliases[0]}.{c} = {aliases[1]}.{c}" for c in columns)
            unbound = " OR ".join(f"{alias}.{columns[0]} IS NULL" for alias in aliases)
            conditions.append(equal if name in certain else f"({equal} OR {unbound})")
        return " AND ".join(conditions)

    def join(self, left: Relation, right: Relation) -> Relation:
        if left is UNIT or right is UNIT:
            return right if left is UNIT else left
        return self.joined(left, right, ("l", "r"), "TRUE", is_optional=False)

    def joined(
        self,
        left: Relation,
        right: Relation,
        aliases: tuple[str, str],
        condition: str,
        *,
        is_optional: bool,
    ) -> Relation:
        """Joins two relations, where `condition` holds too. `is_optional` keeps every left row."""
        left, right = self.comparable([left, right])
        selected, bindings = ["TRUE AS unit"], {}
        for name in {**left.bindings, **right.bindings}:
            one, two = left.bindings.get(name), right.bindings.get(name)
            if two and is_optional:
                two = replace(two, is_certain=False)
            bindings[name], sources = _merged(one, two)
            for column in self.columns(name, bindings[name]):
                values = ", ".join(f"{aliases[side]}.{column}" for side in sources)
                selected.append(f"{f'coalesce({values})' if sources[1:] else values} AS {column}")
        sql = (
            f"SELECT {', '.join(selected)} FROM ({left.sql}) {aliases[0]} "
            f"{'LEFT' if is_optional else ''} JOIN ({right.sql}) {aliases[1]} "
            f"ON {self.compatible(left, right, aliases)} AND {condition}"
        )
        return Relation(sql, bindings)

    def minus(self, left: Relation, right: Relation) -> Relation:
        if left.bindings.keys().isdisjoint(right.bindings):
            return left
        left, right = self.comparable([left, right])
        condition = self.compatible(left, right, ("l", "r"))
        sql = f"SELECT l.* FROM ({left.sql}) l ANTI JOIN ({right.sql}) r ON {condition}"
        return Relation(sql, left.bindings)

    def union(self, relations: Sequence[Relation]) -> Relation:
        if len(relations) == 1:
            return relations[0]
        relations = self.comparable(relations)
        bindings: dict[str, Binding] = {}
        for relation in relations:
            for name, binding in relation.bindings.items():
                bindings[name] = _common(bindings.get(name, binding), binding)
        for name, binding in bindings.items():
            if any(name not in relation.bindings for relation in relations):
                bindings[name] = replace(binding, is_certain=False)
        selects = []
        for relation in relations:
            selected = ["TRUE AS unit"] + [
                column if name in relation.bindings else f"NULL AS {column}"
                for name, binding in bindings.items()
                for column in self.columns(name, binding)
            ]
            selects.append(f"SELECT {', '.join(selected)} FROM ({relation.sql})")
        return Relation(" UNION ALL ".join(selects), bindings)


def _common(one: Binding, two: Binding) -> Binding:
    """What is known of a variable that may come from either."""
    return Binding(
        one.kinds | two.kinds,
        one.has_id and two.has_id,
        one.has_text and two.has_text,
        one.is_certain and two.is_certain,
    )


def _merged(one: Binding | None, two: Binding | None) -> tuple[Binding, tuple[int, ...]]:
    """A variable after a join, and the sides that give its columns."""
    certain = [(b, side) for side, b in enumerate((one, two)) if b and b.is_certain]
    if one and two and not certain:
        return _common(one, two), (0, 1)
    candidates = certain or [(b, side) for side, b in enumerate((one, two)) if b]
    binding, side = max(candidates, key=lambda entry: (entry[0].has_id, entry[0].has_text))
    return binding, (side,)
