"""Where each harvested description came from."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from triplecat.storage.journal import Journal


class Origin(NamedTuple):
    iri: str
    # The provider or source that alone may change it, and the list of it that last had it.
    owner: str
    list: str
    identifier: str
    # The address that may be shown, which has no credentials.
    address: str
    datestamp: str
    namespace: str
    harvested: str
    digest: str


class Origins:
    def __init__(self, journal: Journal) -> None:
        self._rows = journal.rows

    def of(self, iri: str) -> Origin | None:
        return next(map(Origin._make, self._rows("SELECT * FROM origin WHERE iri = ?", iri)), None)

    def identified(self, owner: str, identifier: str) -> list[Origin]:
        query = "SELECT * FROM origin WHERE owner = ? AND identifier = ?"
        return list(map(Origin._make, self._rows(query, owner, identifier)))

    def listed(self, owner: str, name: str) -> Iterable[Origin]:
        query = "SELECT * FROM origin WHERE owner = ? AND list = ?"
        return map(Origin._make, self._rows(query, owner, name))

    def any(self) -> bool:
        return any(self._rows("SELECT 1 FROM origin LIMIT 1"))

    @staticmethod
    def write(connection: sqlite3.Connection, kept: Iterable[Origin], gone: Iterable[str]) -> None:
        connection.executemany("REPLACE INTO origin VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", kept)
        connection.executemany("DELETE FROM origin WHERE iri = ?", ((iri,) for iri in gone))
