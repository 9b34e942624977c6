"""Mends malformed IRIs before a parser sees them, so that one does not cost a whole file."""

import re
from urllib.parse import quote, unquote

from triplecat.formats.document import Document
from triplecat.model.problem import Problem
from triplecat.model.terms import is_absolute_iri

# An IRI that cannot be mended is read as one under this, and the load rejects what holds it.
MALFORMED_PREFIX = "https://malformed-iri.invalid/"
# Most IRIs match this, and need no closer look.
PLAINLY_VALID = (
    r"(?:https?://[a-zA-Z0-9.-]++(?::[0-9]++)?(?=[/#?>]|\Z)|urn:|(?![^/#>]*:)(?!//))"
    r"(?:[a-zA-Z0-9/_.~:,;=+?&@()'*!$-]++|%[0-9A-Fa-f]{2})*+(?:#[a-zA-Z0-9/_.~:-]*+)?"
)

_PLAINLY_VALID = re.compile(PLAINLY_VALID)
_PARTS = re.compile(r"((?:[a-zA-Z][a-zA-Z0-9+.-]*:)?(?://[^/?#]*)?)([^#]*)(#?)(.*)", re.S)
_TO_ESCAPE = re.compile(r"""[ "<>\[\]^`{|}#]|%(?![0-9A-Fa-f]{2})""")
_MALFORMED = re.compile(f"<{re.escape(MALFORMED_PREFIX)}([^>]*)>")
_MOST_WARNINGS = 1000


def malformed_in(n_triples: str) -> dict[str, str]:
    """The terms that stand in for malformed IRIs, each with the IRI as it was written."""
    return {found[0]: unquote(found[1]) for found in _MALFORMED.finditer(n_triples)}


class IriMender:
    """Gives a valid IRI for each of a document's, and warns once of each that it changes."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._mended: dict[str, str] = {}

    def knows(self, iri: str) -> bool:
        """Whether it has met this malformed IRI before."""
        return iri in self._mended

    def mended(self, iri: str, line: int | None) -> str:
        """The IRI, which may be relative, with what is forbidden in it percent-encoded.

        A fault in the host or the port, or a backslash, leaves doubt about what was meant.
        """
        if not self._document.mends_iris or is_valid(iri):
            return iri
        if iri not in self._mended:
            escaped = _escaped(iri.strip())
            if not is_valid(escaped):
                escaped = MALFORMED_PREFIX + quote(iri, safe="", errors="replace")
            elif len(self._mended) < _MOST_WARNINGS:
                message = "An IRI has spaces or other forbidden characters, which were encoded."
                problem = Problem(message=message, value=iri, file=self._document.name, line=line)
                self._document.notes.append(problem)
            self._mended[iri] = escaped
        return self._mended[iri]


def is_valid(iri: str) -> bool:
    """Whether it is an IRI, absolute or relative."""
    if _PLAINLY_VALID.fullmatch(iri):
        return True
    if re.match("[^/?#]*:", iri):
        return is_absolute_iri(iri)
    return is_absolute_iri(f"http:{iri}" if iri.startswith("//") else f"http://host/{iri}")


def _escaped(iri: str) -> str:
    parts = _PARTS.fullmatch(iri)
    assert parts
    start, path, mark, fragment = parts.groups()
    path, fragment = (_TO_ESCAPE.sub(lambda c: quote(c[0]), part) for part in (path, fragment))
    return start + path + mark + fragment
