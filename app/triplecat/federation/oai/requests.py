"""The arguments of an OAI-PMH request, and the resumption tokens that stand for them."""

import base64
import json
import re
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

# For each verb: what it needs, and what it may have.
_LISTING = ({"metadataPrefix"}, {"from", "until", "set", "resumptionToken"})
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {"resumptionToken"}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
_WORD = r"[A-Za-z0-9_.!~*'()-]+"
_DATE = r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?"
_FORMS = {"metadataPrefix": _WORD, "set": f"{_WORD}(:{_WORD})*", "from": _DATE, "until": _DATE}


class OaiError(Exception):
    """One of the protocol's errors, with its code."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class ResumptionToken(NamedTuple):
    """A place in a list. It has all that the next page needs, so the server keeps nothing."""

    prefix: str
    set: str
    until: str
    serial: int
    cursor: int = 0
    size: int = 0

    def __str__(self) -> str:
        text = json.dumps(self, separators=(",", ":"))
        return base64.urlsafe_b64encode(text.encode()).decode().rstrip("=")

    @classmethod
    def parsed(cls, text: str) -> "ResumptionToken":
        """Reads a token, and raises `OaiError` unless it is of the form that is issued here."""
        try:
            values = json.loads(base64.urlsafe_b64decode(text[:4000] + "=="))
            token = cls(*values)
            is_typed = list(map(type, token)) == [str, str, str, int, int, int]
            if is_typed and str(token) == text and all(0 <= n < 2**62 for n in token[3:]):
                return token
        except (ValueError, TypeError, RecursionError):
            pass
        raise OaiError("badResumptionToken", "This catalogue did not issue that token.")


def arguments_of(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """Returns a request's arguments by name, or raises the `OaiError` that they call for."""
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", f"Give one verb of these: {', '.join(_VERBS)}.")
    arguments = dict(pairs)
    needed, allowed = _VERBS[verbs[0]]
    names = arguments.keys() - {"verb"}
    if len(arguments) < len(pairs):
        raise OaiError("badArgument", "An argument is given twice.")
    if unknown := names - needed - allowed:
        raise OaiError("badArgument", f"{verbs[0]} takes no argument {min(unknown)[:100]}.")
    if "resumptionToken" in names and len(names) > 1:
        raise OaiError("badArgument", "A resumptionToken stands alone.")
    if "resumptionToken" not in names and (missing := needed - names):
        raise OaiError("badArgument", f"{verbs[0]} needs {' and '.join(sorted(missing))}.")
    for name in sorted(names):
        if not re.fullmatch(_FORMS.get(name, ".+"), arguments[name], re.A | re.S):
            raise OaiError("badArgument", f"The value of {name} is not of the right form.")
    _check_dates([arguments[name] for name in ("from", "until") if name in names])
    return arguments


def _check_dates(dates: list[str]) -> None:
    try:
        moments = list(map(datetime.fromisoformat, dates))
    except ValueError:
        raise OaiError("badArgument", "A date is not in the calendar.") from None
    if len(set(map(len, dates))) > 1:
        raise OaiError("badArgument", "from and until must be equally precise.")
    if moments != sorted(moments):
        raise OaiError("badArgument", "from is later than until.")
