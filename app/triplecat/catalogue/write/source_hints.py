"""What the input of a write says as a whole, and no single description shows."""

from collections.abc import Collection
from dataclasses import dataclass, field

from triplecat.formats.document import RecordState, SourceHint
from triplecat.model.namespaces import RDFS
from triplecat.model.statements import Statements
from triplecat.model.terms import is_iri


@dataclass
class SourceHints:
    """What staging learns of a write's input. Records are named by their terms."""

    # The profile that every record is to have.
    imposed: str | None = None
    # Sets apart the IRIs that are minted for one source from those of any other.
    scope: str = ""
    # With a scope, what the source calls each record.
    keys: dict[str, str] = field(default_factory=dict)
    # Records for certain, even with no title.
    records: set[str] = field(default_factory=set)
    # Those whose IRI was made from an identifier.
    identified: set[str] = field(default_factory=set)
    states: dict[str, RecordState] = field(default_factory=dict)
    # The values of any profile's `tc:partProperty`, which are never records.
    parts: set[str] = field(default_factory=set)
    # The `rdfs:subClassOf` links that will be public.
    subclass_links: list[tuple[str, str]] = field(default_factory=list)

    def add(self, subject: str, hint: SourceHint) -> None:
        """Notes what a reader of records knows of `subject`."""
        if hint.is_record:
            self.records.add(subject)
            if self.scope:
                self.keys[subject] = hint.key
        if hint.seed and not self.scope:
            self.identified.add(subject)
        if hint.state:
            self.states[subject] = hint.state

    def add_links(
        self, statements: Statements, part_properties: Collection[str], *, is_private: bool
    ) -> None:
        """Notes the links that decide what other subjects are."""
        for predicate in part_properties:
            self.parts.update(value for _, value in statements.pairs(predicate) if is_iri(value))
        if not is_private:
            self.subclass_links += statements.pairs(RDFS.subClassOf)

    def rename(self, old: str, new: str) -> None:
        self.records.add(new)
        if old in self.keys:
            self.keys[new] = self.keys.pop(old)
        if old in self.states:
            self.states[new] = self.states.pop(old)
