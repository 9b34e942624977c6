"""Decides which description owns a `#fragment`, and keeps every subject in exactly one."""

from collections import defaultdict
from dataclasses import replace

from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.model.description import Description, Kind
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, node
from triplecat.storage.journal import Journal


def belongs_to(
    owner: Description,
    fragment: str,
    statements: Statements,
    stored: Description | None,
    classifier: Classifier,
) -> bool:
    """Whether a fragment is a part of `owner`, the description of its document.

    `stored` is the fragment's own description, if it has one. Vocabulary stands alone, since it is
    added to over time while a record is replaced.
    """
    if not owner.is_record or fragment == owner.term:
        return False
    if classifier.is_vocabulary(fragment, statements) or classifier.is_record(fragment, statements):
        return False
    return not stored or _may_take_over(owner, stored)


def _may_take_over(record: Description, part: Description) -> bool:
    # A record is no reason to publish what was private.
    return part.kind is Kind.CONTEXT and (part.is_public or not record.is_public)


def reconcile_fragments(changeset: Changeset, journal: Journal) -> None:
    """Moves stored fragments into their new records, and out of those that they have left."""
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
    context = (part for part in journal.fragments(iri) if part.kind is Kind.CONTEXT)
    loose = [part for part in context if not changeset.proposed(part.iri)]
    record = changeset.proposed(iri) if loose else None
    if not record:
        return
    taken = [part for part in loose if _may_take_over(record, part)]
    for part in taken:
        changeset.propose(replace(part, statements=Statements()), part, incoming=False)
    unmentioned = (part for part in taken if not record.statements.matching(part.term))
    lines = [line for part in unmentioned for line in part.statements.lines]
    changeset.amend(replace(record, statements=record.statements | Statements.of_lines(lines)))
    changeset.group(iri, [iri, *(part.iri for part in taken)])


def _release(document: str, fragments: list[str], changeset: Changeset, journal: Journal) -> None:
    """A stored record gives up its fragments that have become records or vocabulary."""
    stored = journal.stored(document)
    moved = [iri for iri in fragments if stored and stored.statements.matching(node(iri))]
    if not moved or not (owner := changeset.outcome(document)):
        return
    changeset.amend(replace(owner, statements=owner.statements.without(set(map(node, moved)))))
    changeset.group(document, [document, *moved])
