"""Lists and counts that span the catalogue."""

from collections import Counter

from triplecat.model.description import Revision
from triplecat.storage.journal import Journal


class Listings:
    """The lists that pages show. All but `public_iris` include what is private."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def public_iris(self, offset: int, limit: int) -> list[str]:
        """One page of the IRIs of public descriptions."""
        return self._journal.public_iris(offset, limit)

    def collections(self) -> list[str]:
        """The IRIs of the collections that have a record."""
        return self._journal.collections()

    def record_counts(self) -> Counter[str | None]:
        """The number of records in each collection, and under None of those in none."""
        return self._journal.record_counts()

    def deleted(self, offset: int, limit: int) -> tuple[list[tuple[Revision, Revision]], int]:
        """One page of tombstones, each with the revision before it, and the number of all."""
        return self._journal.deleted(offset, limit)
