"""The sources that a catalogue has, and their runs."""

import dataclasses
import re
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from triplecat.catalogue.repository import Repository
from triplecat.federation.sources import sparql_endpoint
from triplecat.federation.sources.run import SourceRun, list_of, owner_of
from triplecat.formats.mapping import databases
from triplecat.formats.mapping.parser import read_mapping
from triplecat.model.errors import NotFoundError, RefusedError, TriplecatError, UsageError
from triplecat.model.progress import CancelledError, Progress
from triplecat.model.report import Report
from triplecat.model.sources import (
    RunSummary,
    SourceDefinition,
    SourceKind,
    SourceSummary,
    check_web_address,
    without_credentials,
)
from triplecat.storage.key_value import KeyValueStore, StoreName
from triplecat.storage.provenance import Origins
from triplecat.storage.typed_store import TypedStore

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")
_KEPT_RUNS = 100
_KEPT_PROBLEMS = 20
# A new source waits this long, which leaves time to try it by hand.
_FIRST_RUN_SECONDS = 60


class Sources:
    """A catalogue's sources, with their schedule and the outcomes of their runs."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        journal = repository.journal
        self._defined = TypedStore(journal, StoreName.SOURCES, SourceDefinition)
        self._runs = TypedStore(journal, StoreName.SOURCE_RUNS, list[RunSummary])
        self._due = TypedStore(journal, StoreName.SOURCE_DUE_TIMES, float)
        self._marks = KeyValueStore(journal, StoreName.SOURCE_MARKS)
        self._locks = defaultdict[str, threading.Lock](threading.Lock)

    def add(self, source: SourceDefinition) -> None:
        if not _NAME.fullmatch(source.name):
            raise UsageError("A source's name has up to 64 letters, digits, dots and hyphens.")
        if self._defined.get(source.name):
            raise UsageError(f"There is a source '{source.name}' already. Remove it first.")
        self._check(source)
        with self._repository.journal.transaction() as connection:
            self._defined.put(source.name, source, connection)
            if source.kind is not SourceKind.OAI:
                # A removed source of this name may have had another address.
                Origins.unlist(connection, owner_of(source))
                self._marks.put(list_of(source), None, connection)
            first = time.time() + min(source.seconds, _FIRST_RUN_SECONDS)
            self._due.put(source.name, first, connection)

    def remove(self, name: str) -> None:
        """Forgets a source. Its records stay."""
        self._marks.remove(list_of(self._named(name)))
        for store in (self._defined, self._runs, self._due):
            store.remove(name)

    def summaries(self) -> list[SourceSummary]:
        return [
            SourceSummary(
                name=source.name,
                kind=source.kind,
                location=without_credentials(source.location),
                seconds=source.seconds,
                runs=self._runs.get(source.name) or [],
            )
            for source in self._defined.all().values()
        ]

    def harvest(
        self, source: SourceDefinition, actor: str, progress: Progress, *, full: bool
    ) -> Report:
        """Runs a source that is not kept, though its mark is."""
        self._check(source)
        with self._alone(source, progress):
            return SourceRun(self._repository, source, actor, progress, full).run() or Report()

    def run(
        self,
        name: str,
        actor: str,
        progress: Progress,
        *,
        full: bool = False,
        replace: bool = False,
    ) -> Report:
        """Runs a source now, and keeps the outcome and the time of its next run."""
        source = self._named(name)
        started, clock = datetime.now(UTC), time.monotonic()
        source = dataclasses.replace(
            source,
            options=dataclasses.replace(source.options, replace=replace or source.options.replace),
        )

        def keep(outcome: str, report: Report, message: str = "") -> None:
            counts = {key: n for key, n in report.to_json(full=True).items() if type(n) is int}
            problems = [
                f"{p.record or p.file}: {p.message}" for p in report.problems[:_KEPT_PROBLEMS]
            ]
            seconds = round(time.monotonic() - clock, 1)
            when = f"{started:%Y-%m-%dT%H:%M:%SZ}"
            run = RunSummary(
                started=when,
                seconds=seconds,
                outcome=outcome,
                message=message,
                counts=counts,
                problems=problems,
            )
            if self._defined.get(name):
                self._runs.put(name, [run, *(self._runs.get(name) or [])][:_KEPT_RUNS])
                self._due.put(name, time.time() + source.seconds)

        with self._alone(source, progress):
            try:
                report = SourceRun(self._repository, source, actor, progress, full).run()
            except RefusedError as refusal:
                keep("refused", refusal.report, str(refusal))
                raise
            except CancelledError:
                raise
            except Exception as error:
                is_known = isinstance(error, TriplecatError)
                keep(
                    "failed",
                    Report(),
                    str(error) if is_known else "The server's log has the cause.",
                )
                raise
            keep("unchanged" if report is None else "done", report or Report())
            return report or Report()

    def due(self) -> list[str]:
        """Names the sources whose next run is due."""
        return [name for name, moment in self._due.all().items() if moment <= time.time()]

    def _named(self, name: str) -> SourceDefinition:
        if found := self._defined.get(name):
            return found
        known = ", ".join(self._defined.all()) or "none"
        raise NotFoundError(f"There is no source '{name}'. Known: {known}.")

    def _check(self, source: SourceDefinition) -> None:
        """Raises if the definition's address, mapping, query or profile cannot work."""
        options = source.options
        is_database = databases.is_database(source.location)
        is_remote = "://" in source.location and not is_database
        if is_remote or source.kind in (SourceKind.OAI, SourceKind.SPARQL):
            check_web_address(source.location)
        name = options.mapping_name or ""
        mapping = read_mapping(options.mapping, name, []) if options.mapping else None
        is_sql = mapping is not None and mapping.format == "sql"
        if is_database and not is_sql:
            raise UsageError(
                "An address that is not http or https is taken for a database, "
                "and a database needs a mapping with an SQL query."
            )
        if is_sql and not is_database:
            raise UsageError("The mapping has an SQL query, and the source is not a database.")
        if source.kind is SourceKind.MAPPED and not mapping:
            raise UsageError("A mapped source needs a mapping.")
        if source.query:
            sparql_endpoint.check_query(source.query)
        if options.profile:
            # It raises if there is no such profile.
            self._repository.library[options.profile]

    @contextmanager
    def _alone(self, source: SourceDefinition, progress: Progress) -> Iterator[None]:
        """Waits for any other run of the source, and keeps further ones out."""
        lock = self._locks[list_of(source)]
        while not lock.acquire(timeout=0.5):
            progress("Waiting for another run of this source", 0, None)
        try:
            yield
        finally:
            lock.release()
