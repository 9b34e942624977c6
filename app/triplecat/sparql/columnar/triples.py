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
from triplecat.sparql.columnar.terms import IRI, RESOURCES, Kinds

_CLOSURES = ("*", "+", "?")


def compile_triples(builder: SqlBuilder, triples: Sequence[TriplePattern]) -> Relation:
    """The solutions of a basic graph pattern."""
    patterns = [each for triple in triples for each in _expanded(builder, triple)]
    plain = [each for each in patterns if not isinstance(each.predicate, PropertyPath)]
    relations = [_scan(builder, plain)] if plain else []
    # A closure between two variables starts from the values that another pattern gives one.
    paths = sorted((p for p in patterns if p not in plain), key=_is_between_variables)
    nodes = {node for each in plain for node in (each.subject, each.object)}
    for pattern in paths:
        relations.append(_path(builder, pattern, relations, nodes))
        nodes |= {pattern.subject, pattern.object}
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


def _path(
    builder: SqlBuilder, pattern: TriplePattern, siblings: Sequence[Relation], nodes: set[Node]
) -> Relation:
    """`nodes` are the subjects and objects of the `siblings`, which a closure can start from."""
    subject, path, value = pattern
    assert isinstance(path, PropertyPath)
    if path.operator not in _CLOSURES:
        return _alternatives(builder, subject, path, value)
    directions = ((subject, value, True), (value, subject, False))
    for start, end, is_forward in sorted(directions, key=lambda d: isinstance(d[0], Variable)):
        if found := _origins(builder, start, siblings, nodes):
            origins, kinds = found
            pairs = _closure(builder, path, origins, is_forward)
            reached = kinds | _end_kinds(builder, path.parts[0], is_forward)
            return _ends(builder, pairs, (start, kinds), (end, reached))
    if path.operator != "+":
        raise UnsupportedError("a path of length zero between variables that nothing else binds")
    step = path.parts[0]
    origins = f"SELECT DISTINCT s AS origin FROM ({_steps(builder, step)})"
    return _between(
        builder, _closure(builder, path, origins, is_forward=True), subject, step, value
    )


def _origins(
    builder: SqlBuilder, start: Node, siblings: Sequence[Relation], nodes: set[Node]
) -> tuple[str, Kinds] | None:
    """SQL for the nodes that one end of a closure can be, and their kinds."""
    if isinstance(start, Constant):
        # Oxigraph finds no path of length zero from a term that is not in the graph.
        condition = "TRUE" if builder.tables.is_node(start) else "FALSE"
        sql = f"SELECT {builder.id_of(start)} AS origin WHERE {condition}"
        return sql, frozenset(start.term.tag[0])
    for sibling in siblings if start in nodes else ():
        if binding := sibling.bindings.get(start.name):
            column = builder.column(start.name, "id")
            return f"SELECT DISTINCT {column} AS origin FROM ({sibling.sql})", binding.kinds
    return None


def _end_kinds(builder: SqlBuilder, path: PropertyPath | Constant, is_forward: bool) -> Kinds:
    """The kinds of term at the end of a path without closures, or at its start."""
    if isinstance(path, Constant):
        return (
            builder.tables.kinds_of(builder.tables.id_of(path) or -1) if is_forward else RESOURCES
        )
    if path.operator == "^":
        return _end_kinds(builder, path.parts[0], not is_forward)
    last = path.parts[-1:] if is_forward else path.parts[:1]
    parts = path.parts if path.operator == "|" else last
    return frozenset[str]().union(*(_end_kinds(builder, part, is_forward) for part in parts))


def _alternatives(builder: SqlBuilder, subject: Node, path: PropertyPath, value: Node) -> Relation:
    """As in Oxigraph, two nodes are one solution however many alternatives link them."""
    if _has_closure(path):
        return _any_of(builder, [TriplePattern(subject, part, value) for part in path.parts])
    stored = [p for p in path.parts if isinstance(p, PropertyPath) or builder.tables.id_of(p)]
    only = stored[0] if stored else path.parts[0]
    if len(stored) <= 1 and isinstance(only, Constant):
        # Of the usual twins, most catalogues have only one, and then nothing can come twice.
        return _scan(builder, [TriplePattern(subject, only, value)])
    pairs = f"SELECT DISTINCT s, o FROM ({_steps(builder, replace(path, parts=tuple(stored)))})"
    return _between(builder, pairs, subject, path, value)


def _has_closure(path: PropertyPath | Constant) -> bool:
    if isinstance(path, Constant):
        return False
    return path.operator in _CLOSURES or any(map(_has_closure, path.parts))


def _any_of(builder: SqlBuilder, patterns: Sequence[TriplePattern]) -> Relation:
    """The distinct solutions of patterns that differ only in their paths."""
    union = builder.union([compile_triples(builder, [each]) for each in patterns])
    names = [
        end.name for end in (patterns[0].subject, patterns[0].object) if isinstance(end, Variable)
    ]
    bindings = {name: replace(union.bindings[name], has_text=False) for name in names}
    selected = ["TRUE AS unit", *(builder.column(name, "id") for name in bindings)]
    return Relation(f"SELECT DISTINCT {', '.join(selected)} FROM ({union.sql})", bindings)


def _steps(builder: SqlBuilder, path: PropertyPath | Constant) -> str:
    """SQL for the pairs (s, o) that a path without closures links, perhaps with repeats."""
    if isinstance(path, Constant):
        return f"SELECT s, o FROM {builder.tables.triples} WHERE p = {builder.id_of(path)}"
    if path.operator in _CLOSURES:
        raise UnsupportedError("a closure within another closure")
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


def _between(
    builder: SqlBuilder, pairs: str, subject: Node, path: PropertyPath | Constant, value: Node
) -> Relation:
    start, end = (_end_kinds(builder, path, is_forward) for is_forward in (False, True))
    return _ends(builder, pairs, (subject, start), (value, end))


def _ends(
    builder: SqlBuilder, pairs: str, start: tuple[Node, Kinds], end: tuple[Node, Kinds]
) -> Relation:
    """The solutions that match the pairs (s, o) to two terms of a pattern."""
    selected, conditions, bindings = ["TRUE AS unit"], ["TRUE"], dict[str, Binding]()
    for (term, kinds), column in ((start, "s"), (end, "o")):
        if isinstance(term, Constant):
            conditions.append(f"{column} = {builder.id_of(term)}")
        elif term.name in bindings:
            conditions.append("s = o")
        else:
            selected.append(f"{column} AS {builder.column(term.name, 'id')}")
            bindings[term.name] = Binding(kinds, has_id=True, has_text=False)
    sql = f"SELECT {', '.join(selected)} FROM ({pairs}) WHERE {' AND '.join(conditions)}"
    return Relation(sql, bindings)
