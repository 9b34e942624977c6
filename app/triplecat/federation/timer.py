"""Starts each source when it is due."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from triplecat.federation.sources import Sources
from triplecat.model.errors import TriplecatError
from triplecat.model.progress import CancelledError, Progress

_AT_ONCE = 4


class Timer:
    """Each runs in a thread of its own, so that a slow one delays no other."""

    def __init__(self, sources: Sources, run: Callable[[str, Progress], object]) -> None:
        self._sources, self._run = sources, run
        self._stopping = threading.Event()
        self._running: dict[str, threading.Thread] = {}
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()
        for thread in self._running.values():
            thread.join(1)

    def _watch(self) -> None:
        while not self._stopping.wait(0.5):
            self._running = {name: each for name, each in self._running.items() if each.is_alive()}
            for name in self._sources.due():
                if name not in self._running and len(self._running) < _AT_ONCE:
                    self._running[name] = threading.Thread(
                        target=self._refresh, args=[name], daemon=True
                    )
                    self._running[name].start()

    def _refresh(self, name: str) -> None:
        def progress(*_: object) -> None:
            if self._stopping.is_set():
                raise CancelledError

        try:
            # The run's outcome has the error.
            with suppress(TriplecatError, CancelledError):
                self._run(name, progress)
        except Exception:
            logging.getLogger("triplecat").exception("The source %s failed.", name)
