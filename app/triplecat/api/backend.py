"""What a catalogue can do, whether this process owns it or a server does."""

from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from triplecat.formats.inputs import Input
from triplecat.model.description import LogEntry
from triplecat.model.export_formats import ExportFormat
from triplecat.model.options import LoadOptions, ShaclEngine
from triplecat.model.problem import Problem
from triplecat.model.profile_summary import ProfileSummary
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.model.search import Results, Search
from triplecat.sparql.messages import Answer, Query


class Backend(Protocol):
    def load(self, inputs: Sequence[Input], options: LoadOptions, progress: Progress) -> Report: ...

    def add_profile(self, inputs: Sequence[Input], name: str, progress: Progress) -> Report: ...

    def delete(self, iris: Sequence[str]) -> int: ...

    def query(self, query: Query) -> Answer: ...

    def export(self, iris: Sequence[str], collection: str | None, private: bool) -> Iterator[str]:
        """N-Triples, in pieces of whole lines."""

    def export_as(
        self, format: ExportFormat, iris: Sequence[str], collection: str | None, private: bool
    ) -> Iterator[str | Problem]:
        """The document's text, and among it the records that are left out."""

    def profiles(self) -> list[ProfileSummary]: ...

    def profile(self, name: str) -> ProfileSummary: ...

    def template(self, name: str) -> str: ...

    def check(self, engine: ShaclEngine | None, progress: Progress) -> Report: ...

    def log(self, iri: str) -> list[LogEntry]: ...

    def search(self, search: Search, progress: Progress) -> Results: ...

    def call(self, operation: str, arguments: dict[str, Any], progress: Progress) -> Any:
        """One of `Operations`."""

    def close(self) -> None: ...
