"""Makes a thesaurus of what a mapping has read: concepts with IRIs, in a scheme."""

from collections.abc import Iterator
from pathlib import PurePath
from urllib.parse import quote

from triplecat.formats.document import Document
from triplecat.formats.mapping.rules import Scheme
from triplecat.formats.names import words_of
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.model.namespaces import DCTERMS, RDF, SKOS, TC
from triplecat.model.terms import plain

_SHARED_KEY = "Rows with one id and different preferred labels were made one concept"


def as_concepts(
    records: list[SourceRecord], scheme: Scheme, document: Document
) -> Iterator[SourceRecord]:
    """The scheme, and then its concepts. A link names a concept by its key, label or IRI."""
    title = _title(scheme, document)
    name = quote("-".join(words_of(title)) or "thesaurus")
    iri = scheme.iri or f"scheme/{name}"
    stem = f"{iri.rstrip('/#')}/" if scheme.iri else f"concept/{name}/"
    by_iri: dict[str, SourceRecord] = {}
    for record in records:
        if known_as := record.iri or record.key or next(_labels(record), ""):
            record.iri = record.iri or stem + _segment(known_as)
            if (first := by_iri.setdefault(record.iri, record)) is not record:
                if _differ_in_label(first, record):
                    document.tally(_SHARED_KEY, record.line)
                first.values += record.values
                first.key_links += record.key_links
                first.marks += record.marks
        else:
            document.damaged("It has neither a key nor a preferred label", record.line)
    concepts = list(by_iri.values())
    iris = {label: each.iri for each in reversed(concepts) for label in _labels(each)}
    iris |= {each.key: each.iri for each in concepts}
    for concept in concepts:
        concept.is_record = False
    if scheme.adds:
        yield from (concept for concept in concepts if concept.values)
        return
    concepts = _without_synonyms(by_iri, iris)
    if any(_is_concept(each) and not each.has(SKOS.inScheme) for each in concepts):
        line = concepts[0].line
        values = [_link(RDF.type, plain(SKOS.ConceptScheme), line)]
        values += [SourceValue(p, title, line) for p in (SKOS.prefLabel, DCTERMS.title)]
        yield SourceRecord(line, values, iri=iri, is_record=False)
    links = (link for concept in concepts for link in concept.key_links)
    narrower = {iris.get(link.text) for link in links if link.predicate == SKOS.narrower}
    for concept in concepts:
        for link in concept.key_links:
            target = iris.get(link.text) or (link.text if "://" in link.text else None)
            if not target:
                document.tally("A link names a concept that is not in this file", link.line)
                target = stem + _segment(link.text)
            if target != concept.iri:
                concept.values.append(_link(link.predicate, target, link.line))
        concept.key_links = []
        if _is_concept(concept):
            concept.values.append(_link(RDF.type, plain(SKOS.Concept), concept.line))
            if not (
                concept.has(SKOS.inScheme) or concept.has(SKOS.broader) or concept.iri in narrower
            ):
                concept.values.append(_link(SKOS.topConceptOf, iri, concept.line))
            if not concept.has(SKOS.inScheme):
                concept.values.append(_link(SKOS.inScheme, iri, concept.line))
        _settle_labels(concept)
        yield concept


def _title(scheme: Scheme, document: Document) -> str:
    """The scheme's title. One that comes in several files is named by what they share."""
    path = PurePath(document.name)
    stem = path.name.partition(".")[0].strip("<>")
    if not scheme.file_words:
        return scheme.title or stem
    if document.file.incidental:
        stem = path.parent.name.removesuffix(".zip")
    words = [word for word in words_of(stem) if word not in scheme.file_words]
    return " ".join(words).capitalize() or scheme.title


def _is_concept(record: SourceRecord) -> bool:
    """False for a row that says that it is a scheme or a collection."""
    kinds = (value.text for value in record.values if value.predicate == RDF.type)
    return not any(kind.endswith(("ConceptScheme", "Collection")) for kind in kinds)


def _without_synonyms(
    concepts: dict[str, SourceRecord], iris: dict[str, str | None]
) -> list[SourceRecord]:
    """Gives the labels of each row that says which concept to use to that concept."""
    preferred = {}
    for iri, concept in concepts.items():
        for link in [link for link in concept.key_links if link.predicate == TC.use]:
            concept.key_links.remove(link)
            if (target := iris.get(link.text)) and target != iri:
                preferred[iri] = target
    # A row whose preferred concept is itself a synonym stays, so that no label is lost.
    synonyms = {iri: target for iri, target in preferred.items() if target not in preferred}
    for iri, target in synonyms.items():
        labels = (v for v in concepts[iri].values if v.predicate in (SKOS.prefLabel, SKOS.altLabel))
        concepts[target].values += [label._replace(predicate=SKOS.altLabel) for label in labels]
    iris |= {name: synonyms[iri] for name, iri in iris.items() if iri in synonyms}
    return [concept for iri, concept in concepts.items() if iri not in synonyms]


def _settle_labels(concept: SourceRecord) -> None:
    """Keeps SKOS's rules: one preferred label in a language, which is no alternative one too."""
    preferred: dict[str | None, str] = {}
    for value in concept.values:
        if value.predicate == SKOS.prefLabel:
            preferred.setdefault(value.language, value.text)
    for at, value in enumerate(concept.values):
        if value.predicate in (SKOS.prefLabel, SKOS.altLabel):
            is_preferred = preferred.get(value.language) == value.text
            concept.values[at] = value._replace(
                predicate=SKOS.prefLabel if is_preferred else SKOS.altLabel
            )


def _differ_in_label(first: SourceRecord, second: SourceRecord) -> bool:
    """Whether two rows give one language different preferred labels."""
    one, two = (
        {v.language: v.text for v in each.values if v.predicate == SKOS.prefLabel}
        for each in (first, second)
    )
    return any(one[language] != two[language] for language in one.keys() & two.keys())


def _labels(record: SourceRecord) -> Iterator[str]:
    return (value.text for value in record.values if value.predicate == SKOS.prefLabel)


def _segment(key: str) -> str:
    return quote(key, safe="")


def _link(predicate: str, iri: str, line: int) -> SourceValue:
    return SourceValue(predicate, iri, line, is_link=True)
