"""What the last load gave of each description, which a reload is compared with."""

import sqlite3
from collections.abc import Iterable
from functools import cached_property

from triplecat.model.baseline import Baseline
from triplecat.model.statements import Statements
from triplecat.storage.journal import LOAD_ACTIONS, Journal

_STEP = """
    SELECT previous, action, statements FROM revision JOIN change ON change = id WHERE position = ?
"""


class Baselines:
    """Finds a description's baseline.

    Mostly that is the last revision in which a load changed its statements, and costs no space.
    The table `baseline` has a row where a load stored something other than what it gave.
    """

    def __init__(self, journal: Journal, base: str) -> None:
        self._rows = journal.rows
        self._base = base

    @cached_property
    def any_may_differ(self) -> bool:
        """Whether any description may be other than its baseline."""
        query = """
            SELECT EXISTS (SELECT 1 FROM baseline) OR EXISTS (
                SELECT 1 FROM change WHERE action NOT IN (?, ?)
            )
        """
        return bool(next(self._rows(query, *LOAD_ACTIONS))[0])

    def is_plain(self, iri: str) -> bool:
        """Whether only loads have written `iri`, and each stored what it gave. It is quick."""
        query = """
            SELECT action IN (?, ?) AND NOT EXISTS (SELECT 1 FROM baseline WHERE baseline_iri = iri)
                AND (previous IS NULL OR NOT ?)
            FROM head CROSS JOIN revision ON position = head_position
            CROSS JOIN change ON change = id WHERE head_iri = ?
        """
        return any(row[0] for row in self._rows(query, *LOAD_ACTIONS, self.any_may_differ, iri))

    def of(self, iri: str) -> Baseline:
        """The baseline as it is now. It is empty if no load has given `iri`."""
        head = next(self._rows("SELECT head_position FROM head WHERE head_iri = ?", iri), None)
        return self.at(iri, head[0], 2**62) if head else Baseline()

    def at(self, iri: str, position: int, until: int) -> Baseline:
        """The baseline when the journal ended at `until`, and `position` was the IRI's newest."""
        query = """
            SELECT since, fields FROM baseline WHERE baseline_iri = ? AND since <= ?
            ORDER BY since DESC LIMIT 1
        """
        since, fields = next(self._rows(query, iri, until), (0, None))
        step = next(self._rows(_STEP, position))
        while step and position > since:
            previous, action, text = step
            step = next(self._rows(_STEP, previous)) if previous else None
            if action in LOAD_ACTIONS and text and not (step and step[2] == text):
                return Baseline.of(Statements(text), self._base)
            position = previous
        return Baseline.parse(fields) if fields else Baseline()

    @staticmethod
    def write(connection: sqlite3.Connection, baselines: Iterable[tuple[str, str]]) -> None:
        """Stores each IRI's baseline, as text, to hold from the journal's present position."""
        (position,) = connection.execute("SELECT max(position) FROM revision").fetchone()
        rows = ((iri, position, fields) for iri, fields in baselines)
        connection.executemany("REPLACE INTO baseline VALUES (?, ?, ?)", rows)
