"""The methods of `Catalogue` that keep what was removed, or is private, from the public."""

from triplecat.api.operations.redaction import GetExportWarnings, Redact
from triplecat.api.session import Session
from triplecat.model.problem import Problem


class PrivacyMethods(Session):
    """The part of `Catalogue` that redacts history, and checks exports for private data."""

    def redact(self, iri: str, *, erase: bool = False) -> int:
        """Withholds the earlier versions of `iri` from the public, and says how many.

        With `erase`, their text is removed from the folder for good. Backups still have it.
        """
        return self._run(Redact(str(iri), erase))

    def export_warnings(
        self, *iris: str, collection: str | None = None, format: str = "ttl"
    ) -> list[Problem]:
        """Names what an export with `include_private` has that `format` cannot mark as private."""
        return self._run(GetExportWarnings(tuple(map(str, iris)), collection, format))
