"""The Oxigraph store. Once the disk has been full, it refuses to write until it is opened again."""

import shutil
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import pyoxigraph

# With less, it might not open again, and readers are better served by leaving it open.
_ROOM_BYTES = 32 * 2**20
_READERS_SECONDS = 10


class Engine:
    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, threading.Lock()
        self._store: pyoxigraph.Store | None = pyoxigraph.Store(path)
        self._is_closed = False

    def store(self) -> pyoxigraph.Store:
        return self._reopened() if (store := self._store) is None else store

    def write(self, work: Callable[[], None]) -> None:
        """`work` must be harmless to repeat."""
        try:
            return work()
        except OSError:
            if shutil.disk_usage(self._path).free < _ROOM_BYTES:
                raise
        self._store = None
        return work()

    def close(self) -> None:
        store, self._is_closed, self._store = self._store, True, None
        # Its log has all that this would write.
        with suppress(OSError):
            if store is not None:
                store.flush()

    def _reopened(self) -> pyoxigraph.Store:
        deadline = time.monotonic() + _READERS_SECONDS
        with self._lock:
            while self._store is None:
                if self._is_closed:
                    raise OSError("the graph has been closed")
                try:
                    self._store = pyoxigraph.Store(self._path)
                except OSError:
                    # Its files stay locked until the last reader of the old one is done.
                    if time.monotonic() > deadline:
                        raise
                    time.sleep(0.05)
            return self._store
