"""The migrations of the stored format. They are in this layer so that they may use its code.

For a new format, raise `FORMAT_VERSION` and change the tables in `storage/schema.py`, add here
the step that takes an existing journal there, and add a folder to `tests/storage/stored`.
"""

from triplecat.catalogue.ingest.fingerprint import Fingerprint
from triplecat.model.statements import Statements
from triplecat.model.terms import node
from triplecat.storage.migration import Migration, MigrationContext
from triplecat.storage.record_keys import RecordKeys, file_name


def _note_record_keys(context: MigrationContext) -> None:
    """Lets a load find the records that were loaded before their keys were kept."""
    base = context.settings.base
    query = """
        SELECT iri, source, statements FROM revision JOIN change ON change = id
        WHERE action = 'load' AND kind = 'record' AND statements != '' AND instr(iri, ?) = 1
        ORDER BY position
    """
    loaded = (
        (iri, file_name(source), Fingerprint.of(node(iri), Statements(text)).keys())
        for iri, source, text in context.journal.rows(query, f"{base}record/")
    )
    RecordKeys(context.journal, base).write(context.connection, loaded)


# By the format that each leads to. The first format is 1.
MIGRATIONS: dict[int, Migration] = {
    2: Migration(
        statements=(
            "ALTER TABLE revision ADD COLUMN staff_only TEXT NOT NULL DEFAULT ''",
            "CREATE INDEX hidden_head ON head (head_kind) WHERE NOT is_public",
            """CREATE TABLE baseline (
                baseline_iri TEXT NOT NULL, since INTEGER NOT NULL, fields TEXT NOT NULL,
                PRIMARY KEY (baseline_iri, since)
            ) WITHOUT ROWID""",
            """CREATE TABLE record_key (
                key INTEGER NOT NULL, record TEXT NOT NULL, PRIMARY KEY (key, record)
            ) WITHOUT ROWID""",
            "CREATE TABLE record_file (record TEXT PRIMARY KEY, file TEXT NOT NULL) WITHOUT ROWID",
            "CREATE INDEX record_by_file ON record_file (file)",
            "CREATE TABLE redaction (redacted INTEGER PRIMARY KEY, is_erased INTEGER NOT NULL)",
        ),
        rewrite=_note_record_keys,
    ),
}
