"""What each revision of a description changed, and the way back to one."""

from dataclasses import dataclass, replace

from triplecat.catalogue.log import actions_between, transitions
from triplecat.catalogue.write.access import restored_access
from triplecat.catalogue.write.edits import Edit
from triplecat.model.description import Description, Revision
from triplecat.model.errors import NotFoundError
from triplecat.model.staff_values import StaffValues
from triplecat.model.statements import Statements
from triplecat.storage.journal import Journal
from triplecat.storage.redactions import Redactions


@dataclass(frozen=True)
class HistoryEntry:
    """A revision, with who made it and how it differs from the one before."""

    revision: Revision
    actor: str
    # How the change was made, such as by a load or in the editor.
    means: str
    actions: list[str]
    before: Description | None
    removed: Statements
    added: Statements
    # The public cannot read it: it was redacted, or is from before a withdrawal or a deletion.
    is_withheld: bool
    # Its text is gone, and it cannot be restored.
    is_erased: bool


def difference(before: Statements, after: Statements) -> tuple[Statements, Statements]:
    """What was removed, and what was added."""
    old, new = set(before.lines), set(after.lines)
    return Statements.of_lines(old - new), Statements.of_lines(new - old)


def steps(journal: Journal, iri: str) -> list[HistoryEntry]:
    """The history of `iri`, the newest entry first."""
    found = []
    history = list(transitions(journal, iri))
    withheld = _withheld(journal, [revision for _, revision, _ in history])
    for before, revision, change in history:
        after = revision.description
        changed = difference(before.statements if before else Statements(), after.statements)
        found.append(
            HistoryEntry(
                revision,
                change.actor,
                change.action,
                actions_between(before, after),
                before,
                *changed,
                is_withheld=revision.position in withheld,
                is_erased=journal.is_erased(revision.position),
            )
        )
    return found[::-1]


def restoring(journal: Journal, iri: str, position: int, expected: int) -> Edit:
    """The edit that brings back the revision at `position`."""
    revisions = {revision.position: revision.description for revision, _ in journal.history(iri)}
    if not (old := revisions.get(position)) or not old.statements:
        raise NotFoundError(f"{iri} has no such revision.")
    if journal.is_erased(position):
        raise NotFoundError(f"That revision of {iri} has been erased.")
    access = restored_access(old)
    profile = old.profiles[0] if old.is_record else None
    return Edit(
        iri,
        old.statements,
        expected,
        access,
        old.status,
        old.collection or "",
        profile,
        keeps_embargo=True,
        staff_only=old.staff_only,
    )


def public_versions(journal: Journal, iri: str) -> dict[int, Revision]:
    """The revisions that the public may read, oldest first; none unless `iri` is public now.

    Each is under its number among all that were ever public, so a number never names another.
    A value that has become staff-only is under its staff-only property in all of them.
    """
    revisions = [revision for revision, _ in journal.history(iri)]
    withheld = _withheld(journal, revisions)
    numbered = enumerate(filter(_was_public, revisions), 1)
    versions = {number: each for number, each in numbered if each.position not in withheld}
    if not versions:
        return {}
    *earlier, current = (revision.description for revision in revisions)
    values = StaffValues(current, earlier)
    return {
        number: replace(each, description=values.kept_for_staff(each.description))
        for number, each in versions.items()
    }


def _withheld(journal: Journal, revisions: list[Revision]) -> set[int]:
    """The positions that were redacted, or were public before the last time that it was not."""
    redactions = Redactions(journal)
    last_hidden = max((each.position for each in revisions if not _was_public(each)), default=0)
    return {
        each.position
        for each in revisions
        if (_was_public(each) and each.position < last_hidden) or redactions.covers(each)
    }


def _was_public(revision: Revision) -> bool:
    return revision.description.is_public and bool(revision.description.statements)
