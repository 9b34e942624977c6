"""Who has a record open in the editor, so that nobody else changes it in the workbench."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple

REFRESH_SECONDS = 14
LAPSE_SECONDS = 30


class _Lease(NamedTuple):
    user: str
    # Of the page that took it, so that an older page of the same user cannot give it up.
    page: str
    ends: float


class Leases:
    """Who has each record open in the editor. A lease lapses unless it is refreshed."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._held: dict[str, _Lease] = {}

    def holder(self, iri: str) -> str | None:
        lease = self._held.get(iri)
        return lease.user if lease and lease.ends > self._clock() else None

    def of_others(self, user: str) -> dict[str, str]:
        """The holder of each lease that is not this user's, by the IRI."""
        with self._lock:
            now = self._clock()
            current = ((iri, lease) for iri, lease in self._held.items() if lease.ends > now)
            return {iri: lease.user for iri, lease in current if lease.user != user}

    def take_over(self, iri: str, user: str) -> None:
        """Gives the lease to `user`, whoever holds it."""
        with self._lock:
            self._held[iri] = _Lease(user, "", self._clock() + LAPSE_SECONDS)

    def take(self, iri: str, user: str, page: str) -> str | None:
        """Takes or refreshes a lease, or else returns the name of the user who has it."""
        with self._lock:
            now = self._clock()
            self._held = {held: lease for held, lease in self._held.items() if lease.ends > now}
            if (holder := self.holder(iri)) not in (None, user):
                return holder
            self._held[iri] = _Lease(user, page, now + LAPSE_SECONDS)
            return None

    def release(self, iri: str, user: str, page: str) -> None:
        """Gives a lease up, if this user holds it from this page."""
        with self._lock:
            if iri in self._held and self._held[iri][:2] == (user, page):
                del self._held[iri]
