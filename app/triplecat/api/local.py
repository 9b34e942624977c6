"""The operations on a folder that this process owns."""

from collections.abc import Iterator, Sequence

from triplecat.catalogue import checking, deleting, loading, log, profiling
from triplecat.catalogue.reading import Reader
from triplecat.catalogue.repository import Repository
from triplecat.formats.inputs import Input
from triplecat.model.description import LogEntry
from triplecat.model.options import Engine, LoadOptions
from triplecat.model.profile_summary import ProfileSummary
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.profiles.template import template
from triplecat.sparql.messages import Answer, Query
from triplecat.sparql.pool import WorkerPool

# Whoever can open the folder, or has read the token in it.
_ACTOR = "owner"


class LocalBackend:
    def __init__(self, repository: Repository) -> None:
        self.repository = repository
        self._workers = WorkerPool(repository)

    def load(self, inputs: Sequence[Input], options: LoadOptions, progress: Progress) -> Report:
        return loading.load(self.repository, inputs, options, _ACTOR, progress)

    def add_profile(self, inputs: Sequence[Input], name: str, progress: Progress) -> Report:
        return profiling.add_profile(self.repository, inputs, name, _ACTOR, progress)

    def delete(self, iris: Sequence[str]) -> int:
        return deleting.delete(self.repository, iris, _ACTOR)

    def query(self, query: Query) -> Answer:
        return self._workers.run(query)

    def export(self, iris: Sequence[str], collection: str | None, private: bool) -> Iterator[str]:
        return Reader(self.repository, private=private).export(iris, collection)

    def profiles(self) -> list[ProfileSummary]:
        return [profile.summary for profile in self.repository.library]

    def profile(self, name: str) -> ProfileSummary:
        return self.repository.library[name].summary

    def template(self, name: str) -> str:
        return template(self.repository.library[name])

    def check(self, engine: Engine | None, progress: Progress) -> Report:
        return checking.check(self.repository, engine, progress)

    def log(self, iri: str) -> list[LogEntry]:
        return log.log(self.repository, iri)

    def close(self) -> None:
        self._workers.close()
        self.repository.close()
