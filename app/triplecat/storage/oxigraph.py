"""The Oxigraph store. It is opened again now and then, and after the disk has been full."""

import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

import pyoxigraph

# With less, it might not open again, and readers are better served by leaving it open.
_ROOM_BYTES = 32 * 2**20
_READERS_SECONDS = 10
# RocksDB's list of files, which each checkpoint copies and each worker reads, and its cache of
# blocks that no file has any more, grow with every checkpoint until it is opened again.
CHECKPOINTS_PER_OPENING = 50


class OxigraphStore:
    """An Oxigraph store on disk that counts its users, so that it can be opened again safely."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._changed = threading.Condition()
        self._store: pyoxigraph.Store | None = pyoxigraph.Store(path)
        self._users = self._checkpoints = 0
        self._is_closed = False

    @property
    def store(self) -> pyoxigraph.Store:
        """The open store, for use only within `used`: a reference keeps its files locked."""
        assert self._store is not None
        return self._store

    @contextmanager
    def used(self) -> Iterator[None]:
        """Keeps the store open for the block."""
        with self._changed:
            if self._is_closed:
                raise OSError("the graph has been closed")
            if self._store is None:
                self._store = pyoxigraph.Store(self._path)
                self._checkpoints = 0
            self._users += 1
        try:
            yield
        finally:
            with self._changed:
                self._users -= 1
                self._changed.notify_all()

    def checkpoint(self, path: Path) -> None:
        self.write(lambda: self.store.backup(path))
        self._checkpoints += 1
        if self._checkpoints >= CHECKPOINTS_PER_OPENING:
            self._let_go(0)

    def write(self, work: Callable[[], None]) -> None:
        """Runs `work`, and if it fails, once more on the store opened afresh.

        After one failure, RocksDB refuses every write. `work` must be harmless to repeat.
        """
        try:
            with self.used():
                return work()
        except OSError:
            if not self._let_go(_READERS_SECONDS):
                raise
        with self.used():
            return work()

    def replace_files(self, exchange: Callable[[], None]) -> None:
        """Runs `exchange` while the store is closed. Users wait for it, and get the new files."""
        with self._changed:
            if not self._let_go(_READERS_SECONDS):
                raise OSError("the graph is in use, or the disk is full")
            exchange()

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.wait_for(lambda: not self._users, _READERS_SECONDS)
            # Its log has all that this would write.
            with suppress(OSError):
                if self._store is not None:
                    self._store.flush()
            self._store = None

    def _let_go(self, patience: float) -> bool:
        """Closes the store if its users leave within `patience` seconds, and says if it did."""
        with self._changed:
            has_room = shutil.disk_usage(self._path).free >= _ROOM_BYTES
            is_free = has_room and self._changed.wait_for(lambda: not self._users, patience)
            if is_free:
                self._store = None
            return is_free


@lru_cache(4096)
def stored_form(literal: str) -> str:
    """A literal as Oxigraph stores it, which for many datatypes is a canonical form."""
    store = pyoxigraph.Store()
    store.load(f"<urn:s> <urn:p> {literal} .", pyoxigraph.RdfFormat.N_TRIPLES)
    return str(next(iter(store)).object)
