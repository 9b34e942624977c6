"""The derived stores that a catalogue has, and the work that is done to each alike."""

from contextlib import closing
from typing import IO

from triplecat.catalogue.repository import Repository
from triplecat.discovery.index import SearchIndex
from triplecat.model.progress import Progress
from triplecat.storage.derived import DerivedStore
from triplecat.storage.folder import Folder
from triplecat.storage.graph import Graph
from triplecat.storage.journal_file import require_sound

# A store may read those before it. The repository opens the graph, and any other takes the
# repository as its one argument.
DERIVED_STORES: tuple[type[DerivedStore], ...] = (Graph, SearchIndex)


def catch_up_all(repository: Repository, progress: Progress) -> list[DerivedStore]:
    """Opens every derived store, brings it up to the journal, and returns them."""
    with repository.writing():
        stores = [repository.derived(kind) for kind in DERIVED_STORES]
        for store in stores:
            store.catch_up(progress)
        return stores


def rebuild(folder: Folder, lock: IO[str], progress: Progress) -> None:
    """Discards every derived store and makes it again from the journal. It closes `lock`."""
    # Without a sound journal, the graph is the last copy of the records.
    progress("Checking the journal", 0, None)
    require_sound(folder.journal, folder)
    for kind in reversed(DERIVED_STORES):
        kind.discard(folder)
    with closing(Repository(folder, lock, progress)) as repository:
        catch_up_all(repository, progress)
