"""Moves every IRI under the base to a new base, in all revisions, so that history follows."""

import json
import re
import sqlite3
from collections.abc import Callable
from dataclasses import replace
from urllib.parse import quote_plus

from triplecat.catalogue.harvest_batch import digest_of
from triplecat.model.blank_nodes import shares_nodes, unshared
from triplecat.model.description import Description
from triplecat.model.errors import UsageError
from triplecat.model.progress import Progress
from triplecat.model.statements import Statements, may_have_blanks
from triplecat.model.terms import is_blank
from triplecat.storage import bases
from triplecat.storage.journal import Journal
from triplecat.storage.key_value import IRI_FIELDS, KeyValueStore, discard_derived_entries
from triplecat.storage.rows import COLUMNS, description_of

_BATCH = 2000


def rewrite(journal: Journal, old: str, new: str, progress: Progress) -> None:
    """Moves every IRI in the journal from the base `old` to `new`. Literals keep their text."""

    def moved(iri: str | None) -> str | None:
        return new + iri[len(old) :] if iri and iri.startswith(old) else iri

    with journal.transaction() as connection:
        connection.create_function("moved", 1, moved, deterministic=True)
        run = connection.execute
        clash = "SELECT moved(iri) FROM revision GROUP BY 1 HAVING count(DISTINCT iri) > 1"
        if found := run(clash).fetchone():
            iri = found[0]
            raise UsageError(f"{iri} has been described already, and two histories cannot be one.")
        _rewrite_revisions(connection, journal.position, _mover(old, new), progress)
        run("UPDATE revision SET iri = moved(iri), collection = moved(collection)")
        # In two steps, as one IRI may move to where another still is.
        run("UPDATE origin SET iri = ' ' || moved(iri)")
        run("UPDATE origin SET iri = substr(iri, 2)")
        run("UPDATE baseline SET baseline_iri = ' ' || moved(baseline_iri)")
        run("UPDATE baseline SET baseline_iri = substr(baseline_iri, 2)")
        marks = "UPDATE revision SET staff_only = replace(staff_only, ?, ?) WHERE staff_only != ''"
        run(marks, (f"<{old}", f"<{new}"))
        journal.renew_heads(connection)
        run("UPDATE profile SET turtle = replace(turtle, ?, ?)", (f"<{old}", f"<{new}"))
        _rewrite_entries(journal, connection, old, new)
        discard_derived_entries(connection)
        bases.record(journal, connection, old, new)


def _mover(old: str, new: str) -> Callable[[Description], Description]:
    """Makes the function that moves one description's statements."""
    # A literal is matched whole, and kept, so that an IRI in its text is not taken for a term.
    pattern = re.compile(rf'("(?:[^"\\]++|\\.)*+")|<{re.escape(old)}')

    def move(description: Description) -> Description:
        text = description.statements.text
        if old not in text:
            return description
        statements = Statements(pattern.sub(lambda found: found[1] or f"<{new}", text))
        statements = Statements.of_lines(statements.lines)
        # A blank node's label follows from its IRI, and the same file must still be unchanged.
        is_own = may_have_blanks(text) and not (
            shares_nodes(statements) or is_blank(description.term)
        )
        return replace(description, statements=unshared(statements) if is_own else statements)

    return move


def _rewrite_revisions(
    connection: sqlite3.Connection,
    last: int,
    move: Callable[[Description], Description],
    progress: Progress,
) -> None:
    run = connection.execute
    for start in range(0, last, _BATCH):
        progress("Rewriting", start, last)
        query = f"SELECT position, {COLUMNS} FROM revision WHERE position BETWEEN ? AND ?"
        for position, *row in run(query, (start + 1, start + _BATCH)).fetchall():
            before = description_of(row)
            after = move(before)
            if after is not before:
                run(
                    "UPDATE revision SET statements = ? WHERE position = ?",
                    (after.statements.text, position),
                )
                digests = (digest_of(after), before.iri, digest_of(before))
                run("UPDATE origin SET digest = ? WHERE iri = ? AND digest = ?", digests)


def _rewrite_entries(journal: Journal, connection: sqlite3.Connection, old: str, new: str) -> None:
    """Moves the IRIs in the key-value stores, also where they are part of a query string."""

    def moved(value: object) -> object:
        text = json.dumps(value).replace(json.dumps(old)[1:-1], json.dumps(new)[1:-1])
        return json.loads(text.replace(quote_plus(old), quote_plus(new)))

    for name, field in IRI_FIELDS.items():
        store = KeyValueStore(journal, name)
        for key, value in store.all().items():
            changed = value | {field: moved(value[field])} if field else moved(value)
            store.put(key, changed, connection)
