"""Files, each under the SHA-256 of its content."""

import hashlib
import os
import tempfile
from pathlib import Path
from typing import IO

from triplecat.model.errors import InputError
from triplecat.storage.folder import sync


class MediaStore:
    def __init__(self, folder: Path, max_bytes: int) -> None:
        self._folder, self._max_bytes = folder, max_bytes

    def path(self, digest: str) -> Path:
        return self._folder / digest[:2] / digest

    def add(self, stream: IO[bytes], name: str) -> tuple[str, bool]:
        """Gives its digest, once it is safely on disk, and whether it is new."""
        self._folder.mkdir(exist_ok=True)
        hashed = hashlib.sha256()
        with tempfile.NamedTemporaryFile(dir=self._folder, prefix=".") as file:
            while block := stream.read(2**20):
                if file.tell() + len(block) > self._max_bytes:
                    raise InputError(f"It is over {self._max_bytes / 2**20:g} MB long.", name)
                hashed.update(block)
                file.write(block)
            file.flush()
            os.fsync(file.fileno())
            (path := self.path(hashed.hexdigest())).parent.mkdir(exist_ok=True)
            try:
                os.link(file.name, path)
            except FileExistsError:
                return path.name, False
        sync(path.parent)
        return path.name, True
