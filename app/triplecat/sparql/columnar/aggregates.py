"""Compiles the aggregates of a grouped query."""

from triplecat.sparql.columnar.algebra import AggregateCall, UnsupportedError, Variable
from triplecat.sparql.columnar.expressions import RowSource
from triplecat.sparql.columnar.operands import GIVE_UP, Operand
from triplecat.sparql.columnar.operators import checked_number, quotient
from triplecat.sparql.columnar.relations import SqlBuilder
from triplecat.sparql.columnar.terms import INTEGER, LITERALS, STRING, TEXTS


def compile_aggregate(
    builder: SqlBuilder, call: AggregateCall, argument: Operand | None
) -> Operand:
    """The aggregate of `argument`, which is None for `COUNT(*)`."""
    distinct = "DISTINCT " if call.is_distinct else ""
    if argument is None:
        return Operand.natively(INTEGER, "count(*)")
    if call.name == "COUNT":
        # A tag has no space in it.
        term = argument.id if argument.id and not argument.constant else None
        term = term or f"{argument.tag} || ' ' || {argument.value}"
        count = f"count({distinct}{term})"
        # Oxigraph passes over an unbound variable, but not over an error.
        if not isinstance(call.argument, Variable):
            count = _if_complete(argument.is_bound, count, GIVE_UP)
        return Operand.natively(INTEGER, count)
    if call.name == "SAMPLE":
        return _least(argument, [argument.value, argument.tag], "min")
    if call.name in ("MIN", "MAX"):
        found = _least(argument, argument.sort_keys(), call.name.lower())
        return Operand.of(
            found.kinds, found.tag, _if_complete(argument.is_bound, found.value, GIVE_UP)
        )
    if call.name in ("SUM", "AVG"):
        number = f"CAST({argument.text(INTEGER, LITERALS)} AS BIGINT)"
        total = f"coalesce(sum({distinct}{number}), 0)"
        total = _if_complete(f"{number} IS NOT NULL", total, "NULL")
        if call.name == "SUM":
            return checked_number(total, ())
        # Oxigraph's average of nothing is an integer.
        count = f"(CASE WHEN count(*) = 0 THEN {GIVE_UP} ELSE count({distinct}{number}) END)"
        return quotient(f"({total})", f"CAST({count} AS HUGEINT)")
    if call.name == "GROUPCONCAT":
        text, separator = argument.text(TEXTS), builder.parameter(call.separator)
        # SPARQL leaves the order open. A fixed one makes an answer repeatable.
        terms = f"list_sort(list({distinct}{{'text': {text}, 'tag': {argument.tag}}}))"
        values = f"list_transform({terms}, lambda term: term.text)"
        joined = f"coalesce(array_to_string({values}, {separator}), '')"
        # As in Oxigraph, it keeps a language that all its values have.
        least, greatest = f"min({argument.tag})", f"max({argument.tag})"
        tag = f"CASE WHEN {least} = {greatest} THEN {least} ELSE '{STRING}' END"
        value = _if_complete(f"{text} IS NOT NULL", joined, "NULL")
        return Operand.of(argument.kinds & TEXTS | {STRING}, tag, value)
    raise UnsupportedError(f"the aggregate {call.name}")


def count_of_solutions(builder: SqlBuilder, source: RowSource) -> Operand:
    """`COUNT(DISTINCT *)`."""
    if not source.bindings or any(name.startswith("_:") for name in source.bindings):
        raise UnsupportedError("COUNT(DISTINCT *) with no variable, or with one that has no name")
    columns = (
        f"{source.alias}.{column}"
        for name, binding in source.bindings.items()
        for column in builder.identity(name, binding)
    )
    return Operand.natively(INTEGER, f"count(DISTINCT row({', '.join(columns)}))")


def _if_complete(is_usable: str, result: str, otherwise: str) -> str:
    """One value that cannot be used makes the whole aggregate an error."""
    return f"CASE WHEN count(*) FILTER (NOT ({is_usable})) = 0 THEN {result} ELSE {otherwise} END"


def _least(argument: Operand, keys: list[str], function: str) -> Operand:
    """The term whose keys are the least, or with "max" the greatest."""
    if keys == [argument.value]:
        return Operand.of(argument.kinds, f"{function}({argument.tag})", f"{function}({keys[0]})")
    order = keys[0] if len(keys) == 1 else f"row({', '.join(keys)})"
    term = f"{{'tag': {argument.tag}, 'value': {argument.value}}}"
    found = f"(arg_{function}({term}, {order}) FILTER ({argument.is_bound}))"
    return Operand.of(argument.kinds, f"{found}.tag", f"{found}.value")
