"""The descriptions that a write proposes, and what the review makes of each."""

import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from triplecat.model.blank_nodes import shares_nodes, unshared
from triplecat.model.description import Access, Description, Kind
from triplecat.model.limits import require_readable
from triplecat.model.progress import Progress, tracked
from triplecat.storage.journal import Journal
from triplecat.storage.rows import (
    COLUMNS,
    DEFINITIONS,
    PLACEHOLDERS,
    WHOLE_ROW,
    Row,
    description_of,
    row_of,
)

_SCHEMA = (
    f"""CREATE TABLE proposal (
        was_stored INTEGER, is_change INTEGER, is_incoming INTEGER, rejected INTEGER, {DEFINITIONS}
    )""",
    # Rejected proposals whose stored description has to change all the same.
    "CREATE TABLE set_aside AS SELECT * FROM proposal",
    "CREATE VIEW any_proposal AS SELECT * FROM proposal UNION ALL SELECT * FROM set_aside",
    "CREATE UNIQUE INDEX proposal_by_iri ON proposal (iri)",
    "CREATE TABLE member (iri TEXT, group_key TEXT, PRIMARY KEY (iri, group_key)) WITHOUT ROWID",
    "CREATE INDEX member_by_group ON member (group_key)",
)
_ACCEPTED_CHANGE = "is_change AND NOT rejected"


@dataclass(frozen=True)
class Tally:
    """A number of proposals that are alike."""

    is_record: bool
    was_stored: bool
    is_change: bool
    is_incoming: bool
    rejected: bool
    draft: bool
    count: int


class Changeset:
    """The proposals of one write, in its temporary database."""

    def __init__(self, database: sqlite3.Connection, journal: Journal) -> None:
        self._database, self._journal = database, journal
        for definition in _SCHEMA:
            database.execute(definition)

    def propose(
        self, description: Description, stored: Description | None, *, incoming: bool = True
    ) -> None:
        """Proposes `description` in place of `stored`. A consequence is not `incoming`."""
        require_readable(description.statements.text, description.iri)
        is_change = not (stored and _is_same(description, stored))
        flags = (stored is not None, is_change, incoming, False)
        row = (*flags, *row_of(description if is_change or not stored else stored))
        self._database.execute(f"REPLACE INTO proposal VALUES (?, ?, ?, ?, {PLACEHOLDERS})", row)

    def amend(self, description: Description) -> None:
        """Replaces the proposal for the same IRI, or makes one as a consequence of others."""
        run, iri = self._database.execute, description.iri
        run("INSERT INTO set_aside SELECT * FROM proposal WHERE iri = ? AND rejected", (iri,))
        rows = run("SELECT is_incoming FROM proposal WHERE iri = ? AND NOT rejected", (iri,))
        incoming = any(row[0] for row in rows)
        self.propose(description, self._journal.stored(iri), incoming=incoming)

    def clear(self) -> None:
        self._database.execute("DELETE FROM proposal")

    def retract(self, iri: str) -> None:
        self._database.execute("DELETE FROM proposal WHERE iri = ?", (iri,))

    def group(self, group_key: str, iris: Iterable[str]) -> None:
        """Makes a group of proposals that are stored together or not at all."""
        self._database.executemany(
            "REPLACE INTO member VALUES (?, ?)", ((i, group_key) for i in iris)
        )

    def reject(self, iri: str) -> list[str]:
        """Rejects `iri` and its groups, and returns those not rejected before."""
        grouped = """
            SELECT other.iri FROM member JOIN member AS other USING (group_key) WHERE member.iri = ?
        """
        update = "UPDATE proposal SET rejected = 1 WHERE iri = ? AND NOT rejected"
        rejected, waiting = [], [iri]
        while waiting:
            current = waiting.pop()
            if self._database.execute(update, (current,)).rowcount:
                rejected.append(current)
                waiting += [row[0] for row in self._database.execute(grouped, (current,))]
        return rejected

    def proposed(self, iri: str) -> Description | None:
        """The proposal for `iri`, unless it was rejected."""
        query = f"SELECT {COLUMNS} FROM proposal WHERE iri = ? AND NOT rejected"
        row = self._database.execute(query, (iri,)).fetchone()
        return description_of(row) if row else None

    def outcome(self, iri: str) -> Description | None:
        """What `iri` will be once the accepted proposals are stored."""
        description = self.proposed(iri) or self._journal.stored(iri)
        return description if description and description.statements else None

    def is_accepted_change(self, iri: str) -> bool:
        query = f"SELECT 1 FROM proposal WHERE iri = ? AND {_ACCEPTED_CHANGE}"
        return self._database.execute(query, (iri,)).fetchone() is not None

    def changes(self) -> Iterator[Description]:
        return self._select(_ACCEPTED_CHANGE)

    def rows(self, progress: Progress) -> Iterator[Row]:
        """The accepted changes, as the journal takes them."""
        query = f"SELECT {WHOLE_ROW} FROM proposal WHERE {_ACCEPTED_CHANGE} ORDER BY rowid"
        return tracked(self._database.execute(query), progress, "Storing", self.count_changes())

    def rejected(self) -> Iterator[Description]:
        query = f"SELECT {COLUMNS} FROM any_proposal WHERE rejected AND is_incoming"
        return map(description_of, self._database.execute(query))

    def accepted(self, condition: str = "1") -> Iterator[Description]:
        """The accepted proposals that meet an SQL `condition`. They may be amended meanwhile."""
        return filter(None, map(self.proposed, self._iris(f"NOT rejected AND ({condition})")))

    def any(self, condition: str) -> bool:
        """Whether any proposal, even a rejected one, meets an SQL `condition`."""
        query = f"SELECT 1 FROM any_proposal WHERE {condition}"
        return self._database.execute(query).fetchone() is not None

    def is_incoming(self, iri: str) -> bool:
        query = "SELECT 1 FROM proposal WHERE iri = ? AND is_incoming AND NOT rejected"
        return self._database.execute(query, (iri,)).fetchone() is not None

    def has_refused(self, iri: str, access: Access) -> bool:
        """Whether giving `iri` that access as a consequence has been rejected already."""
        query = (
            "SELECT 1 FROM proposal WHERE iri = ? AND access = ? AND rejected AND NOT is_incoming"
        )
        return self._database.execute(query, (iri, access.value)).fetchone() is not None

    def is_unchanged(self, iri: str) -> bool:
        """Whether `iri` has a proposal that is just what is stored."""
        query = "SELECT 1 FROM proposal WHERE iri = ? AND NOT is_change"
        return self._database.execute(query, (iri,)).fetchone() is not None

    def first_records(self, count: int) -> list[Description]:
        return list(islice(self._select(f"is_incoming AND kind = '{Kind.RECORD}'"), count))

    def iris(self) -> list[str]:
        return self._iris("1")

    def records(self) -> list[str]:
        return self._iris(f"kind = '{Kind.RECORD}'")

    def collections(self) -> list[str]:
        """The collections of the records that come new or changed."""
        query = f"""
            SELECT DISTINCT collection FROM proposal
            WHERE {_ACCEPTED_CHANGE} AND is_incoming AND collection NOT NULL
        """
        return [row[0] for row in self._database.execute(query)]

    def fragments(self) -> list[str]:
        return self._iris("instr(iri, '#') AND statements != ''")

    def vocabulary(self, *, unchanged_too: bool) -> Iterator[Description]:
        return self._select(
            f"kind = '{Kind.VOCABULARY}' AND {'1' if unchanged_too else 'is_change'}"
        )

    def to_validate(self, *, unchanged_too: bool) -> list[str]:
        """The IRIs to validate. An unchanged draft is among them, as its context may have come."""
        needed = "1" if unchanged_too else "(is_change OR draft)"
        return self._iris(f"profiles != '' AND statements != '' AND NOT rejected AND {needed}")

    def tallies(self) -> list[Tally]:
        query = f"""
            SELECT kind = '{Kind.RECORD}', was_stored, is_change, is_incoming, rejected, draft,
            count(*) FROM any_proposal GROUP BY 1, 2, 3, 4, 5, 6
        """
        return [Tally(*row) for row in self._database.execute(query)]

    def count_changes(self) -> int:
        query = f"SELECT count(*) FROM proposal WHERE {_ACCEPTED_CHANGE}"
        return int(self._database.execute(query).fetchone()[0])

    def _iris(self, condition: str) -> list[str]:
        query = f"SELECT iri FROM proposal WHERE {condition} ORDER BY rowid"
        return [row[0] for row in self._database.execute(query)]

    def _select(self, condition: str) -> Iterator[Description]:
        query = f"SELECT {COLUMNS} FROM proposal WHERE {condition} ORDER BY rowid"
        return map(description_of, self._database.execute(query))


def _is_same(new: Description, stored: Description) -> bool:
    if shares_nodes(stored.statements) and not shares_nodes(new.statements):
        # Read on its own, a description cannot show that it shares a blank node with another.
        stored = replace(stored, statements=unshared(stored.statements))
    return new == stored
