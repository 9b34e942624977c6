"""Tells records from vocabulary and context, and finds each description's profiles."""

from dataclasses import replace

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
        self.targets = {p.name: Targets(p.shapes, subclass_links) for p in library}
        self._fallback = next(profile.name for profile in library if profile.is_fallback)
        self._specific = {n: t for n, t in self.targets.items() if n != self._fallback}
        self._fields = library[imposed].predicates if imposed else frozenset()

    def targeted_classes(self) -> list[frozenset[str]]:
        return [targets.classes for targets in self.targets.values()]

    def is_vocabulary(self, subject: str, statements: Statements) -> bool:
        return not _VOCABULARY_TYPES.isdisjoint(statements.objects(subject, RDF.type))

    def is_record(self, subject: str, statements: Statements) -> bool:
        return not self.is_vocabulary(subject, statements) and any(
            targets.focus(statements, subject) for targets in self.targets.values()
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

    def profiled(self, description: Description) -> Description:
        """`description` with the profiles that apply to it. An imposed one stays."""
        if description.imposed:
            return description
        statements, subject = description.statements, description.term
        names = tuple(n for n, t in self._specific.items() if t.focus(statements, subject))
        if description.is_record and not names:
            names = (self._fallback,)
        return replace(description, profiles=names)

    def focus(self, profile: str, description: Description) -> list[tuple[str, str]] | None:
        """What `profile` checks in `description`; None if it has no shape that fits."""
        statements, targets = description.statements, self.targets[profile]
        found = targets.focus(statements, description.term)
        if not found:
            if not (shape := self.library[profile].record_shape):
                return None
            found = [(shape, description.term)]
        for part in statements.subjects():
            if part != description.term:
                found += targets.focus(statements, part)
        return found
