"""The journal's tables."""

from triplecat.storage.rows import DEFINITIONS

SCHEMA = f"""
PRAGMA page_size = 16384;
PRAGMA journal_mode = WAL;
BEGIN;
CREATE TABLE IF NOT EXISTS change (
    id INTEGER PRIMARY KEY, time TEXT NOT NULL, action TEXT NOT NULL, actor TEXT NOT NULL,
    source TEXT NOT NULL, last_position INTEGER NOT NULL
);
CREATE TABLE IF NOT EXISTS revision (
    position INTEGER PRIMARY KEY, change INTEGER NOT NULL REFERENCES change,
    previous INTEGER REFERENCES revision, {DEFINITIONS}
);
-- The newest revision of each IRI, tombstones included, with what listings filter on.
CREATE TABLE IF NOT EXISTS head (
    head_iri TEXT PRIMARY KEY, address TEXT NOT NULL, head_position INTEGER NOT NULL,
    head_kind TEXT NOT NULL, head_collection TEXT, is_live INTEGER NOT NULL,
    is_public INTEGER NOT NULL, head_triples INTEGER NOT NULL, head_shares INTEGER NOT NULL
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS head_by_address ON head (address);
CREATE INDEX IF NOT EXISTS head_by_collection ON head (head_collection, is_live, is_public)
    WHERE head_collection IS NOT NULL;
-- For each IRI that was ever public, the last change that the public could see: `shown` is its
-- last public revision. Serial numbers, unlike positions, tell nothing of private changes.
CREATE TABLE IF NOT EXISTS exposure (
    serial INTEGER PRIMARY KEY AUTOINCREMENT, exposed_iri TEXT NOT NULL UNIQUE,
    exposed_time TEXT NOT NULL, shown INTEGER NOT NULL REFERENCES revision,
    is_gone INTEGER NOT NULL, was_record INTEGER NOT NULL, exposed_collection TEXT,
    exposed_profiles TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS exposure_by_time ON exposure (exposed_time);
CREATE INDEX IF NOT EXISTS exposure_by_collection ON exposure (exposed_collection)
    WHERE exposed_collection IS NOT NULL;
-- Each combination of profiles that any description has ever had.
CREATE TABLE IF NOT EXISTS used_profile (names TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS profile (
    name TEXT NOT NULL, change INTEGER NOT NULL REFERENCES change, turtle TEXT NOT NULL,
    PRIMARY KEY (name, change)
);
-- Where a harvested description came from. `digest` is of what was stored then.
CREATE TABLE IF NOT EXISTS origin (
    iri TEXT PRIMARY KEY, owner TEXT NOT NULL, list TEXT NOT NULL, identifier TEXT NOT NULL,
    address TEXT NOT NULL, datestamp TEXT NOT NULL, namespace TEXT NOT NULL,
    harvested TEXT NOT NULL, digest TEXT NOT NULL
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS origin_by_identifier ON origin (owner, identifier);
-- Small things that have no history, as JSON: sources, their marks and runs, channels, accounts.
CREATE TABLE IF NOT EXISTS entry (
    shelf TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (shelf, name)
) WITHOUT ROWID;
COMMIT;
"""
