"""One line of JSON for each request."""

import json
import os
import sys
import threading
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote
from wsgiref.types import WSGIEnvironment

from triplecat.model.errors import CatalogueError

MAX_BYTES = 64 * 2**20
_MAX_TEXT = 500


class RequestLog:
    """Appends a line for each request to a file, which it rotates, or to standard error.

    `logging` would take longer over a line than some requests take.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._path = None if name == "-" else folder / name
        self._lock = threading.Lock()
        try:
            self._open()
        except OSError as error:
            raise CatalogueError(
                f"The request log {self._path} cannot be written: {error.strerror}."
            ) from None

    def _open(self) -> None:
        flags = os.O_WRONLY | os.O_APPEND | os.O_CREAT
        self._file = os.open(self._path, flags, 0o600) if self._path else sys.stderr.fileno()
        self._size = os.fstat(self._file).st_size
        # Not a device or a pipe, nor a link to one such as /dev/stdout.
        if self._path and (self._path.is_symlink() or not self._path.is_file()):
            self._path = None

    def write(self, environ: WSGIEnvironment, status: int, size: int, seconds: float) -> None:
        path = quote(
            environ["SCRIPT_NAME"] + environ["PATH_INFO"], encoding="latin-1", errors="replace"
        )
        entry = {
            "time": _moment(int(time.time())),
            "client": environ.get("REMOTE_ADDR"),
            "method": environ["REQUEST_METHOD"],
            "path": path[:_MAX_TEXT],
            "query": environ["QUERY_STRING"][:_MAX_TEXT],
            "status": status,
            "bytes": size,
            "ms": round(1000 * seconds, 1),
            "agent": environ.get("HTTP_USER_AGENT", "")[:_MAX_TEXT],
        }
        line = f"{json.dumps(entry)}\n".encode()
        # A full disk must not stop readers.
        with suppress(OSError):
            self._size += os.write(self._file, line)
            if self._path and self._size > MAX_BYTES:
                self._rotate(self._path)

    def _rotate(self, path: Path) -> None:
        with self._lock:
            if self._size > MAX_BYTES:
                with suppress(FileNotFoundError):
                    path.replace(f"{path}.1")
                kept = self._file
                self._open()
                # Under the same number, so that another thread never writes to a closed one.
                os.dup2(self._file, kept, inheritable=False)
                fresh = self._file
                self._file = kept
                os.close(fresh)


@lru_cache(1)
def _moment(seconds: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(seconds))
