"""Decides a description's profiles, collection, status and access, for every way in."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from triplecat.catalogue.write.access import decide_access
from triplecat.catalogue.write.classifier import Classifier
from triplecat.model.description import Access, Description, Kind, Status
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, node
from triplecat.storage.journal import Journal

# Adds to a record's statements, given its term and its profiles.
Fill = Callable[[str, Statements, tuple[str, ...]], Statements]

_NEW = Description("", Statements())


@dataclass(frozen=True, slots=True)
class RequestedState:
    """What a writer asks of a description. What is left at None stays as it is stored."""

    access: Access | None = None
    status: Status | None = None
    # An IRI, or empty for none.
    collection: str | None = None
    # A profile to impose, or empty to impose none.
    profile: str | None = None


class StatePolicy:
    """Makes a description of statements, from what is asked and what is stored."""

    def __init__(self, journal: Journal, classifier: Classifier, fill: Fill | None = None) -> None:
        self._classifier = classifier
        self._fill = fill
        self._document = lru_cache(16)(journal.stored)

    def describe(
        self,
        iri: str,
        statements: Statements,
        kind: Kind,
        stored: Description | None,
        requested: RequestedState,
    ) -> Description:
        """The description to propose in place of `stored`."""
        subject, before = node(iri), stored or _NEW
        imposed = _imposed(before, requested) if kind is Kind.RECORD else ()
        profiles = imposed or self._classifier.profiles_of(subject, statements, kind)
        if self._fill and kind is Kind.RECORD:
            statements = self._fill(subject, statements, profiles)
        document = self._document(document_of(iri)) if "#" in iri else None
        access = decide_access(subject, statements, requested.access, stored, document)
        if kind is not Kind.RECORD:
            return Description(iri, statements, kind, profiles, access=access)
        collection = before.collection if requested.collection is None else requested.collection
        status = requested.status or before.status
        return Description(
            iri, statements, kind, profiles, bool(imposed), collection or None, access, status
        )


def _imposed(before: Description, requested: RequestedState) -> tuple[str, ...]:
    if requested.profile is None:
        return before.profiles if before.imposed else ()
    return (requested.profile,) if requested.profile else ()
