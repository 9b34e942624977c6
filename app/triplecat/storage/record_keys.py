"""Finds records with minted IRIs again, by their identifiers and titles."""

import sqlite3
from collections.abc import Collection, Iterable, Iterator
from pathlib import PurePath

from triplecat.storage.journal import Journal

# A key with more records than this, such as that of "Untitled", tells nothing.
_MOST_RECORDS = 50


def file_name(path: str) -> str:
    """What a file is known by, wherever it was loaded from."""
    return PurePath(path).name


class RecordKeys:
    """The keys that each record was ever loaded with, and the name of the file that last had it.

    Keys are digests. Records are stored without the base, so a move to another changes nothing.
    """

    def __init__(self, journal: Journal, base: str) -> None:
        self._rows = journal.rows
        self._base = base

    def find(self, key: int) -> list[str]:
        """The records that have had `key`, deleted ones too; none if they are too many."""
        query = "SELECT record FROM record_key WHERE key = ? LIMIT ?"
        found = [self._base + row[0] for row in self._rows(query, key, _MOST_RECORDS + 1)]
        return found if len(found) <= _MOST_RECORDS else []

    def file_of(self, iri: str) -> str | None:
        query = "SELECT file FROM record_file WHERE record = ?"
        return next((row[0] for row in self._rows(query, iri.removeprefix(self._base))), None)

    def sheet_of(self, iri: str) -> tuple[str, str | None]:
        """The name of the file that last gave a stored record, and the record's collection."""
        query = """
            SELECT coalesce((SELECT file FROM record_file WHERE record = ?), ''), head_collection
            FROM head WHERE head_iri = ?
        """
        file, collection = next(self._rows(query, iri.removeprefix(self._base), iri))
        return file, collection

    def from_file(self, file: str) -> Iterator[tuple[str, str | None]]:
        """The records that a file of this name gave last, each with its collection."""
        query = """
            SELECT head_iri, head_collection FROM record_file JOIN head ON head_iri = ? || record
            WHERE file = ?
        """
        return self._rows(query, self._base, file)

    def write(
        self, connection: sqlite3.Connection, records: Iterable[tuple[str, str, Collection[int]]]
    ) -> None:
        """Stores each record's IRI with the name of its file and its keys."""
        for iri, file, keys in records:
            record = iri.removeprefix(self._base)
            connection.execute("REPLACE INTO record_file VALUES (?, ?)", (record, file))
            rows = ((key, record) for key in keys)
            connection.executemany("INSERT OR IGNORE INTO record_key VALUES (?, ?)", rows)
