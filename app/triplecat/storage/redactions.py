"""The revisions that are withheld from the public, and those whose text has been erased."""

import sqlite3
from collections.abc import Collection, Mapping
from contextlib import closing
from pathlib import Path

from triplecat.model.description import Revision
from triplecat.storage.journal import Journal

_REPLACE_TEXT = """
    UPDATE revision SET statements = ?, own_triples = 1, shares_nodes = 0 WHERE position = ?
"""


class Redactions:
    """Marks revisions by their positions. A marked revision keeps its place, time and state."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def covers(self, revision: Revision) -> bool:
        return any(
            self._journal.rows("SELECT 1 FROM redaction WHERE redacted = ?", revision.position)
        )

    def erased_any_replaced(self, after: int) -> bool:
        """Whether a revision that was replaced after position `after` has been erased."""
        query = """
            SELECT 1 FROM revision CROSS JOIN redaction ON redacted = previous
            WHERE position > ? AND is_erased LIMIT 1
        """
        return any(self._journal.rows(query, after))

    @staticmethod
    def withhold(connection: sqlite3.Connection, positions: Collection[int]) -> None:
        rows = ((position,) for position in positions)
        connection.executemany("INSERT OR IGNORE INTO redaction VALUES (?, 0)", rows)

    @staticmethod
    def erase(connection: sqlite3.Connection, remnants: Mapping[int, str]) -> None:
        """Puts each remnant in the place of the statements at its position."""
        _replace_text(connection, remnants)
        rows = ((position,) for position in remnants)
        connection.executemany("REPLACE INTO redaction VALUES (?, 1)", rows)


def erase_in_copy(copy: Path, remnants: Mapping[int, str]) -> None:
    """Erases the same revisions in a journal of an earlier format, which nobody has open."""
    with closing(sqlite3.connect(copy)) as connection:
        with connection:
            _replace_text(connection, remnants)
        connection.execute("VACUUM")


def _replace_text(connection: sqlite3.Connection, remnants: Mapping[int, str]) -> None:
    connection.executemany(_REPLACE_TEXT, ((text, position) for position, text in remnants.items()))
