"""Which triples beyond a record its shapes can look at.

The shapes are compiled to an automaton whose steps are predicates. Run forward from a record, it
finds the context to validate it with. Run backward from a changed triple, it finds the records
whose validation result may change. Neither costs more as the catalogue grows.
"""

from collections import defaultdict
from itertools import count
from typing import NamedTuple

from triplecat.model.namespaces import RDF, RDFS, SH
from triplecat.profiles.paths import Operator, Path
from triplecat.profiles.shapes import Shapes

_COMPARISONS = (SH.equals, SH.disjoint, SH.lessThan, SH.lessThanOrEquals)
_LEAF = 0
_CLASS = 1


class Transition(NamedTuple):
    """One step of the automaton: from a state to another, along or against a predicate."""

    source: int
    # None stands for any predicate.
    predicate: str | None
    inverse: bool
    target: int


class Reach:
    """The automaton of the predicates that a profile's shapes can follow from a record."""

    def __init__(self, shapes: Shapes, entry_shapes: list[str]) -> None:
        builder = _Builder(shapes)
        self.entries = {shape: builder.state_of(shape) for shape in entry_shapes}
        self.starts = set(self.entries.values())
        for shape, state in self.entries.items():
            for predicate in shapes.graph.objects(shape, SH.targetObjectsOf):
                holder = builder.new_state()
                self.starts.add(holder)
                builder.step(holder, predicate, state)
        self.leaving = builder.finish(self.starts)
        steps = [step for leaving in self.leaving.values() for step in leaving]
        self.entering: dict[int, list[Transition]] = defaultdict(list)
        for step in steps:
            self.entering[step.target].append(step)
        # At a record itself, only steps that lead on to other triples add anything.
        self.outward = {
            state: [step for step in leaving if step.inverse or self.leaving.get(step.target)]
            for state, leaving in self.leaving.items()
        }
        # The steps that read a triple of some other description.
        self.foreign = [step for step in steps if step.inverse or step.source in self.entering]


class _Builder:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._numbers = count(_CLASS + 1)
        self._states: dict[str, int] = {}
        self._unbuilt: list[str] = []
        self._steps: dict[int, list[Transition]] = defaultdict(list)
        self._same_node: dict[int, list[int]] = defaultdict(list)
        self.step(_CLASS, RDFS.subClassOf, _CLASS)
        parameters = (p for _, p in shapes.graph.pairs(SH.parameter))
        self._query_markers = [SH.sparql, *filter(None, map(shapes.path, parameters))]

    def new_state(self) -> int:
        return next(self._numbers)

    def step(self, source: int, predicate: str | None, target: int, inverse: bool = False) -> None:
        self._steps[source].append(Transition(source, predicate, inverse, target))

    def state_of(self, shape: str) -> int:
        if shape not in self._states:
            self._states[shape] = self.new_state()
            self._unbuilt.append(shape)
        return self._states[shape]

    def finish(self, starts: set[int]) -> dict[int, list[Transition]]:
        """Gives the steps of each reachable state, with moves that stay on a node folded in."""
        while self._unbuilt:
            self._build(self._unbuilt.pop())
        leaving: dict[int, list[Transition]] = {}
        waiting = list(starts)
        while waiting:
            state = waiting.pop()
            if state not in leaving:
                steps = (s for alias in self._aliases(state) for s in self._steps[alias])
                leaving[state] = list(dict.fromkeys(s._replace(source=state) for s in steps))
                waiting += [step.target for step in leaving[state]]
        return leaving

    def _aliases(self, state: int) -> list[int]:
        found = [state]
        for known in found:
            found += [other for other in self._same_node[known] if other not in found]
        return found

    def _build(self, shape: str) -> None:
        shapes, graph = self._shapes, self._shapes.graph
        if not shapes.is_active(shape):
            return
        focus = values = self._states[shape]
        if path := shapes.path(shape):
            values = self.new_state()
            self._path(path, focus, values, inverse=False)
        self._same_node[values] += map(self.state_of, shapes.children(shape))
        if graph.value(shape, SH["class"]):
            self.step(values, RDF.type, _CLASS)
        if shapes.is_true(shape, SH.closed):
            self.step(values, None, _LEAF)
        for comparison in _COMPARISONS:
            for predicate in graph.objects(shape, comparison):
                self.step(focus, predicate, _LEAF)
        if any(isinstance(p, str) and graph.value(shape, p) for p in self._query_markers):
            # A query can look anywhere; it is shown the node and what the node links to.
            linked = self.new_state()
            self.step(focus, None, linked)
            self.step(linked, None, _LEAF)

    def _path(self, path: Path, source: int, target: int, *, inverse: bool) -> None:
        if isinstance(path, str):
            self.step(source, path, target, inverse)
        elif path.operator is Operator.INVERSE:
            self._path(path.parts[0], source, target, inverse=not inverse)
        elif path.operator is Operator.SEQUENCE:
            for part in reversed(path.parts) if inverse else path.parts:
                reached = self.new_state()
                self._path(part, source, reached, inverse=inverse)
                source = reached
            self._same_node[source].append(target)
        elif path.operator is Operator.ALTERNATIVE:
            for part in path.parts:
                self._path(part, source, target, inverse=inverse)
        else:
            before, after = self.new_state(), self.new_state()
            self._path(path.parts[0], before, after, inverse=inverse)
            self._same_node[source].append(before)
            self._same_node[after].append(target)
            if path.operator is not Operator.ONE_OR_MORE:
                self._same_node[source].append(target)
            if path.operator is not Operator.ZERO_OR_ONE:
                self._same_node[after].append(before)
