"""Keeps every subject in exactly one description as fragments and records trade places."""

from collections import defaultdict
from dataclasses import replace

from triplecat.catalogue.writing.changeset import Changeset
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, node
from triplecat.storage.journal import Journal


def reconcile_fragments(changeset: Changeset, journal: Journal) -> None:
    if not journal.position:
        return
    fragments: dict[str, list[str]] = defaultdict(list)
    for iri in changeset.records():
        if "#" in iri:
            fragments[document_of(iri)].append(iri)
        else:
            _absorb(iri, changeset, journal)
    for document, iris in fragments.items():
        _release(document, iris, changeset, journal)


def _absorb(iri: str, changeset: Changeset, journal: Journal) -> None:
    """A new record takes over its fragments that were stored as context."""
    loose = [part for part in journal.loose_fragments(iri) if not changeset.proposed(part.iri)]
    if not loose or not (record := changeset.proposed(iri)):
        return
    for part in loose:
        changeset.propose(replace(part, statements=Statements()), part, incoming=False)
    unmentioned = [part for part in loose if not record.statements.matching(part.term)]
    # A record is no reason to publish what was private.
    for part in (part for part in unmentioned if record.is_public and not part.is_public):
        changeset.propose(part, part, incoming=False)
    taken = (part for part in unmentioned if part.is_public or not record.is_public)
    lines = [line for part in taken for line in part.statements.lines]
    changeset.amend(replace(record, statements=record.statements | Statements.of_lines(lines)))
    changeset.tie(iri, [iri, *(part.iri for part in loose)])


def _release(document: str, records: list[str], changeset: Changeset, journal: Journal) -> None:
    """A stored record gives up its fragments that have become records."""
    stored = journal.stored(document)
    moved = [iri for iri in records if stored and stored.statements.matching(node(iri))]
    if not moved or not (owner := changeset.outcome(document)):
        return
    changeset.amend(replace(owner, statements=owner.statements.without(set(map(node, moved)))))
    changeset.tie(document, [document, *moved])
