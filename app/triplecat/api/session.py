"""Finds a catalogue, and holds it open for one call or for a `with` block."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Self

from triplecat.api import connection
from triplecat.api.backend import Backend
from triplecat.api.operations.base import Operation, Outcome
from triplecat.model.progress import Progress, silent
from triplecat.storage.folder import Folder
from triplecat.storage.settings import Settings


class Session:
    """Where a catalogue is, and the backend on it while that is open."""

    def __init__(
        self,
        folder: str | os.PathLike[str] | None = None,
        *,
        url: str | None = None,
        token: str | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._folder = Folder.named(folder)
        self._url = url
        self._token = token or os.environ.get("TRIPLECAT_TOKEN")
        self._progress = progress or silent
        # Both are set only inside a `with` block.
        self._session: ExitStack | None = None
        self._kept: Backend | None = None

    def __enter__(self) -> Self:
        self._session = self._session or ExitStack()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Lets go of the folder. A later call opens it again."""
        session = self._session
        self._session = None
        self._kept = None
        if session:
            session.close()

    def _run(
        self, operation: Operation[Outcome], *, create: bool = False, allow_temporary: bool = False
    ) -> Outcome:
        """Runs an operation on the folder, or has the server that owns it do so."""
        with self._backend(create=create, allow_temporary=allow_temporary) as backend:
            return backend.run(operation, self._progress)

    @contextmanager
    def _backend(self, *, create: bool = False, allow_temporary: bool = False) -> Iterator[Backend]:
        """Opens the backend for the length of a call, or of the session if there is one.

        Where there is no catalogue, `create` makes one and `allow_temporary` uses an empty one.
        """
        with ExitStack() as call:
            if self._kept:
                yield self._kept
                return
            if self._url:
                backend = connection.remote(self._url, self._token)
            elif self._folder.holds_catalogue() or create or not allow_temporary:
                if create:
                    self._folder.create(Settings())
                backend = connection.connect(self._folder, self._progress)
            else:
                yield call.enter_context(connection.temporary_catalogue())
                return
            (self._session or call).enter_context(closing(backend))
            self._kept = backend if self._session else None
            yield backend
