"""Turns a load's subjects and keywords into the concepts of a scheme that have them as labels."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from triplecat.catalogue.write.changeset import Changeset
from triplecat.model.errors import NotFoundError
from triplecat.model.namespaces import DC, DCTERMS, NITF, SKOS, SKOSXL
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import Statements
from triplecat.model.terms import (
    Triple,
    is_absolute_iri,
    is_iri,
    is_literal,
    language_of,
    node,
    plain,
    primary_language,
)
from triplecat.profiles.vocabularies import shipped, summaries
from triplecat.storage.graph import Graph

_LABELS = ("prefLabel", "altLabel", "hiddenLabel")


def link_subjects(changeset: Changeset, graph: Graph, scheme: str) -> Iterator[Problem]:
    labels = _labels(_Known(changeset, graph), scheme)
    outcomes: dict[int, Counter[str]] = {0: Counter(), 1: Counter(), 2: Counter()}

    def linked(triple: Triple) -> Triple:
        subject, predicate, value = triple
        if predicate not in (DC.subject, DCTERMS.subject, NITF.keyList) or not is_literal(value):
            return triple
        found, language = labels.get(_key(value), set()), _language(value)
        concepts = {c for c, tag in found if tag == language} or {c for c, _ in found}
        outcomes[min(len(concepts), 2)][plain(value)] += 1
        return (subject, predicate, concepts.pop()) if len(concepts) == 1 else triple

    for record in filter(None, map(changeset.proposed, changeset.records())):
        statements = Statements.of(map(linked, record.statements))
        if statements != record.statements:
            changeset.amend(replace(record, statements=statements))
    yield Problem(message=f"Subjects linked: {outcomes[1].total():,}.", severity=Severity.INFO)
    for count, why in ((0, "no concept has the label"), (2, "several concepts have the label")):
        if texts := outcomes[count]:
            commonest = "; ".join(text for text, _ in texts.most_common(10))
            message = f"Subjects kept as text, as {why}: {texts.total():,}, such as {commonest}."
            yield Problem(message=message, severity=Severity.INFO)


class _Known:
    """What is stored in public, what is shipped, and the vocabulary of the load itself."""

    def __init__(self, changeset: Changeset, graph: Graph) -> None:
        incoming = (d.statements for d in changeset.vocabulary(unchanged_too=False) if d.is_public)
        self._given = Statements.of_lines(chain(shipped().lines, *(s.lines for s in incoming)))
        self._graph = graph

    def pairs(self, predicate: str) -> list[tuple[str, str]]:
        stored = self._graph.triples(None, predicate, None, private=False)
        return [(subject, value) for subject, _, value in stored] + self._given.pairs(predicate)

    def objects(self, subject: str, predicate: str) -> list[str]:
        stored = self._graph.triples(subject, predicate, None, private=False)
        return [value for _, _, value in stored] + self._given.objects(subject, predicate)


def _labels(known: _Known, name: str) -> dict[str, set[tuple[str, str]]]:
    members = defaultdict[str, set[str]](set)
    for concept, scheme in known.pairs(SKOS.inScheme) + known.pairs(SKOS.topConceptOf):
        members[scheme].add(concept)
    found = defaultdict[str, set[tuple[str, str]]](set)
    for concept in filter(is_iri, members[_scheme(known, name, list(members))]):
        for kind in _LABELS:
            nodes = known.objects(concept, SKOSXL[kind])
            forms = [form for label in nodes for form in known.objects(label, SKOSXL.literalForm)]
            for label in filter(is_literal, known.objects(concept, SKOS[kind]) + forms):
                found[_key(label)].add((concept, _language(label)))
    return found


def _scheme(known: _Known, name: str, schemes: list[str]) -> str:
    """By its IRI, its name as a shipped vocabulary, or its label."""
    iri = next((each.iri for each in summaries() if each.name == name), name)
    for scheme in schemes:
        if is_absolute_iri(iri) and plain(scheme).rstrip("/#") == iri.rstrip("/#"):
            return scheme
    for scheme in filter(is_iri, schemes):
        titles = (
            t for p in (SKOS.prefLabel, DCTERMS.title, DC.title) for t in known.objects(scheme, p)
        )
        if any(_key(title) == _key(node(name)) for title in titles):
            return scheme
    listed = ", ".join(sorted(plain(s) for s in schemes if not shipped().matching(s)))
    raise NotFoundError(
        f"No concept is in a scheme '{name}'. Give a name from 'triplecat vocabulary list', or "
        f"the IRI of a scheme that is loaded{f': {listed}' if listed else ''}."
    )


def _key(term: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", plain(term)).casefold().split())


def _language(term: str) -> str:
    return primary_language(language_of(term) or "")
