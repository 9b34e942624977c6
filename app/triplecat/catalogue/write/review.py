"""Decides which proposals may be stored, so that nothing public ends up violating its profile."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.proposed_graph import ProposedGraph
from triplecat.catalogue.write.submission import Workspace
from triplecat.catalogue.write.validation import BatchValidator, is_violation
from triplecat.model.description import Description
from triplecat.model.options import ShaclEngine
from triplecat.model.problem import Problem
from triplecat.model.progress import tracked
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


@dataclass(frozen=True, kw_only=True)
class ReviewRules:
    """What becomes of invalid proposals."""

    # The accepted proposals will be stored without the rest.
    in_part: bool = False
    may_be_draft: Callable[[Description], bool] = lambda _: False
    # Proposals that change nothing are validated too.
    unchanged_too: bool = False
    engine: ShaclEngine | None = None
    # What comes with hidden records alone is not added to public context.
    guards_public_context: bool = False


class Review:
    """Validates a changeset, marks what fails as rejected or as a draft, and keeps the findings."""

    def __init__(self, workspace: Workspace, classifier: Classifier, rules: ReviewRules) -> None:
        self._repository = workspace.repository
        self._changeset = workspace.changeset
        self._progress = workspace.progress
        self._classifier = classifier
        self._rules = rules
        self.findings: dict[str, dict[str, Findings]] = defaultdict(dict)
        self.breakages: list[Breakage] = []
        # What else there is to say of the outcome.
        self.notes: list[Problem] = []
        # Proposals that fell with one they are tied to, and that one.
        self.dragged: dict[str, str] = {}
        # Public records that become drafts.
        self.withdrawn: list[str] = []
        # For each batch: what it consulted, and its members.
        self._batches: list[tuple[set[str], list[str]]] = []

    def run(self, iris: list[str]) -> None:
        """Validates the proposals `iris`, and the stored descriptions that the changes affect.

        If the change may be stored in part, what relied on a failed proposal is validated again,
        until no verdict changes.
        """
        in_part = self._rules.in_part
        while True:
            invalid = self._validate(iris)
            if not (in_part and invalid):
                self._find_breakages(invalid)
            causes = [cause for breakage in self.breakages for cause in breakage.causes]
            failed = self._reject(causes)
            for description in filter(None, map(self._changeset.proposed, invalid)):
                if not self._rules.may_be_draft(description):
                    failed += self._reject([description.iri])
                elif not description.draft:
                    self._changeset.amend(replace(description, draft=True))
                    failed.append(description.iri)
                    stored = self._repository.journal.stored(description.iri)
                    if stored and stored.is_public:
                        self.withdrawn.append(stored.iri)
            if not in_part or not (failed or invalid):
                return
            iris = self._relying_on(set(failed))

    def findings_on(self, iri: str) -> Findings:
        return [entry for findings in self.findings[iri].values() for entry in findings]

    def all_findings(self) -> Findings:
        """The findings on the proposals, and on the stored descriptions that they would break."""
        proposed = [entry for iri in list(self.findings) for entry in self.findings_on(iri)]
        return proposed + [entry for breakage in self.breakages for entry in breakage.findings]

    def _reject(self, iris: Iterable[str]) -> list[str]:
        rejected = []
        for iri in iris:
            fallen = self._changeset.reject(iri)
            rejected += fallen
            self.dragged |= dict.fromkeys(fallen[1:], iri)
        return rejected

    def _validator(self) -> tuple[BatchValidator, ProposedGraph]:
        graph = ProposedGraph(self._changeset, self._repository.graph)
        return BatchValidator(self._classifier, graph, self._rules.engine), graph

    def _validate(self, iris: list[str]) -> list[str]:
        proposals = filter(None, map(self._changeset.proposed, iris))
        undecided = (description for description in proposals if not description.draft)
        invalid: dict[str, None] = {}
        validator, _ = self._validator()
        for result in validator.validate(
            tracked(undecided, self._progress, "Validating", len(iris))
        ):
            profile = result.profile
            self._batches.append((result.consulted, result.iris))
            for iri in self.findings.keys() & result.iris:
                self.findings[iri].pop(profile.name, None)
            for iri, findings in result.findings.items():
                self.findings[iri][profile.name] = [(profile.shapes, f) for f in findings]
                if any(map(is_violation, findings)):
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
        validator, graph = self._validator()
        affected: set[str] = set()
        for name in journal.profiles_in_use():
            reach = self._classifier.library[name].reach
            if reach.foreign:
                predicates = {step.predicate for step in reach.foreign}
                affected |= graph.dependants(reach, self._changed_triples(predicates))
        unchanged = sorted(
            i for i in affected - set(invalid) if not changeset.is_accepted_change(i)
        )
        public = (found for found in map(journal.stored, unchanged) if found and found.is_public)
        progress = tracked(public, self._progress, "Checking what depends on it", len(unchanged))
        broken = {
            iri
            for result in validator.validate(progress)
            for iri, findings in result.findings.items()
            if any(map(is_violation, findings))
        }
        # Validated alone, each shows which changes it rests on.
        for description in filter(None, map(journal.stored, sorted(broken))):
            for result in validator.validate([description]):
                shapes = result.profile.shapes
                findings = [
                    (shapes, f) for f in result.findings[description.iri] if is_violation(f)
                ]
                causes = sorted(filter(changeset.is_accepted_change, result.consulted))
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
