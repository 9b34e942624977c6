"""The unit that the catalogue stores, and the history kept of it."""

from dataclasses import dataclass
from enum import StrEnum
from urllib.parse import quote

from triplecat.model.namespaces import TC, XSD
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, is_absolute_iri, node

# What the catalogue says of a record, so that SPARQL can filter on it: how it keeps the record,
# and what it reads in the record's dates and places. Last is what it says of a listed value.
CATALOGUE_PROPERTIES = (
    *(TC.profile, TC.collection, TC.modified),
    *(TC.startYear, TC.endYear, TC.latitude, TC.longitude),
    TC.listLabel,
)


class Kind(StrEnum):
    """What a description is: a record, a part of a thesaurus, or an agent, place or the like."""

    RECORD = "record"
    VOCABULARY = "vocabulary"
    CONTEXT = "context"


class Access(StrEnum):
    """Who may see a description."""

    PUBLIC = "public"
    PRIVATE = "private"
    # Meant to be public, and held back until its `tc:closedUntil`. Nobody chooses it.
    EMBARGOED = "closed"
    # Meant to be public, and hidden with its collection, its document or the records that mention
    # it. Nobody chooses it.
    HELD = "held"

    @property
    def follows_others(self) -> bool:
        """Whether it is public unless something else is hidden."""
        return self in (Access.PUBLIC, Access.HELD)

    @property
    def intended(self) -> "Access":
        """The choice behind it: public or private."""
        return self if self is Access.PRIVATE else Access.PUBLIC


class Status(StrEnum):
    """How far the cataloguing of a record has come. It does not affect who sees the record."""

    EDITING_IN_PROGRESS = "editing-in-progress"
    EDITING_COMPLETE = "editing-complete"
    REVIEW_IN_PROGRESS = "review-in-progress"
    COMPLETE = "complete"


@dataclass(frozen=True, slots=True)
class Description:
    """One IRI's triples with its blank nodes and, for a record, its `#fragments`.

    With no statements it is a tombstone. Blank nodes that hang from no IRI are described under
    the label of their root.
    """

    iri: str
    statements: Statements
    kind: Kind = Kind.CONTEXT
    profiles: tuple[str, ...] = ()
    # The profile was asked for, and stays whatever the record's types say.
    imposed: bool = False
    collection: str | None = None
    # A draft keeps the access it was meant to have, and gets it once it is valid.
    access: Access = Access.PUBLIC
    status: Status = Status.COMPLETE
    draft: bool = False
    # The properties that are stored for staff, and never published.
    staff_only: tuple[str, ...] = ()

    @property
    def term(self) -> str:
        return node(self.iri)

    @property
    def published(self) -> Statements:
        """What visitors may see, if it is public: no staff-only field, and no `tc:body`."""
        return self._without((*self.staff_only, TC.body))

    @property
    def searchable(self) -> Statements:
        """What visitors may search. It has `tc:body`, whose words match and are never shown."""
        return self._without(self.staff_only)

    @property
    def queryable(self) -> Statements:
        """What staff may query: all but `tc:body`."""
        return self._without((TC.body,))

    def _without(self, predicates: tuple[str, ...]) -> Statements:
        """The statements without these properties, and without the parts that only they lead to."""
        statements = self.statements
        if not any(predicate in statements.text for predicate in predicates):
            return statements
        kept = Statements.of(triple for triple in statements if triple[1] not in predicates)
        if not statements.parts(self.term):
            return kept
        dropped = statements.reached_from(
            v for _, p, v in statements if p in predicates and v != self.term
        )
        roots = {self.term} | (set(kept.subjects()) - dropped)
        shown = kept.reached_from(roots)
        return Statements.of(triple for triple in kept if triple[0] in shown)

    @property
    def is_record(self) -> bool:
        return self.kind is Kind.RECORD

    @property
    def is_public(self) -> bool:
        return self.access is Access.PUBLIC and not self.draft


@dataclass(frozen=True, slots=True)
class Change:
    """Who made a set of revisions, how, and from where."""

    action: str
    actor: str
    source: str = ""


@dataclass(frozen=True, slots=True)
class Revision:
    """A description as one change stored it, at its position in the journal."""

    position: int
    time: str
    description: Description

    def catalogue_triples(self, base: str) -> list[Triple]:
        """What the graph says of how a record is kept."""
        record = self.description
        if not (record.is_record and record.statements):
            return []
        facts = [(TC.profile, node(profile_iri(base, name))) for name in record.profiles]
        facts.append((TC.modified, f'"{self.time}"^^{XSD.dateTime}'))
        if record.collection:
            facts.append((TC.collection, node(record.collection)))
        return [(record.term, predicate, value) for predicate, value in facts]


@dataclass(frozen=True)
class LogEntry:
    """One thing that was done to a description."""

    action: str
    actor: str
    time: str


def profile_iri(base: str, name: str) -> str:
    return f"{base}profiles/{name}"


def collection_iri(base: str, name_or_iri: str) -> str:
    """A collection is given by its IRI, or by a name from which one is made."""
    name = name_or_iri.strip()
    if name.startswith(("http://", "https://", "urn:")) and is_absolute_iri(name):
        return name
    return f"{base}collection/{quote(name, safe='', errors='replace')}"
