"""The mirrors that a catalogue has, how far behind each is, and which may answer queries."""

from __future__ import annotations

import threading
import time
from contextlib import closing, suppress
from datetime import UTC, datetime

from triplecat.catalogue.repository import Repository
from triplecat.federation.mirrors.sync import MirrorState, MirrorSync
from triplecat.model.errors import FetchError, NotFoundError, UsageError
from triplecat.model.mirrors import Mirror, MirrorSummary
from triplecat.model.progress import Progress
from triplecat.model.sources import without_credentials
from triplecat.sparql.external import ExternalStore
from triplecat.storage.key_value import StoreName
from triplecat.storage.typed_store import TypedStore

# How often one that is in step is looked at, and one that fails is tried.
_LOOK_SECONDS = 10
_RETRY_SECONDS = 2


class Mirrors:
    """A catalogue's mirrors, which it adds, removes and keeps in step."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        journal = repository.journal
        self._defined = TypedStore(journal, StoreName.MIRRORS, Mirror)
        self._states = TypedStore(journal, StoreName.MIRROR_STATES, MirrorState)
        self._errors = TypedStore(journal, StoreName.MIRROR_ERRORS, str)
        self._locks: dict[str, threading.RLock] = {}
        # For each: the position that this process has seen it have, and when to look again.
        self._reached: dict[str, tuple[Mirror, int]] = {}
        self._due: dict[str, float] = {}

    def add(self, mirror: Mirror, progress: Progress) -> None:
        """Sends a new mirror a whole copy, and keeps it only if that succeeds."""
        with self._lock(mirror.name):
            if self._defined.get(mirror.name):
                raise UsageError(f"There is a mirror '{mirror.name}' already. Remove it first.")
            # Each would take the other's mark for a loss, and empty the graph again and again.
            for name, other in self._defined.all().items():
                if _place(other) == _place(mirror):
                    raise UsageError(f"The mirror '{name}' has that graph of that store already.")
            self._states.remove(mirror.name)
            self._run(mirror, progress)
            self._defined.put(mirror.name, mirror)

    def remove(self, name: str) -> None:
        """Forgets a mirror. The external store keeps what it has."""
        with self._lock(name):
            self._named(name)
            self._reached.pop(name, None)
            for store in (self._defined, self._states, self._errors):
                store.remove(name)

    def sync(self, name: str, progress: Progress) -> None:
        """Brings one mirror up to the journal, and keeps the error if that fails."""
        with self._lock(name):
            try:
                self._run(self._named(name), progress)
            except FetchError as error:
                self._due[name] = time.monotonic() + _RETRY_SECONDS
                if self._errors.get(name) != str(error):
                    self._errors.put(name, str(error))
                raise
            if self._errors.get(name):
                self._errors.remove(name)

    def follow(self, progress: Progress) -> None:
        """Syncs each mirror that is behind, or is due to be looked at."""
        for name in self._defined.all():
            is_behind = name in self._reached and not self.in_step(
                name, self._repository.graph.position
            )
            if is_behind or self._due.get(name, 0) <= time.monotonic():
                # Its summary has the error.
                with suppress(FetchError, NotFoundError):
                    self.sync(name, progress)

    def in_step(self, name: str, position: int) -> Mirror | None:
        """Returns the mirror only if it is at `position`: one that lags may show withdrawn data."""
        mirror, reached = self._reached.get(name, (None, None))
        return mirror if reached == position else None

    def summaries(self) -> list[MirrorSummary]:
        journal = self._repository.journal
        found = []
        for name, mirror in self._defined.all().items():
            state = self._states.get(name) or MirrorState()
            position = state.position or 0
            oldest = next(journal.between(position, position + 1), None)
            age = datetime.now(UTC) - datetime.fromisoformat(oldest.time) if oldest else None
            summary = MirrorSummary(
                name=name,
                url=without_credentials(mirror.query_url),
                graph=mirror.graph,
                lag=journal.position - position,
                lag_seconds=int(age.total_seconds()) if age else 0,
                error=self._errors.get(name),
            )
            found.append(summary)
        return found

    def _lock(self, name: str) -> threading.RLock:
        """A mirror's own lock, so that a new one's long first copy holds up no other."""
        return self._locks.setdefault(name, threading.RLock())

    def _run(self, mirror: Mirror, progress: Progress) -> None:
        def changing(stage: str, done: int, total: int | None) -> None:
            self._reached.pop(mirror.name, None)
            progress(stage, done, total)

        try:
            with closing(ExternalStore(mirror, self._repository.settings.source_timeout)) as store:
                position = MirrorSync(self._repository, store, changing).catch_up()
        except BaseException:
            self._reached.pop(mirror.name, None)
            raise
        self._reached[mirror.name] = (mirror, position)
        self._due[mirror.name] = time.monotonic() + _LOOK_SECONDS

    def _named(self, name: str) -> Mirror:
        if found := self._defined.get(name):
            return found
        known = ", ".join(self._defined.all()) or "none"
        raise NotFoundError(f"There is no mirror '{name}'. Known: {known}.")


def _place(mirror: Mirror) -> tuple[str, str]:
    return without_credentials(mirror.query_url), mirror.graph
