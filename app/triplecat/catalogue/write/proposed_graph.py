"""The catalogue as it would be after a change, seen through a profile's reach."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from triplecat.catalogue.write.changeset import Changeset
from triplecat.model.description import Description
from triplecat.model.statements import line_of, triple_of
from triplecat.model.terms import Triple, document_of, is_blank, is_literal, plain
from triplecat.profiles.paths import Stepper
from triplecat.profiles.reach import Reach, Transition
from triplecat.profiles.vocabularies import starters
from triplecat.storage.graph import Graph


@dataclass
class ValidationContext:
    """The triples beyond a batch's own that its shapes can look at."""

    lines: set[str] = field(default_factory=set)
    # The IRIs of the descriptions that were looked at, or looked for.
    consulted: set[str] = field(default_factory=set)


class ProposedGraph:
    """The stored graph with a changeset applied. It caches, so make a new one after a verdict."""

    def __init__(self, changeset: Changeset, graph: Graph) -> None:
        self._changeset, self._graph = changeset, graph
        self._outcome: Callable[[str], Description | None] = lru_cache(20_000)(changeset.outcome)
        self._proposed_links: dict[str, dict[str, set[str]]] = {}

    def context(
        self, reach: Reach, focus: Iterable[tuple[Description, str, str]], *, public: bool
    ) -> ValidationContext:
        """What the shapes can see from each (description, shape, node). The public sees less."""
        context = ValidationContext()
        seen: set[tuple[str, int]] = set()
        waiting: list[tuple[str, int, Description]] = []

        def take(step: Transition, node: str, holder: Description | None) -> None:
            for line, source in self._lines(step, node, holder, context, public=public):
                context.lines.add(line)
                if reach.leaving[step.target]:
                    arrival = (triple_of(line)[0 if step.inverse else 2], step.target)
                    if arrival not in seen:
                        seen.add(arrival)
                        waiting.append((*arrival, source))

        # What a record mentions only for staff may be hidden, and is still checked.
        for_staff: set[str] = set()
        for description, shape, node in focus:
            for predicate in description.staff_only:
                for_staff.update(value for _, value in description.statements.pairs(predicate))
            state, statements = reach.entries[shape], description.statements
            if node != description.term and not statements.matching(node):
                waiting.append((node, state, description))
                continue
            for step in reach.outward[state]:
                if step.inverse or not step.predicate:
                    take(step, node, description)
                    continue
                # The description's own triples are given to the engine anyway.
                for value in statements.objects(node, step.predicate):
                    if (value, step.target) not in seen:
                        seen.add((value, step.target))
                        waiting.append((value, step.target, description))
        while waiting:
            node, state, origin = waiting.pop()
            holder = (
                origin
                if is_blank(node)
                else self._holder(node, context, public=public and node not in for_staff)
            )
            for step in reach.leaving[state]:
                take(step, node, holder)
        return context

    def stepper(self, description: Description) -> Stepper:
        """Follows links from `description` into all that it may see."""

        def step(node: str, predicate: str, inverse: bool) -> list[str]:
            public, context = description.is_public, ValidationContext()
            is_own = description.statements.matching(node)
            holder = description if is_own else self._holder(node, context, public=public)
            if holder and public and not is_own:
                holder = replace(holder, statements=holder.published)
            lines = self._lines(
                Transition(0, predicate, inverse, 0), node, holder, context, public=public
            )
            return [triple_of(line)[0 if inverse else 2] for line, _ in lines]

        return step

    def dependants(self, reach: Reach, changed: Iterable[Triple]) -> set[str]:
        """The stored public descriptions from which the shapes may reach one of `changed`."""
        readers: dict[str | None, list[Transition]] = defaultdict(list)
        for step in reach.foreign:
            readers[step.predicate].append(step)
        seen = {
            (value if step.inverse else subject, step.source)
            for subject, predicate, value in changed
            for step in (*readers.get(predicate, ()), *readers.get(None, ()))
        }
        waiting, found = list(seen), set()
        while waiting:
            node, state = waiting.pop()
            if state in reach.starts:
                found |= self._owners(node, private=False)
            for step in reach.entering.get(state, ()):
                ends = (node, None) if step.inverse else (None, node)
                for triple in self._graph.triples(ends[0], step.predicate, ends[1], private=False):
                    if (earlier := (triple[2 if step.inverse else 0], step.source)) not in seen:
                        seen.add(earlier)
                        waiting.append(earlier)
        return found

    def _lines(
        self,
        step: Transition,
        node: str,
        holder: Description | None,
        context: ValidationContext,
        *,
        public: bool,
    ) -> Iterator[tuple[str, Description]]:
        if not step.inverse:
            if holder:
                yield from (
                    (line, holder) for line in holder.statements.matching(node, step.predicate)
                )
            return
        predicate = step.predicate or ""
        stored = self._graph.triples(None, predicate, node, private=not public)
        iris = {
            iri for subject, _, _ in stored for iri in self._owners(subject, private=not public)
        }
        iris |= self._links_in_changes(predicate).get(node, set())
        context.consulted |= iris
        for source in filter(None, map(self._outcome, iris)):
            if source.is_public or not public:
                pairs = source.statements.pairs(predicate)
                yield from ((line_of((s, predicate, v)), source) for s, v in pairs if v == node)

    def _holder(self, node: str, context: ValidationContext, *, public: bool) -> Description | None:
        if is_literal(node):
            return None
        iri = plain(node)
        context.consulted.update((iri, document_of(iri)))
        found = self._outcome(iri) or (self._outcome(document_of(iri)) if "#" in iri else None)
        found = found if found and (found.is_public or not public) else None
        if starters().matching(node):
            starter = starters().about([node])
            return Description(iri, starter | found.statements if found else starter)
        return found

    def _owners(self, node: str, *, private: bool) -> set[str]:
        """The IRIs under which the stored triples of `node` may be described."""
        if is_literal(node):
            return set()
        roots = map(plain, self._graph.roots_of(node, private=private))
        return {iri for root in roots for iri in (root, document_of(root))}

    def _links_in_changes(self, predicate: str) -> dict[str, set[str]]:
        if predicate not in self._proposed_links:
            links = self._proposed_links[predicate] = defaultdict(set)
            for description in self._changeset.changes():
                for _, value in description.statements.pairs(predicate):
                    links[value].add(description.iri)
        return self._proposed_links[predicate]
