"""An open catalogue: the process that holds one owns the folder."""

import sqlite3
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, TypeVar, cast

from triplecat.catalogue.added_triples import added_triples
from triplecat.catalogue.migrations import MIGRATIONS
from triplecat.model.description import Change
from triplecat.model.errors import CatalogueError
from triplecat.model.progress import Progress, silent, uncancellable
from triplecat.profiles.profile import Profile
from triplecat.profiles.registry import ProfileRegistry
from triplecat.profiles.vocabularies import list_labels
from triplecat.storage import bases
from triplecat.storage.checkpoints import Checkpoints
from triplecat.storage.derived import DerivedStore
from triplecat.storage.folder import Folder
from triplecat.storage.graph import Graph
from triplecat.storage.journal import Journal
from triplecat.storage.journal_file import require_journal, require_level_with
from triplecat.storage.key_value import discard_derived_entries
from triplecat.storage.migration import migrate
from triplecat.storage.rows import Row

# Revisions that the graph takes in before a waiting query would notice.
_QUICK_CHANGE = 50

_Store = TypeVar("_Store", bound=DerivedStore)


class Repository:
    """An open catalogue: its journal, derived stores, settings and profiles.

    Any number of threads may read. Writers queue, each inside `writing()`.
    """

    def __init__(self, folder: Folder, lock: IO[str], progress: Progress = silent) -> None:
        self.folder = folder
        self._writer = threading.RLock()
        self._depth = 0
        self._derived: dict[type[DerivedStore], DerivedStore] = {}
        with ExitStack() as opened, self._storage_errors("opened"):
            opened.enter_context(lock)
            folder.settings()
            require_journal(folder)
            folder.clear_scratch()
            self.journal = Journal(folder.journal)
            opened.callback(self.journal.close)
            bases.settle(self.journal, folder)
            migrate(folder, self.journal, MIGRATIONS, progress)
            self.settings = folder.settings()
            try:
                self.graph = Graph(folder, self.journal, added_triples(self.settings.base))
            except (OSError, RuntimeError) as error:
                advice = "If it is damaged, 'triplecat rebuild' makes it again."
                raise CatalogueError(
                    f"{folder.graph} cannot be opened: {error}. {advice}"
                ) from None
            self._derived[Graph] = self.graph
            opened.callback(self._close_derived)
            self._checkpoints = Checkpoints(folder.checkpoints, self.graph)
            opened.callback(self._checkpoints.clear)
            require_level_with(Graph, self.graph.position, self.journal.position, folder)
            if self.graph.is_outdated:
                self._renew_graph(progress)
            self.graph.catch_up(progress)
            self.library = ProfileRegistry(self.journal.profiles())
            self._opened = opened.pop_all()

    def close(self) -> None:
        """Waits for the writer, and closes the stores."""
        with self._writer:
            self._opened.close()

    def derived(self, kind: type[_Store]) -> _Store:
        """The open derived store of a kind. On first use, it is made as `kind(repository)`."""
        if kind not in self._derived:
            with self._writer:
                if kind not in self._derived:
                    self._derived[kind] = cast(Callable[[Repository], _Store], kind)(self)
        return cast(_Store, self._derived[kind])

    def remake_derived(self, progress: Progress) -> None:
        """Makes the files of each open derived store anew. The caller is the writer."""
        for store in self._derived.values():
            store.remake(progress)
        self._checkpoints.renew()

    def provide_list_labels(self) -> None:
        """Gives the graph the labels of the shipped value lists, which most never need."""
        if self.graph.list_labels:
            return
        with self.writing():
            if not self.graph.list_labels:
                with self._checkpoints.changing(takes_long=False):
                    self.graph.keep_list_labels(list_labels())
                    self._checkpoints.renew()

    def _renew_graph(self, progress: Progress) -> None:
        """Remakes an outdated graph. Its copies go first, so that none outlives it in a crash."""
        with self.journal.transaction() as connection:
            discard_derived_entries(connection)
        self.folder.discard(self.folder.columns)
        self.graph.remake(progress)

    def _close_derived(self) -> None:
        with ExitStack() as stores:
            for store in self._derived.values():
                stores.callback(store.close)

    @property
    def is_being_written(self) -> bool:
        return bool(self._depth)

    @property
    def readable_position(self) -> int | None:
        """The graph's position, or None if the last writer failed before the graph caught up."""
        position = self.graph.position
        return position if self._depth or position == self.journal.position else None

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Makes the caller the one writer, with the graph level with the journal. It may nest."""
        with self._writer, self._storage_errors("written"):
            self._depth += 1
            try:
                self._catch_up(silent)
                yield
            finally:
                self._depth -= 1

    def commit(
        self,
        change: Change,
        rows: Iterable[Row],
        progress: Progress,
        profile: Profile | None = None,
        also: Callable[[sqlite3.Connection], None] | None = None,
    ) -> int:
        """Stores reviewed descriptions, and a new profile with them, and gives the change's id."""
        profiles = {profile.name: profile.turtle} if profile else {}
        number = self.journal.commit(change, rows, profiles, also)
        if profile:
            self.library = self.library.including(profile)
        self._catch_up(uncancellable(progress))
        return number

    @contextmanager
    def checkpoint(self) -> Iterator[Path]:
        """Lends a read-only copy of the graph that has every acknowledged change."""
        if self.readable_position is None:
            # The graph must not be read half changed.
            with self.writing():
                pass
        with ExitStack() as stack:
            with self._storage_errors("read"):
                path = stack.enter_context(self._checkpoints.lease())
            yield path

    def _catch_up(self, progress: Progress) -> None:
        behind = self.journal.position - self.graph.position
        if not behind:
            return
        try:
            with self._checkpoints.changing(takes_long=behind > _QUICK_CHANGE):
                self.graph.catch_up(progress)
        except OSError as error:
            raise CatalogueError(
                f"The last change is stored, but the graph cannot take it in: {error}. "
                "It will as soon as the cause is mended."
            ) from error

    @contextmanager
    def _storage_errors(self, action: str) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.DatabaseError) as error:
            message = f"The catalogue in {self.folder.path} cannot be {action}: {error}."
            raise CatalogueError(message) from error
