"""The journal's changes, private ones too, and what each did."""

from collections.abc import Iterator

from triplecat.model.changes import ChangeSummary
from triplecat.model.description import Access, Revision
from triplecat.storage.journal import Journal

UNDO = "undo"

# A change's revisions are those after the last position of the change before it.
_CHANGES = """
    SELECT id, time, action, actor, source, last_position, coalesce((
        SELECT last_position FROM change AS earlier WHERE earlier.id < change.id
        ORDER BY earlier.id DESC LIMIT 1
    ), 0) FROM change
"""
# A tombstone is the only revision with no statements, and reading `own_triples` is quicker.
_COUNTS = """
    SELECT new.kind = 'record', coalesce(old.own_triples OR old.statements != '', 0),
        new.own_triples OR new.statements != '', count(*)
    FROM revision AS new LEFT JOIN revision AS old ON old.position = new.previous
    WHERE new.position > ? AND new.position <= ? GROUP BY 1, 2, 3
"""


class ChangeLog:
    """Lists changes, and finds the revisions that each made."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._rows = journal.rows

    def newest(self, limit: int, before: int | None = None) -> list[ChangeSummary]:
        """The latest changes first, of those whose id is below `before`."""
        query = f"{_CHANGES} WHERE id < ? ORDER BY id DESC LIMIT ?"
        return [self._summary(*row) for row in list(self._rows(query, before or 2**62, limit))]

    def summary(self, change: int) -> ChangeSummary | None:
        row = next(self._rows(f"{_CHANGES} WHERE id = ?", change), None)
        return self._summary(*row) if row else None

    def span(self, change: int) -> tuple[int, int]:
        """The journal's position before a change, and after it."""
        *_, last, before = next(self._rows(f"{_CHANGES} WHERE id = ?", change))
        return before, last

    def revisions(self, change: int) -> Iterator[tuple[Revision | None, Revision]]:
        """Each revision that a change made, after the one that it replaced."""
        return self._journal.versions(*self.span(change))

    def touching(self, iri: str) -> list[tuple[int, str, Access]]:
        """The id and action of each change to `iri`, oldest first, with the access that it left."""
        query = """
            WITH RECURSIVE chain (link) AS (
                SELECT head_position FROM head WHERE head_iri = ?
                UNION ALL SELECT previous FROM revision JOIN chain ON position = link
            )
            SELECT id, action, access
            FROM chain CROSS JOIN revision ON position = link CROSS JOIN change ON change = id
            ORDER BY position
        """
        return [(row[0], row[1], Access(row[2])) for row in self._rows(query, iri)]

    def _summary(
        self, change: int, time: str, action: str, actor: str, source: str, last: int, before: int
    ) -> ChangeSummary:
        counts = {tuple(row[:3]): row[3] for row in self._rows(_COUNTS, before, last)}
        added, changed, deleted = (counts.get((1, *key), 0) for key in ((0, 1), (1, 1), (1, 0)))
        query = "SELECT max(id) FROM change WHERE id > ? AND action = ? AND source = ?"
        (undone_by,) = next(self._rows(query, change, UNDO, str(change)))
        return ChangeSummary(
            id=change,
            time=time,
            action=action,
            actor=actor,
            source=source,
            added=added,
            changed=changed,
            deleted=deleted,
            others=last - before - added - changed - deleted,
            undone_by=undone_by,
        )
