"""Stores descriptions that were edited one by one: in a form, by PUT, or by an update."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write import reports
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.ownership import reconcile_fragments
from triplecat.catalogue.write.reclassify import reclassify, stored_subclass_links
from triplecat.catalogue.write.review import Review
from triplecat.catalogue.write.staging import scratch_database
from triplecat.catalogue.write.usage import uses_of_deleted_concepts
from triplecat.model.blank_nodes import unshared
from triplecat.model.description import (
    CATALOGUE_PROPERTIES,
    Access,
    Change,
    Description,
    Kind,
    Status,
)
from triplecat.model.errors import ConflictError, RefusedError
from triplecat.model.namespaces import RDFS
from triplecat.model.problem import Problem, counted
from triplecat.model.progress import Progress, silent
from triplecat.model.report import Report
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, is_blank, node
from triplecat.profiles.derived import access_in_effect
from triplecat.profiles.messages import problem_of


@dataclass(frozen=True)
class Edit:
    """What is left at None stays as it is stored."""

    iri: str
    # Empty, to delete it.
    statements: Statements | None = None
    # The position of the revision that it was made from, or 0 if it is to be new.
    expected: int | None = None
    access: Access | None = None
    status: Status | None = None
    # Empty, for none.
    collection: str | None = None
    # The profile of a new record, which is imposed unless it applies anyway.
    profile: str | None = None


@dataclass
class Saved:
    report: Report
    # Each problem with the node that it is about.
    findings: list[tuple[str, Problem]] = field(default_factory=list)
    # Each changed description, before and after.
    changes: list[tuple[Description | None, Description]] = field(default_factory=list)


def save(
    repository: Repository,
    edits: Callable[[], Iterable[Edit]],
    change: Change,
    *,
    drafts: bool = False,
    dry_run: bool = False,
    progress: Progress = silent,
) -> Saved:
    """All or nothing. `edits` is called once no other writer can come between.

    With `drafts`, an invalid record is kept as a private draft. A dry run raises no refusal.
    """
    with repository.writing(), scratch_database() as database:
        journal, changeset = repository.journal, Changeset(database, repository.journal)
        classifier = Classifier(repository.library, stored_subclass_links(repository), None)
        given = list(edits())
        links = [
            link
            for edit in given
            if edit.statements and edit.access is not Access.PRIVATE
            for link in edit.statements.pairs(RDFS.subClassOf)
        ]
        is_retargeted = bool(links) and classifier.learn(links)
        for edit in given:
            latest, stored = journal.latest(edit.iri), journal.stored(edit.iri)
            is_current = edit.expected in (None, latest.position if latest else 0)
            if not is_current and (stored or edit.expected):
                raise ConflictError(f"{edit.iri} has been changed by someone else meanwhile.")
            changeset.propose(described(edit, repository, classifier), stored)
        if is_retargeted:
            reclassify(repository, changeset, classifier, progress)
        reconcile_fragments(changeset, journal)
        in_use = list(uses_of_deleted_concepts(repository.graph, changeset))
        review = Review(repository, changeset, classifier, progress)
        review.run(
            changeset.to_validate(unchanged_too=dry_run),
            settle=drafts,
            may_be_draft=lambda description: drafts and description.is_record,
        )
        report = reports.counts_of(changeset, rest_is_stored=False)
        report.rejected += len({problem.value for problem in in_use})
        report.problems = reports.in_reading_order(
            [*in_use, *reports.problems_of(review, reports.nowhere)]
        )
        saved = Saved(report, changes=[(journal.stored(d.iri), d) for d in changeset.changes()])
        for iri in list(review.findings):
            saved.findings += [(f.focus, problem_of(s, f, iri)) for s, f in review.findings_on(iri)]
        report.deleted = sum(not after.statements for _, after in saved.changes)
        if dry_run:
            return saved
        if report.rejected:
            broken = counted(report.rejected, "description")
            raise RefusedError(f"Nothing was changed: {broken} would break a rule.", report)
        if saved.changes:
            repository.commit(change, changeset.rows(progress), progress)
        return saved


def described(edit: Edit, repository: Repository, classifier: Classifier) -> Description:
    """What the edit proposes."""
    stored, subject = repository.journal.stored(edit.iri), node(edit.iri)
    before = stored or Description(edit.iri, Statements())
    statements = before.statements if edit.statements is None else _own(edit.statements, before)
    if not statements:
        return replace(before, statements=statements)
    is_named = edit.profile and not repository.library[edit.profile].is_for_vocabulary
    is_record = not (is_blank(subject) or classifier.is_vocabulary(subject, statements)) and bool(
        before.is_record or is_named or classifier.is_record(subject, statements)
    )
    kind = Kind.RECORD if is_record else classifier.kind_of_other(subject, statements)
    profiles = classifier.profiles_of(subject, statements, kind)
    imposed = before.profiles if before.imposed and is_record else ()
    if is_record and edit.profile and is_named and edit.profile not in imposed:
        imposed = () if edit.profile in profiles else (edit.profile,)
    owner = repository.journal.stored(document_of(edit.iri)) if not stored else None
    inherited = Access.PRIVATE if owner and not owner.is_public else before.access
    collection = before.collection if edit.collection is None else edit.collection or None
    return Description(
        edit.iri,
        statements,
        kind,
        profiles=imposed or profiles,
        imposed=bool(imposed),
        collection=collection if is_record else None,
        access=access_in_effect(edit.access or inherited, subject, statements),
        status=(edit.status or before.status) if is_record else Status.COMPLETE,
    )


def _own(statements: Statements, before: Description) -> Statements:
    """With a load's labels for its blank nodes, and none of the catalogue's triples."""
    if statements == before.statements or is_blank(before.term):
        return statements
    return unshared(Statements.of(t for t in statements if t[1] not in CATALOGUE_PROPERTIES))
