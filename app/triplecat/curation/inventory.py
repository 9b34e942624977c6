"""Every record's title and state, private ones too, for listings. It follows the journal."""

import sys
import threading
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from triplecat.discovery.analysis import folded
from triplecat.model.description import Access, Description, Kind, Status
from triplecat.model.labels import LABEL_PROPERTIES
from triplecat.model.namespaces import RDF, TC
from triplecat.model.terms import in_language, plain
from triplecat.storage.journal import Journal


class Item(NamedTuple):
    iri: str
    titles: tuple[str, ...]
    profiles: tuple[str, ...]
    collection: str | None
    access: Access
    status: Status
    draft: bool
    is_collection: bool

    def title(self, languages: Sequence[str]) -> str:
        return plain(in_language(self.titles, languages) or f"<{self.iri}>")


class Inventory:
    def __init__(self, journal: Journal) -> None:
        self._journal, self._lock = journal, threading.Lock()
        self._position = -1
        self._items: dict[str, Item] = {}
        self._sorted = lru_cache(8)(self._sort)

    def listed(self, collection: str | None, languages: Sequence[str]) -> list[tuple[str, Item]]:
        """By title, each with its folded title. An empty `collection` stands for none."""
        with self._lock:
            return self._sorted(self._current(), collection, tuple(languages))

    def collections(self) -> tuple[Counter[str | None], dict[str, Item]]:
        """The number of records in each, and those that are described."""
        with self._lock:
            return self._collections(self._current())

    @lru_cache(1)  # noqa: B019 - there is one inventory, and it lives as long as the process
    def _collections(self, position: int) -> tuple[Counter[str | None], dict[str, Item]]:
        items = self._items.values()
        described = {item.iri: item for item in items if item.is_collection}
        return Counter(item.collection for item in items if not item.is_collection), described

    def _sort(
        self, position: int, collection: str | None, languages: tuple[str, ...]
    ) -> list[tuple[str, Item]]:
        items = (i for i in self._items.values() if collection in (None, i.collection or ""))
        entries = (
            (folded(item.title(languages)).lstrip("\"'“«[(¿¡ "), item)
            for item in items
            if not item.is_collection
        )
        return sorted(entries, key=lambda entry: (entry[0], entry[1].iri))

    def _current(self) -> int:
        start, end = self._position, self._journal.position
        revisions = (
            self._journal.between(start, end) if start >= 0 else self._journal.current(private=True)
        )
        for description in (revision.description for revision in revisions):
            if description.statements and description.kind is Kind.RECORD:
                self._items[description.iri] = item_of(description)
            else:
                self._items.pop(description.iri, None)
        self._position = end
        return end


def item_of(record: Description) -> Item:
    said, subject = record.statements, record.term
    titles = next(filter(None, (said.objects(subject, p) for p in LABEL_PROPERTIES)), [])
    return Item(
        record.iri,
        tuple(titles),
        _shared(record.profiles),
        record.collection and sys.intern(record.collection),
        record.access,
        record.status,
        record.draft,
        TC.Collection in said.objects(subject, RDF.type),
    )


@lru_cache(256)
def _shared(profiles: tuple[str, ...]) -> tuple[str, ...]:
    return profiles
