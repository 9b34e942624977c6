"""Browsing by concept: a scheme's tree and its A to Z, and records like another."""

import json
from functools import lru_cache
from typing import NamedTuple

from tantivy import Query

from triplecat.discovery.analysis import words
from triplecat.discovery.facet_values import stated_values
from triplecat.discovery.index import Snapshot
from triplecat.discovery.query_builder import any_of
from triplecat.discovery.schemas import RECORDS, TERMS, facet_field
from triplecat.model.description import Description
from triplecat.model.facets import FACETS
from triplecat.model.terms import in_language, language_of, plain

_RELATED = 5


class ConceptEntry(NamedTuple):
    """A concept as a tree or an A to Z lists it, labelled in the visitor's language."""

    sort_key: str
    iri: str
    label: str
    language: str | None
    has_narrower: bool


@lru_cache(8)
def concepts_in(snapshot: Snapshot, scheme: str, languages: tuple[str, ...]) -> list[ConceptEntry]:
    """Lists the concepts of a scheme, sorted by label."""
    return _entries(snapshot, Query.term_query(TERMS, "scheme", scheme, "basic"), languages)


def top_concepts(snapshot: Snapshot, concepts: list[ConceptEntry]) -> list[ConceptEntry]:
    """Picks the concepts with nothing above them in the scheme, whatever it declares."""
    members = {entry.iri for entry in concepts}
    return [
        entry for entry in concepts if members.isdisjoint(snapshot.hierarchy.parents(entry.iri))
    ]


def narrower(snapshot: Snapshot, concept: str, languages: tuple[str, ...]) -> list[ConceptEntry]:
    """Lists the concepts directly below `concept`, sorted by label."""
    children = list(snapshot.hierarchy.children(concept))
    return _entries(snapshot, Query.term_set_query(TERMS, "iri", children), languages)


def ancestors(snapshot: Snapshot, concept: str) -> list[str]:
    """Gives one path from the top down to `concept`, which is not included."""
    path = [concept]
    while len(path) < 30 and (parents := snapshot.hierarchy.parents(path[-1]).difference(path)):
        path.append(min(parents))
    return list(reversed(path[1:]))


def related_records(snapshot: Snapshot, record: Description) -> list[str]:
    """Finds the records that share most of its subjects. A rare subject counts for more."""
    facet = FACETS["subject"]
    field = facet_field(facet)
    searcher = snapshot.records
    stated = stated_values(record, snapshot.layout)[facet.name]
    subjects = sorted(stated, key=lambda s: searcher.doc_freq(field, s))
    query = any_of(Query.term_query(RECORDS, field, subject, "basic") for subject in subjects[:8])
    hits = searcher.search(query, _RELATED + 1, count=False).hits
    iris = (searcher.doc(address)["iri"][0] for _, address in hits)
    return [iri for iri in iris if iri != record.iri][:_RELATED]


def _entries(snapshot: Snapshot, query: Query, languages: tuple[str, ...]) -> list[ConceptEntry]:
    searcher = snapshot.terms
    entries = {}
    for _, address in searcher.search(query, max(searcher.num_docs, 1), count=False).hits:
        document = searcher.doc(address)
        iri = document["iri"][0]
        labels = json.loads(bytes(document["labels"][0]))
        label = in_language(labels[: document["preferred"][0]] or labels, languages) or labels[0]
        has_narrower = bool(snapshot.hierarchy.children(iri))
        key = " ".join(words(plain(label)))
        entries[iri] = ConceptEntry(key, iri, plain(label), language_of(label), has_narrower)
    return sorted(entries.values(), key=lambda entry: entry[:2])
