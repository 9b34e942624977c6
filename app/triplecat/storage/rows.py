"""A description as SQLite columns."""

from collections.abc import Sequence
from typing import Any

from triplecat.model.description import Access, Description, Kind, Status
from triplecat.model.statements import Statements

# The statements come last: SQLite reads earlier columns without touching a long value's pages.
DEFINITIONS = """
    iri TEXT NOT NULL, kind TEXT NOT NULL, profiles TEXT NOT NULL, imposed INTEGER NOT NULL,
    collection TEXT, access TEXT NOT NULL, status TEXT NOT NULL, draft INTEGER NOT NULL,
    statements TEXT NOT NULL
"""
COLUMNS = "iri, kind, profiles, imposed, collection, access, status, draft, statements"
PLACEHOLDERS = ", ".join("?" for _ in COLUMNS.split())

# Calling an enum is slow enough to show in a bulk load.
_KINDS = {kind.value: kind for kind in Kind}
_ACCESSES = {access.value: access for access in Access}
_STATUSES = {status.value: status for status in Status}


def row_of(description: Description) -> tuple[Any, ...]:
    return (
        description.iri,
        str(description.kind),
        " ".join(description.profiles),
        int(description.imposed),
        description.collection,
        str(description.access),
        str(description.status),
        int(description.draft),
        description.statements.text,
    )


def description_of(row: Sequence[Any]) -> Description:
    iri, kind, profiles, imposed, collection, access, status, draft, statements = row
    return Description(
        iri,
        Statements(statements),
        _KINDS[kind],
        tuple(profiles.split()),
        bool(imposed),
        collection,
        _ACCESSES[access],
        _STATUSES[status],
        bool(draft),
    )
