"""A backup has the journal, the settings and the media. All else is made again from those."""

import re
import shutil
import tempfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from uuid import uuid4

from triplecat.maintenance import archives
from triplecat.maintenance.derived_stores import rebuild, stored_positions
from triplecat.model.errors import CatalogueError, InputError, UsageError
from triplecat.model.progress import Progress, tracked
from triplecat.storage.derived import DerivedStore
from triplecat.storage.folder import Folder, sync
from triplecat.storage.journal import Journal
from triplecat.storage.journal_file import (
    copy_journal,
    require_journal,
    require_level_with,
    require_sound,
)
from triplecat.storage.media import missing_files

_KEPT = re.compile(r"triplecat\.toml|journal\.sqlite|media/[0-9a-f]{2}/[0-9a-f]{64}")
_NAMED_FILES = 100
# Where a restore makes the catalogue, and what that folder is called once it is whole.
_HIDDEN = ".restore-"
_DRAFT = f"{_HIDDEN}draft"
_READY = f"{_HIDDEN}ready"
_ENDINGS = (".tar.gz", ".tgz", ".tar", ".zip")


def back_up(folder: Folder, target: Path, progress: Progress) -> Path:
    """Writes an archive and returns its path. A server may go on writing meanwhile.

    If media files are missing, the archive is written all the same, and an error names them.
    """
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
    # Read before the journal is copied, so that a write in between cannot put them ahead of it.
    positions = _reached_positions(folder)
    with tempfile.TemporaryDirectory(prefix=".backup-", dir=target.parent) as scratch:
        progress("Copying the journal", 0, None)
        copy = Path(scratch, folder.journal.name)
        copy_journal(folder.journal, copy)
        progress("Checking the journal", 0, None)
        require_sound(copy, folder)
        with closing(Journal(copy)) as journal:
            for kind, reached in positions.items():
                require_level_with(kind, reached, journal.position, folder)
            missing = list(missing_files(folder.media, journal))
        # Listed afterwards: a file is stored before any revision links to it.
        media = [
            (path.relative_to(folder.path).as_posix(), path) for path in folder.media.glob("*/*")
        ]
        files = [(folder.settings_file.name, folder.settings_file), (copy.name, copy), *media]
        kept = (entry for entry in files if _KEPT.fullmatch(entry[0]) and entry[1].exists())
        archives.pack(tracked(kept, progress, "Packing", len(files)), target)
    if missing:
        raise CatalogueError(_incomplete(target, missing))
    return target


def _incomplete(target: Path, missing: list[tuple[str, Path]]) -> str:
    lines = [f"{target} was written, but without these media files, which are missing:"]
    lines += [f"  {path}, of {iri}" for iri, path in missing[:_NAMED_FILES]]
    if len(missing) > _NAMED_FILES:
        lines.append(f"  and {len(missing) - _NAMED_FILES:,} more")
    return "\n".join(lines)


def _reached_positions(folder: Folder) -> dict[type[DerivedStore], int | None]:
    """Gives none if another has the folder open, since opening it has compared them already."""
    lock = folder.try_lock()
    if not lock:
        return {}
    with lock:
        return stored_positions(folder)


def restore(source: Path, folder: Folder, progress: Progress) -> None:
    """Makes a whole catalogue in a hidden folder, and then moves it into the empty `folder`."""
    if folder.path.exists() and not folder.path.is_dir():
        raise _not_empty(folder)
    if not source.is_file():
        raise InputError("There is no such file.", str(source))
    with folder.being_made():
        _clear_killed_restore(folder)
        if any(folder.path.iterdir()):
            raise _not_empty(folder)
        draft = Folder(folder.path / _DRAFT)
        draft.path.mkdir()
        try:
            _build(source, draft, progress)
            ready = draft.path.rename(folder.path / _READY)
        finally:
            shutil.rmtree(draft.path, ignore_errors=True)
        # The graph comes first, as nothing makes a catalogue beside one, and the settings come
        # last: without them, the folder is no catalogue.
        last = ready / folder.settings_file.name
        first = ready / folder.graph.name
        for path in (first, *(set(ready.iterdir()) - {first, last})):
            path.rename(folder.path / path.name)
        sync(folder.path)
        last.rename(folder.settings_file)
        ready.rmdir()
        sync(folder.path)


def _build(source: Path, draft: Folder, progress: Progress) -> None:
    """Unpacks a backup, migrates it if it is of an earlier format, and makes the derived stores."""
    progress("Unpacking", 0, None)
    archives.unpack(source, draft.path, _KEPT.fullmatch)
    draft.settings()
    lock = draft.try_lock()
    assert lock, "Nothing else opens the draft."
    with lock:
        rebuild(draft, lock, progress)


def _clear_killed_restore(folder: Folder) -> None:
    if folder.holds_catalogue():
        return
    ready = Folder(folder.path / _READY)
    if ready.holds_catalogue():
        # It was killed while it moved its files into the folder.
        moved = (*folder.derived, folder.media, folder.scratch(), folder.lock_file)
        for path in (*moved, *folder.path.glob("journal.*")):
            if path.exists():
                path.rename(ready.path / f"moved-{uuid4()}")
    for path in folder.path.glob(f"{_HIDDEN}*"):
        shutil.rmtree(path)


def _not_empty(folder: Folder) -> UsageError:
    return UsageError(f"{folder.path} is not empty. Restore into a new folder, with -C.")
