"""Bounds how many requests of one slow kind hold a server thread at once."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from triplecat.model.errors import BusyError


class ConcurrencyLimit:
    """A number of slots for one kind of request. One that finds none free is refused."""

    def __init__(self, count: int, purpose: str) -> None:
        self._free = threading.BoundedSemaphore(count)
        self._purpose = purpose

    @contextmanager
    def taken(self) -> Iterator[None]:
        """Holds a slot for the block, or raises `BusyError` at once."""
        if not self._free.acquire(blocking=False):
            raise BusyError(f"Too many {self._purpose} are under way. Try again in a moment.")
        try:
            yield
        finally:
            self._free.release()
