"""The earlier revisions of descriptions, and the editor's work that depends on them."""

from dataclasses import replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.edits import Edit
from triplecat.catalogue.write.staff_fields import StaffFields
from triplecat.curation import history
from triplecat.curation.forms.working_copy import WorkingCopy
from triplecat.model.description import Change, Description, Revision
from triplecat.model.publication import published


class RevisionService:
    """Reads a description's history, and checks working copies against what is stored."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._journal = repository.journal
        self._base = repository.settings.base

    def entries(self, iri: str) -> list[history.HistoryEntry]:
        """What each revision changed, the newest first, private ones included."""
        return history.steps(self._journal, iri)

    def last_change(self, iri: str) -> Change:
        """The change that made the newest revision."""
        _, change = self._journal.history(iri)[-1]
        return change

    def public_versions(self, iri: str) -> dict[int, Revision]:
        """The revisions that the public may read, by number, without what is staff-only now."""
        versions = history.public_versions(self._journal, iri)
        if not versions:
            return {}
        current = versions[max(versions)].description
        fields = StaffFields(self._repository.settings, Classifier.of(self._repository))

        def as_published(revision: Revision) -> Revision:
            old = revision.description
            profiles = (*old.profiles, *current.profiles)
            marks = fields.marks(old.statements, profiles, (*old.staff_only, *current.staff_only))
            return replace(revision, description=published(replace(old, staff_only=marks)))

        return {number: as_published(revision) for number, revision in versions.items()}

    def restoring_edit(self, iri: str, position: int, expected: int) -> Edit:
        """The edit that brings back the revision at `position`, if `expected` is the newest."""
        return history.restoring(self._journal, iri, position, expected)

    def rebased(self, copy: WorkingCopy) -> tuple[WorkingCopy, Description | None]:
        """The copy's changes made to the newest revision, and the description it began with."""
        return copy.rebased(self._journal)

    def with_turtle(self, copy: WorkingCopy, turtle: str) -> WorkingCopy:
        """The copy with `turtle` as its statements, which may describe nothing else."""
        return copy.with_turtle(turtle, self._base, self._journal)
