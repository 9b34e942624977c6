"""What each revision of a description changed, and the way back to one."""

from dataclasses import dataclass

from triplecat.catalogue.log import actions_between, transitions
from triplecat.catalogue.write.access import restored_access
from triplecat.catalogue.write.edits import Edit
from triplecat.model.description import Description, Revision
from triplecat.model.errors import NotFoundError
from triplecat.model.statements import Statements
from triplecat.storage.journal import Journal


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


def difference(before: Statements, after: Statements) -> tuple[Statements, Statements]:
    """What was removed, and what was added."""
    old, new = set(before.lines), set(after.lines)
    return Statements.of_lines(old - new), Statements.of_lines(new - old)


def steps(journal: Journal, iri: str) -> list[HistoryEntry]:
    """The history of `iri`, the newest entry first."""
    found = []
    for before, revision, change in transitions(journal, iri):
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
            )
        )
    return found[::-1]


def restoring(journal: Journal, iri: str, position: int, expected: int) -> Edit:
    """The edit that brings back the revision at `position`."""
    revisions = {revision.position: revision.description for revision, _ in journal.history(iri)}
    if not (old := revisions.get(position)) or not old.statements:
        raise NotFoundError(f"{iri} has no such revision.")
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


def public_versions(journal: Journal, iri: str) -> list[Revision]:
    """The revisions that were public, oldest first; none unless `iri` is public now."""
    revisions = [revision for revision, _ in journal.history(iri)]
    shown = [r for r in revisions if r.description.is_public and r.description.statements]
    return shown if shown and shown[-1] is revisions[-1] else []
