"""A backup has the journal, the settings and the media. All else is made again from those."""

import re
import shutil
import sqlite3
import tempfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from triplecat.maintenance import archives
from triplecat.model.errors import CatalogueError, InputError, UsageError
from triplecat.model.progress import Progress, tracked
from triplecat.storage.folder import Folder, sync

_KEPT = re.compile(r"triplecat\.toml|journal\.sqlite|media/[0-9a-f]{2}/[0-9a-f]{64}")
_ENDINGS = (".tar.gz", ".tgz", ".tar", ".zip")


def back_up(folder: Folder, target: Path, progress: Progress) -> Path:
    """It takes no lock, so a server may go on writing."""
    folder.settings()
    require_journal(folder)
    if target.is_dir():
        target /= f"triplecat-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.tar.gz"
    if not target.name.lower().endswith(_ENDINGS):
        raise UsageError(f"{target} is no folder, and ends in none of {', '.join(_ENDINGS)}.")
    if target.exists():
        raise UsageError(f"{target} exists already. Name another file, or a folder.")
    if not target.parent.is_dir():
        raise UsageError(f"There is no folder {target.parent}.")
    with tempfile.TemporaryDirectory(prefix=".backup-", dir=target.parent) as scratch:
        progress("Copying the journal", 0, None)
        copy_journal(folder.journal, journal := Path(scratch, folder.journal.name))
        progress("Checking the journal", 0, None)
        require_sound(journal, folder)
        # Listed afterwards: a file is stored before any revision links to it.
        media = [
            (path.relative_to(folder.path).as_posix(), path) for path in folder.media.glob("*/*")
        ]
        files = [(folder.settings_file.name, folder.settings_file), (journal.name, journal), *media]
        kept = (entry for entry in files if _KEPT.fullmatch(entry[0]) and entry[1].exists())
        archives.pack(tracked(kept, progress, "Packing", len(files)), target)
    return target


def require_journal(folder: Folder) -> None:
    """SQLite would make an empty one in its place."""
    if not folder.journal.exists() and folder.graph.exists():
        raise UsageError(f"{folder.journal} is missing. Restore a backup.")


def require_sound(journal: Path, folder: Folder) -> None:
    """`journal` is that of `folder`, or a copy of it."""
    try:
        with closing(sqlite3.connect(journal)) as connection:
            (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    if verdict != "ok":
        cause = verdict.rpartition("\n")[2]
        raise CatalogueError(f"{folder.journal} is damaged: {cause}. Restore a backup.")


def copy_journal(source: Path, target: Path) -> None:
    """As of one moment."""
    try:
        with closing(sqlite3.connect(source)) as journal, closing(sqlite3.connect(target)) as copy:
            journal.backup(copy)
    except sqlite3.DatabaseError as error:
        raise CatalogueError(f"{source} cannot be copied to {target.parent}: {error}.") from None


def restore(source: Path, folder: Folder, progress: Progress) -> None:
    if folder.path.exists() and (not folder.path.is_dir() or any(folder.path.iterdir())):
        raise UsageError(f"{folder.path} is not empty. Restore into a new folder, with -C.")
    if not source.is_file():
        raise InputError("There is no such file.", str(source))
    folder.path.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".restore-", dir=folder.path) as scratch:
        progress("Unpacking", 0, None)
        unpacked = Folder(Path(scratch))
        archives.unpack(source, unpacked.path, _KEPT.fullmatch)
        unpacked.settings()
        # The settings come last: without them, the folder is no catalogue.
        for path in (unpacked.media, unpacked.journal, unpacked.settings_file):
            if path.exists():
                shutil.move(path, folder.path / path.name)
    sync(folder.path)
