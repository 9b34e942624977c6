"""Validates descriptions in batches, each with only the context that its shapes reach."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import groupby

from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.proposed_graph import ProposedGraph
from triplecat.model.description import Description
from triplecat.model.namespaces import SH
from triplecat.model.options import ShaclEngine
from triplecat.model.problem import Severity
from triplecat.model.statements import Statements
from triplecat.profiles.checks import checked
from triplecat.profiles.engines.finding import Finding
from triplecat.profiles.messages import severity_of
from triplecat.profiles.paths import Stepper, within
from triplecat.profiles.profile import Profile
from triplecat.profiles.shapes import Shapes

# Characters of N-Triples. Batches start small, so that the engine soon has work, and grow, so
# that the context which they share is gathered less often.
_FIRST_BATCH = 2**20
_LARGEST_BATCH = 8 * 2**20
_ENGINE_THREADS = 2


@dataclass
class BatchResult:
    """The findings on one batch, for those of its descriptions that have any."""

    profile: Profile
    iris: list[str]
    consulted: set[str]
    findings: dict[str, list[Finding]] = field(default_factory=lambda: defaultdict(list))


@dataclass
class _Batch:
    profile: Profile
    is_public: bool
    descriptions: list[Description] = field(default_factory=list)
    size: int = 0
    # Each focus node, with the IRI of the description that it is checked for.
    focus_nodes: list[tuple[str, str]] = field(default_factory=list)


def is_violation(finding: Finding) -> bool:
    return severity_of(finding.severity) is Severity.VIOLATION


class BatchValidator:
    """Runs a SHACL engine on descriptions, and tells whose each finding is."""

    def __init__(
        self, classifier: Classifier, graph: ProposedGraph, engine: ShaclEngine | None
    ) -> None:
        self._classifier = classifier
        self._graph = graph
        self._engine = engine

    def validate(self, descriptions: Iterable[Description]) -> Iterator[BatchResult]:
        """Gives each batch's result. The engine works in threads while the next is gathered."""
        with ThreadPoolExecutor(_ENGINE_THREADS) as engine_threads:
            running: deque[tuple[_Batch, BatchResult, Future[list[Finding]]]] = deque()
            batches, again = self._batches(descriptions), list[_Batch]()
            while True:
                batch = again.pop() if again else next(batches, None)
                if batch:
                    running.append((batch, *self._start(batch, engine_threads)))
                elif not running:
                    return
                if len(running) > _ENGINE_THREADS or not batch:
                    done, result, future = running.popleft()
                    if _attribute(future.result(), done, result):
                        yield result
                    else:
                        again += _halves(done)

    def _batches(self, descriptions: Iterable[Description]) -> Iterator[_Batch]:
        filling: dict[tuple[str, bool], _Batch] = {}
        limit = _FIRST_BATCH
        for description in descriptions:
            for name in description.profiles:
                key = (name, description.is_public)
                if key not in filling:
                    filling[key] = _Batch(self._classifier.library[name], description.is_public)
                batch = filling[key]
                batch.descriptions.append(description)
                batch.size += len(description.statements.text)
                if batch.size >= limit:
                    limit = min(limit + _FIRST_BATCH // 2, _LARGEST_BATCH)
                    yield filling.pop(key)
        yield from filling.values()

    def _start(
        self, batch: _Batch, engine_threads: ThreadPoolExecutor
    ) -> tuple[BatchResult, Future[list[Finding]]]:
        profile = batch.profile
        result = BatchResult(
            profile, [description.iri for description in batch.descriptions], set()
        )
        focus = []
        for description in batch.descriptions:
            found = self._classifier.focus(profile.name, description)
            if found is None:
                result.findings[description.iri].append(_shapeless(profile, description))
            focus += [(description, shape, node) for shape, node in found or ()]
        context = self._graph.context(profile.reach, focus, public=batch.is_public)
        result.consulted = context.consulted
        if profile.shapes.checks:
            for iri, finding in _checked(profile.shapes, focus, Statements.of_lines(context.lines)):
                result.findings[iri].append(finding)
        data = [description.statements.text for description in batch.descriptions]
        data += [f"{line}\n" for line in context.lines]
        focus_nodes = [(shape, node) for _, shape, node in focus]
        batch.focus_nodes = [(description.iri, node) for description, _, node in focus]
        return result, engine_threads.submit(profile.validate, focus_nodes, data, self._engine)


def _checked(
    shapes: Shapes, focus: list[tuple[Description, str, str]], around: Statements
) -> Iterator[tuple[str, Finding]]:
    """Runs each `tc:check`, and gives its findings with the IRIs of their descriptions."""
    subjects_around = set(around.subjects())
    with_checks = (entry for entry in focus if entry[1] in shapes.checks)
    for description, entries in groupby(with_checks, lambda entry: entry[0]):
        step = _stepper(description.statements, around, subjects_around)
        for _, shape, node in entries:
            for finding in checked(shapes, shape, node, step):
                yield description.iri, finding


def _stepper(own: Statements, around: Statements, subjects_around: set[str]) -> Stepper:
    """Does as `within`, more quickly: a check may ask for dozens of a record's properties."""
    search = within(own, around)
    values = defaultdict[tuple[str, str], list[str]](list)
    for subject, predicate, value in own:
        values[subject, predicate].append(value)

    def step(node: str, predicate: str, inverse: bool) -> list[str]:
        if inverse or node in subjects_around:
            return search(node, predicate, inverse)
        return values.get((node, predicate), [])

    return step


def _attribute(findings: list[Finding], batch: _Batch, result: BatchResult) -> bool:
    """Gives each finding to its descriptions. False if only a smaller batch can tell which."""
    owners: dict[str, set[str]] = defaultdict(set)
    for iri, node in batch.focus_nodes if findings else ():
        owners[node].add(iri)
    nested = batch.profile.shapes.nested_properties
    for finding in findings:
        is_alone = len(result.iris) == 1
        iris = set(result.iris) if is_alone else owners[finding.focus]
        if not is_alone and (finding.shape in nested or not iris):
            return False
        for iri in iris:
            result.findings[iri].append(finding)
    return True


def _halves(batch: _Batch) -> list[_Batch]:
    middle = len(batch.descriptions) // 2
    halves = (batch.descriptions[middle:], batch.descriptions[:middle])
    return [_Batch(batch.profile, batch.is_public, half) for half in halves]


def _shapeless(profile: Profile, description: Description) -> Finding:
    targets = "; ".join(profile.summary.targets[:6]) or "nothing"
    message = f"The profile {profile.name} has no shape for this record. It is for {targets}."
    return Finding(description.term, None, SH.Shape, SH.Shape, SH.Violation, None, message)
