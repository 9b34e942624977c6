"""The vocabularies in `vocabularies/`, which every catalogue knows without storing them."""

import re
from functools import cache
from pathlib import Path

from triplecat import bundled
from triplecat.formats.rdf.turtle import statements_of
from triplecat.model.errors import NotFoundError
from triplecat.model.labels import label_in
from triplecat.model.namespaces import OWL, RDF, SKOS, TC
from triplecat.model.profile_summary import VocabularySummary
from triplecat.model.statements import Statements
from triplecat.model.terms import is_blank, plain
from triplecat.profiles.ontology import schemes_of


def _files() -> dict[str, Path]:
    return {file.stem: file for file in sorted(bundled.VOCABULARIES.rglob("*.ttl"))}


def vocabulary_file(name: str) -> Path:
    if name not in (files := _files()):
        raise NotFoundError(f"No vocabulary is named '{name}'. Known: {', '.join(sorted(files))}.")
    return files[name]


@cache
def vocabulary(name: str) -> Statements:
    return statements_of(vocabulary_file(name).read_text("utf-8"))


def summaries() -> list[VocabularySummary]:
    found = []
    for name in _files():
        graph = vocabulary(name)
        scheme = next(s for s, kind in graph.pairs(RDF.type) if kind == SKOS.ConceptScheme)
        title = plain(label_in(graph, scheme) or scheme)
        size = len(graph.pairs(SKOS.inScheme))
        is_starter = bool(graph.value(scheme, TC.isStarter))
        found.append(VocabularySummary(name, title, plain(scheme), size, is_starter))
    return found


@cache
def starters() -> Statements:
    """Gives the shipped subject schemes, which validation reads as if they were stored."""
    names = (name for name, file in _files().items() if file.parent != bundled.VOCABULARIES)
    return Statements.of_lines(line for name in names for line in vocabulary(name).lines)


@cache
def shipped() -> Statements:
    """Gives the triples of all the shipped vocabularies together."""
    return Statements.of_lines(line for name in _files() for line in vocabulary(name).lines)


def concept_of(predicate: str, value: str) -> str | None:
    """Finds the concept for a controlled value, given as its code, IRI or English name."""
    if is_blank(value):
        return None
    spelling = _key(plain(value))
    for scheme in schemes_of(predicate):
        codes = _codes()[scheme]
        # A language tag such as pt-BR is its language.
        primary = (
            re.fullmatch(r"([a-z]{2,3})-[a-z0-9-]+", spelling)
            if predicate.endswith("language>")
            else None
        )
        if found := codes.get(spelling) or (primary and codes.get(primary[1])):
            return found
    return None


def meaning_of(predicate: str, value: str) -> str:
    """Gives a key that is equal for values that differ only in how they are written."""
    return concept_of(predicate, value) or _key(plain(value))


def short_code(concept: str) -> str:
    """Gives the shortest notation of a shipped concept."""
    return min(map(plain, shipped().objects(concept, SKOS.notation)), key=len)


def _key(text: str) -> str:
    return re.sub(r"^https?://|/$", "", text.strip().lower()).replace(" ", "-")


@cache
def _codes() -> dict[str, dict[str, str]]:
    graph = shipped()
    codes: dict[str, dict[str, str]] = {}
    for concept, scheme in graph.pairs(SKOS.inScheme):
        names = [
            concept,
            *graph.objects(concept, SKOS.notation),
            *graph.objects(concept, SKOS.exactMatch),
            label_in(graph, concept) or concept,
        ]
        known = codes.setdefault(scheme, {})
        # A name never displaces a code.
        known.setdefault(_key(plain(names.pop())), concept)
        known.update(dict.fromkeys((_key(plain(name)) for name in names), concept))
    return codes


@cache
def members_of(scheme: str) -> list[str]:
    """Lists the current values of a shipped value list. A subject scheme is open, so has none."""
    if starters().matching(scheme):
        return []
    members = (concept for concept, found in shipped().pairs(SKOS.inScheme) if found == scheme)
    return [concept for concept in members if not shipped().value(concept, OWL.deprecated)]


def is_listed(term: str) -> bool:
    """Whether it is in a shipped value list."""
    return bool(shipped().value(term, SKOS.notation)) and not starters().matching(term)


def list_labels() -> Statements:
    """Gives the preferred labels in the shipped value lists, under `tc:listLabel`."""
    labels = shipped().pairs(SKOS.prefLabel)
    return Statements.of((term, TC.listLabel, label) for term, label in labels if is_listed(term))
