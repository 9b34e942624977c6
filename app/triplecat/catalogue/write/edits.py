"""Edited descriptions on their way through the write transaction."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.classifier import Classifier, part_properties
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.catalogue.write.state import RequestedState, StatePolicy
from triplecat.catalogue.write.submission import Submission, Workspace
from triplecat.formats.privacy.marks import access_of
from triplecat.model.blank_nodes import unshared
from triplecat.model.description import CATALOGUE_PROPERTIES, Access, Description, Kind, Status
from triplecat.model.errors import ConflictError, UsageError
from triplecat.model.namespaces import TC
from triplecat.model.statements import Statements
from triplecat.model.terms import is_blank, node, plain
from triplecat.storage.journal import Journal


@dataclass(frozen=True)
class Edit:
    """A change to one description. What is left at None stays as it is stored."""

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
    # Its statements were not made from the stored ones, so that they may lack an embargo by chance.
    keeps_embargo: bool = False
    # More properties to keep for staff.
    staff_only: tuple[str, ...] = ()


class EditSubmission(Submission):
    """Edits from a form, a PUT, an update, a deletion or a record's history."""

    def __init__(self, edits: Callable[[], Iterable[Edit]]) -> None:
        self._make_edits = edits
        self._edits: list[Edit] = []

    def stage(self, workspace: Workspace) -> SourceHints:
        self._edits = list(map(_with_own_mark, self._make_edits()))
        hints, properties = SourceHints(), part_properties(workspace.repository.library)
        for edit in self._edits:
            if edit.statements:
                is_private = edit.access is Access.PRIVATE
                hints.add_links(edit.statements, properties, is_private=is_private)
        return hints

    def plan(self, workspace: Workspace, classifier: Classifier) -> None:
        journal = workspace.journal
        for edit in self._edits:
            _check_is_current(edit, journal)
            proposal = proposal_of(edit, workspace.repository, classifier)
            workspace.changeset.propose(proposal, journal.stored(edit.iri))


def proposal_of(edit: Edit, repository: Repository, classifier: Classifier) -> Description:
    """The description that `edit` would store."""
    stored, subject = repository.journal.stored(edit.iri), node(edit.iri)
    before = stored or Description(edit.iri, Statements())
    statements = before.statements if edit.statements is None else _own(edit.statements, before)
    if not statements:
        return replace(before, statements=statements)
    profile = edit.profile or None
    if profile and classifier.library[profile].is_for_vocabulary:
        profile = None
    kind = classifier.kind_of(subject, statements, is_record=before.is_record or bool(profile))
    if before.imposed and profile in before.profiles:
        profile = None
    elif profile and profile in classifier.profiles_of(subject, statements, Kind.RECORD):
        profile = ""
    requested = RequestedState(
        edit.access,
        edit.status,
        edit.collection,
        profile,
        may_end_embargo=edit.access is Access.PUBLIC or bool(stored and not edit.keeps_embargo),
        staff_only=edit.staff_only,
    )
    policy = StatePolicy(repository, classifier)
    return policy.describe(edit.iri, statements, kind, stored, requested)


def _with_own_mark(edit: Edit) -> Edit:
    """Obeys a `tc:access` among the statements as a load does, and does not store it."""
    if not (edit.statements and TC.access in edit.statements.text):
        return edit
    marks = edit.statements.pairs(TC.access)
    closed = {subject for subject, value in marks if access_of(plain(value)) is Access.PRIVATE}
    if parts := closed - {node(edit.iri)}:
        raise UsageError(
            f"{plain(min(parts))} is a part of {edit.iri}, and cannot be private by itself. "
            "Mark the whole record, or use a staff-only field."
        )
    statements = Statements.of(triple for triple in edit.statements if triple[1] != TC.access)
    return replace(edit, statements=statements, access=Access.PRIVATE if closed else edit.access)


def _check_is_current(edit: Edit, journal: Journal) -> None:
    latest = journal.latest(edit.iri)
    if edit.expected in (None, latest.position if latest else 0):
        return
    # A new description may take the IRI of a deleted one.
    if edit.expected or journal.stored(edit.iri):
        raise ConflictError(f"{edit.iri} has been changed by someone else meanwhile.")


def _own(statements: Statements, before: Description) -> Statements:
    """`statements` with a load's labels for blank nodes, and none of the catalogue's triples."""
    if statements == before.statements or is_blank(before.term):
        return statements
    return unshared(Statements.of(t for t in statements if t[1] not in CATALOGUE_PROPERTIES))
