"""Gives stored descriptions the kind, profiles and staff-only marks that new rules call for."""

from dataclasses import replace

from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.staff_fields import StaffFields
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import Kind
from triplecat.model.progress import tracked
from triplecat.model.terms import is_blank


def reclassify(
    workspace: Workspace, classifier: Classifier, renewed: str | None = None
) -> list[str]:
    """Proposes and lists each description whose profiles or marks change, or that has `renewed`."""
    staff_fields = StaffFields(workspace.repository.settings, classifier)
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
        marks = staff_fields.marks_for(description, None)
        description = replace(description, staff_only=marks)
        if description != stored or renewed in description.profiles:
            changeset.propose(replace(description, draft=False), stored, incoming=False)
            proposed.append(stored.iri)
    return proposed
