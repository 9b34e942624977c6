"""`triplecat.Catalogue`: everything that the command line does, in Python."""

import io
import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from typing import IO, TYPE_CHECKING, Self

from triplecat import bundled
from triplecat.api.account_methods import AccountMethods
from triplecat.api.federation_methods import FederationMethods
from triplecat.api.inputs import draft_mapping, inputs_of, load_options
from triplecat.api.maintenance_methods import MaintenanceMethods
from triplecat.api.operations.changes import ListChanges, Undo
from triplecat.api.operations.profiles import AddProfile, GetProfile, GetTemplate, ListProfiles
from triplecat.api.operations.reads import (
    Check,
    ExportDocument,
    ExportTriples,
    GetLog,
    RunQuery,
    RunSearch,
)
from triplecat.api.operations.writes import Delete, DeleteAndReport, Load
from triplecat.api.privacy_methods import PrivacyMethods
from triplecat.catalogue.plain_validation import validate_against
from triplecat.formats.inputs import Source
from triplecat.formats.rdf import writer
from triplecat.model.changes import ChangeSummary
from triplecat.model.description import LogEntry
from triplecat.model.errors import CatalogueError, RefusedError, UsageError
from triplecat.model.export_formats import EXPORT_FORMATS, export_format
from triplecat.model.options import LoadOptions, ShaclEngine, choice
from triplecat.model.problem import Problem, counted
from triplecat.model.profile_summary import ProfileSummary, VocabularySummary
from triplecat.model.report import Report
from triplecat.model.search import Results, Search, filter_pairs
from triplecat.model.statements import split_lines, triple_of
from triplecat.profiles import vocabularies
from triplecat.sparql.messages import Query, media_types_named
from triplecat.storage.settings import DEFAULT_BASE, DEFAULT_TITLE, Settings, checked_base

if TYPE_CHECKING:
    import rdflib


class Catalogue(FederationMethods, AccountMethods, MaintenanceMethods, PrivacyMethods):
    """A catalogue in a folder, or at a URL.

    If a server has the folder open, calls go through that server. Each call opens and closes the
    catalogue; inside `with`, it stays open, which is quicker and makes other processes wait.

    A source is a path to a file or folder, `bytes`, or an open file. `progress` is called during
    long work with the stage's name, the work done, and the total or None.
    """

    @classmethod
    def init(
        cls,
        folder: str | os.PathLike[str] | None = None,
        *,
        base: str = DEFAULT_BASE,
        title: str = DEFAULT_TITLE,
    ) -> Self:
        """Makes an empty catalogue whose IRIs under `base` dereference."""
        catalogue = cls(folder)
        place = catalogue._folder
        settings = Settings(base=checked_base(base), title=title)
        if not place.create(settings):
            # A first load that was refused leaves an empty catalogue that nobody has set up.
            is_untouched = place.settings() == Settings() and settings != Settings()
            if not is_untouched or catalogue.export(format="nt", include_private=True):
                raise UsageError(
                    f"There is a catalogue already. Its settings are in {place.settings_file}."
                )
            place.write_settings(settings)
        return catalogue

    @classmethod
    def demo(
        cls, folder: str | os.PathLike[str] | None = None, *, base: str = DEFAULT_BASE
    ) -> Self:
        """Makes the sample catalogue, unless the folder holds it already."""
        catalogue = cls(folder)
        place = catalogue._folder
        place.create(Settings(base=checked_base(base), title="Sample catalogue", sample=True))
        if not place.settings().sample:
            raise UsageError(
                f"{place.path} holds a catalogue of your own, and samples are not added to it. "
                "Serve it with 'triplecat serve', or give the demo another folder with -C."
            )
        with catalogue:
            if not catalogue.export(format="nt"):
                catalogue._load_samples()
        return catalogue

    def load(
        self,
        *sources: Source,
        profile: str | None = None,
        collection: str | None = None,
        mapping: Source | None = None,
        set: Mapping[str, str] | Iterable[tuple[str, str]] = (),
        link_subjects: str | None = None,
        access: str | None = None,
        status: str | None = None,
        skip_invalid: bool = False,
        drafts: bool = False,
        replace: bool = False,
        fill: bool = False,
        dry_run: bool = False,
        encoding: str | None = None,
        engine: str | None = None,
        shacl_report: bool = False,
    ) -> Report:
        """Validates and stores the sources as one change, making the catalogue if there is none.

        Raises `InputError` for a file that cannot be read. Unless `skip_invalid` or `drafts` is
        set, raises `RefusedError` for a violation. Either way nothing is stored.
        """
        options = load_options(
            profile=profile,
            collection=collection,
            mapping=mapping,
            set=set,
            link_subjects=link_subjects,
            access=access,
            status=status,
            skip_invalid=skip_invalid,
            drafts=drafts,
            replace=replace,
            fill=fill,
            dry_run=dry_run,
            encoding=encoding,
            engine=engine,
            shacl_report=shacl_report,
        )
        with inputs_of(sources, options) as inputs:
            return self._run(Load(inputs, options), create=not dry_run, allow_temporary=True)

    def validate(
        self,
        *sources: Source,
        profile: str | None = None,
        shapes: Source | list[Source] | None = None,
        mapping: Source | None = None,
        set: Mapping[str, str] | Iterable[tuple[str, str]] = (),
        engine: str | None = None,
        encoding: str | None = None,
        shacl_report: bool = False,
    ) -> Report:
        """Reports what a load would, or with `shapes`, what plain SHACL does. Stores nothing."""
        if shapes is not None and (profile is not None or mapping is not None or set):
            raise UsageError(
                "Give either a shapes file, or a profile, a mapping and values to set."
            )
        if shapes is None:
            try:
                return self.load(
                    *sources,
                    profile=profile,
                    mapping=mapping,
                    set=set,
                    dry_run=True,
                    engine=engine,
                    encoding=encoding,
                    shacl_report=shacl_report,
                )
            except RefusedError as refusal:
                return refusal.report
        options = LoadOptions(
            engine=choice(ShaclEngine, engine), encoding=encoding, shacl_report=shacl_report
        )
        base = self._folder.settings().base if self._folder.holds_catalogue() else DEFAULT_BASE
        shape_sources = shapes if isinstance(shapes, list) else [shapes]
        with inputs_of(shape_sources) as shape_files, inputs_of(sources) as inputs:
            return validate_against(shape_files, inputs, base, options, self._progress)

    def draft_mapping(self, source: Source) -> str:
        """Analyses a file or a database, and proposes a mapping for it."""
        return draft_mapping(source)

    def query(
        self, text: str, *, include_private: bool = False, infer: bool = False
    ) -> "rdflib.query.Result":
        """Runs a SPARQL query. Raises `QueryError` if it is malformed or passes a limit.

        With `infer`, a property also matches its refinements and its inverse.
        """
        from triplecat.api.rdflib_results import result_of

        query = Query(
            text=text, graph_type=writer.N_TRIPLES.media_type, private=include_private, infer=infer
        )
        return result_of(self._run(RunQuery(query)))

    def query_as(
        self,
        text: str,
        format: str | None = None,
        *,
        include_private: bool = False,
        infer: bool = False,
    ) -> str:
        """Runs a SPARQL query and gives text: by default SPARQL JSON, or Turtle for a graph."""
        query = Query(text=text, private=include_private, infer=infer)
        if format:
            results, graph = media_types_named(format)
            query = Query(
                text=text,
                results_type=results,
                graph_type=graph,
                private=include_private,
                infer=infer,
            )
        return self._run(RunQuery(query)).body.decode()

    def search(
        self,
        text: str = "",
        *,
        filters: Mapping[str, str] | Iterable[tuple[str, str]] = (),
        year_from: int | None = None,
        year_to: int | None = None,
        covers_from: int | None = None,
        covers_to: int | None = None,
        bbox: str | None = None,
        near: str | None = None,
        sort: str | None = None,
        expand: bool = True,
        offset: int = 0,
        limit: int = 20,
        language: str = "en",
    ) -> Results:
        """Searches the public records. `filters` are facets with values.

        Years BC are negative. `bbox` is "W,S,E,N", and `near` is "LATITUDE,LONGITUDE".
        """
        pairs = filter_pairs(filters)
        values = {"q": text, "from": year_from, "to": year_to, "bbox": bbox, "sort": sort}
        values |= {"covers_from": covers_from, "covers_to": covers_to, "near": near}
        values |= {"expand": expand, "offset": offset, "limit": limit}
        given = [(name, str(value)) for name, value in values.items() if value is not None]
        return self._run(RunSearch(Search.of([*given, *pairs], [language])))

    def export(
        self,
        *iris: str,
        collection: str | None = None,
        format: str = "ttl",
        include_private: bool = False,
    ) -> str:
        """Some descriptions, a collection, or everything, spelled as it was loaded.

        Raises `RefusedError` if a record cannot meet the format. `export_to` writes the others.
        """
        output = io.BytesIO()
        unfit = self.export_to(
            output, *iris, collection=collection, format=format, include_private=include_private
        )
        if unfit:
            message = f"{counted(len(unfit), 'record')} cannot be written as {format}."
            raise RefusedError(message, Report(rejected=len(unfit), problems=unfit))
        return output.getvalue().decode()

    def export_to(
        self,
        output: IO[bytes],
        *iris: str,
        collection: str | None = None,
        format: str = "ttl",
        include_private: bool = False,
    ) -> list[Problem]:
        """Like `export`, but streams to a binary file, and returns the records left out."""
        if isinstance(output, io.TextIOBase):
            raise UsageError("The file to export to must be opened in binary mode.")
        chosen = export_format(format) or writer.syntax_named(format, EXPORT_FORMATS)
        selection = (tuple(map(str, iris)), collection, include_private)
        unfit = []
        # The backend stays open until the stream has been read.
        with self._backend() as backend:
            if isinstance(chosen, writer.Syntax):
                triples = backend.run(ExportTriples(*selection), self._progress)
                output.writelines(writer.write_stream(triples, chosen))
                return []
            for piece in backend.run(ExportDocument(chosen, *selection), self._progress):
                if isinstance(piece, Problem):
                    unfit.append(piece)
                else:
                    output.write(piece.encode())
        return unfit

    def to_rdflib(
        self, *iris: str, collection: str | None = None, include_private: bool = False
    ) -> "rdflib.Graph":
        """Like `export`, as a graph."""
        from triplecat.formats.rdf.rdflib_graphs import to_rdflib

        text = self.export(
            *iris, collection=collection, format="nt", include_private=include_private
        )
        return to_rdflib(map(triple_of, split_lines(text)))

    def delete(self, *iris: str) -> int:
        """Deletes all or none, and says how many. Raises `RefusedError` if records need one."""
        return self._run(Delete(tuple(map(str, iris))))

    def delete_and_report(self, *iris: str) -> Report:
        """Like `delete`, but gives a report, whose `change` can be undone."""
        return self._run(DeleteAndReport(tuple(map(str, iris))))

    def add_profile(self, *sources: Source, name: str) -> Report:
        """Adds or renews a profile. Raises `RefusedError` if public records would break it."""
        with inputs_of(sources) as inputs:
            return self._run(AddProfile(inputs, name), create=True)

    def profiles(self) -> list[ProfileSummary]:
        """Lists the shipped and the added profiles."""
        return self._run(ListProfiles(), allow_temporary=True)

    def profile(self, name: str) -> ProfileSummary:
        """Gives a profile's fields and rules."""
        return self._run(GetProfile(name), allow_temporary=True)

    def template(self, profile: str) -> str:
        """Gives a commented Turtle record to start from."""
        return self._run(GetTemplate(profile), allow_temporary=True)

    def vocabularies(self) -> list[VocabularySummary]:
        """Lists the shipped vocabularies."""
        return vocabularies.summaries()

    def add_vocabularies(self, *names: str) -> Report:
        """Stores shipped vocabularies, so that SPARQL and the dump have them too."""
        return self.load(*map(vocabularies.vocabulary_file, names))

    def check(self, *, engine: str | None = None) -> Report:
        """Validates all that is stored again, and compares journal, graph and search index."""
        return self._run(Check(choice(ShaclEngine, engine)))

    def log(self, iri: str) -> list[LogEntry]:
        """Lists what was done to a description, by whom and when, oldest first."""
        return self._run(GetLog(str(iri)))

    def changes(self, *, limit: int = 20, before: int | None = None) -> list[ChangeSummary]:
        """Lists changes, the latest first, of those whose id is below `before`."""
        return self._run(ListChanges(limit, before))

    def undo(self, change: int, *, publish: bool = False, dry_run: bool = False) -> Report:
        """Reverses a change as a new one. What has been edited since is named and left alone."""
        return self._run(Undo(change, publish, dry_run))

    def serve(self, *, host: str = "127.0.0.1", port: int = 8000) -> None:
        """Serves the folder, in a process of its own, until it is interrupted."""
        self._folder.settings()
        self.close()
        command = [sys.executable, "-m", "triplecat", "-C", str(self._folder.path), "serve"]
        with subprocess.Popen([*command, "--host", host, "--port", str(port)]) as server:
            try:
                if status := server.wait():
                    raise CatalogueError(f"The server ended with status {status}.")
            finally:
                server.terminate()
                server.wait()

    def _load_samples(self) -> None:
        samples = bundled.SAMPLES / "samples"
        base = self._folder.settings().base
        self.load(
            bundled.VOCABULARIES / "starters", samples / "subjects.ttl", samples / "collections.ttl"
        )
        self.load(samples / "private.ttl", access="private", status="review-in-progress")
        # The lighthouse's story comes last, which puts it on the home page.
        files = (samples / "records").iterdir()
        for file in sorted(files, key=lambda file: (file.stem == "lighthouse", file.stem)):
            self.load(file, collection=f"{base}collection/{file.stem}")
