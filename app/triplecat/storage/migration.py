"""Brings a folder of an earlier format up to this one, whole or not at all."""

import sqlite3
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from triplecat.model.description import Revision
from triplecat.model.errors import CatalogueError
from triplecat.model.progress import Progress, tracked
from triplecat.storage import schema
from triplecat.storage.folder import Folder, sync
from triplecat.storage.graph import Graph
from triplecat.storage.journal import Journal
from triplecat.storage.journal_file import copy_journal, require_level_with, require_sound
from triplecat.storage.key_value import discard_derived_entries
from triplecat.storage.settings import Settings


@dataclass(frozen=True)
class MigrationContext:
    """What a migration works with. `journal` reads and writes in `connection`'s transaction."""

    journal: Journal
    connection: sqlite3.Connection
    settings: Settings
    progress: Progress

    def current_revisions(self) -> Iterator[Revision]:
        """Yields the newest revision of each live description. The caller may write meanwhile."""
        return tracked(self.journal.live_in_batches(), self.progress, "Migrating", None)


@dataclass(frozen=True, kw_only=True)
class Migration:
    """The step from one stored format to the next."""

    # Single SQL statements that change the tables.
    statements: Sequence[str] = ()
    # Changes the data. It runs once the statements of every pending migration have, so the tables
    # are those that today's code expects, and it may call that code.
    rewrite: Callable[[MigrationContext], None] | None = None
    # Whether the derived stores and the mirrors must be made again afterwards.
    remakes_derived: bool = False


def migrate(
    folder: Folder, journal: Journal, migrations: Mapping[int, Migration], progress: Progress
) -> None:
    """Runs, in order, the migrations that the journal lacks. The caller has the folder's lock.

    `migrations` are by the format that each leads to. They share one transaction, which also
    holds the journal's format number, so a run that is killed is simply done again.
    """
    found, latest = journal.format_version, schema.FORMAT_VERSION
    schema.require_known_format(found, folder.path)
    if found == latest:
        folder.set_format(latest)
        return
    pending = [migrations[version] for version in range(found + 1, latest + 1)]
    require_level_with(Graph, Graph.stored_position(folder), journal.position, folder)
    _keep_copy(folder, found, progress)
    try:
        with journal.single_transaction() as connection:
            _apply(pending, MigrationContext(journal, connection, folder.settings(), progress))
            connection.execute(f"PRAGMA user_version = {latest:d}")
            # These come before the commit, so that an earlier release never opens the new
            # journal, and no outdated store is left beside it.
            folder.set_format(latest)
            if any(migration.remakes_derived for migration in pending):
                discard_derived_entries(connection)
                folder.discard_derived()
    except (OSError, sqlite3.DatabaseError) as error:
        raise CatalogueError(
            f"The catalogue in {folder.path} cannot be migrated from format {found} to {latest}: "
            f"{error}. Its journal is as it was."
        ) from error


def _apply(pending: Sequence[Migration], context: MigrationContext) -> None:
    for migration in pending:
        for statement in migration.statements:
            context.connection.execute(statement)
    for migration in pending:
        if migration.rewrite:
            migration.rewrite(context)


def _keep_copy(folder: Folder, version: int, progress: Progress) -> None:
    """Keeps the journal as it is now. A copy from an earlier try may be outdated, and goes."""
    progress("Copying the journal", 0, None)
    draft = folder.scratch() / folder.journal.name
    try:
        copy_journal(folder.journal, draft)
        require_sound(draft, folder)
        sync(draft)
        draft.replace(folder.journal_copy(version))
        sync(folder.path)
    finally:
        folder.clear_scratch()
