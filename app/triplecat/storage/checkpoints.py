"""Hard-linked copies of the graph, which query workers read while the writer goes on."""

import secrets
import shutil
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from triplecat.storage.graph import Graph


class Checkpoints:
    """The graph's checkpoints, each kept for as long as it has readers.

    One is taken when it is asked for and the graph has moved, never in mid-change.
    """

    def __init__(self, folder: Path, graph: Graph) -> None:
        self._folder, self._graph = folder, graph
        self._lock = threading.RLock()
        self._readers: Counter[Path] = Counter()
        self._newest: Path | None = None
        self._is_frozen = False
        self._place = folder
        self.clear()

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def renew(self) -> None:
        """Gives up the checkpoints of a graph that has been made anew at the same position."""
        with self._lock:
            # Workers know a checkpoint by its path, so none is used twice.
            self._place = self._folder / f"remade-{secrets.token_hex(4)}"
            self._newest = None
            self._sweep()

    @contextmanager
    def lease(self) -> Iterator[Path]:
        """Lends a checkpoint with every acknowledged change. Its name is its position."""
        with self._lock:
            path = self._newest if self._is_frozen and self._newest else self._refresh()
            self._readers[path] += 1
        try:
            yield path
        finally:
            with self._lock:
                self._readers[path] -= 1
                self._sweep()

    @contextmanager
    def changing(self, *, takes_long: bool) -> Iterator[None]:
        """Guards a change to the graph: readers wait out a short one, and see before a long one."""
        with self._lock:
            if not takes_long:
                yield
                return
            self._refresh()
            self._is_frozen = True
        try:
            yield
        finally:
            self._is_frozen = False

    def _refresh(self) -> Path:
        path = self._place / str(self._graph.position)
        if path != self._newest:
            self._place.mkdir(parents=True, exist_ok=True)
            shutil.rmtree(path, ignore_errors=True)
            self._graph.checkpoint(path)
            self._newest = path
            # Listed even without readers, so that it is swept once a newer one is taken.
            self._readers.setdefault(path, 0)
            self._sweep()
        return path

    def _sweep(self) -> None:
        for path in [p for p, count in self._readers.items() if not count and p != self._newest]:
            del self._readers[path]
            shutil.rmtree(path, ignore_errors=True)
