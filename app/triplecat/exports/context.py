"""What a writer may look up beyond the record, and how it says that a record does not fit."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from triplecat.catalogue.view import CatalogueView
from triplecat.model.description import Description
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DCTERMS
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import is_blank, is_literal, plain
from triplecat.profiles.derived import ACCESSION_DATES, date_of


class UnfitError(Exception):
    """A record cannot be written in a format. The message says what it lacks."""


class ExportContext:
    """Looks up labels and descriptions for a writer. It caches, so it serves one export."""

    def __init__(self, reader: CatalogueView) -> None:
        self.reader = reader
        self.label: Callable[[str], str | None] = lru_cache(50_000)(reader.label)
        self.about: Callable[[str], Statements] = lru_cache(5000)(reader.about)
        # The nodes that the document has described already.
        self.written: set[str] = set()


def values_of(record: Description) -> Iterator[tuple[str, str]]:
    """Each property with a literal or an IRI. A list gives its members, a blank node its label."""
    statements = record.published
    for _, predicate, value in map(triple_of, statements.matching(record.term)):
        for member in statements.members(value):
            term = label_in(statements, member) if is_blank(member) else member
            if term and not (is_literal(term) and not plain(term).strip()):
                yield predicate, term


def intake_dates(record: Description) -> set[str]:
    """The properties that only say when a system took the record in or changed it.

    A format that has one element for all dates leaves them out, or they would pass for its date.
    """
    found = {p for p in ACCESSION_DATES if record.published.objects(record.term, p)}
    if found:
        # A repository says "available" of its own copy.
        found.add(DCTERMS.available)
    is_modified = record.published.objects(record.term, DCTERMS.modified)
    if is_modified and not date_of(record.term, record.published):
        found.add(DCTERMS.modified)
    return found
