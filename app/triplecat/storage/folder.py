"""The catalogue's folder: its files, its lock, and how a running server is found."""

import fcntl
import os
import secrets
import shutil
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import IO

from triplecat.model.errors import CatalogueError
from triplecat.storage.settings import Settings


class Folder:
    """The paths in a catalogue's folder, with its lock, settings file and owner's token."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.settings_file = path / "triplecat.toml"
        self.journal = path / "journal.sqlite"
        self.graph = path / "graph"
        self.index = path / "index"
        self.columns = path / "columns"
        # The places of the derived stores. One that reads another comes before it.
        self.derived = (self.columns, self.index, self.graph)
        self.checkpoints = path / "checkpoints"
        self.media = path / "media"
        self.uploads = path / "uploads"
        self.harvests = path / "harvests"
        self.lock_file = path / "lock"
        self._token = path / "token"

    @classmethod
    def named(cls, name: str | os.PathLike[str] | None) -> "Folder":
        """The folder of that name, or else that of TRIPLECAT_DIR, or else `catalogue`."""
        return cls(Path(name or os.environ.get("TRIPLECAT_DIR") or "catalogue").expanduser())

    def journal_copy(self, version: int) -> Path:
        """Where the journal is kept as it was before its migration from format `version`."""
        return self.path / f"journal.format-{version}.sqlite"

    def holds_catalogue(self) -> bool:
        return os.path.isfile(self.settings_file)  # noqa: PTH113 - never raises

    def create(self, settings: Settings) -> bool:
        """Makes the catalogue, unless there is one already. Says whether it did."""
        if self.holds_catalogue():
            return False
        with self.being_made(), self._errors_explained():
            if self.holds_catalogue():
                return False
            if any(path.exists() for path in (*self.derived, self.checkpoints, self.lock_file)):
                raise CatalogueError(
                    f"{self.path} has no triplecat.toml, but holds files that a catalogue "
                    "would overwrite. Restore that file, or choose another folder."
                )
            self.write_settings(settings)
            return True

    @contextmanager
    def being_made(self) -> Iterator[None]:
        """Makes the folder if need be. Others who would make a catalogue in it wait meanwhile."""
        with self._errors_explained():
            # Private records are in these files, so other users of the machine stay out.
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            directory = os.open(self.path, os.O_RDONLY)
        try:
            fcntl.flock(directory, fcntl.LOCK_EX)
            yield
        finally:
            os.close(directory)

    def write_settings(self, settings: Settings) -> None:
        """Writes a new settings file, or changes in the present one the values that differ."""
        from triplecat.storage.settings_file import new_text

        if self.holds_catalogue():
            old, new = asdict(self.settings()), asdict(settings)
            self._edit({name: value for name, value in new.items() if value != old[name]})
        else:
            self._write(new_text(settings))

    def set_base(self, base: str) -> None:
        self._edit({"base": base})

    def set_format(self, version: int) -> None:
        """States the format in the settings, which is where every release looks first."""
        if tomllib.loads(self.settings_file.read_text("utf-8-sig"))["format"] != version:
            self._edit({"format": version})

    def discard(self, path: Path) -> None:
        """Removes a derived store in one step, since half of one might still open."""
        if path.exists():
            with tempfile.TemporaryDirectory(dir=self.scratch()) as removed:
                path.rename(Path(removed, path.name))
                sync(self.path)

    def discard_derived(self) -> None:
        for path in self.derived:
            self.discard(path)

    def scratch(self) -> Path:
        """Makes and returns the place for the temporary files of whoever has the lock."""
        path = self.path / "scratch"
        path.mkdir(exist_ok=True)
        return path

    def clear_scratch(self) -> None:
        shutil.rmtree(self.path / "scratch", ignore_errors=True)

    def _edit(self, values: dict[str, object]) -> None:
        from triplecat.storage.settings_file import edited_text

        self._write(edited_text(self.settings_file.read_text("utf-8-sig"), values))

    def _write(self, settings: str) -> None:
        draft = self.settings_file.with_suffix(".new")
        with draft.open("w", encoding="utf-8", errors="replace") as file:
            file.write(settings)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self.settings_file)
        sync(self.path)

    def settings(self) -> Settings:
        if not self.holds_catalogue():
            raise CatalogueError(
                f"There is no catalogue in {self.path}. Make one with 'triplecat init' or "
                "'triplecat load', or name its folder with -C."
            )
        return Settings.read(self.settings_file)

    def try_lock(self) -> IO[str] | None:
        """Takes the lock unless another has it. It holds until the returned file is closed."""
        with self._errors_explained():
            lock = self.lock_file.open("a+", encoding="utf-8")
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.close()
            return None
        lock.truncate(0)
        return lock

    @staticmethod
    def announce(lock: IO[str], url: str) -> None:
        """Tells other processes, which find the folder locked, where its owner listens."""
        lock.write(f"{url}\n")
        lock.flush()

    def server_url(self) -> str | None:
        """The address that the lock's holder has announced, if it is a server."""
        text = self.lock_file.read_text("utf-8")
        return text.strip() if text.endswith("\n") else None

    def token(self) -> str:
        """The owner's token, made on first use."""
        with self._errors_explained():
            descriptor = os.open(self._token, os.O_RDWR | os.O_CREAT, 0o600)
            with os.fdopen(descriptor, "r+") as file:
                token = file.read().strip()
                if not token:
                    token = secrets.token_urlsafe(32)
                    file.write(f"{token}\n")
                return token

    @contextmanager
    def _errors_explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise CatalogueError(f"{self.path} cannot hold a catalogue: {reason}.") from None


def sync(path: Path) -> None:
    """Waits until a file, or a folder's list of names, is on the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
