"""Files, folders, archives and streams, flattened into the plain files that they hold."""

import bz2
import gzip
import io
import lzma
import os
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, cast

from triplecat.formats.item_folders import item_xml, with_items
from triplecat.model.errors import InputError, UsageError

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

MAX_ARCHIVE_DEPTH = 3
MAX_EXPANSION = 300
# Below this size, no ratio of expansion is a danger.
FREE_EXPANSION = 32 * 2**20

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], io.BufferedIOBase]] = {
    b"\x1f\x8b": lambda stream: gzip.GzipFile(fileobj=stream, mode="rb"),
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ\x00": lzma.LZMAFile,
}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGED = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


@dataclass(frozen=True)
class Input:
    """Named bytes that can be read more than once."""

    name: str
    opener: Callable[[], AbstractContextManager[IO[bytes]]]
    # Found in a folder or archive, where files that are not data are passed over.
    incidental: bool = False

    @classmethod
    def of_file(cls, path: Path, name: str = "", *, incidental: bool = False) -> "Input":
        return cls(name or _printable(path), lambda: path.open("rb"), incidental)

    @classmethod
    def of_stream(cls, name: str, stream: IO[bytes], *, incidental: bool = False) -> "Input":
        def rewound() -> AbstractContextManager[IO[bytes]]:
            stream.seek(0)
            return nullcontext(stream)

        return cls(name, rewound, incidental)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            opened = self.opener()
        except OSError as error:
            raise InputError(f"Cannot be read: {error.strerror}.", self.name) from None
        with opened as stream:
            yield stream

    def head(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def size(self) -> int:
        with self.open() as stream:
            return stream.seek(0, os.SEEK_END)


@contextmanager
def gathered(sources: Iterable[Source]) -> Iterator[list[Input]]:
    """The inputs that `sources` name. Streams and pipes are kept in temporary files meanwhile."""
    with ExitStack() as stack:

        def spooled(name: str, stream: IO[bytes] | IO[str]) -> Input:
            spool = stack.enter_context(tempfile.TemporaryFile())
            while block := stream.read(2**20):
                spool.write(block.encode() if isinstance(block, str) else block)
            return Input.of_stream(name, spool)

        inputs = []
        for source in sources:
            if isinstance(source, bytes):
                inputs.append(Input.of_stream("<data>", io.BytesIO(source)))
            elif isinstance(source, str) and re.match(r"https?://|.*\n|\s*[@<]", source):
                raise UsageError(
                    "A source must be a file: save it first. In Python, give data as bytes."
                )
            elif not isinstance(source, str | os.PathLike):
                if not hasattr(source, "read"):
                    kind = type(source).__name__
                    raise UsageError(f"A source is a path, bytes or an open file, not a {kind}.")
                inputs.append(spooled(str(getattr(source, "name", "<data>")), source))
            elif os.path.isdir(source):  # noqa: PTH112 - unlike Path, it takes any bad name
                inputs += _folder(Path(source))
            elif os.path.isfile(source):  # noqa: PTH113
                inputs.append(Input.of_file(Path(source)))
            else:
                with Input.of_file(Path(source)).open() as pipe:
                    inputs.append(spooled(_printable(source), pipe))
        yield inputs


def unpacked(given: Input) -> Iterator[Input]:
    """The plain files in `given`. Each is readable only until the next is taken."""
    return _unpacked(given, _Budget(max(FREE_EXPANSION, MAX_EXPANSION * given.size())), 0)


def members(given: Input) -> Iterator[Input]:
    """Like `unpacked`, but opens only a zip, and only the outermost."""
    if not given.head(4).startswith(_ZIP) or _is_office_file(given):
        return iter([given])
    budget = _Budget(max(FREE_EXPANSION, MAX_EXPANSION * given.size()))
    return _unpacked(given, budget, 0, is_shallow=True)


def _printable(path: str | os.PathLike[str]) -> str:
    return os.fsencode(path).decode(errors="replace")


def _is_hidden(path: PurePosixPath | Path) -> bool:
    return any(part.startswith(".") or part == "__MACOSX" for part in path.parts)


def _folder(folder: Path) -> list[Input]:
    """The files under a folder, but for hidden ones and those of catalogues in it."""
    catalogues = {settings.parent for settings in folder.rglob("triplecat.toml")} - {folder}
    paths = (
        p for p in sorted(folder.rglob("*")) if p.is_file() and catalogues.isdisjoint(p.parents)
    )
    shown = (path for path in paths if not _is_hidden(path.relative_to(folder)))
    files = [
        _item(path, companions) if companions else Input.of_file(path, incidental=True)
        for path, companions in with_items(shown)
    ]
    if not files:
        raise InputError("The folder holds no files.", _printable(folder))
    return files


def _item(main: Path, companions: list[Path]) -> Input:
    """The files of one DSpace item as one."""
    return Input(_printable(main), lambda: io.BytesIO(item_xml(main, companions, Path.read_bytes)))


@dataclass
class _Budget:
    """How many more bytes an archive may unpack to."""

    remaining: int

    def spend(self, size: int, name: str) -> None:
        self.remaining -= size
        if self.remaining < 0:
            reason = f"It unpacks to over {MAX_EXPANSION} times its size. Unpack it yourself first."
            raise InputError(reason, name)


def _unpacked(
    given: Input, budget: _Budget, depth: int, *, is_shallow: bool = False
) -> Iterator[Input]:
    magic = given.head(6)
    decompressor = next((d for start, d in _COMPRESSIONS.items() if magic.startswith(start)), None)
    if not decompressor and not (magic.startswith(_ZIP) and not _is_office_file(given)):
        yield given
        return
    if depth == MAX_ARCHIVE_DEPTH:
        raise InputError(f"Archives are nested over {MAX_ARCHIVE_DEPTH} deep.", given.name)
    try:
        with given.open() as stream:
            if decompressor:
                parts: Iterable[tuple[str, IO[bytes]]]
                parts = [(given.name, cast(IO[bytes], decompressor(stream)))]
            else:
                parts = _zip_members(given.name, stream, budget, joins_items=not is_shallow)
            for name, member in parts:
                with member, tempfile.TemporaryFile() as spool:
                    while block := member.read(2**20):
                        budget.spend(len(block), given.name)
                        spool.write(block)
                    incidental = given.incidental or not decompressor
                    inner = Input.of_stream(name, spool, incidental=incidental)
                    yield from [inner] if is_shallow else _unpacked(inner, budget, depth + 1)
    except _DAMAGED as error:
        raise InputError(f"The archive cannot be unpacked: {error}.", given.name) from None


def _is_office_file(given: Input) -> bool:
    """Whether a zip is an office document, whose parts mean nothing alone."""
    with given.open() as stream, suppress(*_DAMAGED), zipfile.ZipFile(stream) as archive:
        return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())
    return False


def _zip_members(
    name: str, stream: IO[bytes], budget: _Budget, *, joins_items: bool
) -> Iterator[tuple[str, IO[bytes]]]:
    entries: dict[PurePosixPath, list[zipfile.ZipInfo]] = {}

    def metadata(path: PurePosixPath) -> bytes:
        budget.spend(entries[path][0].file_size, name)
        return archive.read(entries[path][0])

    with zipfile.ZipFile(stream) as archive:
        for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
            path = PurePosixPath(entry.filename.replace("\\", "/"))
            if ".." in path.parts:
                raise InputError(f"The entry '{entry.filename}' points outside the archive.", name)
            if entry.flag_bits & 1:
                raise InputError("The archive is protected by a password.", name)
            if not entry.is_dir() and not _is_hidden(path):
                entries.setdefault(path, []).append(entry)
        for path, companions in with_items(entries) if joins_items else ((p, []) for p in entries):
            if companions:
                yield f"{name}/{path}", io.BytesIO(item_xml(path, companions, metadata))
            else:
                yield from ((f"{name}/{path}", archive.open(entry)) for entry in entries[path])
