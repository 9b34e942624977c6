"""Decides who may see a description, by itself. `visibility.py` adds what follows from others."""

from datetime import UTC, datetime

from triplecat.model.dates import read_w3cdtf
from triplecat.model.description import Access, Description
from triplecat.model.namespaces import TC
from triplecat.model.statements import Statements
from triplecat.model.terms import plain

_NEVER = datetime.max.replace(tzinfo=UTC)


def decide_access(
    proposal: Description, requested: Access | None, before: Description | None
) -> Access:
    """The access that was asked for, or else that of `before`, with any embargo applied.

    `before` is the newest revision, even if it is a tombstone: deleting does not lift privacy.
    """
    wanted = requested or (before.access if before else Access.PUBLIC)
    if wanted is Access.PRIVATE:
        return wanted
    if is_embargoed(proposal.term, proposal.statements):
        return Access.EMBARGOED
    if wanted is not Access.HELD:
        return Access.PUBLIC
    # Moving a record out of a private collection is no request to publish it.
    has_moved = before is not None and before.collection not in (None, proposal.collection)
    return Access.PRIVATE if has_moved else Access.HELD


def restored_access(old: Description) -> Access | None:
    """The access to ask for when `old` is brought back. Restoring never publishes."""
    return Access.PRIVATE if old.access is Access.PRIVATE else None


def is_embargoed(subject: str, statements: Statements) -> bool:
    """Whether `tc:closedUntil` is still to come."""
    return _embargo_end(subject, statements) is not None


def with_embargo_of(earlier: Description, statements: Statements) -> Statements:
    """`statements`, with the embargo of `earlier` if they would end it sooner."""
    subject = earlier.term
    earlier_end = _embargo_end(subject, earlier.statements)
    if not earlier_end:
        return statements
    end = _embargo_end(subject, statements)
    # A date that could not be read may be mended to any that is still to come.
    if end and (end >= earlier_end or earlier_end is _NEVER):
        return statements
    given = set(statements.matching(subject, TC.closedUntil))
    kept = earlier.statements.matching(subject, TC.closedUntil)
    return Statements.of_lines([*(line for line in statements.lines if line not in given), *kept])


def _embargo_end(subject: str, statements: Statements) -> datetime | None:
    """When an embargo that is in force ends. A date that cannot be read is never reached."""
    if TC.closedUntil not in statements.text:
        return None
    values = statements.objects(subject, TC.closedUntil)
    spans = (read_w3cdtf(plain(value)).span for value in values)
    end = max((span.start if span and span.start else _NEVER for span in spans), default=None)
    return end if end and end > datetime.now(UTC) else None
