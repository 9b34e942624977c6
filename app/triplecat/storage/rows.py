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


def row_of(description: Description) -> tuple[Any, ...]:
    return (
        description.iri,
        description.kind.value,
        " ".join(description.profiles),
        int(description.imposed),
        description.collection,
        description.access.value,
        description.status.value,
        int(description.draft),
        description.statements.text,
    )


def description_of(row: Sequence[Any]) -> Description:
    iri, kind, profiles, imposed, collection, access, status, draft, statements = row
    return Description(
        iri,
        Statements(statements),
        Kind(kind),
        tuple(profiles.split()),
        bool(imposed),
        collection,
        Access(access),
        Status(status),
        bool(draft),
    )
