"""What a harvest has fetched so far. It outlives a crash, and is stored only once it is whole."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import msgspec

from triplecat.exports.oai_envelope import NAMESPACE
from triplecat.federation.oai.responses import ListedRecord
from triplecat.formats.xml.markup import element
from triplecat.model.blank_nodes import digest

_SCHEMA = """
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
CREATE TABLE IF NOT EXISTS record (
    identifier TEXT PRIMARY KEY, datestamp TEXT, namespace TEXT, metadata TEXT
);
CREATE TABLE IF NOT EXISTS state (only INTEGER PRIMARY KEY, value TEXT);
"""
_OWN_IDENTIFIER = re.compile(r":identifier[^>]*>([^<]+)")


@dataclass
class HarvestState:
    """How far a harvest has come, and what it has noticed on the way."""

    # The `from` of the first request.
    since: str | None = None
    # The provider's time at that request.
    started: str | None = None
    token: str | None = None
    is_whole: bool = False
    # The number of records that came, and that the provider last said the list has.
    received: int = 0
    announced: int = 0
    # Identifiers that the provider gives to several records.
    shared: list[str] = field(default_factory=list)
    notes: list[dict[str, Any]] = field(default_factory=list)

    @property
    def is_short(self) -> bool:
        return self.received < self.announced

    def restart(self) -> None:
        """Goes back to the start of the list. The spool keeps one of each record all the same."""
        self.token = None
        self.notes = []
        self.received = 0


class Spool:
    """A temporary SQLite database with a harvest's records and state."""

    def __init__(self, path: Path) -> None:
        path.parent.mkdir(exist_ok=True)
        self._path = path
        try:
            self._open()
        except (sqlite3.DatabaseError, msgspec.DecodeError):
            self.discard()
            self._open()

    def _open(self) -> None:
        self._database = sqlite3.connect(self._path)
        self._database.executescript(_SCHEMA)
        row = self._database.execute("SELECT value FROM state").fetchone()
        self.state = msgspec.json.decode(row[0], type=HarvestState) if row else HarvestState()

    def reset(self) -> None:
        self.discard()
        self._open()

    def add(self, records: list[ListedRecord]) -> int:
        """Stores a page with the state, and says how many of its records are news."""
        live = Counter(each.identifier for each in set(records) if each.metadata is not None)
        shared = {identifier for identifier, count in live.items() if count > 1} | {""}
        self.state.shared = sorted(shared.union(self.state.shared))
        news = 0
        with self._database as database:
            for each in map(self._distinct, records):
                query = "SELECT * FROM record WHERE identifier = ?"
                if database.execute(query, (each.identifier,)).fetchone() != each:
                    database.execute("REPLACE INTO record VALUES (?, ?, ?, ?)", each)
                    news += 1
            state = msgspec.json.encode(self.state).decode()
            database.execute("REPLACE INTO state VALUES (1, ?)", (state,))
        return news

    def _distinct(self, record: ListedRecord) -> ListedRecord:
        """Gives a record an identifier of its own, if the provider's is shared."""
        if record.metadata is None or record.identifier not in self.state.shared:
            return record
        own = _OWN_IDENTIFIER.findall(record.metadata) or [record.metadata]
        return record._replace(identifier=f"{record.identifier} {digest(*own)}".strip())

    def __len__(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM record").fetchone()[0])

    def stamp(self, identifier: str) -> tuple[str, str]:
        """The datestamp and the metadata's namespace of a record."""
        query = "SELECT datestamp, namespace FROM record WHERE identifier = ?"
        found: tuple[str, str] | None = self._database.execute(query, (identifier,)).fetchone()
        return found or ("", "")

    def deleted(self) -> Iterator[str]:
        """Yields the identifiers that the provider has marked as deleted."""
        query = "SELECT identifier FROM record WHERE metadata IS NULL"
        return (row[0] for row in self._database.execute(query))

    def write(self, file: IO[bytes]) -> list[tuple[int, str]]:
        """Writes the live records as one response, and gives each one's line and identifier."""
        file.write(f'<OAI-PMH xmlns="{NAMESPACE}"><ListRecords>\n'.encode())
        line = 2
        starts = []
        query = "SELECT identifier, metadata FROM record WHERE metadata NOT NULL ORDER BY rowid"
        for identifier, metadata in self._database.execute(query):
            text = (
                f"<record><header>{element('identifier', identifier)}</header>{metadata}</record>\n"
            )
            file.write(text.encode())
            starts.append((line, identifier))
            line += text.count("\n")
        file.write(b"</ListRecords></OAI-PMH>\n")
        return starts

    def close(self) -> None:
        self._database.close()

    def discard(self) -> None:
        self.close()
        for ending in ("-wal", "-shm", ""):
            Path(f"{self._path}{ending}").unlink(missing_ok=True)
