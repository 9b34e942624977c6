"""A description as SQLite columns."""

from collections.abc import Sequence
from typing import Any

from triplecat.model.blank_nodes import SHARED, shares_nodes
from triplecat.model.description import Access, Description, Kind, Status
from triplecat.model.statements import Statements

Row = Sequence[Any]

# The statements come late: SQLite reads earlier columns without touching a long value's pages.
DEFINITIONS = """
    own_triples INTEGER NOT NULL, shares_nodes INTEGER NOT NULL,
    iri TEXT NOT NULL, kind TEXT NOT NULL, profiles TEXT NOT NULL, imposed INTEGER NOT NULL,
    collection TEXT, access TEXT NOT NULL, status TEXT NOT NULL, draft INTEGER NOT NULL,
    statements TEXT NOT NULL, staff_only TEXT NOT NULL DEFAULT ''
"""
_FIELDS = "iri, kind, profiles, imposed, collection, access, status, draft"
# What `description_of` reads.
COLUMNS = f"{_FIELDS}, statements, staff_only"
# Reads a row to write it elsewhere, without decoding its statements on the way.
WHOLE_ROW = f"own_triples, shares_nodes, {_FIELDS}, CAST(statements AS BLOB), staff_only"
IRI_COLUMN = 2
PLACEHOLDERS = "?, " * 10 + "CAST(? AS TEXT), ?"

# Calling an enum is slow enough to show in a bulk load.
_KINDS = {kind.value: kind for kind in Kind}
_ACCESSES = {access.value: access for access in Access}
_STATUSES = {status.value: status for status in Status}


def row_of(description: Description) -> Row:
    """Turns a description into the columns of `DEFINITIONS`."""
    statements = description.statements
    is_sharing = shares_nodes(statements)
    shared_triples = statements.text.count(f"\n{SHARED}") if is_sharing else 0
    return (
        len(description.published) - shared_triples,
        int(is_sharing),
        description.iri,
        str(description.kind),
        " ".join(description.profiles),
        int(description.imposed),
        description.collection,
        str(description.access),
        str(description.status),
        int(description.draft),
        statements.text,
        " ".join(description.staff_only),
    )


def description_of(row: Row) -> Description:
    """Makes a description from the columns of `COLUMNS`."""
    iri, kind, profiles, imposed, collection, access, status, draft, statements, staff = row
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
        tuple(staff.split()),
    )
