"""A tar or zip file whose last entry lists the SHA-256 of each other."""

import hashlib
import io
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from triplecat.model.errors import InputError
from triplecat.storage.folder import sync

_SUMS = "SHA256SUMS"
_DAMAGED = (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)


def pack(files: Iterable[tuple[str, Path]], target: Path) -> None:
    """Writes the files to `target`, which appears whole or not at all, for its owner alone."""
    with tempfile.TemporaryDirectory(prefix=".backup-", dir=target.parent) as scratch:
        draft, sums = Path(scratch, "archive"), Path(scratch, _SUMS)
        draft.touch(0o600)
        with _adder(draft, target.suffix.lower()) as add:
            with sums.open("w") as listed:
                for name, path in files:
                    add(path, name)
                    listed.write(f"{_digest(path)}  {name}\n")
            add(sums, _SUMS)
        sync(draft)
        draft.replace(target)
    sync(target.parent)


def unpack(source: Path, folder: Path, may_have: Callable[[str], object]) -> None:
    """Extracts an archive, and raises at a wrong checksum or a name that it may not have."""
    found = set()
    listed = set()
    try:
        for name, stream in _entries(source):
            if name == _SUMS:
                listed = set(io.TextIOWrapper(stream, errors="replace"))
                continue
            if not may_have(name):
                raise InputError(f"It is no backup of a catalogue: it holds '{name}'.", str(source))
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("wb") as copy:
                shutil.copyfileobj(stream, copy)
            sync(path)
            found.add(f"{_digest(path)}  {name}\n")
    except _DAMAGED:
        raise InputError("It is no backup, or it is damaged or cut short.", str(source)) from None
    if not found or found != listed:
        differing = min(found ^ listed, default="").split()
        fault = differing[-1] if differing else "its content"
        raise InputError(f"The backup is damaged: {fault} is not as written.", str(source))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def _adder(path: Path, suffix: str) -> Iterator[Callable[[Path, str], None]]:
    if suffix == ".zip":
        with zipfile.ZipFile(
            path, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as zipped:
            yield zipped.write
        return
    is_packed = suffix in (".gz", ".tgz")
    with (
        tarfile.open(path, "w:gz", compresslevel=1) if is_packed else tarfile.open(path, "w") as tar
    ):

        def add(file: Path, name: str) -> None:
            # By its descriptor, so that a symbolic link gives its content.
            with file.open("rb") as stream:
                tar.addfile(tar.gettarinfo(arcname=name, fileobj=stream), stream)

        yield add


def _entries(source: Path) -> Iterator[tuple[str, IO[bytes]]]:
    with source.open("rb") as file:
        # A tar that ends with an uploaded zip would pass `is_zipfile`.
        is_zip = file.read(2) == b"PK"
        file.seek(0)
        if is_zip:
            with zipfile.ZipFile(file) as zipped:
                yield from (
                    (e.filename, zipped.open(e)) for e in zipped.infolist() if not e.is_dir()
                )
            return
        with tarfile.open(fileobj=file) as tar:
            for member in tar:
                if member.isfile() and (stream := tar.extractfile(member)):
                    yield member.name, stream
