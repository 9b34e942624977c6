"""Keeps every subject in exactly one description as fragments and records trade places."""

from collections import defaultdict
from dataclasses import replace

from triplecat.catalogue.write.changeset import Changeset
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, node
from triplecat.storage.journal import Journal


def reconcile_fragments(changeset: Changeset, journal: Journal) -> None:
    if not journal.position:
        return
    for iri in changeset.records():
        if "#" not in iri:
            _absorb(iri, changeset, journal)
    fragments: dict[str, list[str]] = defaultdict(list)
    for iri in changeset.fragments():
        fragments[document_of(iri)].append(iri)
    for document, iris in fragments.items():
        _release(document, iris, changeset, journal)


def _absorb(iri: str, changeset: Changeset, journal: Journal) -> None:
    """A new record takes over its fragments that were stored as context."""
    loose = [part for part in journal.loose_fragments(iri) if not changeset.proposed(part.iri)]
    if not loose or not (record := changeset.proposed(iri)):
        return
    # A record is no reason to publish what was private.
    taken = [part for part in loose if part.is_public or not record.is_public]
    for part in taken:
        changeset.propose(replace(part, statements=Statements()), part, incoming=False)
    unmentioned = (part for part in taken if not record.statements.matching(part.term))
    lines = [line for part in unmentioned for line in part.statements.lines]
    changeset.amend(replace(record, statements=record.statements | Statements.of_lines(lines)))
    changeset.tie(iri, [iri, *(part.iri for part in taken)])


def _release(document: str, fragments: list[str], changeset: Changeset, journal: Journal) -> None:
    """A stored record gives up its fragments that have become records or vocabulary."""
    stored = journal.stored(document)
    moved = [iri for iri in fragments if stored and stored.statements.matching(node(iri))]
    if not moved or not (owner := changeset.outcome(document)):
        return
    changeset.amend(replace(owner, statements=owner.statements.without(set(map(node, moved)))))
    changeset.tie(document, [document, *moved])
