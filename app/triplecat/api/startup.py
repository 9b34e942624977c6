"""Opens a folder for a server."""

from typing import IO

from triplecat.api.connection import lock_of
from triplecat.api.local import LocalBackend
from triplecat.catalogue.repository import Repository
from triplecat.model.progress import silent
from triplecat.storage.folder import Folder


def open_for_serving(folder: Folder) -> tuple[LocalBackend, IO[str]]:
    """Opens the catalogue. Also returns its lock, in which the server announces its address."""
    lock = lock_of(folder, silent)
    return LocalBackend(Repository(folder, lock)), lock
