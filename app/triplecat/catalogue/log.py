"""A description's log: what was done to it, by whom and when."""

from itertools import pairwise

from triplecat.catalogue.repository import Repository
from triplecat.model.description import Description, LogEntry, Status
from triplecat.model.errors import NotFoundError


def log(repository: Repository, iri: str) -> list[LogEntry]:
    """Oldest first. One revision may be several actions, such as creation and publishing."""
    history = repository.journal.history(iri)
    if not history:
        raise NotFoundError(f"Nothing has ever been described as {iri}.")
    versions = pairwise([None, *(revision.description for revision, _ in history)])
    return [
        LogEntry(action, change.actor, revision.time)
        for (revision, change), (before, after) in zip(history, versions, strict=True)
        for action in actions_between(before if before and before.statements else None, after)
    ]


def actions_between(before: Description | None, after: Description | None) -> list[str]:
    if not (after and after.statements):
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
