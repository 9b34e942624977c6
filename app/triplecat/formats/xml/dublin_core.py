"""Reads records whose children are Dublin Core elements: oai_dc, qualified DC and ESE."""

from collections.abc import Iterator
from functools import lru_cache

from triplecat.formats.document import Document
from triplecat.formats.privacy.marks import marks_in, rule_for
from triplecat.formats.source_record import Fidelity, SourceRecord, SourceValue
from triplecat.formats.tabular.column_headings import ELEMENTS, EUROPEANA, REFINEMENTS
from triplecat.formats.xml.stream import (
    XML_LANG,
    Element,
    children,
    line_of,
    local_name,
    prefixed_name,
    text_in,
)
from triplecat.model.namespaces import DC, DCTERMS, EDM, ESE, PREFIXES, RDF
from triplecat.model.terms import is_absolute_iri, node

RESOURCE = f"{{{RDF.iri}}}resource"

# Attributes that say how to read a value, and are none themselves.
_QUALIFIERS = ("lang", "language", "type", "scheme", "role", "nil")
_DC = {name: DC[name] for name in ELEMENTS}
_TERMS = {name.lower(): DCTERMS[name] for name in (*ELEMENTS, *REFINEMENTS)}
_EUROPEANA = {name.lower(): term for name, term in EUROPEANA.items()}


@lru_cache(4096)
def predicate_of(tag: str) -> str | None:
    """The property that an element's tag stands for.

    Namespaces come in old and misspelt forms, and refinements in the elements' namespace.
    """
    space, _, name = tag.lstrip("{").rpartition("}")
    if "purl.org/dc/" in space:
        key = name.lower()
        return _TERMS.get(key) if "terms" in space else _DC.get(key) or _TERMS.get(key)
    if "europeana.eu" in space and name.lower() in _EUROPEANA:
        return _EUROPEANA[name.lower()]
    is_known = space in PREFIXES.values() and is_absolute_iri(space + name)
    return node(space + name) if is_known else None


def holds_dublin_core(element: Element) -> bool:
    terms = (predicate_of(str(child.tag)) for child in children(element))
    return any(term and (term in DC or term in DCTERMS) for term in terms)


def is_ese(element: Element) -> bool:
    tags = (str(each.tag) for each in (element, *children(element)))
    return any("europeana.eu" in tag for tag in tags) and holds_dublin_core(element)


def read(element: Element, document: Document) -> Iterator[SourceRecord]:
    yield _record(element, document)


def read_ese(element: Element, document: Document) -> Iterator[SourceRecord]:
    """Reads an ESE record, whose key is its `europeana:uri`."""
    record = _record(element, document)
    record.key = next((value.text for value in record.values if value.predicate == ESE.uri), "")
    record.usual_class, record.fidelity = EDM.ProvidedCHO, Fidelity.FAITHFUL
    yield record


def _record(element: Element, document: Document) -> SourceRecord:
    marks = [mark for _, mark in marks_in(element)]
    return SourceRecord(line_of(element), list(values_in(element, document)), marks=marks)


def values_in(element: Element, document: Document) -> Iterator[SourceValue]:
    language = element.get(XML_LANG)
    for child in children(element):
        rule = rule_for(local_name(child))
        if not (rule and rule.is_switch):
            yield from values_of(child, predicate_of(str(child.tag)), language, document)


def values_of(
    element: Element, predicate: str | None, language: str | None, document: Document
) -> Iterator[SourceValue]:
    """The values in one element, which inherits `language`. What is no value is counted."""
    text, language = text_in(element), _language(element, language)
    if predicate and text and not len(element):
        yield SourceValue(predicate, text, line_of(element), language)
    elif predicate and text:
        for part, words in _parts(element):
            yield SourceValue(predicate, words, line_of(part), _language(part, language))
    elif predicate and (link := element.get(RESOURCE, "").strip()):
        yield SourceValue(predicate, link, line_of(element), is_link=True)
    elif text or any(v and not str(k).endswith(_QUALIFIERS) for k, v in element.items()):
        document.leave_out(prefixed_name(element))


def _parts(element: Element) -> list[tuple[Element, str]]:
    """Splits an element into values: like children are a list, and unlike ones make one value."""
    if any(str(text).strip() for text in element.xpath("text()")):  # type: ignore[union-attr]
        return [(element, text_in(element))]
    inner = [child for child in children(element) if text_in(child)]
    if len({child.tag for child in inner}) == 1:
        return [part for child in inner for part in _parts(child)]
    return [(element, " ".join(filter(None, (str(text).strip() for text in element.itertext()))))]


def _language(element: Element, inherited: str | None) -> str | None:
    own = element.get(XML_LANG)
    if own is None and element.keys():
        own = element.get("lang") or element.get("language")
    return inherited if own is None else own
