"""Checks and copies the journal as a file, whatever its format."""

import sqlite3
from contextlib import closing
from pathlib import Path

from triplecat.model.errors import CatalogueError
from triplecat.storage import schema
from triplecat.storage.derived import DerivedStore
from triplecat.storage.folder import Folder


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
    """Raises if `store` has `reached` a position beyond the journal's."""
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
