"""Every revision, exactly as it was accepted. A commit here is the catalogue's commit."""

import sqlite3
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from triplecat.model.blank_nodes import SHARED
from triplecat.model.description import Change, Description, Kind, Revision
from triplecat.model.terms import address_of
from triplecat.storage import schema
from triplecat.storage.rows import COLUMNS, IRI_COLUMN, PLACEHOLDERS, Row, description_of

LOAD_ACTIONS = ("load", "harvest")

_BATCH = 200

_REVISIONS = f"SELECT position, time, {COLUMNS} FROM revision JOIN change ON change = id"
_HEADS = f"""
    SELECT position, time, {COLUMNS}
    FROM head CROSS JOIN revision ON position = head_position CROSS JOIN change ON change = id
"""
_APPEND = f"""
    INSERT INTO revision
    VALUES (NULL, ?, (SELECT head_position FROM head WHERE head_iri = ?), {PLACEHOLDERS})
"""
_MOVE_HEADS = """
    REPLACE INTO head
    SELECT iri, address_of(iri), position, kind, collection, own_triples OR statements != '',
        access = 'public' AND NOT draft, own_triples, shares_nodes
    FROM revision WHERE position > ?
"""
_RECORD_PUBLIC_CHANGES = """
    REPLACE INTO exposure
    SELECT NULL, iri, :time, iif(is_shown, position, shown), NOT is_shown,
        coalesce(was_record, 0) OR (is_shown AND kind = 'record'),
        iif(is_shown AND kind = 'record', collection, exposed_collection),
        iif(is_shown AND kind = 'record', profiles, coalesce(exposed_profiles, ''))
    FROM (
        SELECT position, iri, kind, collection, profiles,
            access = 'public' AND NOT draft AND (own_triples OR statements != '') AS is_shown
        FROM revision WHERE {which}
    ) LEFT JOIN exposure ON exposed_iri = iri
    WHERE is_shown OR NOT is_gone ORDER BY position
"""
_PUBLIC_HEADS = "position IN (SELECT head_position FROM head WHERE is_live AND is_public)"
_WITHDRAW_MOVED = """
    REPLACE INTO exposure
    SELECT NULL, exposed_iri, ?, shown, 1, was_record, exposed_collection, exposed_profiles
    FROM exposure JOIN revision ON position = shown WHERE exposed_iri != iri AND NOT is_gone
"""
_NOTE_PROFILES = """
    REPLACE INTO used_profile SELECT DISTINCT profiles FROM revision WHERE position > ?
"""


class Journal:
    """The SQLite database of all revisions. Any number of threads may read while one commits."""

    def __init__(self, path: Path) -> None:
        schema.require_recent_sqlite()
        self._path = path
        self._idle: SimpleQueue[sqlite3.Connection] = SimpleQueue()
        # Within `single_transaction`, the connection that does everything.
        self._only_connection: sqlite3.Connection | None = None
        with self._connection() as connection:
            if not schema.has_tables(connection):
                schema.create_tables(connection)
        self._writer = threading.RLock()
        self._clock = threading.Lock()
        self._latest_time: str = next(self.rows("SELECT max(time) FROM change"))[0] or ""
        self._is_committing = False
        self.position: int = next(self.rows("SELECT max(position) FROM revision"))[0] or 0

    def close(self) -> None:
        while not self._idle.empty():
            self._idle.get().close()

    @property
    def format_version(self) -> int:
        """The stored format. A journal of the first one may have no number."""
        return int(next(self.rows("PRAGMA user_version"))[0]) or 1

    def clock(self) -> str:
        """The time, which never runs back, and stands still while a change is being stored.

        So whatever a reader cannot see yet will bear this time or a later one.
        """
        with self._clock:
            if not self._is_committing:
                self._latest_time = max(
                    self._latest_time, f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
                )
            return self._latest_time

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Gives a connection whose writes are committed together at the end of the block."""
        if self._only_connection:
            yield self._only_connection
            return
        with self._writer, self._connection() as connection, connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def single_transaction(self) -> Iterator[sqlite3.Connection]:
        """Makes every read and write of this journal in the block part of one transaction.

        No other thread may use the journal meanwhile.
        """
        with self.transaction() as connection:
            self._only_connection = connection
            # `executescript` would otherwise commit half of the work without a word.
            connection.set_authorizer(_forbid_commit)
            try:
                yield connection
            finally:
                connection.set_authorizer(None)
                self._only_connection = None

    def commit(
        self,
        change: Change,
        rows: Iterable[Row],
        profiles: Mapping[str, str],
        also: Callable[[sqlite3.Connection], None] | None = None,
    ) -> int:
        """Stores a revision for each row, and what `also` writes, and gives the change's id."""
        with self._writer:
            self.clock()
            self._is_committing = True
            try:
                with self.transaction() as connection:
                    number, position = self._append(connection, change, rows, profiles)
                    if also:
                        also(connection)
                self.position = position
                return number
            finally:
                self._is_committing = False

    def _append(
        self,
        connection: sqlite3.Connection,
        change: Change,
        rows: Iterable[Row],
        profiles: Mapping[str, str],
    ) -> tuple[int, int]:
        run = connection.execute
        time = self.clock()
        entry = (time, change.action, change.actor, change.source)
        number = run("INSERT INTO change VALUES (NULL, ?, ?, ?, ?, 0)", entry).lastrowid or 0
        revisions = ((number, row[IRI_COLUMN], *row) for row in rows)
        position = self.position + connection.executemany(_APPEND, revisions).rowcount
        run(_MOVE_HEADS, (self.position,))
        run(
            _RECORD_PUBLIC_CHANGES.format(which="position > :position"),
            {"time": time, "position": self.position},
        )
        run(_NOTE_PROFILES, (self.position,))
        for name, turtle in profiles.items():
            run("INSERT INTO profile VALUES (?, ?, ?)", (name, number, turtle))
        run("UPDATE change SET last_position = ? WHERE id = ?", (position, number))
        return number, position

    def renew_heads(self, connection: sqlite3.Connection) -> None:
        """Makes the heads again after a rebase. The public sees old IRIs go and new ones come."""
        run = connection.execute
        time = self.clock()
        run("DELETE FROM head")
        run(f"{_MOVE_HEADS} ORDER BY position", (0,))
        run(_WITHDRAW_MOVED, (time,))
        run(_RECORD_PUBLIC_CHANGES.format(which=_PUBLIC_HEADS), {"time": time})

    def compact(self) -> bool:
        """Writes the file anew and empties its log, so that neither has what was overwritten.

        It says whether it could: a reader that stays for long holds on to the old pages.
        """
        with self._writer, self._connection() as connection:
            connection.execute("VACUUM")
            is_busy, _, _ = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        return not is_busy

    def profiles(self) -> dict[str, str]:
        """The Turtle of each added profile, by name, in its newest version."""
        return dict(self.rows("SELECT name, turtle FROM profile ORDER BY change"))

    def profiles_in_use(self) -> list[str]:
        """The names of the profiles that any description has ever had."""
        rows = self.rows("SELECT names FROM used_profile")
        return sorted({name for row in rows for name in row[0].split()})

    def latest(self, iri: str) -> Revision | None:
        """The newest revision of `iri`, which may be a tombstone."""
        return next(iter(self._revisions(f"{_HEADS} WHERE head_iri = ?", iri)), None)

    def stored(self, iri: str) -> Description | None:
        """The current description of `iri`, or None if it has none or is deleted."""
        revision = self.latest(iri) if self.position else None
        return revision.description if revision and revision.description.statements else None

    def last_stored(self, iri: str) -> Description | None:
        """The current description of `iri`, or if it is deleted, the last that it had."""
        query = f"""
            {_REVISIONS} WHERE position = (
                SELECT iif(is_live, position, previous)
                FROM head CROSS JOIN revision ON position = head_position WHERE head_iri = ?
            )
        """
        return next((revision.description for revision in self._revisions(query, iri)), None)

    def last_loaded(self, iri: str) -> Description | None:
        """The newest description of `iri` in which a load changed its statements."""
        loaded, before = None, None
        for revision, change in self.history(iri):
            statements = revision.description.statements
            if change.action in LOAD_ACTIONS and statements and statements != before:
                loaded = None if self.is_erased(revision.position) else revision.description
            before = statements
        return loaded

    def is_erased(self, position: int) -> bool:
        """Whether the revision at `position` has only a notice in the place of its statements."""
        return any(self.rows("SELECT 1 FROM redaction WHERE redacted = ? AND is_erased", position))

    def has_hidden(self) -> bool:
        """Whether any description is hidden, or was when it was deleted."""
        return any(self.rows("SELECT 1 FROM head WHERE NOT is_public LIMIT 1"))

    def hidden(self) -> Iterator[Revision]:
        """The newest revision of each description that is not public, tombstones included."""
        return map(_revision, self.rows(f"{_HEADS} WHERE NOT is_public"))

    def fragments(self, iri: str) -> list[Description]:
        """The fragments of `iri` that have descriptions of their own."""
        if not self.position:
            return []
        query = f"{_HEADS} WHERE head_iri >= ? AND head_iri < ? AND is_live"
        return [revision.description for revision in self._revisions(query, f"{iri}#", f"{iri}$")]

    def fragment_iris(self, iri: str) -> list[str]:
        """The fragments of `iri` that have ever had descriptions of their own."""
        query = "SELECT head_iri FROM head WHERE head_iri >= ? AND head_iri < ?"
        return [row[0] for row in self.rows(query, f"{iri}#", f"{iri}$")]

    def history(self, iri: str) -> list[tuple[Revision, Change]]:
        """Every revision of `iri` with its change, oldest first."""
        query = f"""
            WITH RECURSIVE chain (link) AS (
                SELECT head_position FROM head WHERE head_iri = ?
                UNION ALL SELECT previous FROM revision JOIN chain ON position = link
            )
            SELECT action, actor, source, position, time, {COLUMNS}
            FROM chain CROSS JOIN revision ON position = link CROSS JOIN change ON change = id
            ORDER BY position
        """
        return [(_revision(row[3:]), Change(*row[:3])) for row in self.rows(query, iri)]

    def at_address(self, address: str, *, private: bool) -> Iterator[Revision]:
        """The newest revisions of a document and of its fragments, tombstones included."""
        query = f"{_HEADS} WHERE address = ? AND is_public >= ? ORDER BY head_iri"
        return map(_revision, self.rows(query, address, not private))

    def current(self, *, private: bool, collection: str | None = None) -> Iterator[Revision]:
        """Every live description, as of one moment."""
        query = f"{_HEADS} WHERE is_live AND is_public >= ?"
        if collection is None:
            return map(_revision, self.rows(query, not private))
        return map(
            _revision, self.rows(f"{query} AND head_collection = ?", not private, collection)
        )

    def recent_public_records(self, limit: int) -> list[Revision]:
        query = f"""
            {_REVISIONS} WHERE position IN (
                SELECT head_position FROM head WHERE is_live AND is_public AND head_kind = ?
                ORDER BY head_position DESC LIMIT ?
            ) ORDER BY position DESC
        """
        return self._revisions(query, Kind.RECORD.value, limit)

    def deleted(self, offset: int, limit: int) -> tuple[list[tuple[Revision, Revision]], int]:
        """Some tombstones, the latest first, each with the revision before it, and their number."""
        query = """
            SELECT position, previous FROM head CROSS JOIN revision ON position = head_position
            WHERE NOT is_live ORDER BY position DESC LIMIT ? OFFSET ?
        """
        pairs = [(self._at(last), self._at(was)) for last, was in self.rows(query, limit, offset)]
        return pairs, next(self.rows("SELECT count(*) FROM head WHERE NOT is_live"))[0]

    def public_iris(self, offset: int, limit: int) -> list[str]:
        query = "SELECT head_iri FROM head WHERE is_live AND is_public LIMIT ? OFFSET ?"
        return [row[0] for row in self.rows(query, limit, offset)]

    def public_counts(self) -> tuple[dict[Kind, int], int]:
        """Public descriptions by kind, and the triples that they hold."""
        public = "WHERE is_live AND is_public"
        query = f"SELECT head_kind, count(*), sum(head_triples) FROM head {public} GROUP BY 1"
        rows = list(self.rows(query))
        sharing = map(_revision, self.rows(f"{_HEADS} {public} AND head_shares"))
        lines = (line for revision in sharing for line in revision.description.statements.lines)
        shared = {line for line in lines if line.startswith(SHARED)}
        return {Kind(row[0]): row[1] for row in rows}, sum(row[2] for row in rows) + len(shared)

    def collections(self) -> list[str]:
        """The collections that have a record, found without reading their members."""
        query = """
            WITH RECURSIVE found (name) AS (
                SELECT '' UNION ALL
                SELECT (SELECT min(head_collection) FROM head WHERE head_collection > name)
                FROM found WHERE name NOT NULL
            )
            SELECT name FROM found
            WHERE EXISTS (SELECT 1 FROM head WHERE head_collection = name AND is_live = 1)
        """
        return [row[0] for row in self.rows(query)]

    def record_counts(self) -> Counter[str | None]:
        """The number of live records in each collection, private ones included."""
        query = (
            "SELECT head_collection, count(*) FROM head WHERE is_live AND head_kind = ? GROUP BY 1"
        )
        return Counter(dict(self.rows(query, Kind.RECORD.value)))

    def change_ends(self, after: int) -> list[int]:
        """The last position of each change since position `after`."""
        query = """
            SELECT DISTINCT last_position FROM change
            WHERE id >= (SELECT change FROM revision WHERE position = ?) ORDER BY id
        """
        return [row[0] for row in self.rows(query, after + 1)]

    def between(self, after: int, until: int) -> Iterator[Revision]:
        """Yields the revisions after position `after`, up to and including `until`."""
        query = f"{_REVISIONS} WHERE position > ? AND position <= ? ORDER BY position"
        return map(_revision, self.rows(query, after, until))

    def live_in_order(self) -> Iterator[Revision]:
        """Like `current`, in the order in which the file has them, which is quicker to read."""
        live = "SELECT head_position FROM head WHERE is_live"
        return map(
            _revision, self.rows(f"{_REVISIONS} WHERE position IN ({live}) ORDER BY position")
        )

    def live_in_batches(self) -> Iterator[Revision]:
        """Yields each live description by IRI, with no query open while the caller writes."""
        query = f"{_HEADS} WHERE head_iri > ? AND is_live ORDER BY head_iri LIMIT ?"
        after = ""
        while batch := self._revisions(query, after, _BATCH):
            yield from batch
            after = batch[-1].description.iri

    def iris_between(self, after: int, until: int) -> Iterator[str]:
        query = "SELECT iri FROM revision WHERE position > ? AND position <= ?"
        return (row[0] for row in self.rows(query, after, until))

    def versions(
        self, after: int, until: int, containing: str = ""
    ) -> Iterator[tuple[Revision | None, Revision]]:
        """Each revision in the range, after the one that it replaces if there is one.

        It passes over a first revision that is not `containing` that text.
        """
        query = f"""
            SELECT previous, position, time, {COLUMNS} FROM revision JOIN change ON change = id
            WHERE position > ? AND position <= ? AND (previous OR instr(statements, ?))
            ORDER BY position
        """
        rows = self.rows(query, after, until, containing)
        return ((self._at(row[0]) if row[0] else None, _revision(row[1:])) for row in rows)

    def replacements(self, after: int, until: int) -> Iterator[tuple[Revision, Revision]]:
        """Like `versions`, but passes over first revisions without reading them."""
        query = """
            SELECT previous, position FROM revision
            WHERE position > ? AND position <= ? AND previous IS NOT NULL
        """
        return ((self._at(old), self._at(new)) for old, new in self.rows(query, after, until))

    def _at(self, position: int) -> Revision:
        return self._revisions(f"{_REVISIONS} WHERE position = ?", position)[0]

    def _revisions(self, query: str, *parameters: object) -> list[Revision]:
        return [_revision(row) for row in self.rows(query, *parameters)]

    def rows(self, query: str, *parameters: object) -> Iterator[Any]:
        """Runs a query that only reads, and yields its rows."""
        with self._connection() as connection:
            try:
                cursor = connection.execute(query, parameters)
            except UnicodeEncodeError:
                # What is not Unicode text names nothing that is stored.
                return
            try:
                yield from cursor
            finally:
                cursor.close()

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        if self._only_connection:
            yield self._only_connection
            return
        try:
            connection = self._idle.get_nowait()
        except Empty:
            connection = sqlite3.connect(self._path, isolation_level=None, check_same_thread=False)
            connection.create_function("address_of", 1, address_of, deterministic=True)
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA journal_size_limit = 67108864")
        try:
            yield connection
        finally:
            self._idle.put(connection)


def _forbid_commit(action: int, *_: str | None) -> int:
    return sqlite3.SQLITE_DENY if action == sqlite3.SQLITE_TRANSACTION else sqlite3.SQLITE_OK


def _revision(row: Any) -> Revision:
    return Revision(row[0], row[1], description_of(row[2:]))
