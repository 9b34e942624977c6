"""Runs operations on a folder that this process owns."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from triplecat.api.components import Components
from triplecat.api.operations.base import Operation, OperationContext, Outcome, parse_operation
from triplecat.api.operations.profiles import AddProfile, GetTemplate, ListProfiles
from triplecat.api.operations.reads import ExportDocument, ExportTriples, RunQuery, RunSearch
from triplecat.api.operations.writes import Load
from triplecat.catalogue.repository import Repository
from triplecat.catalogue.view import CatalogueView
from triplecat.formats.inputs import Input
from triplecat.model.accounts import OWNER
from triplecat.model.export_formats import ExportFormat
from triplecat.model.json_values import to_json
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem
from triplecat.model.profile_summary import ProfileSummary
from triplecat.model.progress import Progress, silent
from triplecat.model.report import Report
from triplecat.model.search import Results, Search
from triplecat.sparql.messages import Answer, Query

if TYPE_CHECKING:
    from triplecat.accounts.users import Accounts
    from triplecat.discovery.index import Snapshot
    from triplecat.discovery.search_run import SearchRun
    from triplecat.federation.mirrors.registry import Mirrors
    from triplecat.federation.scheduler import Scheduler
    from triplecat.federation.sources.registry import Sources


class LocalBackend:
    """The backend that runs operations in this process, on a repository that it then owns."""

    def __init__(self, repository: Repository) -> None:
        self.components = Components(repository)
        self.repository = repository
        self.workers = self.components.workers
        self.save = self.components.writer.save
        self.indexed = self.components.indexer.indexed
        self._scheduler: Scheduler | None = None

    def run(
        self, operation: Operation[Outcome], progress: Progress = silent, actor: str = OWNER.name
    ) -> Outcome:
        """Runs an operation in the name of `actor`, whose role the caller has checked."""
        return operation.run(OperationContext(self.components, actor, progress))

    def close(self) -> None:
        if self._scheduler:
            self._scheduler.stop()
        self.components.close()

    # The rest are the web layer's short forms of `run` and `components`. An operation needs none.

    def start_timer(self, *chores: Callable[[Progress], float]) -> None:
        from triplecat.api.background import start_scheduler

        self._scheduler = start_scheduler(self.components, chores)

    @property
    def accounts(self) -> "Accounts":
        return self.components.accounts

    @property
    def sources(self) -> "Sources":
        return self.components.sources

    @property
    def mirrors(self) -> "Mirrors":
        return self.components.mirrors

    @property
    def snapshot(self) -> "Snapshot | None":
        return self.components.indexer.snapshot

    def call(self, name: str, arguments: dict[str, Any], progress: Progress, actor: str) -> Any:
        return to_json(self.run(parse_operation(name, arguments), progress, actor))

    def load(
        self,
        inputs: Sequence[Input],
        options: LoadOptions,
        progress: Progress,
        actor: str = OWNER.name,
        *,
        previews_rdf: bool = False,
    ) -> Report:
        return self.run(Load(inputs, options, previews_rdf), progress, actor)

    def add_profile(
        self, inputs: Sequence[Input], name: str, progress: Progress, actor: str
    ) -> Report:
        return self.run(AddProfile(inputs, name), progress, actor)

    def profiles(self) -> list[ProfileSummary]:
        return self.run(ListProfiles())

    def template(self, name: str) -> str:
        return self.run(GetTemplate(name))

    def query(self, query: Query) -> Answer:
        return self.run(RunQuery(query))

    def export(self, iris: Sequence[str], collection: str | None, private: bool) -> Iterator[str]:
        return self.run(ExportTriples(tuple(iris), collection, private))

    def export_as(
        self, format: ExportFormat, iris: Sequence[str], collection: str | None, private: bool
    ) -> Iterator[str | Problem]:
        return self.run(ExportDocument(format, tuple(iris), collection, private))

    def search(self, search: Search, progress: Progress = silent) -> Results:
        return self.run(RunSearch(search), progress)

    def searching(self, search: Search) -> "SearchRun":
        from triplecat.discovery.search_run import SearchRun

        return SearchRun(self.repository, self.indexed(silent), search)

    def suggest(
        self, text: str, scheme: str | None, languages: Sequence[str]
    ) -> list[dict[str, str | None]]:
        from triplecat.discovery.suggestions import completions

        view = CatalogueView(self.repository)
        return completions(self.indexed(silent), view, text, scheme, languages)
