"""Records' titles and states, private ones too, for listings. They follow the journal."""

import sys
import threading
from bisect import bisect_left, insort
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from triplecat.catalogue.repository import Repository
from triplecat.curation.staff_index import StaffIndex
from triplecat.discovery.analysis import folded
from triplecat.model.description import Access, Description, Status
from triplecat.model.labels import LABEL_PROPERTIES
from triplecat.model.namespaces import RDF, TC
from triplecat.model.terms import in_language, is_iri, plain
from triplecat.storage.journal import Journal

# Past this many revisions, sorting anew is quicker than moving each.
_MANY = 5000


class InventoryEntry(NamedTuple):
    """What a listing shows of one record."""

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
    """The workbench's lists of records, kept in memory and brought up to date when read."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._lock = threading.Lock()
        self._listing = lru_cache(4)(_Listing)

    def listed(
        self, collection: str | None, languages: Sequence[str]
    ) -> list[tuple[str, InventoryEntry]]:
        """A collection's records in order, each with its folded title.

        An empty `collection` gives the records in none, and None gives all.
        """
        with self._lock:
            listing = self._listing(self._repository.journal, collection, tuple(languages))
        return listing.entries()

    def found(
        self, text: str, collection: str | None, languages: Sequence[str]
    ) -> list[InventoryEntry]:
        """Those of `listed` with the words of `text` in any field, or anywhere within the title."""
        listed = self.listed(collection, languages)
        if not (words := folded(text).split()):
            return [item for _, item in listed]
        iris = self._repository.derived(StaffIndex).matching(text)
        return [
            item for title, item in listed if item.iri in iris or all(w in title for w in words)
        ]

    def described_collections(self) -> dict[str, InventoryEntry]:
        """The collections that have a record of their own, by IRI."""
        typed = self._repository.graph.triples(None, RDF.type, TC.Collection, private=True)
        stored = (self._repository.journal.stored(plain(s)) for s, _, _ in typed if is_iri(s))
        return {each.iri: inventory_entry(each) for each in stored if each and each.is_record}


class _Listing:
    """One sorted list, for one collection and one choice of languages."""

    def __init__(
        self, journal: Journal, collection: str | None, languages: tuple[str, ...]
    ) -> None:
        self._journal = journal
        self._collection = collection
        self._languages = languages
        self._lock = threading.Lock()
        self._position = -_MANY - 1
        self._entries: list[tuple[str, InventoryEntry]] = []

    def entries(self) -> list[tuple[str, InventoryEntry]]:
        with self._lock:
            start = self._position
            end = self._journal.position
            if end - start > _MANY:
                current = self._journal.current(private=True, collection=self._collection or None)
                self._entries = sorted(
                    filter(None, (self._entry(r.description) for r in current)), key=_order
                )
            else:
                for older, newer in self._journal.versions(start, end):
                    self._replace(older.description if older else None, newer.description)
            self._position = end
            return self._entries.copy()

    def _replace(self, older: Description | None, newer: Description) -> None:
        # The newer may be there already, if it was stored while all were being read.
        stale = self._entry(older) if older else None
        fresh = self._entry(newer)
        for entry in filter(None, (stale, fresh)):
            at = bisect_left(self._entries, _order(entry), key=_order)
            if at < len(self._entries) and _order(self._entries[at]) == _order(entry):
                del self._entries[at]
        if fresh:
            insort(self._entries, fresh, key=_order)

    def _entry(self, record: Description) -> tuple[str, InventoryEntry] | None:
        is_member = self._collection in (None, record.collection or "")
        if not (is_member and record.is_record and record.statements):
            return None
        item = inventory_entry(record)
        title = folded(item.title(self._languages)).lstrip("\"'“«[(¿¡ ")
        return None if item.is_collection else (title, item)


def _order(entry: tuple[str, InventoryEntry]) -> tuple[str, str]:
    return entry[0], entry[1].iri


def inventory_entry(record: Description) -> InventoryEntry:
    statements = record.statements
    subject = record.term
    titles = next(filter(None, (statements.objects(subject, p) for p in LABEL_PROPERTIES)), [])
    return InventoryEntry(
        record.iri,
        tuple(titles),
        _shared(record.profiles),
        record.collection and sys.intern(record.collection),
        record.access,
        record.status,
        record.draft,
        TC.Collection in statements.objects(subject, RDF.type),
    )


@lru_cache(256)
def _shared(profiles: tuple[str, ...]) -> tuple[str, ...]:
    """Interns a tuple of profile names, so that entries share one copy."""
    return profiles
