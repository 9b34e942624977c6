"""Reads AGRIS AP, in which a refinement stands inside the element that it refines."""

import re
from collections.abc import Iterator

from triplecat.formats.document import Document
from triplecat.formats.privacy.marks import marks_in
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.formats.xml.dublin_core import predicate_of
from triplecat.formats.xml.stream import (
    XML_LANG,
    Element,
    children,
    line_of,
    local_name,
    namespace,
    text_in,
)
from triplecat.model.namespaces import DC, DCTERMS

_REFINEMENTS = {"dateIssued": DCTERMS.issued, "titleSupplement": DCTERMS.alternative}
# Their parts make sense only together.
_JOINED = {"citation": DCTERMS.bibliographicCitation, "availability": DC.source}


def recognises(element: Element) -> bool:
    return local_name(element) == "resource" and "agmes" in namespace(element)


def read(element: Element, document: Document) -> Iterator[SourceRecord]:
    """Reads an `ags:resource`, whose key is its accession number (ARN)."""
    number = next((str(v).strip() for k, v in element.items() if str(k).endswith("ARN")), "")
    record = SourceRecord(line_of(element), key=number)
    record.marks = [mark for _, mark in marks_in(element)]
    if number:
        record.values.append(SourceValue(DC.identifier, number, record.line))
    for child in children(element):
        name, predicate = local_name(child), predicate_of(str(child.tag))
        if name in _JOINED or predicate == DC.publisher:
            text = ", ".join(filter(None, [(child.text or "").strip(), *map(text_in, child)]))
            record.values += [SourceValue(_JOINED.get(name, DC.publisher), text, line_of(child))]
        elif predicate:
            record.values += _values(child, predicate)
        elif text_in(child):
            document.leave_out(name)
    record.values = [value for value in record.values if value.text]
    yield record


def _values(element: Element, predicate: str) -> Iterator[SourceValue]:
    language = element.get(XML_LANG)
    yield SourceValue(predicate, (element.text or "").strip(), line_of(element), language)
    for part in children(element):
        refined = _REFINEMENTS.get(local_name(part)) or predicate_of(str(part.tag)) or predicate
        text = text_in(part)
        if refined == DCTERMS.issued:
            # The month was left empty: "2015-" is no open range here.
            text = re.sub(r"^(\d{4}(?:-\d\d)?)-+$", r"\1", text)
        yield SourceValue(refined, text, line_of(part), part.get(XML_LANG, language))
