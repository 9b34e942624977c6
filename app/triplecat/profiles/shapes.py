"""A shapes graph, read once into the form that the rest of the package asks questions of."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property

from triplecat.model.namespaces import OWL, RDF, RDFS, SH, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import in_language, is_blank, is_literal, plain
from triplecat.profiles import paths

TARGETS = (SH.targetClass, SH.targetNode, SH.targetSubjectsOf, SH.targetObjectsOf)
CLASS_TYPES = (RDFS.Class, OWL.Class)
SHAPE_TYPES = (SH.NodeShape, SH.PropertyShape)

_TAKE_A_SHAPE = (SH.property, SH.node, SH["not"], SH.qualifiedValueShape)
_TAKE_SHAPES = (SH["and"], SH["or"], SH.xone)
_NAMED_BLANK = "<urn:triplecat:shape:"


class Shapes:
    """A SHACL shapes graph, with look-ups for its shapes, paths, targets and texts.

    Blank shapes are given IRIs, because engines rename blank nodes in their results.
    """

    def __init__(self, source: Statements) -> None:
        found = _shapes_in(source)
        names = {shape: f"{_NAMED_BLANK}{shape[2:]}>" for shape in found if is_blank(shape)}
        # SHACL forbids a sequence of one step, but Europeana's shapes have one.
        lists = ((head, source.items(head)) for _, head in source.pairs(SH.path))
        single = {head: steps[0] for head, steps in lists if len(steps) == 1}
        triples = ((s, p, single.get(v, v) if p == SH.path else v) for s, p, v in source)
        self.graph = Statements.of((names.get(s, s), p, names.get(v, v)) for s, p, v in triples)
        self.all = sorted(names.get(shape, shape) for shape in found)
        self._path_nodes = dict(self.graph.pairs(SH.path))
        self.path = cache(self._parse_path)

    @staticmethod
    def original(shape: str) -> str:
        """Gives a shape's term as its author wrote it, which may be a blank node."""
        return f"_:{shape[len(_NAMED_BLANK) : -1]}" if shape.startswith(_NAMED_BLANK) else shape

    def _parse_path(self, shape: str) -> paths.Path | None:
        node = self._path_nodes.get(shape)
        return paths.parse(self.graph, node) if node else None

    def is_true(self, shape: str, predicate: str) -> bool:
        return any(plain(value) in ("true", "1") for value in self.graph.objects(shape, predicate))

    def is_active(self, shape: str) -> bool:
        return not self.is_true(shape, SH.deactivated)

    def text(self, node: str, *predicates: str, languages: Sequence[str] = ()) -> str | None:
        """Gives the text of the first of `predicates` that `node` has, in the reader's language."""
        for predicate in predicates:
            if found := in_language(self.graph.objects(node, predicate), languages):
                return plain(found)
        return None

    def number(self, node: str, predicate: str) -> float | None:
        try:
            return float(self.text(node, predicate) or "")
        except ValueError:
            return None

    def children(self, shape: str) -> list[str]:
        """Lists the shapes that `shape` applies to its values."""
        return _children(self.graph, shape)

    def targets(self, shape: str) -> list[tuple[str, str]]:
        """Lists each (kind of target, value) of an active shape, its implicit class included."""
        declared = [(kind, v) for kind in TARGETS for v in self.graph.objects(shape, kind)]
        if any(kind in CLASS_TYPES for kind in self.graph.objects(shape, RDF.type)):
            declared.append((SH.targetClass, shape))
        return declared if self.is_active(shape) else []

    @cached_property
    def targeted(self) -> list[str]:
        declaring = {shape for kind in (*TARGETS, RDF.type) for shape, _ in self.graph.pairs(kind)}
        return [shape for shape in self.all if shape in declaring and self.targets(shape)]

    @cached_property
    def undefined_properties(self) -> frozenset[str]:
        """Property shapes without a path, as in DCAT-AP 3.0.1. They can check nothing."""
        return frozenset(s for _, s in self.graph.pairs(SH.property) if s not in self._path_nodes)

    @cached_property
    def checks(self) -> dict[str, list[tuple[str, str]]]:
        """For each node shape, its property shapes that have a `tc:check`, with that check."""
        asked = dict(self.graph.pairs(TC.check))
        found: dict[str, list[tuple[str, str]]] = {}
        for shape, rule in self.graph.pairs(SH.property):
            if rule in asked and self.is_active(rule):
                found.setdefault(shape, []).append((rule, asked[rule]))
        return found

    @cached_property
    def nested_properties(self) -> frozenset[str]:
        """Property shapes within property shapes: their focus is a value, not the target."""
        pairs = self.graph.pairs(SH.property)
        return frozenset(inner for outer, inner in pairs if outer in self._path_nodes)


def _children(graph: Statements, shape: str) -> list[str]:
    single = [child for predicate in _TAKE_A_SHAPE for child in graph.objects(shape, predicate)]
    heads = [head for predicate in _TAKE_SHAPES for head in graph.objects(shape, predicate)]
    return single + [child for head in heads for child in graph.items(head)]


def _shapes_in(graph: Statements) -> set[str]:
    def subjects(predicates: Iterable[str]) -> set[str]:
        return {subject for predicate in predicates for subject, _ in graph.pairs(predicate)}

    found = {shape for shape, kind in graph.pairs(RDF.type) if kind in SHAPE_TYPES}
    found |= subjects((*TARGETS, *_TAKE_A_SHAPE, *_TAKE_SHAPES))
    found |= {child for shape in found for child in _children(graph, shape)}
    return {shape for shape in found if not is_literal(shape)}
