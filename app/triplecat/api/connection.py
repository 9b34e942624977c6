"""Opens a folder, or finds the server that has it open."""

import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import IO

from triplecat.api.backend import Backend
from triplecat.api.local import LocalBackend
from triplecat.catalogue.access_rules import apply_access_rules
from triplecat.catalogue.repository import Repository
from triplecat.model.errors import BusyError, CatalogueError
from triplecat.model.progress import Progress, silent
from triplecat.storage.folder import Folder
from triplecat.storage.settings import Settings

WAIT_SECONDS = 300


def connect(folder: Folder, progress: Progress) -> Backend:
    """Opens the folder, or connects to the server that has it open."""
    folder.settings()
    owner = claim(folder, progress)
    if isinstance(owner, str):
        return remote(owner, folder.token(), use_proxies=False)
    return open_locked(folder, owner, progress)


def open_local(folder: Folder, progress: Progress) -> LocalBackend:
    """Opens the folder in this process. It is an error if a server has it open."""
    return open_locked(folder, lock_of(folder, progress), progress)


def open_locked(folder: Folder, lock: IO[str], progress: Progress) -> LocalBackend:
    """Opens a folder whose lock the caller has taken."""
    with ExitStack() as opened:
        backend = opened.enter_context(closing(LocalBackend(Repository(folder, lock, progress))))
        apply_access_rules(backend.repository, progress)
        opened.pop_all()
    return backend


def remote(url: str, token: str | None, *, use_proxies: bool = True) -> Backend:
    """Gives the backend for the server at `url`."""
    from triplecat.api.client import HttpClient
    from triplecat.api.remote import RemoteBackend

    return RemoteBackend(HttpClient(url, token, use_proxies=use_proxies))


def claim(folder: Folder, progress: Progress) -> IO[str] | str:
    """The folder's lock, or the URL of the server that holds it. Waits for any other holder."""
    deadline = time.monotonic() + WAIT_SECONDS
    while not (lock := folder.try_lock()):
        if (url := folder.server_url()) and _is_up(url):
            return url
        if time.monotonic() > deadline:
            raise BusyError(f"Another process has had {folder.path} open for {WAIT_SECONDS} s.")
        progress("Waiting for another process to close the catalogue", 0, None)
        time.sleep(0.1)
    return lock


def lock_of(folder: Folder, progress: Progress) -> IO[str]:
    """Takes the folder's lock, for work that cannot go through a server."""
    owner = claim(folder, progress)
    if isinstance(owner, str):
        raise CatalogueError(
            f"{folder.path} is being served already, at {owner} Stop that server first."
        )
    return owner


@contextmanager
def temporary_catalogue() -> Iterator[Backend]:
    """Stands in for a catalogue that does not exist, for work that must not create one."""
    with tempfile.TemporaryDirectory() as path:
        folder = Folder(Path(path))
        folder.create(Settings())
        with closing(connect(folder, silent)) as backend:
            yield backend


def _is_up(url: str) -> bool:
    from triplecat.api.client import HttpClient

    with closing(HttpClient(url, None, use_proxies=False)) as client:
        return client.is_up()
