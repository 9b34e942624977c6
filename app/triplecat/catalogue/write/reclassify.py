"""Gives stored descriptions the kind and profiles that new shapes or classes call for."""

from collections.abc import Iterable
from dataclasses import replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.model.description import Kind
from triplecat.model.namespaces import RDFS
from triplecat.model.progress import Progress, tracked
from triplecat.model.terms import is_blank


def stored_subclass_links(repository: Repository) -> list[tuple[str, str]]:
    """Only public links count: a private one would be invisible to a public record's check."""
    triples = repository.graph.triples(None, RDFS.subClassOf, None, private=False)
    return [(subclass, superclass) for subclass, _, superclass in triples]


def reclassify(
    repository: Repository,
    changeset: Changeset,
    classifier: Classifier,
    progress: Progress,
    renewed: Iterable[str] = (),
) -> list[str]:
    """Proposes each description whose profiles change or are among `renewed`, and lists them."""
    proposed = []
    for revision in tracked(repository.journal.current(private=True), progress, "Matching", None):
        stored = description = revision.description
        if changeset.proposed(stored.iri):
            continue
        if not is_blank(stored.term) and classifier.is_record(stored.term, stored.statements):
            description = replace(stored, kind=Kind.RECORD)
        if not stored.imposed:
            profiles = classifier.profiles_of(stored.term, stored.statements, description.kind)
            description = replace(description, profiles=profiles)
        if description != stored or any(name in description.profiles for name in renewed):
            changeset.propose(replace(description, draft=False), stored, incoming=False)
            proposed.append(stored.iri)
    return proposed
