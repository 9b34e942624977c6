"""Named JSON values in the journal's database, for what has no history."""

import json
import sqlite3
from contextlib import nullcontext
from enum import StrEnum
from typing import Any

from triplecat.storage.journal import Journal


class StoreName(StrEnum):
    """The key-value stores of a journal. The values are stored, so they never change."""

    ACCESS_RULES = "access rules"
    BASES = "bases"
    CHANNELS = "channels"
    FIELD_HELP = "field help"
    MEDIA = "media"
    MIRRORS = "mirrors"
    MIRROR_ERRORS = "mirror errors"
    MIRROR_STATES = "mirror states"
    PASSWORDS = "passwords"
    SAVED_ITEMS = "saved"
    SESSIONS = "sessions"
    SOURCES = "sources"
    SOURCE_DUE_TIMES = "due"
    SOURCE_MARKS = "marks"
    SOURCE_RUNS = "runs"
    TOKENS = "tokens"
    USERS = "users"


# The stores whose IRIs move to a new base, each with the field that has them, or None for all.
# Where a source is, and what it is asked, do not move. Only what is made of its answer does.
IRI_FIELDS: dict[StoreName, str | None] = {
    StoreName.CHANNELS: None,
    StoreName.MEDIA: None,
    StoreName.SAVED_ITEMS: None,
    StoreName.SOURCES: "options",
}


def discard_derived_entries(connection: sqlite3.Connection) -> None:
    """Forgets how far each mirror has come, so that it gets a whole new copy."""
    connection.execute("DELETE FROM entry WHERE shelf = ?", (StoreName.MIRROR_STATES,))


class KeyValueStore:
    """One named set of JSON values, each under a key."""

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
        """Stores `value`, at once or `within` a transaction that is under way."""
        with nullcontext(within) if within else self._journal.transaction() as connection:
            entry = (self._name, name, json.dumps(value))
            connection.execute("REPLACE INTO entry VALUES (?, ?, ?)", entry)

    def remove(self, *names: str) -> None:
        with self._journal.transaction() as connection:
            query = "DELETE FROM entry WHERE shelf = ? AND name = ?"
            connection.executemany(query, ((self._name, name) for name in names))
