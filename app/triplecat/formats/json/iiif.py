"""Reads the manifests and collections of the IIIF Presentation API, versions 2 and 3."""

from collections.abc import Iterator
from itertools import chain

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.json import tree
from triplecat.formats.json.values import (
    HeadedText,
    add_by_headings,
    add_label,
    gave_nothing,
    members,
    scalar,
    scalars,
    texts,
)
from triplecat.formats.names import key_of, keys_of
from triplecat.formats.privacy.marks import MarkColumns
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.formats.tabular.column_headings import field_named
from triplecat.formats.xml.stream import Element, line_of
from triplecat.model.namespaces import DC, DCTERMS, EDM
from triplecat.model.problem import Severity

_TEXTS = {
    "label": DC.title,
    "summary": DC.description,
    "description": DC.description,
    "attribution": DC.rights,
    "rights": DC.rights,
    "license": DC.rights,
}
_LINKS = {
    "thumbnail": EDM.object,
    "homepage": EDM.isShownAt,
    "related": EDM.isShownAt,
    "partOf": DCTERMS.isPartOf,
    "within": DCTERMS.isPartOf,
    "rendering": DCTERMS.hasFormat,
    "seeAlso": DC.relation,
}
# Labels that libraries give their metadata, and that are no usual headings of columns.
_LABELS = {
    label: heading
    for heading, labels in {
        "date": "date-statement publication/creation date-of-origin dating datierung",
        "dcterms:issued": "erscheinungsjahr year-of-publication",
        "type": "type/technique",
        "identifier": "urn signatur cote",
        "dcterms:isPartOf": "collection sammlung",
        "edm:dataProvider": "holding-institution repository",
    }.items()
    for label in keys_of(labels)
}
# Where a property takes one value, the others go here.
_FURTHER = {EDM.object: EDM.hasView, EDM.isShownAt: DC.relation}
# What the first canvas shows, in version 2 and in version 3.
_PAINTED = "sequences[1]/canvases[1]/images[1]/resource | items[1]/items[1]/items[1]/body"


def recognises(probe: FileProbe) -> bool:
    if not (tree.recognises(probe.head) and "iiif.io/api/presentation" in probe.head):
        return False
    contexts = (text for top in tree.opening(probe.document) for text in scalars(top, "@context"))
    return any("iiif.io/api/presentation" in context for context in contexts)


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    is_empty = True
    for element in tree.top_level(document):
        if _kind(element) in ("Manifest", "Collection"):
            is_empty = False
            yield from _with_members(element, document, options)
        else:
            document.tally("What is no manifest or collection was left out", line_of(element))
    if is_empty:
        reason = "It is IIIF, but no manifest or collection. Load the manifest that it belongs to"
        gave_nothing(reason, document)


def _kind(element: Element) -> str:
    return scalar(element, "type", "@type").removeprefix("sc:")


def _address(element: Element) -> str:
    return (element.text or "").strip() or scalar(element, "id", "@id")


def _with_members(
    element: Element, document: Document, options: ReadOptions
) -> Iterator[SourceRecord]:
    """A record, and those of the members that a collection describes and does not just list."""
    record = _record(element, document, options)
    is_collection = _kind(element) == "Collection"
    listed = members(element, "items", "collections", "manifests", "members")
    described = []
    for member in filter(_address, listed if is_collection else ()):
        address = _address(member)
        record.values.append(SourceValue(DCTERMS.hasPart, address, line_of(member), is_link=True))
        if members(member, "metadata", "items", "sequences", "manifests", "collections"):
            described.append(member)
            continue
        labels = [each.text for label in members(member, "label") for each in texts(label)]
        add_label(record, address, labels[0] if labels else "")
        message = "A member is only listed, and was linked. Load its own file to make it a record"
        document.tally(message, line_of(member), Severity.INFO)
    marks = [*record.marks]
    yield record
    for member in described:
        for part in _with_members(member, document, options):
            part.marks += marks
            yield part


def _record(element: Element, document: Document, options: ReadOptions) -> SourceRecord:
    record = SourceRecord(line_of(element), iri=_address(element) or None)
    for term, predicate in _TEXTS.items():
        _add_texts(record, predicate, members(element, term))
    _add_texts(record, DC.rights, element.findall("requiredStatement/value"))
    # After its name, a provider's label may go on with its address.
    names = (each for label in element.findall("provider/label") for each in texts(label))
    if name := next(names, None):
        record.values.append(SourceValue(EDM.dataProvider, name.text, line_of(name.element)))
    _add_metadata(record, element, document, options)
    for term, predicate in _LINKS.items():
        _add_links(record, predicate, members(element, term))
    painted = element.xpath(_PAINTED)
    for body in painted[:1] if isinstance(painted, list) else ():
        assert isinstance(body, Element)
        # A choice of images has the usual one first.
        _add_links(record, EDM.isShownBy, (members(body, "default", "items") or [body])[:1])
    if not record.has(EDM.object):
        canvases = element.findall("sequences/canvases") or members(element, "items")
        _add_links(record, EDM.object, [e for c in canvases[:1] for e in members(c, "thumbnail")])
    has_date = record.has(DC.date, DCTERMS.created, DCTERMS.issued)
    if (day := scalar(element, "navDate")[:10]) and not has_date:
        # It must name a day, so the first of January stands for a year.
        record.values.append(SourceValue(DC.date, day.removesuffix("-01-01"), record.line))
    if _kind(element) == "Collection" and not record.has(DC.type):
        record.values.append(SourceValue(DC.type, "Collection", record.line))
    return record


def _add_texts(record: SourceRecord, predicate: str, values: list[Element]) -> None:
    for text, language, holder in (each for value in values for each in texts(value)):
        record.values.append(SourceValue(predicate, text, line_of(holder), language))


def _add_links(record: SourceRecord, predicate: str, values: list[Element]) -> None:
    for value in filter(_address, values):
        field = _FURTHER.get(predicate, predicate) if record.has(predicate) else predicate
        record.values.append(SourceValue(field, _address(value), line_of(value), is_link=True))


def _add_metadata(
    record: SourceRecord, element: Element, document: Document, options: ReadOptions
) -> None:
    """Reads each pair under its label, in the first language in which that is a known heading."""
    values = []
    for pair in members(element, "metadata"):
        labels = [each.text.rstrip(": ") for e in members(pair, "label") for each in texts(e)]
        known = (label for label in labels if field_named(label, options.own_names))
        usual = (_LABELS[key_of(label)] for label in labels if key_of(label) in _LABELS)
        heading = next(chain(known, usual, labels), "metadata")
        for stated in members(pair, "value"):
            values += [HeadedText(heading, each.text, each.language) for each in texts(stated)]
    cells = [value.text for value in values]
    columns = MarkColumns([value.heading for value in values], [cells])
    record.marks += columns.marks(record.line, cells)
    given = {(value.predicate, value.text) for value in record.values}
    kept = []
    for at, value in enumerate(values):
        field = field_named(value.heading, options.own_names)
        if at not in columns.switches and not (field and (field.predicate, value.text) in given):
            kept.append(value)
    add_by_headings(record, kept, options.own_names, document)
