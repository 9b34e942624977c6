"""Keeps the search index of an open catalogue current."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from triplecat.catalogue.repository import Repository
from triplecat.model.progress import Progress, uncancellable

if TYPE_CHECKING:
    from triplecat.discovery.index import SearchIndex, Snapshot

# A command leaves this many revisions to the next search, for which they are a moment's work.
_LEFT_UNINDEXED = 10_000


class Indexer:
    """Opens the search index on first use, and from then on updates it after each write."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._index: SearchIndex | None = None

    @property
    def snapshot(self) -> "Snapshot | None":
        """What searches see now, or None if the index has not been opened."""
        return self._index.snapshot if self._index else None

    def indexed(self, progress: Progress) -> "Snapshot":
        """Gives the snapshot to search in, without waiting for a write that is under way."""
        return self.snapshot or self.catch_up(progress)

    def catch_up(self, progress: Progress) -> "Snapshot":
        """Indexes all that the journal has and the index lacks."""
        from triplecat.discovery.index import SearchIndex

        self._index = self._repository.derived(SearchIndex)
        return self._index.catch_up(progress)

    @contextmanager
    def after_write(self, progress: Progress) -> Iterator[None]:
        """Indexes what the block wrote, so that a write is acknowledged once searches see it."""
        journal = self._repository.journal
        start = journal.position
        try:
            yield
        finally:
            if self._index or journal.position - start > _LEFT_UNINDEXED:
                self.catch_up(uncancellable(progress))
