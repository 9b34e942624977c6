"""Starts each source when it is due, and does the server's other tasks."""

import logging
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress

from triplecat.federation.sources.registry import Sources
from triplecat.model.errors import TriplecatError
from triplecat.model.progress import CancelledError, Progress

_AT_ONCE = 4


class Scheduler:
    """Runs due sources and recurring tasks, each in its own thread so that none delays another."""

    def __init__(
        self,
        sources: Sources,
        run: Callable[[str, Progress], object],
        tasks: Sequence[Callable[[Progress], float]],
    ) -> None:
        """A task gives the seconds to rest before it is done again."""
        self._sources, self._run = sources, run
        self._stopping = threading.Event()
        self._running: dict[str, threading.Thread] = {}
        self._threads = [threading.Thread(target=self._watch, daemon=True)]
        self._threads += [
            threading.Thread(target=self._repeat, args=[task], daemon=True) for task in tasks
        ]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopping.set()
        for thread in (*self._threads, *self._running.values()):
            thread.join(1)

    def _repeat(self, task: Callable[[Progress], float]) -> None:
        rest = 0.0
        while not self._stopping.wait(rest):
            try:
                rest = task(self._progress)
            except CancelledError:
                return
            except TriplecatError as error:
                logging.getLogger("triplecat").error("%s", error)
                rest = 10
            except Exception:
                logging.getLogger("triplecat").exception("A task failed.")
                rest = 60

    def _progress(self, *_: object) -> None:
        if self._stopping.is_set():
            raise CancelledError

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
        try:
            # The run's outcome has the error.
            with suppress(TriplecatError, CancelledError):
                self._run(name, self._progress)
        except Exception:
            logging.getLogger("triplecat").exception("The source %s failed.", name)
