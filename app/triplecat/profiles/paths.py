"""SHACL property paths (https://www.w3.org/TR/shacl/#property-paths)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum

from triplecat.model.errors import UsageError
from triplecat.model.namespaces import RDF, SH, abbreviate
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, is_iri, plain

_MAX_DEPTH = 32


class Operator(StrEnum):
    """A way of combining property paths, with its sign in SPARQL."""

    SEQUENCE = "/"
    ALTERNATIVE = "|"
    INVERSE = "^"
    ZERO_OR_MORE = "*"
    ONE_OR_MORE = "+"
    ZERO_OR_ONE = "?"


@dataclass(frozen=True)
class Compound:
    """A property path made of other paths by an operator."""

    operator: Operator
    parts: tuple["Path", ...]


# A predicate's term, or an operator over paths.
Path = str | Compound

# Gives a node's values of a predicate, or with True, the nodes that have it as a value.
Stepper = Callable[[str, str, bool], list[str]]

_UNARY = {
    SH.inversePath: Operator.INVERSE,
    SH.zeroOrMorePath: Operator.ZERO_OR_MORE,
    SH.oneOrMorePath: Operator.ONE_OR_MORE,
    SH.zeroOrOnePath: Operator.ZERO_OR_ONE,
}


def parse(graph: Statements, node: str, depth: int = 0) -> Path:
    """Reads the path that `node` spells in a shapes graph."""

    def compound(operator: Operator, nodes: list[str]) -> Compound:
        return Compound(operator, tuple(parse(graph, part, depth + 1) for part in nodes))

    if is_iri(node):
        return node
    if depth < _MAX_DEPTH:
        if graph.value(node, RDF.first):
            return compound(Operator.SEQUENCE, graph.items(node))
        if (head := graph.value(node, SH.alternativePath)) and graph.items(head):
            return compound(Operator.ALTERNATIVE, graph.items(head))
        for predicate, operator in _UNARY.items():
            if inner := graph.value(node, predicate):
                return compound(operator, [inner])
    raise UsageError(f"A sh:path is not a SHACL property path: {node}.")


def follow(path: Path, nodes: Iterable[str], step: Stepper, *, inverse: bool = False) -> list[str]:
    """Finds the nodes that `path` leads to from `nodes`."""
    found = list(nodes)
    if isinstance(path, str):
        return list(dict.fromkeys(v for node in found for v in step(node, path, inverse)))
    operator, parts = path.operator, path.parts
    if operator is Operator.INVERSE:
        return follow(parts[0], found, step, inverse=not inverse)
    if operator is Operator.SEQUENCE:
        for part in reversed(parts) if inverse else parts:
            found = follow(part, found, step, inverse=inverse)
        return found
    is_optional = operator in (Operator.ZERO_OR_MORE, Operator.ZERO_OR_ONE)
    reached = dict.fromkeys(found if is_optional else ())
    while found:
        ahead = (v for part in parts for v in follow(part, found, step, inverse=inverse))
        found = [node for node in dict.fromkeys(ahead) if node not in reached]
        reached |= dict.fromkeys(found)
        if operator in (Operator.ALTERNATIVE, Operator.ZERO_OR_ONE):
            break
    return list(reached)


def within(*graphs: Statements) -> Stepper:
    """Makes a stepper that reads only `graphs`."""

    def step(node: str, predicate: str, inverse: bool) -> list[str]:
        if inverse:
            return [s for graph in graphs for s, value in graph.pairs(predicate) if value == node]
        return [value for graph in graphs for value in graph.objects(node, predicate)]

    return step


def as_triples(path: Path, label: str) -> tuple[str, list[Triple]]:
    """Spells a path in RDF: gives its node and triples, with blank nodes named after `label`."""
    if isinstance(path, str):
        return path, []
    parts = [as_triples(part, f"{label}_{n}") for n, part in enumerate(path.parts)]
    triples = [triple for _, spelled in parts for triple in spelled]
    for predicate, operator in _UNARY.items():
        if path.operator is operator:
            return label, [(label, predicate, parts[0][0]), *triples]
    cells = [f"{label}_cell{n}" for n in range(len(parts))]
    for cell, (member, _), rest in zip(cells, parts, [*cells[1:], RDF.nil], strict=True):
        triples += [(cell, RDF.first, member), (cell, RDF.rest, rest)]
    if path.operator is Operator.SEQUENCE:
        return cells[0], triples
    return label, [(label, SH.alternativePath, cells[0]), *triples]


def leading_predicates(path: Path) -> list[str]:
    """Lists the predicates with which the path can start."""
    if isinstance(path, str):
        return [path]
    parts = path.parts if path.operator is Operator.ALTERNATIVE else path.parts[:1]
    return [predicate for part in parts for predicate in leading_predicates(part)]


def written(path: Path, *, nested: bool = False) -> str:
    """Writes the path in SPARQL's syntax, with well-known prefixes."""
    if isinstance(path, str):
        return abbreviate(plain(path))
    parts = [written(part, nested=True) for part in path.parts]
    if path.operator in (Operator.SEQUENCE, Operator.ALTERNATIVE):
        joined = f" {path.operator} ".join(parts)
        return f"({joined})" if nested else joined
    return f"^{parts[0]}" if path.operator is Operator.INVERSE else f"{parts[0]}{path.operator}"
