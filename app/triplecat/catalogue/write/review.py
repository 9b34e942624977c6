"""Decides which proposals may be stored, so that nothing public ends up violating its profile."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.proposed_graph import ProposedGraph
from triplecat.catalogue.write.validation import BatchValidator, blocks
from triplecat.model.description import Description
from triplecat.model.options import ShaclEngine
from triplecat.model.progress import Progress, tracked
from triplecat.model.statements import triple_of
from triplecat.model.terms import Triple
from triplecat.profiles.engines.finding import Finding
from triplecat.profiles.shapes import Shapes

Findings = list[tuple[Shapes, Finding]]


@dataclass(frozen=True)
class Breakage:
    """A stored public description that changes to others would make invalid."""

    iri: str
    findings: Findings
    causes: list[str]


class Review:
    def __init__(
        self,
        repository: Repository,
        changeset: Changeset,
        classifier: Classifier,
        progress: Progress,
        engine: ShaclEngine | None = None,
    ) -> None:
        self._repository, self._changeset, self._classifier = repository, changeset, classifier
        self._progress, self._engine = progress, engine
        self.findings: dict[str, dict[str, Findings]] = defaultdict(dict)
        self.breakages: list[Breakage] = []
        # Proposals that fell with one they are tied to, and that one.
        self.dragged: dict[str, str] = {}
        # Public records that become drafts.
        self.withdrawn: list[str] = []
        # For each batch: what it consulted, and its members.
        self._batches: list[tuple[set[str], list[str]]] = []

    def run(
        self,
        iris: list[str],
        *,
        settle: bool,
        may_be_draft: Callable[[Description], bool] = lambda _: False,
    ) -> None:
        """Validates the proposals `iris`, and the stored descriptions that the changes affect.

        With `settle`, the accepted proposals will be stored without the rest. What relied on a
        failed one is then judged again, until no verdict changes.
        """
        while True:
            invalid = self._validate(iris)
            if not (settle and invalid):
                self._find_breakages(invalid)
            causes = [cause for breakage in self.breakages for cause in breakage.causes]
            failed = self._reject(causes)
            for description in filter(None, map(self._changeset.proposed, invalid)):
                if not may_be_draft(description):
                    failed += self._reject([description.iri])
                elif not description.draft:
                    self._changeset.amend(replace(description, draft=True))
                    failed.append(description.iri)
                    stored = self._repository.journal.stored(description.iri)
                    self.withdrawn += [stored.iri] if stored and stored.is_public else []
            if not settle or not (failed or invalid):
                return
            iris = self._relying_on(set(failed))

    def findings_on(self, iri: str) -> Findings:
        return [entry for findings in self.findings[iri].values() for entry in findings]

    def _reject(self, iris: Iterable[str]) -> list[str]:
        rejected = []
        for iri in iris:
            rejected += (fallen := self._changeset.reject(iri))
            self.dragged |= dict.fromkeys(fallen[1:], iri)
        return rejected

    def _judge(self) -> tuple[BatchValidator, ProposedGraph]:
        surroundings = ProposedGraph(self._changeset, self._repository.graph)
        return BatchValidator(self._classifier, surroundings, self._engine), surroundings

    def _validate(self, iris: list[str]) -> list[str]:
        proposals = filter(None, map(self._changeset.proposed, iris))
        undecided = (description for description in proposals if not description.draft)
        invalid: dict[str, None] = {}
        judge, _ = self._judge()
        for verdicts in judge.judge(tracked(undecided, self._progress, "Validating", len(iris))):
            profile = verdicts.profile
            self._batches.append((verdicts.consulted, verdicts.iris))
            for iri in self.findings.keys() & verdicts.iris:
                self.findings[iri].pop(profile.name, None)
            for iri, findings in verdicts.findings.items():
                self.findings[iri][profile.name] = [(profile.shapes, f) for f in findings]
                if any(map(blocks, findings)):
                    invalid[iri] = None
        return list(invalid)

    def _relying_on(self, failed: set[str]) -> list[str]:
        stale = [
            members for consulted, members in self._batches if not failed.isdisjoint(consulted)
        ]
        self._batches = [batch for batch in self._batches if failed.isdisjoint(batch[0])]
        return list(dict.fromkeys(iri for members in stale for iri in members))

    def _find_breakages(self, invalid: list[str]) -> None:
        changeset, journal = self._changeset, self._repository.journal
        judge, surroundings = self._judge()
        affected: set[str] = set()
        for name in journal.profiles_in_use():
            reach = self._classifier.library[name].reach
            if reach.foreign:
                predicates = {step.predicate for step in reach.foreign}
                affected |= surroundings.dependants(reach, self._changed_triples(predicates))
        unchanged = sorted(
            i for i in affected - set(invalid) if not changeset.is_accepted_change(i)
        )
        public = (found for found in map(journal.stored, unchanged) if found and found.is_public)
        progress = tracked(public, self._progress, "Checking what depends on it", len(unchanged))
        broken = {
            iri
            for verdicts in judge.judge(progress)
            for iri, findings in verdicts.findings.items()
            if any(map(blocks, findings))
        }
        # Judged alone, each shows which changes it rests on.
        for description in filter(None, map(journal.stored, sorted(broken))):
            for verdicts in judge.judge([description]):
                shapes = verdicts.profile.shapes
                findings = [(shapes, f) for f in verdicts.findings[description.iri] if blocks(f)]
                causes = sorted(filter(changeset.is_accepted_change, verdicts.consulted))
                if findings and causes:
                    self.breakages.append(Breakage(description.iri, findings, causes))

    def _changed_triples(self, predicates: set[str | None]) -> Iterator[Triple]:
        """The public triples with these predicates that the accepted proposals add or remove."""
        for description in self._changeset.changes():
            versions = (self._repository.journal.stored(description.iri), description)
            before, after = (set(v.statements.lines if v and v.is_public else ()) for v in versions)
            for triple in map(triple_of, before ^ after):
                if triple[1] in predicates or None in predicates:
                    yield triple
