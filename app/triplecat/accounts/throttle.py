"""Slows down the guessing of passwords."""

import math
import threading
import time
from collections import deque

from triplecat.model.errors import ThrottledError

WINDOW_SECONDS = 300
# For one name from one address, for one address, and for one name.
_ALLOWED = (5, 50, 100)


class SignInThrottle:
    """Limits recent attempts to sign in, by name and by address."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._attempts: dict[tuple[str, str], deque[float]] = {}

    def attempt(self, name: str, address: str) -> None:
        """Counts an attempt, or raises `ThrottledError` if there have been too many.

        It is called before the password is checked, so that guesses made at once all count.
        """
        now = time.monotonic()
        keys = _keys(name, address)
        with self._lock:
            start = now - WINDOW_SECONDS
            self._attempts = {
                k: times for k, times in self._attempts.items() if times and times[-1] > start
            }
            for key, allowed in zip(keys, _ALLOWED, strict=True):
                times = self._attempts.setdefault(key, deque(maxlen=allowed))
                if len(times) == allowed and times[0] > start:
                    raise ThrottledError(
                        "There have been too many attempts.", math.ceil(times[0] - start)
                    )
            for key in keys:
                self._attempts[key].append(now)

    def succeeded(self, name: str, address: str) -> None:
        """Takes a successful attempt off the counts."""
        own, *shared = _keys(name, address)
        with self._lock:
            self._attempts.pop(own, None)
            for times in filter(None, map(self._attempts.get, shared)):
                times.pop()


def _keys(name: str, address: str) -> list[tuple[str, str]]:
    return [(f" {name[:100]}", address), ("", address), (f" {name[:100]}", "")]
