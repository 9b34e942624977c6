"""Gives stored descriptions the kind and profiles that new shapes or classes call for."""

from dataclasses import replace

from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import Kind
from triplecat.model.progress import tracked
from triplecat.model.terms import is_blank


def reclassify(
    workspace: Workspace, classifier: Classifier, renewed: str | None = None
) -> list[str]:
    """Proposes each description whose profiles change or include `renewed`, and lists them."""
    changeset, revisions = workspace.changeset, workspace.journal.current(private=True)
    proposed = []
    for revision in tracked(revisions, workspace.progress, "Matching", None):
        stored = description = revision.description
        if changeset.proposed(stored.iri):
            continue
        if not is_blank(stored.term) and classifier.is_record(stored.term, stored.statements):
            description = replace(stored, kind=Kind.RECORD)
        if not stored.imposed:
            profiles = classifier.profiles_of(stored.term, stored.statements, description.kind)
            description = replace(description, profiles=profiles)
        if description != stored or renewed in description.profiles:
            changeset.propose(replace(description, draft=False), stored, incoming=False)
            proposed.append(stored.iri)
    return proposed
