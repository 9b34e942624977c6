"""Decides which fields of a description are for staff only."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.reservations import Reservations
from triplecat.model.description import Description
from triplecat.model.namespaces import COLUMN, RDF, TC
from triplecat.model.statements import Statements
from triplecat.profiles.ontology import ontology
from triplecat.storage.settings import Settings

_KEPT_COLUMN = re.compile(f"<{re.escape(COLUMN.iri)}[^<> ]*>")


@cache
def _by_default() -> frozenset[str]:
    return frozenset(term for term, kind in ontology().pairs(RDF.type) if kind == TC.StaffProperty)


class StaffFields:
    """Marks fields as the ontology, the settings, a profile or the source's mapping asks.

    A column that nothing mapped is always marked. A mark stays when what asked for it has gone.
    Only the setting `public_fields` lifts one.
    """

    def __init__(self, settings: Settings, classifier: Classifier) -> None:
        self._classifier = classifier
        self._reservations = Reservations(classifier.library)
        self._public = frozenset(settings.public_fields)
        self._everywhere = _by_default() | frozenset(settings.staff_fields)
        self._for_profiles = lru_cache(64)(self._marked_by)

    def marks(
        self, statements: Statements, profiles: tuple[str, ...], earlier: Iterable[str]
    ) -> tuple[str, ...]:
        """The staff-only properties of a description that had the `earlier` marks."""
        wanted = self._for_profiles(profiles) | self._classifier.hints.staff_only
        marks = {term for term in wanted if term in statements.text}.union(earlier)
        if COLUMN.iri in statements.text:
            marks.update(_KEPT_COLUMN.findall(statements.text))
        return tuple(sorted(marks - self._public)) if marks else ()

    def marks_for(self, description: Description, earlier: Description | None) -> tuple[str, ...]:
        """The marks of a description that replaces `earlier`, with those of a reserved address.

        The address is shown again once the record says that its resource is free.
        """
        now = (description.term, description.statements, description.profiles)
        kept = set(earlier.staff_only if earlier else ())
        if earlier and kept and self._reservations.is_free(*now):
            before = (earlier.term, earlier.statements, earlier.profiles)
            kept -= self._reservations.hidden_fields(*before)
        marks = self.marks(*now[1:], (*description.staff_only, *kept))
        reserved = self._reservations.hidden_fields(*now)
        return tuple(sorted(reserved.union(marks))) if reserved else marks

    def _marked_by(self, profiles: tuple[str, ...]) -> frozenset[str]:
        library = self._classifier.library
        return self._everywhere.union(*(library[name].staff_only for name in profiles))
