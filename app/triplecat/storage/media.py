"""Files, each under the SHA-256 of its content."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from triplecat.model.errors import InputError
from triplecat.storage.folder import sync
from triplecat.storage.journal import Journal
from triplecat.storage.key_value import StoreName

_LINK = re.compile(r"/media/([0-9a-f]{64})")


class MediaStore:
    """The folder of media files, in which equal files are stored once."""

    def __init__(self, folder: Path, max_bytes: int) -> None:
        self._folder, self._max_bytes = folder, max_bytes

    def path(self, digest: str) -> Path:
        return _path_of(self._folder, digest)

    def add(self, stream: IO[bytes], name: str) -> tuple[str, bool]:
        """Stores a file durably, and returns its digest and whether it is new."""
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
            path = self.path(hashed.hexdigest())
            path.parent.mkdir(exist_ok=True)
            try:
                os.link(file.name, path)
            except FileExistsError:
                return path.name, False
        sync(path.parent)
        return path.name, True


def missing_files(folder: Path, journal: Journal) -> Iterator[tuple[str, Path]]:
    """Finds the uploaded files that are gone, each with the IRI of a description that needs it."""
    query = "SELECT substr(name, 1, 64) FROM entry WHERE shelf = ?"
    digests = (row[0] for row in journal.rows(query, StoreName.MEDIA))
    gone = {digest for digest in digests if not _path_of(folder, digest).is_file()}
    if not gone:
        return
    query = """
        SELECT iri, statements FROM head CROSS JOIN revision ON position = head_position
        WHERE is_live AND instr(statements, '/media/')
    """
    for iri, statements in journal.rows(query):
        for digest in sorted(gone.intersection(_LINK.findall(statements))):
            yield iri, _path_of(folder, digest)


def _path_of(folder: Path, digest: str) -> Path:
    return folder / digest[:2] / digest
