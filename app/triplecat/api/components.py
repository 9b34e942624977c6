"""The parts of an open catalogue, which operations and the web layer's `Services` share."""

from functools import cached_property
from typing import TYPE_CHECKING

from triplecat.api.description_writer import DescriptionWriter
from triplecat.api.indexer import Indexer
from triplecat.catalogue.repository import Repository
from triplecat.model.progress import silent
from triplecat.sparql.messages import TextSearch
from triplecat.sparql.pool import WorkerPool

if TYPE_CHECKING:
    from triplecat.accounts.users import Accounts
    from triplecat.federation.channels.definitions import Channels
    from triplecat.federation.mirrors.registry import Mirrors
    from triplecat.federation.sources.registry import Sources


class Components:
    """A repository and all that is built on it. What is slow to import is made on first use."""

    def __init__(self, repository: Repository) -> None:
        self.repository = repository
        self.indexer = Indexer(repository)
        self.workers = WorkerPool(repository, self._find)
        self.writer = DescriptionWriter(repository, self.workers, self.indexer)

    @cached_property
    def accounts(self) -> "Accounts":
        from triplecat.accounts.users import Accounts

        return Accounts(self.repository.journal)

    @cached_property
    def sources(self) -> "Sources":
        from triplecat.federation.sources.registry import Sources

        return Sources(self.repository)

    @cached_property
    def mirrors(self) -> "Mirrors":
        from triplecat.federation.mirrors.registry import Mirrors

        return Mirrors(self.repository)

    @cached_property
    def channels(self) -> "Channels":
        from triplecat.federation.channels.definitions import Channels

        return Channels(self.repository)

    def _find(self, search: TextSearch) -> list[tuple[str, float]]:
        from triplecat.discovery.ranked_records import ranked_records

        snapshot = self.indexer.indexed(silent)
        return ranked_records(snapshot, self.repository.settings.base, search.text, search.limit)

    def close(self) -> None:
        self.workers.close()
        self.repository.close()
