"""Compiles expressions over the columns of one or more relations."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from triplecat.sparql.columnar.algebra import (
    AggregateCall,
    Constant,
    ExistsTest,
    Expression,
    FunctionCall,
    GroupPattern,
    UnsupportedError,
    Variable,
)
from triplecat.sparql.columnar.functions import FUNCTIONS, fixed_count
from triplecat.sparql.columnar.operands import UNBOUND, Operand
from triplecat.sparql.columnar.operators import equal, floor_of_quotient, truth_value
from triplecat.sparql.columnar.relations import Relation, SqlBuilder
from triplecat.sparql.columnar.terms import INTEGER

# An operand's SQL is repeated wherever it is used, so nested calls grow quickly.
_LONGEST_SQL = 100_000


class RowSource:
    """A relation under an alias. It notes whose text the expressions ask for."""

    def __init__(self, builder: SqlBuilder, relation: Relation) -> None:
        self._builder = builder
        self._relation = relation
        self._texts: set[str] = set()
        self.bindings = relation.bindings
        self.alias = builder.alias()

    def operand(self, name: str) -> Operand:
        binding = self.bindings[name]

        def column(part: str) -> str:
            if part != "id":
                self._texts.add(name)
            return f"{self.alias}.{self._builder.column(name, part)}"

        number = (lambda: column("id")) if binding.has_id else None
        return Operand(binding.kinds, lambda: column("tag"), lambda: column("value"), number)

    def relation(self) -> Relation:
        """The relation with every column that has been asked for. Call it last."""
        return self._builder.with_text(self._relation, self._texts)


class ExpressionCompiler:
    """Compiles expressions whose variables are those of some row sources, the outermost first."""

    def __init__(
        self,
        builder: SqlBuilder,
        sources: Sequence[RowSource],
        exists: Callable[[GroupPattern, "ExpressionCompiler"], str],
    ) -> None:
        self._builder = builder
        self.sources = sources
        self._exists = exists

    def condition(self, expression: Expression) -> str:
        """SQL for a filter, in which an error counts as false."""
        if isinstance(expression, FunctionCall):
            name, arguments = expression.name, expression.arguments
            if name in ("&&", "||"):
                operator = " AND " if name == "&&" else " OR "
                return f"({operator.join(map(self.condition, arguments))})"
            if name in ("=", "IN") and len(arguments) > 1:
                first, *others = map(self.operand, arguments)
                return f"({' OR '.join(equal(first, each, in_filter=True) for each in others)})"
        return self.operand(expression).truth()

    def operand(self, expression: Expression) -> Operand:
        if isinstance(expression, Variable):
            return self._variable(expression.name)
        if isinstance(expression, Constant):
            return self._constant(expression)
        if isinstance(expression, ExistsTest):
            return truth_value(self._exists(expression.group, self))
        if isinstance(expression, AggregateCall):
            raise UnsupportedError("an aggregate in an unusual place")
        result = self._call(expression)
        if len(result.value) + len(result.tag) > _LONGEST_SQL:
            raise UnsupportedError("a deeply nested expression")
        return result

    def _variable(self, name: str) -> Operand:
        holders = [source for source in self.sources if name in source.bindings]
        certain = [source for source in holders if source.bindings[name].is_certain]
        if len(holders) > 1 and not certain:
            return FUNCTIONS["COALESCE"](*(source.operand(name) for source in holders))
        # The innermost is likeliest to have the text at hand.
        return (certain or holders)[-1].operand(name) if holders else UNBOUND

    def _constant(self, constant: Constant) -> Operand:
        builder, (tag, value) = self._builder, constant.term
        operand = Operand(
            frozenset(tag[0]),
            lambda: builder.parameter(tag),
            lambda: builder.parameter(value),
            constant=constant,
            get_id=lambda: builder.id_of(constant),
        )
        return replace(operand, native=builder.parameter(int(value))) if tag == INTEGER else operand

    def _call(self, call: FunctionCall) -> Operand:
        name, arguments = call.name, call.arguments
        floored = arguments[0] if name == "FLOOR" else None
        if isinstance(floored, FunctionCall) and _is_division_by_constant(floored):
            dividend, divisor = map(self.operand, floored.arguments)
            return floor_of_quotient(dividend, fixed_count(divisor))
        if name in ("IN", "NOT IN") and len(arguments) > 1:
            first, *others = map(self.operand, arguments)
            found = " OR ".join(equal(first, other) for other in others)
            return truth_value(found if name == "IN" else f"NOT ({found})")
        if name not in FUNCTIONS:
            raise UnsupportedError(f"the function {name}")
        try:
            return FUNCTIONS[name](*map(self.operand, arguments))
        except TypeError:
            raise UnsupportedError(f"{name} with that number of arguments") from None


def _is_division_by_constant(call: FunctionCall) -> bool:
    return call.name == "/" and isinstance(call.arguments[1], Constant)


def substituted(
    expression: Expression, replacements: Mapping[Expression, Expression]
) -> Expression:
    """The expression with some of its parts replaced, outside any EXISTS."""
    if expression in replacements:
        return replacements[expression]
    if not isinstance(expression, FunctionCall):
        return expression
    arguments = tuple(substituted(each, replacements) for each in expression.arguments)
    return FunctionCall(expression.name, arguments)


def aggregates_in(expression: Expression) -> list[AggregateCall]:
    if isinstance(expression, FunctionCall):
        return [found for each in expression.arguments for found in aggregates_in(each)]
    return [expression] if isinstance(expression, AggregateCall) else []
