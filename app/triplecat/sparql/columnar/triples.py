"""Compiles basic graph patterns and property paths."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise

from triplecat.sparql.columnar.algebra import (
    Constant,
    Node,
    PropertyPath,
    TriplePattern,
    UnsupportedError,
    Variable,
)
from triplecat.sparql.columnar.relations import Binding, Relation, SqlBuilder
from triplecat.sparql.columnar.terms import IRI, RESOURCES

_CLOSURES = ("*", "+", "?")


def compile_triples(builder: SqlBuilder, triples: Sequence[TriplePattern]) -> Relation:
    """The solutions of a basic graph pattern."""
    patterns = [each for triple in triples for each in _expanded(builder, triple)]
    plain = [each for each in patterns if not isinstance(each.predicate, PropertyPath)]
    relations = [_scan(builder, plain)] if plain else []
    # A closure between two variables starts from the values that another pattern gives one.
    paths = sorted((p for p in patterns if p not in plain), key=_is_between_variables)
    for pattern in paths:
        relations.append(_path(builder, pattern, relations))
    return reduce(builder.join, relations)


def _is_between_variables(pattern: TriplePattern) -> tuple[bool, bool]:
    is_closure = isinstance(pattern.predicate, PropertyPath) and pattern.predicate.operator != "|"
    return isinstance(pattern.subject, Variable) and isinstance(
        pattern.object, Variable
    ), is_closure


def _expanded(builder: SqlBuilder, pattern: TriplePattern) -> Iterator[TriplePattern]:
    """Writes sequences and inverses out as plain patterns, as SPARQL defines them."""
    subject, path, value = pattern
    if isinstance(path, PropertyPath) and path.operator == "^":
        yield from _expanded(builder, TriplePattern(value, path.parts[0], subject))
    elif isinstance(path, PropertyPath) and path.operator == "/":
        nodes = [subject, *(Variable(builder.fresh_variable()) for _ in path.parts[1:]), value]
        for part, (start, end) in zip(path.parts, pairwise(nodes), strict=True):
            yield from _expanded(builder, TriplePattern(start, part, end))
    else:
        yield pattern


def _scan(builder: SqlBuilder, patterns: Sequence[TriplePattern]) -> Relation:
    """One SELECT for all the patterns, so that DuckDB chooses the order of the joins."""
    tables, conditions, selected = [], ["TRUE"], ["TRUE AS unit"]
    first: dict[str, str] = {}
    bindings: dict[str, Binding] = {}
    for subject, predicate, value in patterns:
        assert not isinstance(predicate, PropertyPath)
        alias = builder.alias()
        tables.append(f"{builder.tables.triples} {alias}")
        number = (
            (builder.tables.id_of(predicate) or -1) if isinstance(predicate, Constant) else None
        )
        places = (
            (subject, "s", RESOURCES),
            (predicate, "p", frozenset(IRI)),
            (value, "o", builder.tables.kinds_of(number)),
        )
        for term, column, kinds in places:
            if isinstance(term, Constant):
                conditions.append(f"{alias}.{column} = {builder.id_of(term)}")
                continue
            if term.name in first:
                conditions.append(f"{alias}.{column} = {first[term.name]}")
            else:
                first[term.name] = f"{alias}.{column}"
                bindings[term.name] = Binding(kinds, has_id=True, has_text=False)
                selected.append(f"{alias}.{column} AS {builder.column(term.name, 'id')}")
            binding = replace(bindings[term.name], kinds=bindings[term.name].kinds & kinds)
            if column == "o" and not binding.has_text:
                binding = replace(binding, has_text=True)
                selected += [
                    f"{alias}.{p} AS {builder.column(term.name, p)}" for p in ("tag", "value")
                ]
            bindings[term.name] = binding
    sql = f"SELECT {', '.join(selected)} FROM {', '.join(tables)} WHERE {' AND '.join(conditions)}"
    return Relation(sql, bindings)


def _path(builder: SqlBuilder, pattern: TriplePattern, siblings: Sequence[Relation]) -> Relation:
    subject, path, value = pattern
    assert isinstance(path, PropertyPath)
    if path.operator not in _CLOSURES:
        return _alternatives(builder, subject, path, value)
    for start, end, is_forward in ((subject, value, True), (value, subject, False)):
        if isinstance(start, Constant):
            # Oxigraph finds no path of length zero from a term that is not in the graph.
            condition = "TRUE" if builder.tables.is_node(start) else "FALSE"
            origins = f"SELECT {builder.id_of(start)} AS origin WHERE {condition}"
            return _ends(builder, _closure(builder, path, origins, is_forward), start, end)
    for start, end, is_forward in ((subject, value, True), (value, subject, False)):
        for sibling in siblings:
            assert isinstance(start, Variable)
            binding = sibling.bindings.get(start.name)
            # What is only a predicate is no node of the graph.
            if binding and (binding.has_text or binding.kinds != frozenset(IRI)):
                column = builder.column(start.name, "id")
                origins = f"SELECT DISTINCT {column} AS origin FROM ({sibling.sql})"
                return _ends(builder, _closure(builder, path, origins, is_forward), start, end)
    if path.operator != "+":
        raise UnsupportedError("a path of length zero between variables that nothing else binds")
    origins = f"SELECT DISTINCT s AS origin FROM ({_steps(builder, path.parts[0])})"
    return _ends(builder, _closure(builder, path, origins, is_forward=True), subject, value)


def _alternatives(builder: SqlBuilder, subject: Node, path: PropertyPath, value: Node) -> Relation:
    """As in Oxigraph, two nodes are one solution however many alternatives link them."""
    if not all(isinstance(part, Constant) for part in path.parts):
        return _ends(
            builder, f"SELECT DISTINCT s, o FROM ({_steps(builder, path)})", subject, value
        )
    ids = [builder.tables.id_of(part) for part in path.parts if isinstance(part, Constant)]
    stored = {number for number in ids if number is not None}
    if len(stored) <= 1:
        # Of the usual twins, most catalogues have only one, and then nothing can come twice.
        predicate = path.parts[ids.index(min(stored))] if stored else path.parts[0]
        return _scan(builder, [TriplePattern(subject, predicate, value)])
    relation = _ends(
        builder, f"SELECT DISTINCT s, o FROM ({_steps(builder, path)})", subject, value
    )
    if isinstance(value, Constant):
        return relation
    kinds = frozenset[str]().union(*map(builder.tables.kinds_of, stored))
    binding = replace(relation.bindings[value.name], kinds=kinds)
    return Relation(relation.sql, relation.bindings | {value.name: binding})


def _steps(builder: SqlBuilder, path: PropertyPath | Constant) -> str:
    """SQL for the pairs (s, o) that a path without closures links, perhaps with repeats."""
    if isinstance(path, Constant):
        return f"SELECT s, o FROM {builder.tables.triples} WHERE p = {builder.id_of(path)}"
    if path.operator in _CLOSURES:
        raise UnsupportedError("a closure within an alternative or within another closure")
    parts = [_steps(builder, part) for part in path.parts]
    if path.operator == "^":
        return f"SELECT o AS s, s AS o FROM ({parts[0]})"
    if path.operator == "|":
        return " UNION ALL ".join(f"SELECT s, o FROM ({part})" for part in parts)
    return reduce(lambda a, b: f"SELECT a.s, b.o FROM ({a}) a JOIN ({b}) b ON a.o = b.s", parts)


def _closure(builder: SqlBuilder, path: PropertyPath, origins: str, is_forward: bool) -> str:
    """SQL for the distinct pairs (s, o) of an origin and a node that the closure leads to."""
    step = _steps(builder, path.parts[0])
    step = step if is_forward else f"SELECT o AS s, s AS o FROM ({step})"
    start, edge, reached = builder.alias(), builder.alias(), builder.alias()
    itself = f"SELECT origin AS s, origin AS o FROM {start}"
    once = f"SELECT s, o FROM {edge} SEMI JOIN {start} ON s = origin"
    further = f"SELECT a.s, b.o FROM {reached} a JOIN {edge} b ON a.o = b.s"
    body = {"*": (itself, further), "+": (once, further), "?": (itself, once)}[path.operator]
    return (
        f"WITH RECURSIVE {start} AS ({origins}), {edge} AS MATERIALIZED ({step}), "
        f"{reached} AS ({body[0]} UNION {body[1]}) SELECT s, o FROM {reached}"
    )


def _ends(builder: SqlBuilder, pairs: str, start: Node, end: Node) -> Relation:
    """The solutions that match the pairs (s, o) to two terms of a pattern."""
    selected, conditions, bindings = ["TRUE AS unit"], ["TRUE"], dict[str, Binding]()
    kinds = RESOURCES | builder.tables.kinds_of(None)
    for term, column in ((start, "s"), (end, "o")):
        if isinstance(term, Constant):
            conditions.append(f"{column} = {builder.id_of(term)}")
        elif term.name in bindings:
            conditions.append("s = o")
        else:
            selected.append(f"{column} AS {builder.column(term.name, 'id')}")
            bindings[term.name] = Binding(kinds, has_id=True, has_text=False)
    sql = f"SELECT {', '.join(selected)} FROM ({pairs}) WHERE {' AND '.join(conditions)}"
    return Relation(sql, bindings)
