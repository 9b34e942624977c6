"""Channels: the newest approved records of the catalogue, of a collection or of a saved search."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import inf

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.view import CatalogueView
from triplecat.federation.sets import slug_of, title_of
from triplecat.model.description import Revision, Status, collection_iri
from triplecat.model.errors import NotFoundError, UsageError
from triplecat.model.publication import published_revision
from triplecat.model.search import Results, Search, Sort, check_filters
from triplecat.profiles.derived import date_of, is_expired
from triplecat.profiles.search_declarations import facets_in
from triplecat.storage.change_feed import PublicChangeFeed
from triplecat.storage.key_value import StoreName
from triplecat.storage.typed_store import TypedStore

EVERYTHING = "all"
DEFAULT_SIZE = 5
MAX_SIZE = 200

_BATCH = 250
_MAX_EXAMINED = 20_000


@dataclass(frozen=True)
class Channel:
    """A named search whose newest approved records make a feed."""

    name: str
    title: str
    search: Search
    size: int = DEFAULT_SIZE
    collection: str | None = None


@dataclass(frozen=True)
class _SavedChannel:
    """A saved search as it is stored, with the parameters of its query string."""

    title: str
    parameters: list[tuple[str, str]]
    size: int


class Channels:
    """A catalogue's channels: saved searches, one for everything, and one for each collection."""

    def __init__(self, repository: Repository) -> None:
        self._repository, self._base = repository, repository.settings.base
        self._saved = TypedStore(repository.journal, StoreName.CHANNELS, _SavedChannel)

    def save(
        self, name: str, title: str | None, parameters: list[tuple[str, str]], size: int
    ) -> None:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", name):
            raise UsageError("A channel's name has up to 64 letters, digits and hyphens.")
        if not 0 < size <= MAX_SIZE:
            raise UsageError(f"A channel has from 1 to {MAX_SIZE} items.")
        check_filters(Search.of(parameters), facets_in(self._repository.library))
        self._saved.put(name, _SavedChannel(title or name, parameters, size))

    def remove(self, name: str) -> None:
        if not self._saved.get(name):
            raise NotFoundError(f"No search is saved as the channel '{name}'.")
        self._saved.remove(name)

    def saved(self) -> list[Channel]:
        return [
            Channel(name, each.title, Search.of(each.parameters), each.size)
            for name, each in self._saved.all().items()
        ]

    def all(self) -> list[Channel]:
        """Lists every channel. Of two with one name, the first has the address."""
        collections = map(
            self._of_collection, PublicChangeFeed(self._repository.journal).collections()
        )
        return [
            *self.saved(),
            Channel(EVERYTHING, self._repository.settings.title, Search()),
            *collections,
        ]

    def named(self, name: str) -> Channel:
        """Finds a channel by its name, or by the name that its collection was given."""
        for channel in self.all():
            if name == channel.name or collection_iri(self._base, name) == channel.collection:
                return channel
        raise NotFoundError(f"There is no channel '{name}'.")

    def items(self, channel: Channel, search: Callable[[Search], Results]) -> list[Revision]:
        """Finds the channel's newest approved records, the newest first."""
        found: list[Revision] = []
        for revision in self._approved(channel, search):
            # The index orders by day, so the rest of the last day may hold newer ones.
            is_full = len(found) >= channel.size
            if is_full and (
                _date(revision)[0] < _date(found[channel.size - 1])[0] or len(found) > 2 * _BATCH
            ):
                break
            found.append(revision)
        found.sort(key=lambda each: (_date(each), each.position), reverse=True)
        return found[: channel.size]

    def _approved(
        self, channel: Channel, search: Callable[[Search], Results]
    ) -> Iterator[Revision]:
        journal, library = self._repository.journal, self._repository.library
        for offset in range(0, _MAX_EXAMINED, _BATCH):
            wanted = replace(
                channel.search, sort=Sort.NEWEST, offset=offset, limit=_BATCH, is_brief=True
            )
            results = search(wanted)
            for revision in filter(None, (journal.latest(hit.iri) for hit in results.results)):
                record = revision.description
                is_approved = record.is_public and record.status is Status.COMPLETE
                if is_approved and record.statements and not is_expired(record, library):
                    yield published_revision(revision)
            if offset + _BATCH >= results.total:
                return

    def _of_collection(self, iri: str) -> Channel:
        title = title_of(self._base, iri, CatalogueView(self._repository))
        search = Search(filters=(("collection", iri),))
        return Channel(slug_of(self._base, iri), title, search, collection=iri)


def _date(revision: Revision) -> tuple[float, float]:
    """The day by which a record is ordered in a feed, and any time on that day."""
    record = revision.description
    date = date_of(record.term, record.statements)
    if not date:
        return -inf, -inf
    moment = date.span.first_moment
    return date.span.filing_day.key, moment.timestamp() if moment else -inf
