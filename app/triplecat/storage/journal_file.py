"""Checks and copies the journal as a file, whatever its format."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from triplecat.model.errors import CatalogueError
from triplecat.storage import schema
from triplecat.storage.derived import DerivedStore
from triplecat.storage.folder import Folder


def require_journal(folder: Folder) -> None:
    """Raises if the journal is gone while a derived store remains, which may be the last copy.

    Call it before opening the journal, as SQLite would make an empty one in its place.
    """
    if not any(path.exists() for path in folder.derived):
        return
    if not folder.journal.exists():
        raise lost_journal(folder, "missing")
    if not folder.journal.stat().st_size:
        raise lost_journal(folder, "empty")
    # Whoever opens a damaged file is told more exactly what is wrong with it.
    with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(folder.journal)) as connection:
        if not schema.has_tables(connection):
            raise lost_journal(folder, "empty")


def lost_journal(folder: Folder, state: str) -> CatalogueError:
    derived = " and ".join(str(path) for path in folder.derived if path.exists())
    return CatalogueError(
        f"{folder.journal} is {state}, and nothing was changed. Put it back, or restore a backup. "
        f"To start afresh instead, move away {derived}, which may be the last copy of the records."
    )


def require_sound(journal: Path, folder: Folder) -> None:
    """Raises if `journal`, which is that of `folder` or a copy, is damaged or of a later format."""
    try:
        with closing(sqlite3.connect(journal)) as connection:
            (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
            (version,) = connection.execute("PRAGMA user_version").fetchone()
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    if verdict != "ok":
        cause = verdict.rpartition("\n")[2]
        raise CatalogueError(f"{folder.journal} is damaged: {cause}. Restore a backup.")
    schema.require_known_format(version, folder.path)


def require_level_with(
    store: type[DerivedStore], reached: int | None, position: int, folder: Folder
) -> None:
    """Raises if `store` has `reached` a position beyond the journal's.

    None stands for a store that cannot be read, which only an empty journal must not replace.
    """
    if position == 0 and reached != 0:
        raise lost_journal(folder, "empty")
    if reached is not None and reached > position:
        raise CatalogueError(
            f"The {store.title} in {folder.path} is ahead of the journal. Restore the right "
            "journal, or run 'triplecat rebuild' to go on with this one."
        )


def copy_journal(source: Path, target: Path) -> None:
    """Copies the journal as of one moment, even while it is being written."""
    try:
        with closing(sqlite3.connect(source)) as journal, closing(sqlite3.connect(target)) as copy:
            journal.backup(copy)
    except sqlite3.DatabaseError as error:
        raise CatalogueError(f"{source} cannot be copied to {target.parent}: {error}.") from None
