"""The value of an expression, as SQL.

SQL's NULL stands for an unbound variable and for an error. Its three-valued logic is SPARQL's.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from triplecat.sparql.columnar.algebra import Constant, UnsupportedError
from triplecat.sparql.columnar.terms import (
    BLANK,
    BOOLEAN,
    DATE,
    DATES,
    INSTANT,
    INTEGER,
    IRI,
    LANGUAGE,
    NUMBERS,
    OTHER,
    RESOURCES,
    STRING,
    TEXTS,
    YEAR,
    Kinds,
)

# Ends the query when a row is beyond the subset. Oxigraph then answers.
GIVE_UP = "error('a value of a type that is not covered')"
NUMBER_TYPE = "DECIMAL(38, 18)"


@dataclass(frozen=True)
class Operand:
    """A term in SQL. `value` is NULL if there is none, and `tag` may then be anything."""

    kinds: Kinds
    # They are functions, since a variable's text may cost a join, and a constant's id a look-up.
    get_tag: Callable[[], str]
    get_value: Callable[[], str]
    get_id: Callable[[], str] | None = None
    constant: Constant | None = None
    # The same as SQL's own boolean or integer, where that is known.
    native: str | None = None

    @classmethod
    def of(cls, kinds: Collection[str], tag: str, value: str) -> "Operand":
        return cls(frozenset(kinds), lambda: tag, lambda: value)

    @classmethod
    def tagged(cls, tag: str, value: str) -> "Operand":
        return cls.of(tag, f"'{tag}'", value)

    @classmethod
    def natively(cls, tag: str, sql: str) -> "Operand":
        """A boolean or an integer."""
        text = f"CAST({sql} AS VARCHAR)"
        return cls(frozenset(tag), lambda: f"'{tag}'", lambda: text, native=f"({sql})")

    @property
    def tag(self) -> str:
        is_fixed = len(self.kinds) == 1 and self.kinds.isdisjoint((LANGUAGE, OTHER))
        return f"'{min(self.kinds)}'" if is_fixed else self.get_tag()

    @property
    def value(self) -> str:
        return self.get_value()

    @property
    def id(self) -> str | None:
        return self.get_id() if self.get_id else None

    @property
    def is_bound(self) -> str:
        if self.constant:
            return "TRUE"
        return f"({self.id or self.native or self.value} IS NOT NULL)"

    def is_of(self, kinds: Collection[str]) -> str:
        """Whether it is of one of these kinds, given that it has a value."""
        if self.kinds.isdisjoint(kinds):
            return "FALSE"
        if self.kinds <= set(kinds):
            return "TRUE"
        tests = (f"starts_with({self.tag}, '{kind}')" for kind in sorted(self.kinds & set(kinds)))
        return f"({' OR '.join(tests)})"

    def text(self, kinds: Collection[str], uncovered: Collection[str] = ()) -> str:
        """Its value if it is of one of `kinds`, and else an error. It gives up on `uncovered`."""
        cases = ((self.is_of(kinds), self.value), (self.is_of(uncovered), self.giving_up()))
        return choice(*cases, otherwise="NULL::VARCHAR")

    def giving_up(self) -> str:
        return f"CASE WHEN {self.is_bound} THEN {GIVE_UP} END"

    def number(self) -> str:
        """Its value as a number. `OTHER` may be a double."""
        if self.native and self.kinds == {INTEGER}:
            return self.native
        kind = "BIGINT" if self.kinds & NUMBERS == {INTEGER} else NUMBER_TYPE
        return f"CAST({self.text(NUMBERS, OTHER)} AS {kind})"

    def truth(self) -> str:
        """Its effective boolean value."""
        if self.native and self.kinds == {BOOLEAN}:
            return self.native
        return choice(
            (self.is_of(BOOLEAN), f"({self.value} = 'true')"),
            (self.is_of(STRING), f"({self.value} != '')"),
            (self.is_of(NUMBERS), f"({self.value} != '0')"),
            (self.is_of((OTHER, LANGUAGE)), f"CAST({self.giving_up()} AS BOOLEAN)"),
            otherwise="NULL::BOOLEAN",
        )

    def sort_keys(self) -> list[str]:
        """What orders it as Oxigraph does, with NULL first."""
        literals, keys = self.kinds - RESOURCES, []
        if len(self.kinds & RESOURCES) + bool(literals) > 1:
            rank = choice((self.is_of(BLANK), "1"), (self.is_of(IRI), "2"), otherwise="3")
            keys.append(f"CASE WHEN {self.is_bound} THEN {rank} END")
        if literals and literals <= NUMBERS:
            return [*keys, self.number(), *([self.text(RESOURCES)] if keys else [])]
        if not literals <= TEXTS | DATES | {BOOLEAN}:
            raise UnsupportedError("an order of numbers among other values, or of rare datatypes")
        keys.append(self.value)
        if LANGUAGE in literals or len(literals) > 1:
            # Equal texts are in the order of their datatypes' IRIs, and then of their languages.
            others = ((BOOLEAN, "M"), (DATE, "N"), (INSTANT, "O"), (YEAR, "P"))
            tag = choice(
                *((self.is_of(kind), f"'{to}'") for kind, to in others), otherwise=self.tag
            )
            keys.append(f"CASE WHEN {self.is_bound} THEN {tag} END")
        return keys


UNBOUND = Operand.of((), "NULL::VARCHAR", "NULL::VARCHAR")


def choice(*cases: tuple[str, str], otherwise: str) -> str:
    """A CASE expression, without the branches that are known not to be taken."""
    branches = []
    for condition, result in cases:
        if condition == "TRUE":
            otherwise = result
            break
        if condition != "FALSE":
            branches.append(f"WHEN {condition} THEN {result}")
    return f"CASE {' '.join(branches)} ELSE {otherwise} END" if branches else otherwise


def both(*conditions: str) -> str:
    """A conjunction, which is plainly TRUE or FALSE where that is known."""
    if "FALSE" in conditions:
        return "FALSE"
    unknown = [condition for condition in conditions if condition != "TRUE"]
    return f"({' AND '.join(unknown)})" if unknown else "TRUE"
