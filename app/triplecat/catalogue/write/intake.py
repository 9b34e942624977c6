"""Looks at a load's passages on their way to staging."""

from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import urlsplit

from triplecat.formats.document import SubjectBlock
from triplecat.formats.registry import ReadFile
from triplecat.model.description import CATALOGUE_PROPERTIES
from triplecat.model.namespaces import RDFS
from triplecat.model.problem import Problem
from triplecat.model.statements import Statements, split_lines, triple_of
from triplecat.model.terms import is_iri, plain
from triplecat.profiles.spelling import misspellings

# The first segments of the paths that the server answers itself.
RESERVED_PATHS = (
    *(".well-known", "api", "changes", "channels", "curate", "data", "doc", "health", "oai"),
    *("media", "metrics", "ontology", "profiles", "resource", "robots.txt", "search"),
    *("sitemap.xml", "sparql", "static", "vocabularies"),
)


class Intake:
    def __init__(self, base: str, part_properties: set[str]) -> None:
        self.base, self._part_properties = base, part_properties
        self.parts: set[str] = set()
        self.notes: list[Problem] = []
        self.subclass_links: list[tuple[str, str]] = []
        self._reserved: set[str] = set()

    def screened(self, file: ReadFile) -> Iterator[SubjectBlock]:
        own_prefix, has_catalogue_triples = f"<{self.base}", False
        for passage in file.passages():
            if RDFS.subClassOf in passage.predicates:
                self.subclass_links += Statements(passage.text).pairs(RDFS.subClassOf)
            for predicate in self._part_properties & passage.predicates:
                self.parts.update(
                    v for _, v in Statements(passage.text).pairs(predicate) if is_iri(v)
                )
            if passage.subject.startswith(own_prefix):
                self._check_path(passage, file.document.name)
            if advice := misspellings(passage.predicates):
                self._note_misspellings(passage, advice, file.document.name)
            if not passage.predicates.isdisjoint(CATALOGUE_PROPERTIES):
                passage, has_catalogue_triples = _without_catalogue_triples(passage), True
            if passage.text:
                yield passage
        if has_catalogue_triples:
            file.document.note(
                "Its tc:profile, tc:collection and tc:modified were left out: "
                "the catalogue sets those itself."
            )

    def _note_misspellings(self, passage: SubjectBlock, advice: dict[str, str], file: str) -> None:
        record = plain(passage.subject) if is_iri(passage.subject) else None
        for (_, predicate, _), line in zip(Statements(passage.text), passage.lines, strict=True):
            if message := advice.get(predicate):
                problem = Problem(record=record, property=plain(predicate), message=message)
                self.notes.append(replace(problem, file=file, line=line or None))

    def _check_path(self, passage: SubjectBlock, file: str) -> None:
        iri = plain(passage.subject)
        segment = urlsplit("/" + iri.removeprefix(self.base).lstrip("/")).path.split("/")[1]
        if segment in RESERVED_PATHS and iri not in self._reserved:
            self._reserved.add(iri)
            message = (
                f"Its IRI is under /{segment}, a path that the catalogue keeps for itself. "
                "It can be fetched through /resource?uri=, but may not dereference."
            )
            line = passage.start or None
            self.notes.append(Problem(record=iri, message=message, file=file, line=line))


def _without_catalogue_triples(passage: SubjectBlock) -> SubjectBlock:
    entries = zip(split_lines(passage.text), passage.lines, strict=True)
    kept = [entry for entry in entries if triple_of(entry[0])[1] not in CATALOGUE_PROPERTIES]
    text = "".join(f"{line}\n" for line, _ in kept)
    return passage._replace(text=text, lines=[number for _, number in kept])
