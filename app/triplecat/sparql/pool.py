"""Hands queries to workers, and turns a worker's death into an error that names the limit."""

import os
import signal
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import cast

from triplecat.catalogue.repository import Repository
from triplecat.model.errors import (
    BusyError,
    CatalogueError,
    QueryError,
    QueryLimitError,
    QueryTimeoutError,
    TriplecatError,
)
from triplecat.model.mirrors import Mirror
from triplecat.model.progress import silent
from triplecat.sparql.cache import AnswerCache
from triplecat.sparql.columnar.copy import ColumnarCopy
from triplecat.sparql.messages import (
    MAX_QUERY_BYTES,
    Answer,
    ColumnarState,
    Difference,
    HitsRequest,
    Query,
    TextHits,
    TextSearch,
    Update,
)
from triplecat.storage.settings import Settings, SparqlEngine
from triplecat.subprocesses import Subprocess

_START_SECONDS = 60
_QUEUE_SECONDS = 5

_Outcome = Answer | Difference | HitsRequest


class WorkerPool:
    """The processes that run SPARQL queries, with the cache of their answers.

    Workers start when they are first needed, and stay for the next query.
    """

    def __init__(
        self, repository: Repository, find: Callable[[TextSearch], list[tuple[str, float]]]
    ) -> None:
        self._repository = repository
        self._find = find
        self._free_workers = threading.BoundedSemaphore(repository.settings.sparql_workers)
        self.columns = repository.derived(ColumnarCopy)
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self.cache = AnswerCache(int(repository.settings.sparql_cache_mb * 2**20))
        # Gives the mirror that may answer for the graph at a position.
        self.mirror_at: Callable[[int], Mirror | None] = lambda _: None

    def run(self, query: Query) -> Answer:
        """Answers a query from the cache, or else in a worker."""
        if answer := self.cached(query):
            return answer
        if query.infer:
            self._repository.provide_list_labels()
        outcome = self._run(query, {})
        if isinstance(outcome, HitsRequest):
            # No worker is held meanwhile, as opening the index may wait for a writer.
            outcome = self._run(query, {search: self._find(search) for search in outcome.searches})
        return cast(Answer, outcome)

    def cached(self, query: Query) -> Answer | None:
        """Gives the answer to a query if the cache has it for the graph as it is now."""
        position = self._repository.readable_position
        return None if position is None else self.cache.get(position, query)

    @property
    def busy(self) -> int:
        return len(self._busy)

    def difference(self, update: str) -> Difference:
        """Works out what a SPARQL Update would change, and changes nothing."""
        with tempfile.TemporaryDirectory(dir=self._repository.folder.scratch()) as scratch:
            return cast(Difference, self._run(Update(update, str(Path(scratch).absolute())), {}))

    def _run(self, query: Query | Update, hits: TextHits) -> _Outcome:
        try:
            size = len(query.text.encode())
        except UnicodeEncodeError:
            raise QueryError("The query is not valid Unicode text.") from None
        if size > MAX_QUERY_BYTES:
            raise QueryLimitError(f"The query is over {MAX_QUERY_BYTES // 2**20} MB long.")
        if not self._free_workers.acquire(timeout=_QUEUE_SECONDS):
            raise BusyError("Every query worker is busy. Try again in a moment.")
        try:
            if self._repository.settings.sparql_engine == SparqlEngine.DUCKDB:
                self.columns.catch_up(silent)
            worker = self._take()
            try:
                with self._repository.checkpoint() as checkpoint:
                    position = int(checkpoint.name)
                    columns = self.columns.state_at(position) if isinstance(query, Query) else None
                    outcome = worker.run(checkpoint, query, hits, self.mirror_at(position), columns)
                    is_mirrored = isinstance(outcome, Answer) and outcome.mirror
                    if is_mirrored and not self.mirror_at(position):
                        # The mirror has begun to change, and may have shown half of that.
                        outcome = worker.run(checkpoint, query, hits, None, columns)
                # The index follows the graph by a moment, so hits may be of an earlier position.
                if isinstance(query, Query) and isinstance(outcome, Answer) and not hits:
                    self.cache.put(position, query, outcome)
                return outcome
            finally:
                with self._lock:
                    self._busy.discard(worker)
                    self._idle.append(worker)
        finally:
            self._free_workers.release()

    def close(self) -> None:
        with self._lock:
            for worker in self._busy:
                worker.process.kill()
            while self._idle:
                self._idle.pop().stop()

    def _take(self) -> "_Worker":
        worker = None
        with self._lock:
            while self._idle and not worker:
                worker = self._idle.pop()
                if not worker.is_alive():
                    worker.stop()
                    worker = None
        worker = worker or _Worker(self._repository.settings)
        with self._lock:
            self._busy.add(worker)
        return worker


class _Worker(Subprocess):
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        super().__init__("triplecat.sparql.worker")
        try:
            # Pages come first when the cores are few.
            os.setpriority(os.PRIO_PROCESS, self.process.pid, os.nice(0) + 10)
            self.connection.send(settings)
            if not self.connection.poll(_START_SECONDS):
                raise EOFError
            self.connection.recv()
        except (EOFError, OSError):
            if error_output := self.stop():
                raise CatalogueError(f"A query worker did not start: {error_output}") from None
            raise BusyError("The query's worker was ended as it started. Try again.") from None

    def is_alive(self) -> bool:
        return self.process.poll() is None

    def run(
        self,
        checkpoint: Path,
        query: Query | Update,
        hits: TextHits,
        mirror: Mirror | None,
        columns: ColumnarState | None,
    ) -> _Outcome:
        try:
            self.connection.send((str(checkpoint.absolute()), query, hits, mirror, columns))
            is_done = self.connection.poll(self._settings.sparql_timeout)
            outcome = self.connection.recv() if is_done else None
        except (EOFError, OSError):
            raise self._cause_of_death() from None
        except BaseException:
            # Its answer must not reach the next caller.
            self.stop()
            raise
        if outcome is None:
            self.stop()
            limit = self._settings.sparql_timeout
            raise QueryTimeoutError(f"The query passed the time limit (timeout) of {limit:g} s.")
        if isinstance(outcome, TriplecatError):
            raise outcome
        return cast(_Outcome, outcome)

    def _cause_of_death(self) -> TriplecatError:
        # It closes its socket a moment before it has a status.
        self.process.wait()
        error_output = self.stop()
        if any(word in error_output for word in ("emory", "bad_alloc", "temporarily unavailable")):
            limit = self._settings.sparql_memory_mb
            return QueryLimitError(f"The query passed the memory limit of {limit} MB.")
        if self.process.returncode in (-signal.SIGSEGV, -signal.SIGBUS):
            return QueryError("The query is nested too deeply.")
        reason = error_output.rpartition("\n")[2] or f"status {self.process.returncode}"
        return BusyError(f"The query's worker ended unexpectedly ({reason}). Try again.")
