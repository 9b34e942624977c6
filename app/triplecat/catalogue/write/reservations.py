"""Says to which groups a record reserves its resource, and which fields would give it away."""

import re

from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, DCTERMS, EDM, TC
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import is_blank, plain
from triplecat.profiles.ontology import element_of
from triplecat.profiles.registry import ProfileRegistry

_FREE = "free"
_FILES = (EDM.isShownBy, EDM.hasView, EDM.object, DCTERMS.hasFormat)
_ADDRESS = re.compile(r"(?i)\b(?:[a-z][a-z0-9+.-]{1,20}://|www\.)\S+")


class Reservations:
    """Reads who may consult a record's resource, from `tc:group` and a profile's `tc:groupFrom`."""

    def __init__(self, library: ProfileRegistry) -> None:
        declared = ((profile.name, profile.annotation(TC.groupFrom)) for profile in library)
        self._properties = {name: properties for name, properties in declared if properties}

    def groups(self, subject: str, statements: Statements, profiles: tuple[str, ...]) -> set[str]:
        """The groups that may consult the resource, in lower case; none if anyone may."""
        return self._names(subject, statements, profiles) - {_FREE}

    def is_free(self, subject: str, statements: Statements, profiles: tuple[str, ...]) -> bool:
        """Whether the record says that anyone may, which is more than naming no group."""
        return self._names(subject, statements, profiles) == {_FREE}

    def addresses(
        self, subject: str, statements: Statements, profiles: tuple[str, ...]
    ) -> list[tuple[str, str]]:
        """Each property and address of a reserved resource, if a profile has `tc:groupFrom`."""
        is_declared = not self._properties.keys().isdisjoint(profiles)
        if not (is_declared and self.groups(subject, statements, profiles)):
            return []
        found = []
        for _, predicate, value in map(triple_of, statements.matching(subject)):
            if predicate in _FILES or element_of(predicate) == DC.identifier:
                for member in statements.members(value):
                    text = label_in(statements, member) if is_blank(member) else member
                    found += [(predicate, each) for each in _ADDRESS.findall(plain(text or '""'))]
        return [(predicate, address) for predicate, address in found if address != plain(subject)]

    def hidden_fields(
        self, subject: str, statements: Statements, profiles: tuple[str, ...]
    ) -> set[str]:
        """The properties that have a reserved address, also those that only repeat one."""
        addresses = self.addresses(subject, statements, profiles)
        fields = {predicate for predicate, _ in addresses}
        for _, address in addresses:
            fields.update(p for s, p, v in statements if s == subject and address in plain(v))
        return fields

    def _names(self, subject: str, statements: Statements, profiles: tuple[str, ...]) -> set[str]:
        predicates = [TC.group, *(p for name in profiles for p in self._properties.get(name, ()))]
        values = (value for p in predicates for value in statements.objects(subject, p))
        return {plain(value).strip().casefold() for value in values}
