"""The operations on a folder that this process owns."""

import inspect
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from triplecat.catalogue import add_profile, check, delete, load, log
from triplecat.catalogue.repository import Repository
from triplecat.catalogue.save import Edit, Saved, save
from triplecat.catalogue.view import CatalogueView
from triplecat.formats.inputs import Input
from triplecat.model.accounts import OWNER
from triplecat.model.description import Access, Change, LogEntry
from triplecat.model.errors import NotFoundError, UsageError
from triplecat.model.export_formats import ExportFormat
from triplecat.model.options import LoadOptions, ShaclEngine
from triplecat.model.problem import Problem
from triplecat.model.profile_summary import ProfileSummary
from triplecat.model.progress import Progress, silent, uncancellable
from triplecat.model.report import Report
from triplecat.model.search import Results, Search
from triplecat.model.statements import Statements, split_lines
from triplecat.profiles.template import template
from triplecat.sparql.messages import Answer, Query
from triplecat.sparql.pool import WorkerPool

if TYPE_CHECKING:
    from triplecat.accounts.users import Accounts
    from triplecat.discovery.index import SearchIndex, Snapshot
    from triplecat.discovery.search_run import SearchRun
    from triplecat.federation.mirrors.registry import Mirrors
    from triplecat.federation.scheduler import Scheduler
    from triplecat.federation.sources.registry import Sources

# A command leaves this many revisions to the next search, for which they are a moment's work.
_LEFT_UNINDEXED = 10_000


class LocalBackend:
    def __init__(self, repository: Repository) -> None:
        self.repository = repository
        self.workers = WorkerPool(repository)
        self._index: SearchIndex | None = None
        self._timer: Scheduler | None = None

    def load(
        self,
        inputs: Sequence[Input],
        options: LoadOptions,
        progress: Progress,
        actor: str = OWNER.name,
        *,
        previews_rdf: bool = False,
    ) -> Report:
        with self.indexing(progress):
            return load.load(
                self.repository, inputs, options, actor, progress, previews_rdf=previews_rdf
            )

    def add_profile(
        self, inputs: Sequence[Input], name: str, progress: Progress, actor: str = OWNER.name
    ) -> Report:
        with self.indexing(progress):
            return add_profile.add_profile(self.repository, inputs, name, actor, progress)

    def delete(self, iris: Sequence[str], actor: str = OWNER.name) -> int:
        with self.indexing(silent):
            return delete.delete(self.repository, iris, actor)

    def save(self, edits: Callable[[], Iterable[Edit]], change: Change, **how: Any) -> Saved:
        with self.indexing(silent):
            return save(self.repository, edits, change, **how)

    def update(self, text: str, actor: str, access: Access | None, *, dry_run: bool) -> Saved:
        from triplecat.catalogue.triple_patch import TriplePatch

        def edits() -> Iterable[Edit]:
            updating = TriplePatch(self.repository)
            for step in self.workers.difference(text).steps:
                updating.apply(*(Statements.of_lines(split_lines(triples)) for triples in step))
            return updating.edits(access)

        return self.save(edits, Change("update", actor), dry_run=dry_run)

    def query(self, query: Query) -> Answer:
        return self.workers.run(query)

    def export(self, iris: Sequence[str], collection: str | None, private: bool) -> Iterator[str]:
        return CatalogueView(self.repository, private=private).export(iris, collection)

    def export_as(
        self, format: ExportFormat, iris: Sequence[str], collection: str | None, private: bool
    ) -> Iterator[str | Problem]:
        from triplecat.exports.documents import export

        reader = CatalogueView(self.repository, private=private)
        return export(reader, self.repository.settings.base, format, iris, collection)

    def profiles(self) -> list[ProfileSummary]:
        return [profile.summary for profile in self.repository.library]

    def profile(self, name: str) -> ProfileSummary:
        return self.repository.library[name].summary

    def template(self, name: str) -> str:
        return template(self.repository.library[name])

    def check(self, engine: ShaclEngine | None, progress: Progress) -> Report:
        from triplecat.maintenance.consistency import disagreements

        report = check.check(self.repository, engine, progress)
        with self.repository.writing():
            faults = disagreements(
                self.repository, self.indexed(progress, is_current=True), progress
            )
        report.problems[:0] = faults
        report.rejected += len(faults)
        return report

    def log(self, iri: str) -> list[LogEntry]:
        return log.log(self.repository, iri)

    def call(
        self, operation: str, arguments: dict[str, Any], progress: Progress, actor: str = OWNER.name
    ) -> Any:
        from triplecat.api.operations import Operations, operation_named

        if not (method := operation_named(operation)):
            raise NotFoundError(f"There is no operation '{operation}'.")
        try:
            bound = inspect.signature(method).bind(Operations(self, actor, progress), **arguments)
        except TypeError as error:
            raise UsageError(f"The arguments of {operation} are wrong: {error}.") from None
        return method(*bound.args, **bound.kwargs)

    @cached_property
    def sources(self) -> "Sources":
        from triplecat.federation.sources.registry import Sources

        return Sources(self.repository)

    @cached_property
    def accounts(self) -> "Accounts":
        from triplecat.accounts.users import Accounts

        return Accounts(self.repository.journal)

    @cached_property
    def mirrors(self) -> "Mirrors":
        from triplecat.federation.mirrors.registry import Mirrors

        return Mirrors(self.repository)

    def start_timer(self, *chores: Callable[[Progress], float]) -> None:
        """From now on, sources run, mirrors follow and closed records open by themselves."""
        from triplecat.curation.embargo import lift_expired_embargoes
        from triplecat.federation.scheduler import Scheduler

        def run(name: str, progress: Progress) -> None:
            self.call("run_source", {"name": name}, progress, actor=f"source {name}")

        def open_records(progress: Progress) -> float:
            started = time.thread_time()
            if lift_expired_embargoes(self.repository):
                self.indexed(silent, is_current=True)
            # With many closed records it rests long, so that it never has much of the machine.
            return 1 + 20 * (time.thread_time() - started)

        def follow(progress: Progress) -> float:
            mirrors.follow(progress)
            return 0.25

        mirrors = self.mirrors
        self.workers.mirror_at = partial(mirrors.in_step, self.repository.settings.sparql_mirror)
        self._timer = Scheduler(self.sources, run, [open_records, follow, *chores])

    def search(self, search: Search, progress: Progress = silent) -> Results:
        return self.searching(search, progress).results()

    def searching(self, search: Search, progress: Progress = silent) -> "SearchRun":
        from triplecat.discovery.search_run import SearchRun

        return SearchRun(self.repository, self.indexed(progress), search)

    def suggest(
        self, text: str, scheme: str | None, languages: Sequence[str]
    ) -> list[dict[str, str | None]]:
        from triplecat.discovery.suggestions import completions

        return completions(
            self.indexed(silent), CatalogueView(self.repository), text, scheme, languages
        )

    def indexed(self, progress: Progress, *, is_current: bool = False) -> "Snapshot":
        """The search index. It catches up on first use, and from then on with every write."""
        from triplecat.discovery.index import SearchIndex

        self._index = self._index or SearchIndex(self.repository)
        return (not is_current and self._index.snapshot) or self._index.catch_up(progress)

    @property
    def snapshot(self) -> "Snapshot | None":
        return self._index.snapshot if self._index else None

    @contextmanager
    def indexing(self, progress: Progress) -> Iterator[None]:
        """A write is acknowledged only once searches see it."""
        start = self.repository.journal.position
        try:
            yield
        finally:
            if self._index or self.repository.journal.position - start > _LEFT_UNINDEXED:
                self.indexed(uncancellable(progress), is_current=True)

    def close(self) -> None:
        if self._timer:
            self._timer.stop()
        self.workers.close()
        self.repository.close(self._index.close if self._index else None)
