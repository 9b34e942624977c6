"""Makes a thesaurus of what a mapping has read: concepts with IRIs, in a scheme."""

from collections.abc import Iterator
from pathlib import PurePath
from urllib.parse import quote

from triplecat.formats.document import Document
from triplecat.formats.mapping.rules import Scheme
from triplecat.formats.names import words_of
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.model.namespaces import DCTERMS, RDF, SKOS
from triplecat.model.terms import plain


def as_concepts(
    records: list[SourceRecord], scheme: Scheme, document: Document
) -> Iterator[SourceRecord]:
    """The scheme, and then its concepts. A link names a concept by its key, label or IRI."""
    title = scheme.title or PurePath(document.name).name.partition(".")[0].strip("<>")
    name = quote("-".join(words_of(title)) or "thesaurus")
    iri = scheme.iri or f"scheme/{name}"
    stem = f"{iri.rstrip('/#')}/" if scheme.iri else f"concept/{name}/"
    concepts = []
    for record in records:
        if known_as := record.iri or record.key or next(_labels(record), ""):
            record.iri = record.iri or stem + _segment(known_as)
            concepts.append(record)
        else:
            document.damaged("It has neither a key nor a preferred label", record.line)
    iris = {label: each.iri for each in reversed(concepts) for label in _labels(each)}
    iris |= {each.key: each.iri for each in concepts}
    if concepts:
        line = concepts[0].line
        values = [_link(RDF.type, plain(SKOS.ConceptScheme), line)]
        values += [SourceValue(p, title, line) for p in (SKOS.prefLabel, DCTERMS.title)]
        yield SourceRecord(line, values, iri=iri, is_record=False)
    for concept in concepts:
        for link in concept.key_links:
            target = iris.get(link.text) or (link.text if "://" in link.text else None)
            if not target:
                document.tally("A link names a concept that is not in this file", link.line)
                target = stem + _segment(link.text)
            if target != concept.iri:
                concept.values.append(_link(link.predicate, target, link.line))
        concept.key_links = []
        concept.is_record = False
        concept.values.append(_link(RDF.type, plain(SKOS.Concept), concept.line))
        concept.values.append(_link(SKOS.inScheme, iri, concept.line))
        if not concept.has(SKOS.broader):
            concept.values.append(_link(SKOS.topConceptOf, iri, concept.line))
        yield concept


def _labels(record: SourceRecord) -> Iterator[str]:
    return (value.text for value in record.values if value.predicate == SKOS.prefLabel)


def _segment(key: str) -> str:
    return quote(key, safe="")


def _link(predicate: str, iri: str, line: int) -> SourceValue:
    return SourceValue(predicate, iri, line, is_link=True)
