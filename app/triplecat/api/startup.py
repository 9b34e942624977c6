"""Opens a folder for a server."""

from typing import IO

from triplecat.api.local import LocalBackend
from triplecat.catalogue.repository import Repository
from triplecat.model.progress import Progress, silent
from triplecat.storage.folder import Folder


def open_backend(folder: Folder, lock: IO[str], progress: Progress = silent) -> LocalBackend:
    """Opens the catalogue, and recovers it if need be. Closing the backend releases `lock`."""
    return LocalBackend(Repository(folder, lock, progress))
