"""A validation result, the same from either engine."""

from typing import NamedTuple

from triplecat.model.errors import UsageError


class Finding(NamedTuple):
    """One result of a SHACL validation. All its fields but `message` are terms."""

    focus: str
    value: str | None
    shape: str
    component: str
    severity: str
    # The result's path if it is one predicate, which for `sh:closed` is not the shape's own.
    predicate: str | None
    message: str | None


def unusable(error: Exception) -> UsageError:
    """Turns an engine's refusal of some shapes into an error for the user."""
    reason = str(getattr(error, "message", error)).strip().partition("\n")[0]
    return UsageError(f"The shapes cannot be used: {reason.rstrip('.')}.")
