"""Tells records from vocabulary and context, and finds each description's profiles."""

from collections.abc import Iterable

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.model.description import Description, Kind
from triplecat.model.namespaces import DC, DCTERMS, RDF, RDFS, SKOS, SKOSXL, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import is_blank
from triplecat.profiles.profile import Profile
from triplecat.profiles.registry import ProfileRegistry
from triplecat.profiles.targets import Targets

VOCABULARY_TYPES = {
    *(SKOS.Concept, SKOS.ConceptScheme, SKOS.Collection, SKOS.OrderedCollection),
    *(SKOSXL.Label, TC.FreeTag),
}


def stored_subclass_links(repository: Repository) -> list[tuple[str, str]]:
    """The public `rdfs:subClassOf` links. A public record's check could not see a private one."""
    triples = repository.graph.triples(None, RDFS.subClassOf, None, private=False)
    return [(subclass, superclass) for subclass, _, superclass in triples]


def part_properties(library: ProfileRegistry) -> set[str]:
    """The properties whose values belong to a record, by any profile's `tc:partProperty`."""
    return {term for profile in library for term in profile.annotation(TC.partProperty)}


class Classifier:
    """Says what kind of description some statements are, and which profiles apply to it."""

    def __init__(
        self, library: ProfileRegistry, stored_links: list[tuple[str, str]], hints: SourceHints
    ) -> None:
        self.library = library
        self.hints = hints
        self.imposed = hints.imposed
        self._fallback = next(profile.name for profile in library if profile.is_fallback)
        self._fields = library[hints.imposed].predicates if hints.imposed else frozenset()
        self._part_classes = {
            kind for profile in library for kind in profile.annotation(TC.partClass)
        }
        links = stored_links + hints.subclass_links
        self._targets = {profile.name: Targets.of(profile.shapes, links) for profile in library}
        self._specific = _selector(
            (p for p in library if not (p.is_fallback or p.is_for_vocabulary)), links
        )
        self._for_vocabulary = _selector((p for p in library if p.is_for_vocabulary), links)
        # Whether the hints' links make a profile target more classes than it did.
        self.has_new_targets = bool(hints.subclass_links) and any(
            Targets.of(profile.shapes, stored_links).classes != self._targets[profile.name].classes
            for profile in library
        )

    @classmethod
    def of(cls, repository: Repository, hints: SourceHints | None = None) -> "Classifier":
        """The classifier for the catalogue's own profiles and classes."""
        return cls(repository.library, stored_subclass_links(repository), hints or SourceHints())

    def kind_of(self, subject: str, statements: Statements, *, is_record: bool = False) -> Kind:
        """The kind of a description. `is_record` says that it is one even with no title."""
        may_be_record = not (is_blank(subject) or self.is_vocabulary(subject, statements))
        if may_be_record and (is_record or self.is_record(subject, statements)):
            return Kind.RECORD
        return self.kind_of_other(subject, statements)

    def is_vocabulary(self, subject: str, statements: Statements) -> bool:
        return not VOCABULARY_TYPES.isdisjoint(statements.objects(subject, RDF.type))

    def is_record(self, subject: str, statements: Statements) -> bool:
        """Whether its source calls it a record or a profile targets it, and it is no part."""
        types = statements.objects(subject, RDF.type)
        is_other = VOCABULARY_TYPES.intersection(types) or self._part_classes.intersection(types)
        if is_other or subject in self.hints.parts:
            return False
        if subject in self.hints.records:
            return True
        selectors = (self._specific, self._targets[self._fallback])
        return any(targets.focus(statements, subject) for targets in selectors)

    def is_part(self, subject: str, statements: Statements) -> bool:
        types = statements.objects(subject, RDF.type)
        return subject in self.hints.parts or not self._part_classes.isdisjoint(types)

    def is_top_level_record(self, subject: str, statements: Statements) -> bool:
        """Whether a subject that nothing links to is a record, perhaps by an imposed profile."""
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


def _selector(profiles: Iterable[Profile], subclass_links: list[tuple[str, str]]) -> Targets:
    """Targets that give the profile's name in place of a shape."""
    targets = (
        (profile.name, *target)
        for profile in profiles
        for shape in profile.shapes.targeted
        for target in profile.shapes.targets(shape)
    )
    return Targets(targets, subclass_links)
