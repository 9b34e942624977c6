"""Tells records from vocabulary and context, and finds each description's profiles."""

from triplecat.model.description import Description, Kind
from triplecat.model.namespaces import DC, DCTERMS, RDF, SKOS, SKOSXL
from triplecat.model.statements import Statements
from triplecat.profiles.library import Library
from triplecat.profiles.targets import Targets

_VOCABULARY_TYPES = {
    *(SKOS.Concept, SKOS.ConceptScheme, SKOS.Collection, SKOS.OrderedCollection),
    SKOSXL.Label,
}


class Classifier:
    def __init__(
        self, library: Library, subclass_links: list[tuple[str, str]], imposed: str | None
    ) -> None:
        self.library, self.imposed = library, imposed
        self._fallback = next(profile.name for profile in library if profile.is_fallback)
        self._fields = library[imposed].predicates if imposed else frozenset()
        self._links = subclass_links
        self._targets = {p.name: Targets(p.shapes, subclass_links) for p in library}

    def learn(self, subclass_links: list[tuple[str, str]]) -> bool:
        """Extends the class hierarchy, and says whether a profile now targets more classes."""
        self._links = self._links + subclass_links
        before = [targets.classes for targets in self._targets.values()]
        self._targets = {p.name: Targets(p.shapes, self._links) for p in self.library}
        return before != [targets.classes for targets in self._targets.values()]

    def is_vocabulary(self, subject: str, statements: Statements) -> bool:
        return not _VOCABULARY_TYPES.isdisjoint(statements.objects(subject, RDF.type))

    def is_record(self, subject: str, statements: Statements) -> bool:
        return not self.is_vocabulary(subject, statements) and any(
            targets.focus(statements, subject) for targets in self._targets.values()
        )

    def is_top_level_record(self, subject: str, statements: Statements) -> bool:
        """For a subject that nothing links to, to which an imposed profile also applies."""
        return self.is_record(subject, statements) or self.suits_imposed(subject, statements)

    def suits_imposed(self, subject: str, statements: Statements) -> bool:
        """Whether it is described in Dublin Core or in the imposed profile's own fields."""
        if not self.imposed or self.kind_of_other(subject, statements) is Kind.VOCABULARY:
            return False
        used = (predicate for found, predicate, _ in statements if found == subject)
        return any(p in DC or p in DCTERMS or p in self._fields for p in used)

    def kind_of_other(self, subject: str, statements: Statements) -> Kind:
        """The kind of a description that is no record."""
        if statements.objects(subject, RDF.type):
            is_vocabulary = self.is_vocabulary(subject, statements)
        else:
            # A thesaurus may keep its labels in other files than its types.
            is_vocabulary = any(
                s == subject and (p in SKOS or p in SKOSXL) for s, p, _ in statements
            )
        return Kind.VOCABULARY if is_vocabulary else Kind.CONTEXT

    def profiles_of(self, subject: str, statements: Statements, kind: Kind) -> tuple[str, ...]:
        """The profiles that apply when none is imposed."""
        specific = (entry for entry in self._targets.items() if entry[0] != self._fallback)
        names = tuple(name for name, targets in specific if targets.focus(statements, subject))
        return names or ((self._fallback,) if kind is Kind.RECORD else ())

    def focus(self, profile: str, description: Description) -> list[tuple[str, str]] | None:
        """What `profile` checks in `description`; None if it has no shape that fits."""
        statements, targets = description.statements, self._targets[profile]
        found = targets.focus(statements, description.term)
        if not found:
            if not (shape := self.library[profile].record_shape):
                return None
            found = [(shape, description.term)]
        for part in statements.subjects():
            if part != description.term:
                found += targets.focus(statements, part)
        return found
