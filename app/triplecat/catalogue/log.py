"""A description's log: what was done to it, by whom and when."""

from collections.abc import Iterator

from triplecat.catalogue.repository import Repository
from triplecat.model.description import Change, Description, LogEntry, Revision, Status
from triplecat.model.errors import NotFoundError
from triplecat.storage.journal import Journal


def log(repository: Repository, iri: str) -> list[LogEntry]:
    """What was done to `iri`, oldest first. One revision may be several actions."""
    return [
        LogEntry(action, change.actor, revision.time)
        for before, revision, change in transitions(repository.journal, iri)
        for action in actions_between(before, revision.description)
    ]


def transitions(
    journal: Journal, iri: str
) -> Iterator[tuple[Description | None, Revision, Change]]:
    """Each revision, oldest first, after what was stored until then."""
    if not (history := journal.history(iri)):
        raise NotFoundError(f"Nothing has ever been described as {iri}.")
    before = None
    for revision, change in history:
        yield before, revision, change
        before = revision.description if revision.description.statements else None


def actions_between(before: Description | None, after: Description) -> list[str]:
    """The log's words for the step from one revision to the next."""
    if not after.statements:
        return ["deletion"]
    was_public = before is not None and before.is_public
    was_unfinished = before is not None and (before.draft or before.status is not Status.COMPLETE)
    happened = {
        "creation": before is None,
        "annotation": before is not None and before.statements != after.statements,
        "validation": was_unfinished and after.status is Status.COMPLETE and not after.draft,
        "content publishing": after.is_public and not was_public,
        "withdrawal": was_public and not after.is_public,
    }
    return [action for action, did in happened.items() if did] or ["annotation"]
