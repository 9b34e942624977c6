"""Where each harvested description came from."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from triplecat.storage.journal import Journal


class Origin(NamedTuple):
    """The source of one harvested description, and what was stored from it."""

    iri: str
    # The provider or source that alone may change it.
    owner: str
    # The owner's lists that have it, one a line.
    list: str
    identifier: str
    # The address that may be shown, which has no credentials.
    address: str
    datestamp: str
    namespace: str
    harvested: str
    digest: str

    def joining(self, name: str) -> "Origin":
        """A copy that is also in the list `name`."""
        return self._replace(list=f"{self.leaving(name).list}\n{name}".lstrip("\n"))

    def leaving(self, name: str) -> "Origin":
        """A copy that is not in the list `name`."""
        return self._replace(list="\n".join(n for n in self.list.split("\n") if n != name))


class Origins:
    """The journal's table of origins."""

    def __init__(self, journal: Journal) -> None:
        self._rows = journal.rows

    def of(self, iri: str) -> Origin | None:
        return next(map(Origin._make, self._rows("SELECT * FROM origin WHERE iri = ?", iri)), None)

    def identified(self, owner: str, identifier: str) -> list[Origin]:
        """Finds what `owner` has sent under `identifier`."""
        query = "SELECT * FROM origin WHERE owner = ? AND identifier = ?"
        return list(map(Origin._make, self._rows(query, owner, identifier)))

    def listed(self, owner: str, name: str) -> Iterable[Origin]:
        """Finds what is in the list `name` of `owner`."""
        query = "SELECT * FROM origin WHERE owner = ? AND instr(char(10) || list || char(10), ?)"
        return map(Origin._make, self._rows(query, owner, f"\n{name}\n"))

    def any(self) -> bool:
        return any(self._rows("SELECT 1 FROM origin LIMIT 1"))

    @staticmethod
    def unlist(connection: sqlite3.Connection, owner: str) -> None:
        """Empties the lists of `owner`, so that none deletes a record before having it again."""
        connection.execute("UPDATE origin SET list = '' WHERE owner = ?", (owner,))

    @staticmethod
    def write(connection: sqlite3.Connection, kept: Iterable[Origin], gone: Iterable[str]) -> None:
        """Stores the origins in `kept`, and removes those of the IRIs in `gone`."""
        connection.executemany("REPLACE INTO origin VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", kept)
        connection.executemany("DELETE FROM origin WHERE iri = ?", ((iri,) for iri in gone))
