"""Looks at a load's blocks on their way to staging."""

from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import urlsplit

from triplecat.catalogue.ingest.omnipaper_terms import respelled
from triplecat.catalogue.write.classifier import part_properties
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.formats.document import Document, SubjectBlock
from triplecat.formats.registry import ReadFile
from triplecat.model.description import CATALOGUE_PROPERTIES
from triplecat.model.errors import InputError
from triplecat.model.limits import oversized
from triplecat.model.namespaces import RDF, RDFS
from triplecat.model.problem import Problem
from triplecat.model.statements import Statements
from triplecat.model.terms import is_iri, plain
from triplecat.profiles.registry import ProfileRegistry
from triplecat.profiles.spelling import misspellings

# The first segments of the paths that the server answers itself.
RESERVED_PATHS = (
    *(".well-known", "api", "changes", "channels", "curate", "data", "doc", "health", "oai"),
    *("media", "metrics", "ontology", "profiles", "resource", "robots.txt", "search"),
    *("sitemap.xml", "sparql", "static", "vocabularies"),
)
# Some parsers let these through as datatypes, and the graph's parser then refuses them.
_TAGLESS_ENDINGS = (f'"^^{RDF.langString} .\n', f'"^^{RDF.dirLangString} .\n')


class Intake:
    """Notes what a load's blocks say of each other, and warns of likely mistakes in them."""

    def __init__(
        self,
        base: str,
        library: ProfileRegistry,
        hints: SourceHints,
        notes: list[Problem],
        *,
        is_private: bool,
    ) -> None:
        self._base = base
        self._part_properties = part_properties(library)
        self._hints = hints
        self._notes = notes
        self._is_private = is_private
        self._reserved: set[str] = set()

    def screen(self, file: ReadFile) -> Iterator[SubjectBlock]:
        """The file's blocks, without the triples that only the catalogue may set."""
        own_prefix, has_catalogue_triples = f"<{self._base}", False
        links = {RDFS.subClassOf, *self._part_properties}
        for block in respelled(file.blocks(), file.document):
            _require_readable(block, file.document)
            if not links.isdisjoint(block.predicates):
                self._hints.add_links(
                    Statements(block.text), self._part_properties, is_private=self._is_private
                )
            if block.subject.startswith(own_prefix):
                self._check_path(block, file.document.name)
            if advice := misspellings(block.predicates):
                self._note_misspellings(block, advice, file.document.name)
            if not block.predicates.isdisjoint(CATALOGUE_PROPERTIES):
                block, has_catalogue_triples = block.without(CATALOGUE_PROPERTIES), True
            if block.text:
                yield block
        if has_catalogue_triples:
            file.document.note(
                "Its tc:profile, tc:collection and tc:modified were left out, with any "
                "tc:startYear, tc:endYear, tc:latitude and tc:longitude: "
                "the catalogue sets those itself."
            )

    def _note_misspellings(self, block: SubjectBlock, advice: dict[str, str], file: str) -> None:
        record = plain(block.subject) if is_iri(block.subject) else None
        for (_, predicate, _), line in zip(Statements(block.text), block.lines, strict=True):
            if message := advice.get(predicate):
                problem = Problem(record=record, property=plain(predicate), message=message)
                self._notes.append(replace(problem, file=file, line=line or None))

    def _check_path(self, block: SubjectBlock, file: str) -> None:
        iri = plain(block.subject)
        path = iri.removeprefix(self._base).lstrip("/")
        if not path.startswith(RESERVED_PATHS):
            return
        segment = urlsplit(f"/{path}").path.split("/")[1]
        if segment in RESERVED_PATHS and iri not in self._reserved:
            self._reserved.add(iri)
            message = (
                f"Its IRI is under /{segment}, a path that the catalogue keeps for itself. "
                "It can be fetched through /resource?uri=, but may not dereference."
            )
            line = block.start or None
            self._notes.append(Problem(record=iri, message=message, file=file, line=line))


def _require_readable(block: SubjectBlock, document: Document) -> None:
    if fault := oversized(block.text):
        index, reason = fault
        raise InputError(reason, document.name, block.lines[index] or None)
    for ending in _TAGLESS_ENDINGS:
        if (at := block.text.find(ending)) >= 0:
            line = block.lines[block.text.count("\n", 0, at)]
            reason = "A value has the datatype rdf:langString. Give it a language tag instead."
            raise InputError(reason, document.name, line or None)
