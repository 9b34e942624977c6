"""The stored format: its number, the journal's tables, and the SQLite that they need."""

import sqlite3
from pathlib import Path

from triplecat.model.errors import CatalogueError
from triplecat.storage.rows import DEFINITIONS

# `catalogue/migrations.py` leads here from each earlier format.
FORMAT_VERSION = 2
# `RETURNING` is the newest feature that the package's SQL uses.
LEAST_SQLITE = (3, 35, 0)

_TABLES = f"""
CREATE TABLE change (
    id INTEGER PRIMARY KEY, time TEXT NOT NULL, action TEXT NOT NULL, actor TEXT NOT NULL,
    source TEXT NOT NULL, last_position INTEGER NOT NULL
);
CREATE TABLE revision (
    position INTEGER PRIMARY KEY, change INTEGER NOT NULL REFERENCES change,
    previous INTEGER REFERENCES revision, {DEFINITIONS}
);
-- The newest revision of each IRI, tombstones included, with what listings filter on.
CREATE TABLE head (
    head_iri TEXT PRIMARY KEY, address TEXT NOT NULL, head_position INTEGER NOT NULL,
    head_kind TEXT NOT NULL, head_collection TEXT, is_live INTEGER NOT NULL,
    is_public INTEGER NOT NULL, head_triples INTEGER NOT NULL, head_shares INTEGER NOT NULL
) WITHOUT ROWID;
CREATE INDEX head_by_address ON head (address);
CREATE INDEX head_by_collection ON head (head_collection, is_live, is_public)
    WHERE head_collection IS NOT NULL;
CREATE INDEX hidden_head ON head (head_kind) WHERE NOT is_public;
-- For each IRI that was ever public, the last change that the public could see: `shown` is its
-- last public revision. Serial numbers, unlike positions, tell nothing of private changes.
CREATE TABLE exposure (
    serial INTEGER PRIMARY KEY AUTOINCREMENT, exposed_iri TEXT NOT NULL UNIQUE,
    exposed_time TEXT NOT NULL, shown INTEGER NOT NULL REFERENCES revision,
    is_gone INTEGER NOT NULL, was_record INTEGER NOT NULL, exposed_collection TEXT,
    exposed_profiles TEXT NOT NULL
);
CREATE INDEX exposure_by_time ON exposure (exposed_time);
CREATE INDEX exposure_by_collection ON exposure (exposed_collection)
    WHERE exposed_collection IS NOT NULL;
-- Each combination of profiles that any description has ever had.
CREATE TABLE used_profile (names TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE profile (
    name TEXT NOT NULL, change INTEGER NOT NULL REFERENCES change, turtle TEXT NOT NULL,
    PRIMARY KEY (name, change)
);
-- Where a harvested description came from. `digest` is of what was stored then.
CREATE TABLE origin (
    iri TEXT PRIMARY KEY, owner TEXT NOT NULL, list TEXT NOT NULL, identifier TEXT NOT NULL,
    address TEXT NOT NULL, datestamp TEXT NOT NULL, namespace TEXT NOT NULL,
    harvested TEXT NOT NULL, digest TEXT NOT NULL
) WITHOUT ROWID;
CREATE INDEX origin_by_identifier ON origin (owner, identifier);
-- What a load gave, where that is not what it stored. It holds from the position `since`.
CREATE TABLE baseline (
    baseline_iri TEXT NOT NULL, since INTEGER NOT NULL, fields TEXT NOT NULL,
    PRIMARY KEY (baseline_iri, since)
) WITHOUT ROWID;
-- For records with minted IRIs: digests by which to find each again, and the file that had it.
CREATE TABLE record_key (
    key INTEGER NOT NULL, record TEXT NOT NULL, PRIMARY KEY (key, record)
) WITHOUT ROWID;
CREATE TABLE record_file (record TEXT PRIMARY KEY, file TEXT NOT NULL) WITHOUT ROWID;
CREATE INDEX record_by_file ON record_file (file);
-- The revisions that are withheld from the public. An erased one has lost its statements too.
CREATE TABLE redaction (redacted INTEGER PRIMARY KEY, is_erased INTEGER NOT NULL);
-- Small things that have no history, as JSON: sources, their marks and runs, channels, accounts.
CREATE TABLE entry (
    shelf TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (shelf, name)
) WITHOUT ROWID;
"""


def has_tables(connection: sqlite3.Connection) -> bool:
    return connection.execute("SELECT 1 FROM sqlite_master").fetchone() is not None


def create_tables(connection: sqlite3.Connection) -> None:
    """Makes an empty journal of the latest format."""
    connection.execute("PRAGMA page_size = 16384")
    connection.execute("PRAGMA journal_mode = WAL")
    connection.executescript(f"BEGIN; {_TABLES} PRAGMA user_version = {FORMAT_VERSION:d}; COMMIT;")


def require_known_format(version: int, folder: Path) -> None:
    if version > FORMAT_VERSION:
        raise CatalogueError(
            f"The catalogue in {folder} has format {version}, and this Triplecat reads "
            f"formats up to {FORMAT_VERSION}. Install a newer Triplecat."
        )


def require_recent_sqlite() -> None:
    if sqlite3.sqlite_version_info < LEAST_SQLITE:
        least, found = (".".join(map(str, v)) for v in (LEAST_SQLITE, sqlite3.sqlite_version_info))
        raise CatalogueError(
            f"Triplecat needs SQLite {least} or later, and this Python has {found}. "
            "Update the system's SQLite, or use a Python that brings a newer one."
        )
