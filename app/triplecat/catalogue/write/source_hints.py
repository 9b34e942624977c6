"""What the input of a write says as a whole, and no single description shows."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from triplecat.formats.document import RecordState, SourceHint
from triplecat.model.description import Access
from triplecat.model.namespaces import RDFS
from triplecat.model.statements import Statements
from triplecat.model.terms import is_iri


class MintedRecord(NamedTuple):
    """A record that came with no IRI."""

    # What its IRI was made from: an identifier, or empty for its content.
    seed: str
    # The name of its file.
    file: str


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
    # Those that came with no IRI.
    minted: dict[str, MintedRecord] = field(default_factory=dict)
    # The keys that records link to, by the terms that were minted for them.
    linked_keys: dict[str, str] = field(default_factory=dict)
    # Those from a format that the catalogue writes too, and that cannot carry every field.
    lossy: set[str] = field(default_factory=set)
    states: dict[str, RecordState] = field(default_factory=dict)
    # The properties that the source's mapping keeps for staff.
    staff_only: frozenset[str] = frozenset()
    # The values of any profile's `tc:partProperty`, which are never records.
    parts: set[str] = field(default_factory=set)
    # The `rdfs:subClassOf` links that will be public.
    subclass_links: list[tuple[str, str]] = field(default_factory=list)

    def add(self, subject: str, hint: SourceHint, file: str) -> None:
        """Notes what a reader of records knows of `subject`."""
        if hint.is_record:
            self.records.add(subject)
            if self.scope:
                self.keys[subject] = hint.key
            if hint.seed is not None:
                self.minted[subject] = MintedRecord(hint.seed, file)
            if hint.is_lossy:
                self.lossy.add(subject)
        self.linked_keys.update(hint.linked_keys)
        if hint.state:
            self.set_state(subject, hint.state)

    def set_state(self, subject: str, state: RecordState) -> None:
        """Notes what the source says of a record. No later mark lifts a private one."""
        is_private = self.states.get(subject, state).access is Access.PRIVATE
        self.states[subject] = state._replace(access=Access.PRIVATE) if is_private else state

    def add_links(
        self, statements: Statements, part_properties: Collection[str], *, is_private: bool
    ) -> None:
        """Notes the links that decide what other subjects are."""
        for predicate in part_properties:
            self.parts.update(value for _, value in statements.pairs(predicate) if is_iri(value))
        if not is_private:
            self.subclass_links += statements.pairs(RDFS.subClassOf)

    def rename(self, new_terms: Mapping[str, str]) -> None:
        """Gives records other terms, all at once."""
        for terms in (self.records, self.lossy):
            moved = terms.intersection(new_terms)
            terms -= moved
            terms.update(new_terms[term] for term in moved)
        tables: tuple[dict[str, Any], ...] = (self.keys, self.states, self.minted)
        for table in tables:
            table.update({new: table.pop(old) for old, new in new_terms.items() if old in table})
