"""The quality of a thesaurus as a whole, which no shape for one concept can judge."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache

from triplecat.model.namespaces import RDF, SKOS, TC
from triplecat.model.problem import Problem
from triplecat.model.statements import Statements
from triplecat.model.terms import is_iri, is_literal, plain
from triplecat.profiles.vocabularies import starters
from triplecat.storage.graph import Graph

_TO_CONCEPTS = (SKOS.broader, SKOS.narrower, SKOS.related, SKOS.hasTopConcept)
_READ = (TC.isStarter, *_TO_CONCEPTS, SKOS.inScheme, SKOS.topConceptOf, RDF.type)


class Thesaurus:
    """The resources given to `add`, in the setting of what `stored` holds of all others."""

    def __init__(self, stored: Graph | None) -> None:
        self._stored = stored
        self._given: dict[str, dict[str, list[str]]] = {}
        self._incoming: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._parents = cache(lambda concept: self._linked(concept, SKOS.broader, SKOS.narrower))
        self._ancestors = lru_cache(10_000)(self._above)

    def add(self, subject: str, statements: Statements) -> None:
        links = self._given[subject] = {p: statements.objects(subject, p) for p in _READ}
        for predicate in (SKOS.narrower, SKOS.hasTopConcept, SKOS.topConceptOf):
            for value in links[predicate]:
                self._incoming[predicate, value].append(subject)

    def problems(self) -> Iterator[Problem]:
        in_cycles = self._in_cycles()
        for subject, links in self._given.items():
            for predicate, value, message in self._faults(subject, links, subject in in_cycles):
                yield Problem(
                    record=plain(subject),
                    property=plain(predicate),
                    value=value and plain(value),
                    message=message,
                )

    def _faults(
        self, subject: str, links: dict[str, list[str]], is_in_cycle: bool
    ) -> Iterator[tuple[str, str | None, str]]:
        if is_in_cycle:
            yield SKOS.broader, None, "It is in a cycle of broader concepts. Remove one link."
        for other in () if is_in_cycle else links[SKOS.related]:
            if other in self._ancestors(subject) or subject in self._ancestors(other):
                message = "It is related to its own ancestor or descendant. Remove skos:related."
                yield SKOS.related, other, message
        for predicate in _TO_CONCEPTS:
            for other in links[predicate]:
                if is_iri(other) and other not in self._given and not self._objects(other, None):
                    yield predicate, other, "It links to a missing concept. Load that too."
        for predicate in (SKOS.broader, SKOS.narrower, SKOS.related):
            for text in filter(is_literal, links[predicate]):
                yield predicate, None, f"It links to the text {text}. Give the concept's IRI."
        is_placed = links[SKOS.inScheme] or SKOS.Concept not in links[RDF.type]
        if not (is_placed or self._linked(subject, SKOS.topConceptOf, SKOS.hasTopConcept)):
            yield SKOS.inScheme, None, "The concept is in no scheme. Add skos:inScheme."
        # A starter's scheme is left empty once the full thesaurus has taken over its concepts.
        needs_top = SKOS.ConceptScheme in links[RDF.type] and not links[TC.isStarter]
        if needs_top and not self._linked(subject, SKOS.hasTopConcept, SKOS.topConceptOf):
            yield SKOS.hasTopConcept, None, "The scheme has no top concept. Add skos:hasTopConcept."

    def _objects(self, subject: str, predicate: str | None) -> list[str]:
        if subject in self._given and predicate:
            return self._given[subject][predicate]
        stored = (
            self._stored.triples(subject, predicate, None, private=True) if self._stored else ()
        )
        shipped = starters().objects(subject, predicate or RDF.type)
        return [value for _, _, value in stored] or shipped

    def _linked(self, subject: str, predicate: str, inverse: str) -> set[str]:
        """Either direction of a link suffices."""
        stored = self._stored.triples(None, inverse, subject, private=True) if self._stored else ()
        others = {other for other, _, _ in stored if other not in self._given}
        return {
            *self._objects(subject, predicate),
            *self._incoming.get((inverse, subject), ()),
            *others,
        }

    def _above(self, concept: str) -> set[str]:
        seen: set[str] = set()
        waiting = [concept]
        while waiting:
            fresh = self._parents(waiting.pop()) - seen
            seen |= fresh
            waiting += fresh
        return seen

    def _in_cycles(self) -> set[str]:
        """Kosaraju's strongly connected components, without recursion."""
        finished: list[str] = []
        children: dict[str, list[str]] = defaultdict(list)
        entered: set[str] = set()
        stack = [(concept, False) for concept in self._given]
        while stack:
            concept, is_done = stack.pop()
            if is_done:
                finished.append(concept)
            elif concept not in entered:
                entered.add(concept)
                stack.append((concept, True))
                for parent in self._parents(concept):
                    children[parent].append(concept)
                    stack.append((parent, False))
        in_cycles: set[str] = set()
        for start in reversed(finished):
            component = [start] if start in entered else []
            entered.discard(start)
            for member in component:
                fresh = entered.intersection(children[member])
                entered -= fresh
                component += fresh
            if len(component) > 1 or start in self._parents(start):
                in_cycles.update(component)
        return in_cycles
