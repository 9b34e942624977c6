"""Starts each source when it is due, and does the server's other chores."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from triplecat.federation.sources import Sources
from triplecat.model.errors import TriplecatError
from triplecat.model.progress import CancelledError, Progress

_AT_ONCE = 4


class Timer:
    """Each runs in a thread of its own, so that a slow one delays no other."""

    def __init__(
        self,
        sources: Sources,
        run: Callable[[str, Progress], object],
        chores: Sequence[Callable[[], None]],
    ) -> None:
        self._sources, self._run = sources, run
        self._stopping = threading.Event()
        self._running: dict[str, threading.Thread] = {}
        self._threads = [threading.Thread(target=self._watch, daemon=True)]
        self._threads += [
            threading.Thread(target=self._repeat, args=[c], daemon=True) for c in chores
        ]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopping.set()
        for thread in (*self._threads, *self._running.values()):
            thread.join(1)

    def _repeat(self, chore: Callable[[], None]) -> None:
        """A chore that takes long rests long, so that it never has much of the machine."""
        rest = 0.0
        while not self._stopping.wait(rest):
            started = time.thread_time()
            try:
                chore()
                rest = 1 + 20 * (time.thread_time() - started)
            except Exception:
                logging.getLogger("triplecat").exception("A chore failed.")
                rest = 60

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
