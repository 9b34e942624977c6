"""One run of a source: fetches what it has, and loads that as one change."""

import sqlite3
import tempfile
import time
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from triplecat.catalogue.harvest_batch import HarvestBatch
from triplecat.catalogue.load import load
from triplecat.catalogue.repository import Repository
from triplecat.federation.oai.harvester import Harvester, base_url
from triplecat.federation.oai.spool import Spool
from triplecat.federation.sources.sparql_endpoint import EndpointReader
from triplecat.fetcher import Fetcher
from triplecat.formats.document import Document
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import Input, gathered, unpacked
from triplecat.formats.mapping import databases
from triplecat.formats.mapping.parser import read_mapping
from triplecat.formats.news import feeds
from triplecat.formats.xml.stream import opening
from triplecat.model.blank_nodes import digest
from triplecat.model.errors import RefusedError
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.model.sources import SourceDefinition, SourceKind, without_credentials
from triplecat.storage.key_value import KeyValueStore, StoreName

_ACCEPTED = (
    "text/turtle, application/rdf+xml, application/n-triples, application/ld+json;q=0.9, "
    "application/atom+xml;q=0.9, application/rss+xml;q=0.9, */*;q=0.5"
)
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


def list_of(source: SourceDefinition) -> str:
    """Names the source's list of records, under which its mark is kept."""
    if source.kind is not SourceKind.OAI:
        return f"source {source.name}"
    return " ".join([owner_of(source), source.prefix, source.set_spec or ""])


def owner_of(source: SourceDefinition) -> str:
    """Names the owner of the source's records. The sets of one provider share an owner."""
    if source.kind is not SourceKind.OAI:
        return f"source {source.name}"
    return without_credentials(base_url(source.location)).partition("://")[2].rstrip("/")


@dataclass
class SourceRun:
    """One run of a source."""

    repository: Repository
    source: SourceDefinition
    actor: str
    progress: Progress
    # Asks for everything, whatever was fetched before.
    is_full: bool = False

    def run(self) -> Report | None:
        """Fetches and loads the source. Gives None if it says that nothing has changed."""
        with tempfile.TemporaryDirectory() as scratch:
            if self.source.kind is SourceKind.OAI:
                return self._harvest(Path(scratch))
            if self.source.kind is SourceKind.SPARQL:
                return self._query(Path(scratch))
            if self.source.is_web:
                return self._download(Path(scratch))
            return self._read()

    def _harvest(self, scratch: Path) -> Report:
        folder = scratch if self.source.options.dry_run else self.repository.folder.harvests
        with closing(Spool(folder / f"{digest(list_of(self.source))}.sqlite")) as spool:
            Harvester(self.source, self._fetcher(), spool).fetch_list(self._mark())
            state = spool.state
            shown = without_credentials(base_url(self.source.location))
            notes = list(map(Problem.from_json, state.notes))
            message = "Several records have this OAI identifier. They were kept apart."
            notes += [Problem(message=message, value=i, file=shown) for i in state.shared if i]
            # A damaged record is not in the spool, and must not be taken for an absent one.
            has_damage = any(note.severity is Severity.VIOLATION for note in notes)
            batch = replace(
                self._batch(
                    state.started if state.is_whole else None,
                    is_whole=self.is_full and state.is_whole and not has_damage,
                ),
                stamp=spool.stamp,
                deleted=tuple(spool.deleted()) if state.is_whole else (),
                notes=tuple(notes),
            )
            path = scratch / "list"
            with path.open("wb") as file:
                starts = spool.write(file)
            inputs = [Input.of_file(path, shown)] if starts else []
            try:
                return _by_identifier(self._load(inputs, batch), starts)
            except RefusedError as refusal:
                _by_identifier(refusal.report, starts)
                raise
            finally:
                spool.discard()

    def _query(self, scratch: Path) -> Report:
        base = self.repository.settings.base
        pages, warning = EndpointReader(self.source, self._fetcher(), scratch, base).read()
        batch = self._batch(None, is_whole=warning is None)
        return self._load(pages, replace(batch, notes=(warning,) if warning else ()))

    def _download(self, scratch: Path) -> Report | None:
        path = scratch / "body"
        with path.open("w+b") as body:
            headers = {"Accept": "*/*" if self.source.options.mapping else _ACCEPTED}
            response = self._fetcher().fetch(
                self.source.location, body, headers | (self._mark() or {})
            )
        if response.status_code == 304:
            return None
        offered = {ask: response.headers.get(name, "") for name, ask in _VALIDATORS.items()}
        # What is not ASCII cannot be sent back.
        validators = {ask: value for ask, value in offered.items() if value and value.isascii()}
        given = Input.of_file(path, without_credentials(self.source.location).partition("?")[0])
        batch = self._batch(validators, is_whole=not self._is_feed([given]))
        return self._load([given], replace(batch, base=given.name))

    def _read(self) -> Report | None:
        location, options = self.source.location, self.source.options
        if databases.is_database(location):
            query = read_mapping(options.mapping or "", options.mapping_name or "", []).record
            with databases.snapshot(location, query) as rows:
                return self._load([rows], self._batch(None, is_whole=True))
        with gathered([Path(location)]) as inputs:
            paths = [Path(location), *Path(location).rglob("*")]
            files = (path.stat() for path in paths if path.exists())
            state = digest(*sorted(f"{each.st_mtime_ns} {each.st_size}" for each in files))
            if state == self._mark():
                return None
            return self._load(inputs, self._batch(state, is_whole=not self._is_feed(inputs)))

    def _is_feed(self, inputs: Sequence[Input]) -> bool:
        """Whether this is a feed, whose items drop off the end without being deleted."""
        for file in (file for given in inputs[:1] for file in unpacked(given)):
            if b"<" in file.head(100) and self.source.kind is not SourceKind.FEED:
                root = opening(Document(file, detect(file, None).name, ""))
                return root is not None and bool(feeds.item_name(root))
        return self.source.kind is SourceKind.FEED

    def _mark(self) -> Any:
        """What the last run left: a time for OAI-PMH, validators for a URL, a digest for files."""
        return None if self.is_full else self._marks.get(list_of(self.source))

    @property
    def _marks(self) -> KeyValueStore:
        return KeyValueStore(self.repository.journal, StoreName.SOURCE_MARKS)

    def _batch(self, mark: object, *, is_whole: bool) -> HarvestBatch:
        source = self.source

        def move_mark(connection: sqlite3.Connection) -> None:
            if mark is not None:
                self._marks.put(list_of(source), mark, connection)

        shown = without_credentials(source.location).partition("?")[0]
        return HarvestBatch(
            owner=owner_of(source),
            list=list_of(source),
            address=shown if source.is_web else "",
            is_whole=is_whole,
            overwrites_edits=source.options.replace,
            on_commit=move_mark,
        )

    def _load(self, inputs: Sequence[Input], batch: HarvestBatch) -> Report:
        # The source's own vocabulary and context follow it, as its records do.
        options = replace(self.source.options, replace=True)
        return load(self.repository, inputs, options, self.actor, self.progress, batch)

    def _fetcher(self) -> Fetcher:
        settings = self.repository.settings
        return Fetcher(
            max_bytes=int(settings.source_size_mb * 2**20),
            timeout=settings.source_timeout,
            tries=settings.source_tries,
            backoff=settings.source_backoff,
            deadline=time.monotonic() + 3600 * settings.source_hours,
            progress=self.progress,
        )


def _by_identifier(report: Report, starts: list[tuple[int, str]]) -> Report:
    """Places each problem by its record's identifier, as the spool's lines would tell nothing."""

    def placed(problem: Problem) -> Problem:
        at = bisect_right(starts, problem.line or 0, key=lambda start: start[0])
        return replace(problem, file=starts[at - 1][1] if at else problem.file, line=None)

    report.problems = list(map(placed, report.problems))
    return report
