"""Counts the classes, properties and licences that the public graph uses."""

import json
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field

from triplecat.catalogue.repository import Repository
from triplecat.model.errors import BusyError, TriplecatError
from triplecat.sparql.examples import with_prefixes
from triplecat.sparql.messages import Query
from triplecat.sparql.pool import WorkerPool

_WAIT_SECONDS = 4
_COMMONEST = " GROUP BY ?term ORDER BY DESC(?uses) LIMIT 500"
_CLASSES = "SELECT ?term (COUNT(*) AS ?uses) { ?s a ?term }" + _COMMONEST
_PROPERTIES = "SELECT ?term (COUNT(*) AS ?uses) { ?s ?term ?o }" + _COMMONEST
_LICENCES = (
    "SELECT ?term (COUNT(*) AS ?uses) { ?s dcterms:license|edm:rights ?term ; tc:profile ?profile "
    "FILTER(isIRI(?term)) }" + _COMMONEST
)


@dataclass(frozen=True)
class TermUsage:
    """How often the public graph uses each term, by IRI and with the commonest first."""

    classes: dict[str, int] = field(default_factory=dict)
    properties: dict[str, int] = field(default_factory=dict)
    licences: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class _Count:
    position: int
    # Nobody waits for it after this, so a slow count holds up only the first few requests.
    deadline: float
    usage: Future[TermUsage]


class Census:
    """Has the query workers count the terms in use, once for each state of the graph."""

    def __init__(self, repository: Repository, workers: WorkerPool) -> None:
        self._repository = repository
        self._workers = workers
        self._thread = ThreadPoolExecutor(1, "census")
        self._lock = threading.Lock()
        self._latest: _Count | None = None

    def usage(self) -> TermUsage | None:
        """The counts for the graph as it is now, or None if they cannot be had soon.

        Older counts are never given, because they could name a term that has been withdrawn.
        """
        position = self._repository.readable_position
        with self._lock:
            if position is not None and self._should_count(position):
                deadline = time.monotonic() + _WAIT_SECONDS
                self._latest = _Count(position, deadline, self._thread.submit(self._counted))
            count = self._latest
        if count is None or count.position != position:
            return None
        try:
            return count.usage.result(max(0, count.deadline - time.monotonic()))
        except (TimeoutError, TriplecatError):
            return None

    def _should_count(self, position: int) -> bool:
        if self._workers.busy >= self._repository.settings.sparql_workers:
            return False
        if self._latest is None:
            return True
        if not self._latest.usage.done():
            return False
        # A count that passed a limit would only pass it again.
        was_put_off = isinstance(self._latest.usage.exception(), BusyError)
        return was_put_off or self._latest.position != position

    def _counted(self) -> TermUsage:
        return TermUsage(*map(self._uses, (_CLASSES, _PROPERTIES, _LICENCES)))

    def _uses(self, query: str) -> dict[str, int]:
        answer = self._workers.run(Query(text=with_prefixes(query)))
        uses = {
            row["term"]["value"]: int(row["uses"]["value"])
            for row in json.loads(answer.body)["results"]["bindings"]
            if row["term"]["type"] == "uri"
        }
        return dict(sorted(uses.items(), key=lambda entry: (-entry[1], entry[0])))
