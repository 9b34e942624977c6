"""Named JSON values in the journal's database, for what has no history."""

import json
import sqlite3
from typing import Any

from triplecat.storage.journal import Journal


class KeyValueStore:
    def __init__(self, journal: Journal, name: str) -> None:
        self._journal, self._name = journal, name

    def get(self, name: str) -> Any:
        query = "SELECT value FROM entry WHERE shelf = ? AND name = ?"
        return next(
            (json.loads(row[0]) for row in self._journal.rows(query, self._name, name)), None
        )

    def all(self) -> dict[str, Any]:
        query = "SELECT name, value FROM entry WHERE shelf = ? ORDER BY name"
        return {name: json.loads(value) for name, value in self._journal.rows(query, self._name)}

    def put(self, name: str, value: object, within: sqlite3.Connection | None = None) -> None:
        """`within` is a transaction that is under way."""
        if not within:
            with self._journal.transaction() as connection:
                return self.put(name, value, connection)
        within.execute("REPLACE INTO entry VALUES (?, ?, ?)", (self._name, name, json.dumps(value)))
        return None

    def remove(self, *names: str) -> None:
        with self._journal.transaction() as connection:
            query = "DELETE FROM entry WHERE shelf = ? AND name = ?"
            connection.executemany(query, ((self._name, name) for name in names))
