"""What each way into the catalogue gives to the write transaction."""

import sqlite3
from abc import ABC, abstractmethod
from dataclasses import dataclass

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.model.progress import Progress
from triplecat.profiles.profile import Profile
from triplecat.storage.journal import Journal


@dataclass(frozen=True)
class Workspace:
    """Where a transaction keeps its work until the commit."""

    repository: Repository
    # A temporary database, so that memory does not grow with what is written.
    database: sqlite3.Connection
    changeset: Changeset
    progress: Progress

    @property
    def journal(self) -> Journal:
        return self.repository.journal


class Submission(ABC):
    """Something to be written: files, edited descriptions or a profile."""

    # A profile that is added with the change.
    new_profile: Profile | None = None
    # Whether every stored description's visibility is to be worked out again.
    reviews_all_access = False

    def stage(self, workspace: Workspace) -> SourceHints:
        """Reads the input, and gives what the classifier must know of it as a whole."""
        return SourceHints()

    @abstractmethod
    def plan(self, workspace: Workspace, classifier: Classifier) -> None:
        """Proposes its descriptions to the workspace's changeset."""

    def write_beside(self, connection: sqlite3.Connection) -> None:  # noqa: B027
        """Writes more to the journal's database, within the transaction that stores the change."""

    def adjust(self, workspace: Workspace, classifier: Classifier) -> None:  # noqa: B027
        """Amends the proposals, once every fragment is in the description that owns it."""
