"""The derived stores that a catalogue has, and the work that is done to each alike."""

from contextlib import closing
from typing import IO

from triplecat.catalogue.repository import Repository
from triplecat.discovery.index import SearchIndex
from triplecat.model.progress import Progress
from triplecat.sparql.columnar.copy import ColumnarCopy
from triplecat.storage.derived import DerivedStore
from triplecat.storage.folder import Folder
from triplecat.storage.graph import Graph
from triplecat.storage.journal import Journal
from triplecat.storage.journal_file import require_journal, require_level_with, require_sound

# A store may read those before it. The repository opens the graph, and any other takes the
# repository as its one argument.
DERIVED_STORES: tuple[type[DerivedStore], ...] = (Graph, SearchIndex, ColumnarCopy)


def catch_up_all(repository: Repository, progress: Progress) -> list[DerivedStore]:
    """Opens every derived store, brings it up to the journal, and returns them."""
    with repository.writing():
        stores = [repository.derived(kind) for kind in DERIVED_STORES]
        for store in stores:
            store.catch_up(progress)
        return stores


def stored_positions(folder: Folder) -> dict[type[DerivedStore], int | None]:
    """The position of each derived store on disk. The caller has the folder's lock."""
    return {kind: kind.stored_position(folder) for kind in DERIVED_STORES}


def require_rebuildable(folder: Folder) -> None:
    """Raises if the journal is missing, damaged, or empty beside a store that has records."""
    require_journal(folder)
    require_sound(folder.journal, folder)
    with closing(Journal(folder.journal)) as journal:
        is_empty = journal.position == 0
    if is_empty:
        for kind, reached in stored_positions(folder).items():
            require_level_with(kind, reached, 0, folder)


def rebuild(folder: Folder, lock: IO[str], progress: Progress) -> None:
    """Discards every derived store and makes it again from the journal. It closes `lock`."""
    progress("Checking the journal", 0, None)
    require_rebuildable(folder)
    for kind in reversed(DERIVED_STORES):
        kind.discard(folder)
    with closing(Repository(folder, lock, progress)) as repository:
        catch_up_all(repository, progress)
