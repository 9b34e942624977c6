"""The copy that an editor's page holds until it is saved."""

import io
from dataclasses import dataclass, replace

from triplecat.catalogue.write.edits import Edit
from triplecat.curation.history import difference
from triplecat.formats.inputs import Input
from triplecat.formats.registry import read_graph
from triplecat.model.blank_nodes import unshared
from triplecat.model.description import Access, Description, Revision, Status
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import DC, RDF, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, is_blank, is_iri, node, plain
from triplecat.storage.journal import Journal


@dataclass(frozen=True)
class WorkingCopy:
    """A description as a curator has changed it so far."""

    iri: str
    statements: Statements
    # The position of the revision that it was made from, or 0.
    position: int
    access: Access
    status: Status
    collection: str
    # Of a new record, or the imposed one, so that the form outlasts the record's deletion.
    profile: str | None = None

    @classmethod
    def of(cls, revision: Revision) -> "WorkingCopy":
        stored = revision.description
        return cls(
            stored.iri,
            stored.statements,
            revision.position,
            # Saving what is hidden with something else is no request to publish it.
            Access.HELD if stored.access is Access.HELD else stored.access.intended,
            stored.status,
            stored.collection or "",
            stored.profiles[0] if stored.imposed else None,
        )

    @classmethod
    def starting(cls, edit: Edit) -> "WorkingCopy":
        state = (
            edit.access or Access.PUBLIC,
            edit.status or Status.COMPLETE,
            edit.collection or "",
        )
        return cls(edit.iri, edit.statements or Statements(), 0, *state, edit.profile)

    @property
    def term(self) -> str:
        return node(self.iri)

    @property
    def is_collection_name(self) -> bool:
        """Whether it is a collection of which nothing is said but its title."""
        is_collection = TC.Collection in self.statements.objects(self.term, RDF.type)
        return is_collection and {p for _, p, _ in self.statements} == {RDF.type, DC.title}

    def edit(self) -> Edit:
        state = (self.access, self.status, self.collection)
        return Edit(self.iri, self.statements, self.position, *state, self.profile)

    def with_statements(self, statements: Statements) -> "WorkingCopy":
        return replace(self, statements=statements)

    def with_turtle(self, turtle: str, base: str, journal: Journal) -> "WorkingCopy":
        statements = read_graph([Input.of_stream("Turtle", io.BytesIO(turtle.encode()))], base, [])
        for iri in map(plain, filter(is_iri, statements.subjects())):
            if iri != self.iri and (document_of(iri) != self.iri or journal.stored(iri)):
                raise UsageError(f"This describes {iri} too, which is to be edited on its own.")
        if len(statements.without_orphans()) < len(statements):
            raise UsageError(f"A blank node here does not hang from {self.iri}.")
        return self.with_statements(unshared(statements))

    def rebased(self, journal: Journal) -> tuple["WorkingCopy", Description | None]:
        """Its changes, made to the newest revision, and the description that it began with."""
        revisions = {revision.position: revision for revision, _ in journal.history(self.iri)}
        theirs, began = WorkingCopy.of(revisions[max(revisions)]), revisions.get(self.position)
        if not (began and theirs.statements):
            return replace(self, position=theirs.position), began.description if began else None
        base = WorkingCopy.of(began)
        own = {
            name: getattr(self, name)
            for name in ("access", "status", "collection")
            if getattr(self, name) != getattr(base, name)
        }
        statements = _merged(base.statements, self.statements, theirs.statements)
        return replace(theirs, statements=statements, **own), began.description


def _merged(base: Statements, mine: Statements, theirs: Statements) -> Statements:
    removed, added = difference(base, mine)
    # A part that both have changed has two labels now, so mine is kept whole.
    reworked = Statements.of(
        (subject, predicate, value)
        for subject, predicate, value in mine
        if is_blank(value) and mine.about([value]) != base.about([value])
    )
    parts = mine.about(value for _, _, value in reworked)
    return (difference(removed, theirs)[1] | added | reworked | parts).without_orphans()
