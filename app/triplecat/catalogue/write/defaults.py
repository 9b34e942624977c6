"""Completes a load's records with what their profiles offer: defaults, codes and keywords."""

from collections.abc import Collection, Iterator
from functools import cache

from triplecat.catalogue.ingest import keywords
from triplecat.catalogue.ingest.customary_words import coded
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.proposed_graph import ProposedGraph
from triplecat.catalogue.write.state import RequestedState, StatePolicy
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.blank_nodes import shares_nodes, unshared
from triplecat.model.description import Description
from triplecat.model.namespaces import NITF, RDF, TC
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple
from triplecat.profiles.defaults import defaults_for
from triplecat.profiles.derived import year_of


class Completion:
    """Amends a load's proposed records.

    With `fill`, all get every default. Without it, RDF stays as it is, and records of other
    formats get what their profiles name with `tc:filledOnImport`.
    """

    def __init__(self, workspace: Workspace, classifier: Classifier, *, fill: bool) -> None:
        self._changeset = workspace.changeset
        self._settings = workspace.repository.settings.defaults
        self._classifier = classifier
        self._fills_all = fill
        self._graph = ProposedGraph(workspace.changeset, workspace.repository.graph)
        self._policy = StatePolicy(workspace.repository, classifier)
        self._annotated = cache(self._annotated_by)
        self._without_keywords = 0

    def run(self) -> list[Problem]:
        """Completes the records, and says how many got keywords."""
        for record in self._records():
            statements = record.statements | Statements.of(self._defaults(record))
            words = self._annotated(record.profiles, TC.codedOnImport)
            if words and record.term in self._classifier.hints.records:
                statements = coded(statements, words)
            if self._wants_keywords(record):
                self._without_keywords += 1
                if keywords.is_installed():
                    statements |= keywords.extracted_keywords(record)
            if statements != record.statements:
                self._amend(record, statements)
        if not self._without_keywords:
            return []
        if not keywords.is_installed():
            return [Problem(message=keywords.MISSING_EXTRA, severity=Severity.INFO)]
        message = f"Articles whose keywords were extracted: {self._without_keywords:,}."
        return [Problem(message=message, severity=Severity.INFO)]

    def _records(self) -> Iterator[Description]:
        """The proposed records that may need anything, found without reading the others."""
        if self._fills_all:
            return filter(None, map(self._changeset.proposed, self._changeset.records()))
        hints = self._classifier.hints
        if not hints.records or (hints.imposed and not self._completes(hints.imposed)):
            return iter(())
        proposals = self._changeset.accepted("profiles NOT IN ('', 'dc')")
        return (record for record in proposals if record.term in hints.records)

    def _completes(self, name: str) -> bool:
        asked = (self._annotated((name,), each) for each in (TC.filledOnImport, TC.codedOnImport))
        return any(asked) or NITF.keyList in self._classifier.library[name].predicates

    def _annotated_by(self, profiles: tuple[str, ...], annotation: str) -> Collection[str]:
        library = self._classifier.library
        return {term for name in profiles for term in library[name].annotation(annotation)}

    def _defaults(self, record: Description) -> Iterator[Triple]:
        wanted = self._annotated(record.profiles, TC.filledOnImport)
        if not (self._fills_all or (wanted and self._settings)):
            return
        year = year_of(record.term, record.statements)
        names = {**self._settings, "year": year} if year else self._settings
        step = self._graph.stepper(record)
        for name in record.profiles:
            shapes = self._classifier.library[name].shapes
            focus = self._classifier.focus(name, record) or []
            offered = defaults_for(shapes, focus, record.statements, step, names)
            yield from (triple for triple in offered if self._fills_all or triple[1] in wanted)

    def _wants_keywords(self, record: Description) -> bool:
        library = self._classifier.library
        has_field = any(NITF.keyList in library[name].predicates for name in record.profiles)
        return has_field and keywords.wants_keywords(record)

    def _amend(self, record: Description, statements: Statements) -> None:
        # A blank node's label follows from its content, which may have changed.
        relabelled = statements if shares_nodes(statements) else unshared(statements)
        # A default may be an embargo, or fill a field that is for staff only.
        self._changeset.amend(
            self._policy.describe(record.iri, relabelled, record.kind, record, RequestedState())
        )


def is_collection(subject: str, statements: Statements) -> bool:
    return TC.Collection in statements.objects(subject, RDF.type)


def exempt_collections(workspace: Workspace, classifier: Classifier) -> None:
    """Lifts the imposed profile from the collections that a file describes with its records."""
    policy = StatePolicy(workspace.repository, classifier)
    states = classifier.hints.states.values() if classifier.imposed else ()
    for iri in {state.collection for state in states if state.collection}:
        record = workspace.changeset.proposed(iri)
        if record and record.imposed and is_collection(record.term, record.statements):
            requested = RequestedState(profile="", collection="")
            workspace.changeset.amend(
                policy.describe(record.iri, record.statements, record.kind, record, requested)
            )
