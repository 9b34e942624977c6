"""Keeps the columnar copy's file, and says how a checkpoint differs from it."""

import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import pyoxigraph

from triplecat.catalogue.repository import Repository
from triplecat.model.errors import CatalogueError
from triplecat.model.progress import Progress
from triplecat.sparql.messages import ColumnarState
from triplecat.storage.derived import DerivedStore, Disagreement
from triplecat.storage.folder import Folder, sync
from triplecat.storage.settings import SparqlEngine
from triplecat.subprocesses import Subprocess

# Below this many revisions, Oxigraph answers nearly any query at once.
LEAST_REVISIONS = 5000
# A worker takes in this many revisions beside the file within a second.
MOST_PENDING = 1000
# The name of the files' layout. A file of another is made again.
_SUFFIX = ".1.duckdb"
_LEAST_REST_SECONDS = 30
_COUNTS = "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p"


class ColumnarCopy(DerivedStore):
    """The public graph as of one position, in a DuckDB file that never changes.

    Many processes can read such a file. Each worker adds the few later changes itself, from its
    checkpoint, and a new file is made in the background.
    """

    title = "columnar copy"

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._folder = self.path_in(repository.folder)
        self._building, self._lock = threading.Lock(), threading.Lock()
        self._builder: Subprocess | None = None
        self._state: tuple[int, ColumnarState] | None = None
        self._next_build = 0.0
        self.position = self.stored_position(repository.folder) or 0
        if self.position > repository.journal.position:
            self._keep_only(0)

    @classmethod
    def path_in(cls, folder: Folder) -> Path:
        return folder.columns

    @classmethod
    def stored_position(cls, folder: Folder) -> int | None:
        names = (path.name.removesuffix(_SUFFIX) for path in folder.columns.glob(f"*{_SUFFIX}"))
        return max((int(name) for name in names if name.isdecimal()), default=0)

    @property
    def is_wanted(self) -> bool:
        engine, revisions = self._repository.settings.sparql_engine, self._repository.graph.position
        least = 1 if engine == SparqlEngine.DUCKDB else LEAST_REVISIONS
        return engine != SparqlEngine.OXIGRAPH and revisions >= least

    def state_at(self, position: int) -> ColumnarState | None:
        """What a worker needs to query the graph at `position`, or None if the file is too old."""
        with self._lock:
            if not (self.is_wanted and self._is_near(position)):
                return None
            if not self._state or self._state[0] != position:
                path = self._folder / f"{self.position}{_SUFFIX}"
                self._state = position, ColumnarState(str(path.absolute()), self._changed(position))
            return self._state[1]

    def catch_up(self, progress: Progress) -> None:
        """Makes a new file, if one is wanted and workers could not bridge the gap."""
        with self._building:
            if self.is_wanted and not self._is_near(self._repository.graph.position):
                self._build(progress)

    def keep_current(self, progress: Progress) -> float:
        """A server's task: makes a new file before one is needed, but not after each save."""
        behind = self._repository.graph.position - self.position
        is_due = behind > MOST_PENDING / 2 or time.monotonic() > self._next_build
        if self.is_wanted and behind and is_due and not self._repository.is_being_written:
            with self._building:
                self._build(progress)
        elif not behind:
            self._next_build = max(self._next_build, time.monotonic() + _LEAST_REST_SECONDS)
        return 1

    def remake(self, progress: Progress) -> None:
        self.close()
        with self._building:
            self._keep_only(0)

    def compare(self, progress: Progress) -> Iterator[Disagreement]:
        """Counts each property's triples, in the copy and in the graph."""
        from triplecat.sparql.columnar.algebra import UnsupportedError
        from triplecat.sparql.columnar.engine import ColumnarEngine

        settings = self._repository.settings
        with self._repository.checkpoint() as checkpoint:
            state = self.state_at(int(checkpoint.name))
            if not state:
                return
            store, engine = pyoxigraph.Store.read_only(str(checkpoint)), ColumnarEngine(settings)
            try:
                is_equal = _rows(engine.solve(store, state, _COUNTS)) == _rows(store.query(_COUNTS))
            except UnsupportedError:
                is_equal = False
            finally:
                engine.close()
        if not is_equal:
            yield Disagreement(None, "The columnar copy differs from the graph, or cannot be read.")

    def close(self) -> None:
        if builder := self._builder:
            builder.process.kill()

    def _is_near(self, position: int) -> bool:
        return bool(self.position) and 0 <= position - self.position <= MOST_PENDING

    def _changed(self, position: int) -> tuple[str, ...]:
        """The subjects whose public triples may differ between the file and `position`."""
        versions = self._repository.journal.versions(self.position, position)
        descriptions = (revision.description for pair in versions for revision in pair if revision)
        public = (each for each in descriptions if each.is_public)
        return tuple({s: None for each in public for s in (each.term, *each.published.subjects())})

    def _build(self, progress: Progress) -> None:
        repository, started = self._repository, time.monotonic()
        with (
            repository.checkpoint() as checkpoint,
            tempfile.TemporaryDirectory(dir=repository.folder.scratch()) as scratch,
        ):
            position, draft = int(checkpoint.name), Path(scratch).absolute() / "draft.duckdb"
            self._run_builder(checkpoint, draft, progress)
            sync(draft)
            self._folder.mkdir(exist_ok=True)
            draft.replace(self._folder / f"{position}{_SUFFIX}")
            self._keep_only(position)
        # Building then takes no more than a tenth of the machine's time.
        now = time.monotonic()
        self._next_build = now + max(_LEAST_REST_SECONDS, 10 * (now - started))

    def _run_builder(self, checkpoint: Path, draft: Path, progress: Progress) -> None:
        self._builder = builder = Subprocess("triplecat.sparql.columnar.build")
        try:
            builder.connection.send((str(checkpoint.absolute()), draft))
            while not builder.connection.poll(0.2):
                progress("Making the columnar copy", 0, None)
            builder.connection.recv()
        except (EOFError, OSError):
            builder.process.wait()
            reason = builder.stop().rpartition("\n")[2] or "its process was ended"
            raise CatalogueError(f"The columnar copy could not be made: {reason}.") from None
        finally:
            self._builder = None
            builder.stop()

    def _keep_only(self, position: int) -> None:
        """Removes every other file. A worker that has one open can go on reading it."""
        with self._lock:
            self.position, self._state = position, None
            for path in self._folder.glob("*"):
                if path.name != f"{position}{_SUFFIX}":
                    path.unlink()


def _rows(result: object) -> set[tuple[str, ...]]:
    assert isinstance(result, pyoxigraph.QuerySolutions)
    return {tuple(map(str, row)) for row in result}
