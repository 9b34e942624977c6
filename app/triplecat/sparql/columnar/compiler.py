"""Compiles group patterns and solution modifiers, in the order that SPARQL 1.1 (18.2) gives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from triplecat.sparql.columnar.aggregates import compile_aggregate, count_of_solutions
from triplecat.sparql.columnar.algebra import (
    AggregateCall,
    Assignment,
    BasicPattern,
    ExistsTest,
    Expression,
    FunctionCall,
    GroupPart,
    GroupPattern,
    InlineValues,
    MinusPattern,
    OptionalPattern,
    SelectClause,
    UnionPattern,
    UnsupportedError,
    Variable,
)
from triplecat.sparql.columnar.expressions import (
    ExpressionCompiler,
    RowSource,
    aggregates_in,
    substituted,
)
from triplecat.sparql.columnar.operands import Operand
from triplecat.sparql.columnar.operators import same_term
from triplecat.sparql.columnar.order import check_order_unused
from triplecat.sparql.columnar.relations import UNIT, Binding, Relation, SqlBuilder
from triplecat.sparql.columnar.scope import check_joinable, has_path
from triplecat.sparql.columnar.triples import compile_triples

_LARGEST_SLICE = 2**40


class QueryCompiler:
    """Turns one query into one SELECT statement."""

    def __init__(self, builder: SqlBuilder) -> None:
        self._builder = builder

    def table(self, query: SelectClause, variables: Sequence[str]) -> str:
        """SQL for the answer: the tag and the value of each variable, in the query's order."""
        check_order_unused(query, is_order_seen=True)
        relation, order = self._select(query)
        relation = self._builder.with_text(relation, variables)
        columns = [
            self._builder.column(name, part) if name in relation.bindings else "NULL"
            for name in variables
            for part in ("tag", "value")
        ]
        return f"SELECT {', '.join(columns) or 'NULL'} FROM ({relation.sql}) {order}"

    def _select(self, query: SelectClause) -> tuple[Relation, str]:
        """The query's solutions, and the ORDER BY clause that puts them in order."""
        relation = self._group(query.where)
        projection = query.projection or [
            Assignment(Variable(name), name) for name in relation.bindings if name[:2] != "_:"
        ]
        expressions = [*(e for e, _ in projection), *query.having, *(e for e, _ in query.order_by)]
        calls = dict.fromkeys(call for each in expressions for call in aggregates_in(each))
        results: dict[Expression, Expression] = {
            call: Variable(self._builder.fresh_variable()) for call in calls
        }
        if query.values and (calls or query.group_by or query.having or not query.projection):
            raise UnsupportedError("VALUES after a query that groups, or that selects *")
        if calls or query.group_by:
            relation = self._grouped(relation, query.group_by or [], results)
        relation = self._filtered(relation, [substituted(e, results) for e in query.having])
        if query.values:
            relation = self._restricted(relation, query.values)
        for expression, name in projection:
            relation = self._extended(relation, Assignment(substituted(expression, results), name))
        order_by = [(substituted(e, results), descends) for e, descends in query.order_by]
        return self._arranged(relation, query, [name for _, name in projection], order_by)

    def _arranged(
        self,
        relation: Relation,
        query: SelectClause,
        names: list[str],
        order_by: list[tuple[Expression, bool]],
    ) -> tuple[Relation, str]:
        """Projects, removes duplicates, orders and slices."""
        builder = self._builder
        if query.is_distinct:
            if not all(_is_of(expression, names) for expression, _ in order_by):
                raise UnsupportedError("DISTINCT, ordered by what is not selected")
            relation = self._distinct(relation, names)
        source, compiler = self._row_source(relation)
        keys = [(k, descends) for e, descends in order_by for k in compiler.operand(e).sort_keys()]
        relation = source.relation()
        bindings = {name: relation.bindings[name] for name in names if name in relation.bindings}
        is_sliced = query.limit is not None or query.offset > 0
        if is_sliced or keys:
            # Ties are broken in a fixed way, so that the pages of a result do not overlap.
            keys += [(c, False) for n, b in bindings.items() for c in builder.identity(n, b)]
        selected = [
            "TRUE AS unit",
            *(c for n, b in bindings.items() for c in builder.columns(n, b)),
        ]
        terms = []
        for key, descends in keys:
            selected.append(f"{key} AS {(alias := builder.alias())}")
            terms.append(f"{alias} {'DESC NULLS LAST' if descends else 'ASC NULLS FIRST'}")
        order = f"ORDER BY {', '.join(terms)}" if terms else ""
        sql = f"SELECT {', '.join(selected)} FROM ({relation.sql}) {source.alias}"
        if is_sliced:
            limit = "" if query.limit is None else f"LIMIT {min(query.limit, _LARGEST_SLICE):d}"
            sql += f" {order} {limit} OFFSET {min(query.offset, _LARGEST_SLICE):d}"
        return Relation(sql, bindings), order

    def _distinct(self, relation: Relation, names: Sequence[str]) -> Relation:
        bindings = _identifying(relation, names)
        columns = (c for n, b in bindings.items() for c in self._builder.columns(n, b))
        selected = ", ".join(["TRUE AS unit", *columns])
        return Relation(f"SELECT DISTINCT {selected} FROM ({relation.sql})", bindings)

    def _grouped(
        self, relation: Relation, keys: list[Assignment], results: Mapping[Expression, Expression]
    ) -> Relation:
        builder = self._builder
        for key in keys:
            relation = self._extended(relation, key)
        bindings = _identifying(relation, [name for _, name in keys])
        if keys and not bindings:
            raise UnsupportedError("grouping by nothing but variables that are never bound")
        grouping = [c for name, binding in bindings.items() for c in builder.columns(name, binding)]
        source, compiler = self._row_source(relation)
        selected = ["TRUE AS unit", *grouping]
        for call, result in results.items():
            assert isinstance(call, AggregateCall) and isinstance(result, Variable)
            argument = None if call.argument is None else compiler.operand(call.argument)
            if argument is None and call.is_distinct:
                operand = count_of_solutions(builder, source)
            else:
                operand = compile_aggregate(builder, call, argument)
            selected += self._stored(result.name, operand)
            bindings[result.name] = Binding(operand.kinds, False, True, call.name == "COUNT")
        sql = f"SELECT {', '.join(selected)} FROM ({source.relation().sql}) {source.alias}"
        return Relation(f"{sql} GROUP BY {', '.join(grouping) or '()'}", bindings)

    def _group(self, group: GroupPattern) -> Relation:
        return self._filtered(self._unfiltered(group), group.filters)

    def _unfiltered(self, group: GroupPattern) -> Relation:
        relation = UNIT
        for part in group.parts:
            relation = self._applied(relation, part)
        return relation

    def _applied(self, relation: Relation, part: GroupPart) -> Relation:
        builder = self._builder
        if isinstance(part, Assignment):
            return self._extended(relation, part)
        if isinstance(part, MinusPattern):
            return builder.minus(relation, self._group(part.group))
        if isinstance(part, OptionalPattern):
            return self._optional(relation, part.group)
        if isinstance(part, BasicPattern):
            other = compile_triples(builder, part.triples)
        elif isinstance(part, UnionPattern):
            other = builder.union([self._group(group) for group in part.groups])
        elif isinstance(part, InlineValues):
            return self._restricted(relation, part)
        else:
            other, _ = self._select(part)
        return builder.join(relation, other)

    def _optional(self, relation: Relation, group: GroupPattern) -> Relation:
        inner = group.parts[0] if len(group.parts) == 1 else None
        if isinstance(inner, UnionPattern) and len(inner.groups) == 1 and inner.groups[0].filters:
            raise UnsupportedError("a filter in double braces, whose scope engines differ on")
        left, right = (
            RowSource(self._builder, relation),
            self._row_source(self._unfiltered(group))[0],
        )
        compiler = ExpressionCompiler(self._builder, [left, right], self._exists)
        condition = " AND ".join(map(compiler.condition, group.filters)) or "TRUE"
        aliases = (left.alias, right.alias)
        return self._builder.joined(
            left.relation(), right.relation(), aliases, condition, is_optional=True
        )

    def _exists(self, group: GroupPattern, outer: ExpressionCompiler) -> str:
        """Matches the outer row to the pattern's solutions, where that equals substitution."""
        if len(group.parts) == 1 and isinstance(group.parts[0], UnionPattern) and not group.filters:
            return f"({' OR '.join(self._exists(each, outer) for each in group.parts[0].groups)})"
        check_joinable(group, {name for source in outer.sources for name in source.bindings})
        inner = RowSource(self._builder, self._unfiltered(group))
        conditions = []
        for name in inner.bindings:
            holders = [source for source in outer.sources if name in source.bindings]
            if not holders:
                continue
            binding = holders[0].bindings[name]
            if not binding.is_certain or (has_path(group) and not binding.has_id):
                raise UnsupportedError("EXISTS with a variable that may be unbound outside it")
            conditions.append(same_term(inner.operand(name), holders[0].operand(name)))
        compiler = ExpressionCompiler(self._builder, [*outer.sources, inner], self._exists)
        conditions += map(compiler.condition, group.filters)
        where = " AND ".join(conditions) or "TRUE"
        return f"EXISTS (SELECT 1 FROM ({inner.relation().sql}) {inner.alias} WHERE {where})"

    def _restricted(self, relation: Relation, values: InlineValues) -> Relation:
        """Joins VALUES, and repeats its ids as a filter, which DuckDB can apply before any join."""
        builder, table = self._builder, self._values(values)
        for name, cells in zip(values.variables, zip(*values.rows, strict=True), strict=True):
            binding = relation.bindings.get(name)
            if binding and binding.has_id and binding.is_certain and all(cells):
                ids = ", ".join(map(builder.id_of, cells))
                sql = (
                    f"SELECT * FROM ({relation.sql}) WHERE {builder.column(name, 'id')} IN ({ids})"
                )
                relation = Relation(sql, relation.bindings)
        return builder.join(relation, table)

    def _values(self, values: InlineValues) -> Relation:
        builder, bindings = self._builder, {}
        rows: list[list[str]] = [["TRUE"] for _ in values.rows]
        for name, cells in zip(values.variables, zip(*values.rows, strict=True), strict=True):
            constants = [cell for cell in cells if cell]
            has_ids = all(builder.tables.id_of(cell) is not None for cell in constants)
            kinds = frozenset(cell.term.tag[0] for cell in constants)
            bindings[name] = Binding(kinds, has_ids, True, len(constants) == len(cells))
            for row, cell in zip(rows, cells, strict=True):
                if has_ids:
                    row.append(builder.id_of(cell) if cell else "NULL::INTEGER")
                row += map(builder.parameter, cell.term) if cell else ["NULL::VARCHAR"] * 2
        columns = ["unit", *(c for n, b in bindings.items() for c in builder.columns(n, b))]
        listed = ", ".join(f"({', '.join(row)})" for row in rows)
        return Relation(f"SELECT * FROM (VALUES {listed}) AS v({', '.join(columns)})", bindings)

    def _filtered(self, relation: Relation, filters: Sequence[Expression]) -> Relation:
        if not filters:
            return relation
        source, compiler = self._row_source(relation)
        condition = " AND ".join(map(compiler.condition, filters))
        relation = source.relation()
        sql = f"SELECT * FROM ({relation.sql}) {source.alias} WHERE {condition}"
        return Relation(sql, relation.bindings)

    def _extended(self, relation: Relation, assignment: Assignment) -> Relation:
        expression, name = assignment
        if expression == Variable(name):
            return relation
        if name in relation.bindings:
            raise UnsupportedError("an assignment to a variable that is bound")
        source, compiler = self._row_source(relation)
        if isinstance(expression, Variable) and expression.name in relation.bindings:
            binding = relation.bindings[expression.name]
            old, new = (self._builder.columns(each, binding) for each in (expression.name, name))
            selected = [f"{one} AS {two}" for one, two in zip(old, new, strict=True)]
        else:
            operand = compiler.operand(expression)
            selected = self._stored(name, operand)
            binding = Binding(operand.kinds, False, True, is_certain=operand.constant is not None)
        relation = source.relation()
        sql = f"SELECT *, {', '.join(selected)} FROM ({relation.sql}) {source.alias}"
        return Relation(sql, relation.bindings | {name: binding})

    def _stored(self, name: str, operand: Operand) -> list[str]:
        """The columns that keep an operand as a variable. Without a value it has no tag."""
        tag, value = (self._builder.column(name, part) for part in ("tag", "value"))
        return [
            f"CASE WHEN {operand.is_bound} THEN {operand.tag} END AS {tag}",
            f"{operand.value} AS {value}",
        ]

    def _row_source(self, relation: Relation) -> tuple[RowSource, ExpressionCompiler]:
        source = RowSource(self._builder, relation)
        return source, ExpressionCompiler(self._builder, [source], self._exists)


def _identifying(relation: Relation, names: Sequence[str]) -> dict[str, Binding]:
    """The bindings of these variables, with only the columns that tell terms apart."""
    bindings = {name: relation.bindings[name] for name in names if name in relation.bindings}
    return {name: replace(each, has_text=not each.has_id) for name, each in bindings.items()}


def _is_of(expression: Expression, names: Sequence[str]) -> bool:
    """Whether the expression depends on no variables but these."""
    if isinstance(expression, FunctionCall):
        return all(_is_of(each, names) for each in expression.arguments)
    if isinstance(expression, Variable):
        return expression.name in names
    return not isinstance(expression, ExistsTest)
