"""Tells records from vocabulary and context, and finds each description's profiles."""

from collections.abc import Iterable

from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.model.description import Description, Kind
from triplecat.model.namespaces import DC, DCTERMS, RDF, SKOS, SKOSXL, TC
from triplecat.model.statements import Statements
from triplecat.profiles.profile import Profile
from triplecat.profiles.registry import ProfileRegistry
from triplecat.profiles.targets import Targets

VOCABULARY_TYPES = {
    *(SKOS.Concept, SKOS.ConceptScheme, SKOS.Collection, SKOS.OrderedCollection),
    *(SKOSXL.Label, TC.FreeTag),
}


class Classifier:
    def __init__(
        self, library: ProfileRegistry, subclass_links: list[tuple[str, str]], imposed: str | None
    ) -> None:
        self.library, self.imposed = library, imposed
        self._fallback = next(profile.name for profile in library if profile.is_fallback)
        self._fields = library[imposed].predicates if imposed else frozenset()
        self._part_classes = {
            kind for profile in library for kind in profile.annotation(TC.partClass)
        }
        self.part_properties = {
            p for profile in library for p in profile.annotation(TC.partProperty)
        }
        # The values that those properties have in the load.
        self.parts: set[str] = set()
        self.claims = SourceHints()
        self._links: list[tuple[str, str]] = []
        self._targets: dict[str, Targets] = {}
        self.learn(subclass_links)

    def learn(self, subclass_links: list[tuple[str, str]]) -> bool:
        """Extends the class hierarchy, and says whether a profile now targets more classes."""
        links = self._links = self._links + subclass_links

        def selector(profiles: Iterable[Profile]) -> Targets:
            """Targets that give the profile's name in place of a shape."""
            shapes = ((p, shape) for p in profiles for shape in p.shapes.targeted)
            return Targets(((p.name, *t) for p, s in shapes for t in p.shapes.targets(s)), links)

        before = [targets.classes for targets in self._targets.values()]
        self._targets = {p.name: Targets.of(p.shapes, links) for p in self.library}
        self._specific = selector(
            p for p in self.library if not (p.is_fallback or p.is_for_vocabulary)
        )
        self._for_vocabulary = selector(p for p in self.library if p.is_for_vocabulary)
        return before != [targets.classes for targets in self._targets.values()]

    def is_vocabulary(self, subject: str, statements: Statements) -> bool:
        return not VOCABULARY_TYPES.isdisjoint(statements.objects(subject, RDF.type))

    def is_record(self, subject: str, statements: Statements) -> bool:
        types = statements.objects(subject, RDF.type)
        is_other = VOCABULARY_TYPES.intersection(types) or self._part_classes.intersection(types)
        if is_other or subject in self.parts:
            return False
        if subject in self.claims.records:
            return True
        selectors = (self._specific, self._targets[self._fallback])
        return any(targets.focus(statements, subject) for targets in selectors)

    def is_part(self, subject: str, statements: Statements) -> bool:
        types = statements.objects(subject, RDF.type)
        return subject in self.parts or not self._part_classes.isdisjoint(types)

    def is_top_level_record(self, subject: str, statements: Statements) -> bool:
        """For a subject that nothing links to, to which an imposed profile also applies."""
        return self.is_record(subject, statements) or self.suits_imposed(subject, statements)

    def suits_imposed(self, subject: str, statements: Statements) -> bool:
        """Whether it is described in Dublin Core or in the imposed profile's own fields."""
        if not self.imposed or self.is_part(subject, statements):
            return False
        if self.kind_of_other(subject, statements) is Kind.VOCABULARY:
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
        """The profiles that apply when none is imposed: those that target any of its nodes."""
        own = self._specific.focus(statements, subject)
        found = own + [
            e for part in statements.parts(subject) for e in self._specific.focus(statements, part)
        ]
        if kind is Kind.VOCABULARY:
            found += self._for_vocabulary.focus(statements, subject)
        elif kind is Kind.RECORD and not own:
            found.append((self._fallback, subject))
        return tuple(sorted({name for name, _ in found}))

    def focus(self, name: str, description: Description) -> list[tuple[str, str]] | None:
        """What a profile checks in `description`; None if it has no shape that fits."""
        statements, targets, subject = description.statements, self._targets[name], description.term
        found, profile = targets.focus(statements, subject), self.library[name]
        is_selected = any(node == subject for _, node in found)
        if not is_selected and (description.imposed or profile.is_fallback):
            if not (found or profile.record_shapes):
                return None
            found += [(shape, subject) for shape in profile.record_shapes]
        elif found and not is_selected:
            found += [(shape, subject) for shape in profile.annotation(TC.recordShape)]
        for part in () if profile.is_for_vocabulary else statements.parts(subject):
            found += targets.focus(statements, part)
        return found
