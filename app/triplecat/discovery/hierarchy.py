"""The links between public concepts, in memory."""

from collections import defaultdict
from functools import lru_cache

from triplecat.model.namespaces import SKOS
from triplecat.model.terms import is_iri, plain
from triplecat.profiles.vocabularies import starters
from triplecat.storage.graph import Graph

_MAPPINGS = (SKOS.exactMatch, SKOS.closeMatch, SKOS.narrowMatch, SKOS.broadMatch)
LINKS = (SKOS.broader, SKOS.narrower, *_MAPPINGS)


class Hierarchy:
    """The broader, narrower and mapping links between public concepts, at one moment.

    It holds IRIs, not terms.
    """

    def __init__(self, graph: Graph) -> None:
        self._parents: dict[str, set[str]] = defaultdict(set)
        self._mapped: dict[str, set[str]] = defaultdict(set)
        for predicate in LINKS:
            stored = ((s, v) for s, _, v in graph.triples(None, predicate, None, private=False))
            for pair in (*stored, *starters().pairs(predicate)):
                if all(map(is_iri, pair)):
                    self._link(predicate, *map(plain, pair))
        self._children: dict[str, set[str]] = defaultdict(set)
        for child, parents in self._parents.items():
            for parent in parents:
                self._children[parent].add(child)
        self.lineage = lru_cache(100_000)(self._lineage)

    def parents(self, concept: str) -> set[str]:
        return self._parents.get(concept, set())

    def children(self, concept: str) -> set[str]:
        return self._children.get(concept, set())

    def mapped(self, concept: str) -> set[str]:
        """Gives the concepts of other schemes that mean the same, or something narrower."""
        return self._mapped.get(concept, set())

    def _link(self, predicate: str, subject: str, value: str) -> None:
        if predicate == SKOS.broader:
            self._parents[subject].add(value)
        elif predicate == SKOS.narrower:
            self._parents[value].add(subject)
        else:
            if predicate != SKOS.broadMatch:
                self._mapped[subject].add(value)
            if predicate != SKOS.narrowMatch:
                self._mapped[value].add(subject)

    def _lineage(self, concept: str) -> tuple[str, ...]:
        """Lists `concept` and its ancestors, nearest first."""
        found = [concept]
        seen = {concept}
        for known in found:
            fresh = sorted(self.parents(known) - seen)
            seen.update(fresh)
            found += fresh
        return tuple(found)
