"""Bounds how many requests of one slow kind hold a server thread at once."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from triplecat.model.errors import BusyError


class ConcurrencyLimit:
    def __init__(self, count: int, purpose: str) -> None:
        self._free, self._purpose = threading.BoundedSemaphore(count), purpose

    @contextmanager
    def taken(self) -> Iterator[None]:
        if not self._free.acquire(blocking=False):
            raise BusyError(f"Too many {self._purpose} are under way. Try again in a moment.")
        try:
            yield
        finally:
            self._free.release()
