"""Decides who may see a description. Nothing else does."""

from datetime import UTC, datetime

from triplecat.model.dcmi_syntax import span_of
from triplecat.model.description import Access, Description
from triplecat.model.namespaces import TC
from triplecat.model.statements import Statements
from triplecat.model.terms import plain


def decide_access(
    subject: str,
    statements: Statements,
    requested: Access | None,
    stored: Description | None,
    document: Description | None,
) -> Access:
    """The access that was asked for, or else the stored one, with any embargo applied.

    `document` is the stored description that a fragment's IRI begins with.
    """
    if requested:
        intended = requested.intended
    elif stored:
        intended = stored.access.intended
    else:
        # A fragment has no date of its own on which to open.
        intended = Access.PRIVATE if document and not document.is_public else Access.PUBLIC
    if intended is Access.PUBLIC and is_embargoed(subject, statements):
        return Access.EMBARGOED
    return intended


def restored_access(old: Description, latest: Description) -> Access:
    """The access to ask for when `old` takes the place of `latest`. Restoring never publishes."""
    return Access.PRIVATE if Access.PRIVATE in (old.access, latest.access) else Access.PUBLIC


def is_embargoed(subject: str, statements: Statements) -> bool:
    """Whether `tc:closedUntil` is still to come. A date that cannot be read is never reached."""
    if TC.closedUntil not in statements.text:
        return False
    spans = (span_of(plain(value)) for value in statements.objects(subject, TC.closedUntil))
    return any(not (span and span.start and span.start <= datetime.now(UTC)) for span in spans)
