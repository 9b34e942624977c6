"""The migrations of the stored format. They are in this layer so that they may use its code.

For a new format, raise `FORMAT_VERSION` and change the tables in `storage/schema.py`, add here
the step that takes an existing journal there, and add a folder to `tests/storage/stored`.
"""

from collections.abc import Iterator
from pathlib import PurePath

from triplecat.catalogue.ingest.fingerprint import Fingerprint
from triplecat.model.baseline import Baseline
from triplecat.model.statements import Statements
from triplecat.model.terms import node
from triplecat.storage.baselines import Baselines
from triplecat.storage.journal import LOAD_ACTIONS, Journal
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


def _added_to(journal: Journal) -> Iterator[tuple[str, Statements, str, str]]:
    """The records to which their last loads, from other files, did nothing but add.

    Each comes with what its own file gave, the name of that, and the name of the last other file.
    """
    query = """
        SELECT DISTINCT iri FROM revision JOIN change ON change = id
        WHERE action = 'load' AND kind = 'record' AND previous NOT NULL
    """
    for (iri,) in list(journal.rows(query)):
        given = before = Statements()
        own_file = last_file = ""
        for revision, change in journal.history(iri):
            statements = revision.description.statements
            if change.action in LOAD_ACTIONS and statements and statements != before:
                last_file = file_name(change.source)
                only_adds = given and before and set(before.lines) < set(statements.lines)
                if last_file == own_file or not only_adds:
                    given = statements
                    own_file = last_file
            before = statements
        if last_file != own_file:
            yield iri, given, own_file, last_file


def _prepare_reloads(context: MigrationContext) -> None:
    """Lets a reload find its records, and keep what other files have added to them."""
    _note_record_keys(context)
    base = context.settings.base
    keys = RecordKeys(context.journal, base)
    for iri, given, own_file, last_file in _added_to(context.journal):
        Baselines.write(context.connection, [(iri, Baseline.of(given, base).text)])
        # A file of the same format may be the sheet's next version, under another name.
        if keys.file_of(iri) and PurePath(own_file).suffix != PurePath(last_file).suffix:
            keys.write(context.connection, [(iri, own_file, ())])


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
        rewrite=_prepare_reloads,
    ),
}
