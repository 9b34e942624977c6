"""A record's coordinates, with those of the public places that it links to."""

from collections.abc import Callable
from functools import lru_cache

from triplecat.model.dcmi_syntax import Box
from triplecat.model.description import Revision
from triplecat.model.places import points_of, read_place
from triplecat.model.places.located import AXES, PLACE_PROPERTIES
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, datatype_of, document_of, is_blank, is_literal, plain
from triplecat.storage.journal import Journal

LOCATING_PROPERTIES = frozenset({*PLACE_PROPERTIES, *AXES, *AXES.values()})


class LinkedPlaces:
    """Finds records' places. It remembers those it has read, so serves one search or one write."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._published = lru_cache(4096)(self._read)

    def of(self, subject: str, statements: Statements) -> tuple[list[Box], list[str]]:
        """Gives a record's places, and the `place_key` of each IRI that they depend on."""
        keys = []

        def look_up(term: str) -> Statements | None:
            keys.append(place_key(plain(term)))
            return self._published(term)

        return points_of(subject, statements, look_up), keys

    def _read(self, term: str) -> Statements | None:
        iri = plain(term)
        place = self._journal.stored(iri) or self._journal.stored(document_of(iri))
        return place.published if place and place.is_public else None


def may_locate(predicate: str, value: str) -> bool:
    """Whether a value of `LOCATING_PROPERTIES` may give coordinates. A mere name gives none."""
    if predicate in PLACE_PROPERTIES and is_literal(value):
        return read_place(plain(value), datatype_of(value)) is not None
    return True


def place_key(iri: str) -> str:
    """Makes the index's link from a record to a place. A fragment changes with its document."""
    return f"place {document_of(iri)}"


def moved_places(
    journal: Journal, start: int, end: int, is_used: Callable[[str], bool]
) -> set[str]:
    """Finds the keys in use whose public coordinates changed between two positions."""
    used = set(filter(is_used, map(place_key, journal.iris_between(start, end))))
    if not used:
        return used
    return {
        key
        for older, newer in journal.versions(start, end)
        if (key := place_key(newer.description.iri)) in used
        and _location(older) != _location(newer)
    }


def _location(revision: Revision | None) -> list[Triple]:
    """Lists the public triples that coordinates may come from."""
    if not (revision and revision.description.is_public):
        return []
    triples = revision.description.published
    return [triple for triple in triples if triple[1] in LOCATING_PROPERTIES or is_blank(triple[0])]
