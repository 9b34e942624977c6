"""Writes FAO's AGRIS Application Profile."""

import re
from base64 import b32encode
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, count

from triplecat.catalogue.simple_dc import as_text
from triplecat.exports.context import ExportContext, UnfitError, intake_dates, values_of
from triplecat.exports.writer import ExportJob, ExportWriter, Piece
from triplecat.formats.xml.markup import DECLARATION, element, escaped
from triplecat.model.blank_nodes import digest
from triplecat.model.description import Description
from triplecat.model.namespaces import DC, DCTERMS
from triplecat.model.terms import is_iri, language_of, plain
from triplecat.profiles.derived import year_of
from triplecat.profiles.ontology import element_of

_OPENING = (
    f'<ags:resources xmlns:ags="http://purl.org/agmes/1.1/" xmlns:dc="{DC.iri}"'
    f' xmlns:dcterms="{DCTERMS.iri}">\n'
)
_CLOSING = "</ags:resources>\n"

_NUMBER = re.compile(r"[A-Z][A-Z0-9]\d{4}[A-Z0-9]{6}")
_REQUIRED = (DC.title, DC.date, DC.subject, DC.language)
# In the DTD's order: the elements, outermost first, that hold a property's text.
_PLACES = {
    DC.title: ("dc:title",),
    DCTERMS.alternative: ("dc:title", "dcterms:alternative"),
    DC.creator: ("dc:creator",),
    DC.contributor: ("dc:creator",),
    DC.publisher: ("dc:publisher", "ags:publisherName"),
    DC.date: ("dc:date", "dcterms:dateIssued"),
    DC.subject: ("dc:subject",),
    DC.description: ("dc:description", "ags:descriptionNotes"),
    DCTERMS.abstract: ("dc:description", "dcterms:abstract"),
    DC.identifier: ("dc:identifier",),
    DC.type: ("dc:type",),
    DC.format: ("dc:format", "dcterms:medium"),
    DCTERMS.extent: ("dc:format", "dcterms:extent"),
    DC.language: ("dc:language",),
    DC.relation: ("dc:relation",),
    DC.source: ("dc:source",),
    DC.coverage: ("dc:coverage",),
    DCTERMS.spatial: ("dc:coverage", "dcterms:spatial"),
    DCTERMS.temporal: ("dc:coverage", "dcterms:temporal"),
    DC.rights: ("dc:rights",),
    DCTERMS.bibliographicCitation: ("ags:citation", "ags:citationTitle"),
}
_WORDED = {"dc:title", "dcterms:alternative", "dc:subject", "dcterms:abstract"}
_DESCRIPTOR = (
    '<dc:subject><ags:subjectThesaurus scheme="ags:AGROVOC">{}</ags:subjectThesaurus></dc:subject>'
)
_AGROVOC = "<http://aims.fao.org/aos/agrovoc/"


def _made_numbers(record: Description) -> Iterator[str]:
    """Endless candidates for the accession number (ARN) of a record that has none."""
    year = year_of(record.term, record.statements) or ""
    year = year if re.fullmatch("[0-9]{4}", year) else "0000"
    for attempt in count():
        serial = b32encode(bytes.fromhex(digest(record.iri, str(attempt))))
        yield f"XX{year}{serial[:6].decode()}"


def write_record(record: Description, context: ExportContext) -> str:
    """An `ags:resource`. Raises `UnfitError` if a required element is missing."""
    fields = defaultdict[str, dict[str, None]](dict)
    left_out = intake_dates(record)
    for predicate, value in values_of(record):
        if predicate not in left_out and (narrowed := element_of(predicate)):
            is_descriptor = narrowed == DC.subject and value.startswith(_AGROVOC)
            text = (
                value
                if is_descriptor
                else as_text(narrowed, value, record.statements, context.label)
            )
            fields[predicate if predicate in _PLACES else narrowed][text or value] = None
    if missing := [_PLACES[field][0] for field in _REQUIRED if not fields[field]]:
        raise UnfitError(f"it has no {', '.join(missing)}")
    own = next((v for v in fields[DC.identifier] if _NUMBER.fullmatch(plain(v))), None)
    # An ARN is an XML id, which a document may have only once.
    numbers = chain([plain(own)] if own else [], _made_numbers(record))
    number = next(each for each in numbers if each not in context.written)
    context.written.add(number)
    lines = [f'<ags:resource ags:ARN="{number}">']
    for field, (*outer, inner) in _PLACES.items():
        for value in (value for value in fields[field] if plain(value) != number):
            text = element(inner, plain(value), language_of(value) if inner in _WORDED else None)
            if is_iri(value):
                text = _DESCRIPTOR.format(escaped(plain(value)))
            lines.append(f"<{outer[0]}>{text}</{outer[0]}>" if outer else text)
    return "\n  ".join(lines) + "\n</ags:resource>\n"


def _document(job: ExportJob) -> Iterator[Piece]:
    return job.between(DECLARATION + _OPENING, write_record, _CLOSING)


WRITER = ExportWriter(_document, write_record)
