"""Which nodes a profile's shapes apply to (https://www.w3.org/TR/shacl/#targets)."""

from collections import defaultdict
from collections.abc import Iterable

from triplecat.model.namespaces import RDF, SH
from triplecat.model.statements import Statements
from triplecat.profiles.shapes import TARGETS, Shapes


class Targets:
    """The target declarations of some shapes, under one class hierarchy.

    The values that `sh:targetObjectsOf` selects are checked with the description that names
    them, so that whether a description is targeted never depends on another.
    """

    def __init__(
        self, declared: Iterable[tuple[str, str, str]], subclass_links: Iterable[tuple[str, str]]
    ) -> None:
        """`declared` holds each target as (shape, kind of target, value)."""
        narrower: dict[str, set[str]] = defaultdict(set)
        for subclass, superclass in subclass_links:
            narrower[superclass].add(subclass)
        by_kind: dict[str, dict[str, list[str]]] = {kind: {} for kind in TARGETS}
        for shape, kind, target in declared:
            for selector in _below(target, narrower) if kind == SH.targetClass else [target]:
                by_kind[kind].setdefault(selector, []).append(shape)
        self._classes = by_kind[SH.targetClass]
        self._nodes = by_kind[SH.targetNode]
        self._subjects_of = by_kind[SH.targetSubjectsOf]
        self._objects_of = by_kind[SH.targetObjectsOf]

    @classmethod
    def of(cls, shapes: Shapes, subclass_links: Iterable[tuple[str, str]]) -> "Targets":
        return cls(
            ((s, *target) for s in shapes.targeted for target in shapes.targets(s)), subclass_links
        )

    @property
    def classes(self) -> frozenset[str]:
        return frozenset(self._classes)

    def focus(self, statements: Statements, subject: str) -> list[tuple[str, str]]:
        """Lists each (shape, focus node) that the triples of `subject` give rise to."""
        found = [(shape, subject) for shape in self._nodes.get(subject, ())]
        if self._classes:
            for kind in statements.objects(subject, RDF.type):
                found += [(shape, subject) for shape in self._classes.get(kind, ())]
        for predicate, shapes in self._subjects_of.items():
            if statements.objects(subject, predicate):
                found += [(shape, subject) for shape in shapes]
        for predicate, shapes in self._objects_of.items():
            if values := statements.objects(subject, predicate):
                found += [(shape, value) for shape in shapes for value in values]
        return found

    def focus_in_graph(self, graph: Statements) -> list[tuple[str, str]]:
        """Lists each (shape, focus node) of a whole graph."""
        nodes = dict.fromkeys([*graph.subjects(), *self._nodes])
        return [entry for node in nodes for entry in self.focus(graph, node)]


def _below(top: str, narrower: dict[str, set[str]]) -> set[str]:
    found = {top}
    waiting = [top]
    while waiting:
        fresh = narrower[waiting.pop()] - found
        found |= fresh
        waiting += fresh
    return found
