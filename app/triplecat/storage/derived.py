"""The one interface through which a store follows the journal."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar, NamedTuple

from triplecat.model.progress import Progress
from triplecat.storage.folder import Folder


class Disagreement(NamedTuple):
    """A difference between a derived store and the journal, with the IRI that it concerns."""

    iri: str | None
    message: str


class DerivedStore(ABC):
    """A store in the folder that is made from the journal, and can be discarded and made again."""

    # What messages call it.
    title: ClassVar[str]
    # The last journal position that it has taken in.
    position: int

    @classmethod
    @abstractmethod
    def path_in(cls, folder: Folder) -> Path:
        """Where it keeps its files, which is one of `folder.derived`."""

    @classmethod
    @abstractmethod
    def stored_position(cls, folder: Folder) -> int | None:
        """Reads its position while it is closed: 0 if it is absent, None if it is unreadable."""

    @classmethod
    def discard(cls, folder: Folder) -> None:
        """Removes its files while it is closed, so that this works on a damaged store too."""
        folder.discard(cls.path_in(folder))

    @abstractmethod
    def catch_up(self, progress: Progress) -> object:
        """Takes in the revisions after `position`. It is safe to repeat after a crash."""

    @abstractmethod
    def remake(self, progress: Progress) -> None:
        """Makes its files anew while it is open, so that they have nothing that was removed."""

    @abstractmethod
    def compare(self, progress: Progress) -> Iterator[Disagreement]:
        """Finds where it differs from the journal. It has caught up, and nothing may write."""

    @abstractmethod
    def close(self) -> None:
        """Lets go of its files. It is safe to repeat."""
