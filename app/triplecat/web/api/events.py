"""Long work as a stream, so that a client sees its progress and can stop it by leaving."""

import json
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from queue import SimpleQueue
from typing import Any

from triplecat.model.progress import CancelledError, Progress
from triplecat.web.errors import problem_of
from triplecat.web.negotiation import JSON, ranked

EVENTS = "application/x-ndjson"


def wants_events() -> bool:
    """Says whether the client prefers a stream of events to one JSON answer."""
    return ranked([JSON, EVENTS])[:1] == [EVENTS]


def events(work: Callable[[Progress], dict[str, Any]], files: ExitStack) -> Iterator[str]:
    """Starts `work` in a thread, which closes `files` when it ends.

    Yields a line of JSON for each step of progress, and a last one with the result or the error.
    """
    queue: SimpleQueue[dict[str, Any]] = SimpleQueue()

    is_abandoned = threading.Event()

    def progress(stage: str, done: int, total: int | None) -> None:
        if is_abandoned.is_set():
            raise CancelledError
        queue.put({"progress": (stage, done, total)})

    def run() -> None:
        try:
            with files, suppress(CancelledError):
                queue.put(work(progress))
        except BaseException as error:  # A panic in a Rust engine is not an `Exception`.
            queue.put({"error": problem_of(error)})

    def lines() -> Iterator[str]:
        try:
            while "progress" in (event := queue.get()):
                yield json.dumps(event) + "\n"
            yield json.dumps(event) + "\n"
        finally:
            is_abandoned.set()

    threading.Thread(target=run, daemon=True).start()
    return lines()
