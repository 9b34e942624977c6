"""A record's coordinates and dates, with those of the public places and times that it links to."""

from collections.abc import Callable
from functools import lru_cache

from triplecat.model.description import Revision
from triplecat.model.places import read_place
from triplecat.model.places.located import AXES, PLACE_PROPERTIES
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, datatype_of, document_of, is_blank, is_literal, plain
from triplecat.profiles.derived import TIME_SPAN_PROPERTIES, LookUp
from triplecat.storage.journal import Journal

LOCATING_PROPERTIES = frozenset({*PLACE_PROPERTIES, *AXES, *AXES.values()})
_BORROWED_PROPERTIES = LOCATING_PROPERTIES | {*TIME_SPAN_PROPERTIES}


class LinkedResources:
    """Reads the places and time spans that records link to, for one search or one write."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self.published = lru_cache(4096)(self._read)

    def tracked(self, keys: list[str]) -> LookUp:
        """Makes a look-up that adds to `keys` the `resource_key` of each IRI that is asked for."""

        def look_up(term: str) -> Statements | None:
            keys.append(resource_key(plain(term)))
            return self.published(term)

        return look_up

    def _read(self, term: str) -> Statements | None:
        iri = plain(term)
        found = self._journal.stored(iri) or self._journal.stored(document_of(iri))
        return found.published if found and found.is_public else None


def may_locate(predicate: str, value: str) -> bool:
    """Whether a value of `LOCATING_PROPERTIES` may give coordinates. A mere name gives none."""
    if predicate in PLACE_PROPERTIES and is_literal(value):
        return read_place(plain(value), datatype_of(value)) is not None
    return True


def resource_key(iri: str) -> str:
    """Makes the index's link from a record to a resource. A fragment changes with its document."""
    return f"linked {document_of(iri)}"


def changed_resources(
    journal: Journal, start: int, end: int, is_used: Callable[[str], bool]
) -> set[str]:
    """Finds the keys in use whose public coordinates or dates changed between two positions."""
    used = set(filter(is_used, map(resource_key, journal.iris_between(start, end))))
    if not used:
        return used
    return {
        key
        for older, newer in journal.versions(start, end)
        if (key := resource_key(newer.description.iri)) in used
        and _borrowed(older) != _borrowed(newer)
    }


def _borrowed(revision: Revision | None) -> list[Triple]:
    """Lists the public triples that coordinates or dates may come from."""
    if not (revision and revision.description.is_public):
        return []
    triples = revision.description.published
    return [
        triple for triple in triples if triple[1] in _BORROWED_PROPERTIES or is_blank(triple[0])
    ]
