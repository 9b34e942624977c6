"""The earlier revisions of descriptions, and the editor's work that depends on them."""

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.edits import Edit
from triplecat.curation import history
from triplecat.curation.forms.working_copy import WorkingCopy
from triplecat.model.description import Change, Description, Revision


class RevisionService:
    """Reads a description's history, and checks working copies against what is stored."""

    def __init__(self, repository: Repository) -> None:
        self._journal = repository.journal
        self._base = repository.settings.base

    def entries(self, iri: str) -> list[history.HistoryEntry]:
        """What each revision changed, the newest first, private ones included."""
        return history.steps(self._journal, iri)

    def last_change(self, iri: str) -> Change:
        """The change that made the newest revision."""
        _, change = self._journal.history(iri)[-1]
        return change

    def public_versions(self, iri: str) -> list[Revision]:
        """The revisions that were public, oldest first, if the description is public now."""
        return history.public_versions(self._journal, iri)

    def restoring_edit(self, iri: str, position: int, expected: int) -> Edit:
        """The edit that brings back the revision at `position`, if `expected` is the newest."""
        return history.restoring(self._journal, iri, position, expected)

    def rebased(self, copy: WorkingCopy) -> tuple[WorkingCopy, Description | None]:
        """The copy's changes made to the newest revision, and the description it began with."""
        return copy.rebased(self._journal)

    def with_turtle(self, copy: WorkingCopy, turtle: str) -> WorkingCopy:
        """The copy with `turtle` as its statements, which may describe nothing else."""
        return copy.with_turtle(turtle, self._base, self._journal)
