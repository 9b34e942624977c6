"""The catalogue's changes as the public saw them, in order, with one entry for each IRI."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from triplecat.model.description import Description
from triplecat.model.publication import published
from triplecat.storage.journal import Journal
from triplecat.storage.rows import COLUMNS, description_of

# An erased revision does not tell what the record had, any more than a later one does.
_HAS_HISTORY = "(previous IS NOT NULL OR shown IN (SELECT redacted FROM redaction))"
_ENTRIES = f"""
    SELECT serial, exposed_time, is_gone, {_HAS_HISTORY}, exposed_iri, {COLUMNS}
    FROM exposure CROSS JOIN revision ON position = shown
"""


@dataclass(frozen=True, slots=True)
class PublicChange:
    """The last change to an IRI that the public could see."""

    serial: int
    time: str
    # Deleted or withdrawn. `description` is then how it was last seen.
    is_gone: bool
    has_history: bool
    description: Description


@dataclass(frozen=True)
class ChangeFilter:
    """A selection among the changes to IRIs that are or were records."""

    until: str = "9999"
    # An empty one stands for any.
    collection: str | None = None
    profile: str | None = None
    # Passes over a first revision without this text.
    containing: str = ""

    def condition(self) -> tuple[str, list[str]]:
        """Gives the filter as an SQL condition and its parameters."""
        parts, values = ["was_record AND +exposed_time <= ?"], [self.until]
        if self.collection:
            parts.append("exposed_collection = ?")
            values.append(self.collection)
        elif self.collection is not None:
            parts.append("exposed_collection IS NOT NULL")
        if self.profile:
            parts.append("instr(' ' || exposed_profiles || ' ', ?)")
            values.append(f" {self.profile} ")
        return " AND ".join(parts), values


class PublicChangeFeed:
    """Reads the public changes, which OAI-PMH and `/changes` page through by serial number."""

    def __init__(self, journal: Journal) -> None:
        self._rows = journal.rows

    def last_serial(self) -> int:
        return int(self._one("SELECT max(serial) FROM exposure") or 0)

    def earliest_time(self) -> str | None:
        time: str | None = self._one("SELECT min(exposed_time) FROM exposure")
        return time

    def serial_before(self, time: str) -> int:
        """Finds the last serial number from before `time`. All after it are not earlier."""
        query = """
            SELECT serial FROM exposure WHERE exposed_time < ?
            ORDER BY exposed_time DESC, serial DESC LIMIT 1
        """
        return int(self._one(query, time) or 0)

    def after(self, serial: int) -> Iterator[PublicChange]:
        """Yields the changes after `serial`, in order."""
        return map(_entry, self._rows(f"{_ENTRIES} WHERE serial > ? ORDER BY serial", serial))

    def records(self, serial: int, selection: ChangeFilter) -> Iterator[PublicChange]:
        """Yields the selected changes to records after `serial`, in order."""
        condition, values = selection.condition()
        if selection.containing:
            condition += f" AND ({_HAS_HISTORY} OR instr(statements, ?))"
            values.append(selection.containing)
        query = f"{_ENTRIES} WHERE serial > ? AND {condition} ORDER BY serial"
        return map(_entry, self._rows(query, serial, *values))

    def count(self, serial: int, selection: ChangeFilter) -> int:
        condition, values = selection.condition()
        query = f"SELECT count(*) FROM exposure WHERE serial > ? AND {condition}"
        return int(self._one(query, serial, *values))

    def record(self, iri: str) -> PublicChange | None:
        """The last public change to `iri`, if it is or was a record."""
        query = f"{_ENTRIES} WHERE exposed_iri = ? AND was_record"
        return next(map(_entry, self._rows(query, iri)), None)

    def collections(self) -> list[str]:
        """The collections that have a public record. Only these may be named to visitors."""
        query = "SELECT 1 FROM head WHERE head_collection = ? AND is_live = 1 AND is_public = 1"
        return [iri for iri in self.collections_ever() if self._one(query, iri)]

    def collections_ever(self) -> list[str]:
        """Also those whose records have all gone, of which their harvesters must still learn."""
        query = "SELECT DISTINCT exposed_collection FROM exposure WHERE exposed_collection NOT NULL"
        return [row[0] for row in self._rows(query)]

    def profiles(self) -> list[str]:
        rows = self._rows("SELECT DISTINCT exposed_profiles FROM exposure WHERE was_record")
        return sorted({name for row in rows for name in row[0].split()})

    def _one(self, query: str, *parameters: object) -> Any:
        return next((row[0] for row in self._rows(query, *parameters)), None)


def _entry(row: Any) -> PublicChange:
    # After a change of base, the revision has another IRI than the one that has gone.
    description = published(description_of((row[4], *row[6:])))
    return PublicChange(row[0], row[1], bool(row[2]), bool(row[3]), description)
