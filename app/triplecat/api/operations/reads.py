"""The operations that read descriptions: query, search, export, log and check."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from triplecat.api.operations.base import Operation, OperationContext, operation
from triplecat.catalogue.check import check
from triplecat.catalogue.log import log
from triplecat.catalogue.view import CatalogueView
from triplecat.model.accounts import Role
from triplecat.model.description import LogEntry
from triplecat.model.export_formats import ExportFormat
from triplecat.model.options import ShaclEngine
from triplecat.model.problem import Problem
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.model.search import Results, Search, check_filters
from triplecat.sparql.messages import Answer, Query

if TYPE_CHECKING:
    from triplecat.api.client import HttpClient


class RunQuery(Operation[Answer]):
    """Answers a SPARQL query."""

    query: Query

    def run(self, context: OperationContext) -> Answer:
        return context.components.workers.run(self.query)

    def send(self, client: "HttpClient", progress: Progress) -> Answer:
        accepted = ", ".join(filter(None, (self.query.results_type, self.query.graph_type)))
        with client.request(
            "POST",
            "sparql",
            params={"all": self.query.private, "infer": self.query.infer},
            content=self.query.text.encode(errors="surrogateescape"),
            headers={"Accept": accepted, "Content-Type": "application/sparql-query"},
        ) as response:
            return Answer(response.headers["Content-Type"].partition(";")[0], response.read())


class RunSearch(Operation[Results]):
    """Searches the public records."""

    search: Search

    def run(self, context: OperationContext) -> Results:
        from triplecat.discovery.search_run import SearchRun

        snapshot = context.components.indexer.indexed(context.progress)
        return SearchRun(context.components.repository, snapshot, self.search).results()

    def send(self, client: "HttpClient", progress: Progress) -> Results:
        headers = {"Accept-Language": ",".join(self.search.languages)}
        found = client.get("api/search", Results, params=self.search.parameters(), headers=headers)
        # The route ignores a parameter that is no facet, but its answer lists those that are.
        check_filters(self.search, found.facets)
        return found


class ExportTriples(Operation[Iterator[str]]):
    """Streams some descriptions, a collection or everything as N-Triples, in whole lines."""

    iris: tuple[str, ...]
    collection: str | None
    private: bool

    def run(self, context: OperationContext) -> Iterator[str]:
        view = CatalogueView(context.components.repository, private=self.private)
        return view.export(self.iris, self.collection)

    def send(self, client: "HttpClient", progress: Progress) -> Iterator[str]:
        with client.request("POST", "api/export", json=_export_body(self)) as response:
            rest = ""
            for text in response.iter_text():
                lines, end, rest = (rest + text).rpartition("\n")
                yield lines + end


class ExportDocument(Operation[Iterator[str | Problem]]):
    """Streams the text of a document in an export format, and among it the records left out."""

    format: ExportFormat
    iris: tuple[str, ...]
    collection: str | None
    private: bool

    def run(self, context: OperationContext) -> Iterator[str | Problem]:
        from triplecat.exports.documents import export

        repository = context.components.repository
        view = CatalogueView(repository, private=self.private)
        return export(view, repository.settings.base, self.format, self.iris, self.collection)

    def send(self, client: "HttpClient", progress: Progress) -> Iterator[str | Problem]:
        body = _export_body(self) | {"format": self.format.name}
        with client.request("POST", "api/export", json=body) as response:
            for event in map(json.loads, response.iter_lines()):
                yield event["text"] if "text" in event else Problem.from_json(event["problem"])


def _export_body(export: ExportTriples | ExportDocument) -> dict[str, Any]:
    return {"iris": export.iris, "collection": export.collection, "all": export.private}


@operation("log", Role.GUEST)
class GetLog(Operation[list[LogEntry]]):
    """Lists what was done to a description, by whom and when."""

    iri: str

    def run(self, context: OperationContext) -> list[LogEntry]:
        return log(context.components.repository, self.iri)


@operation("check", Role.CURATOR)
class Check(Operation[Report]):
    """Validates all that is stored again, and compares journal, graph and search index."""

    engine: ShaclEngine | None = None

    def run(self, context: OperationContext) -> Report:
        from triplecat.maintenance.consistency import storage_faults

        repository = context.components.repository
        report = check(repository, self.engine, context.progress)
        faults = storage_faults(repository, context.progress)
        report.problems = [*faults, *report.problems]
        report.rejected += len(faults)
        return report
