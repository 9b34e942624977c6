"""Reads records whose children are Dublin Core elements: oai_dc, qualified DC and ESE."""

from collections.abc import Iterator
from functools import lru_cache

from triplecat.formats.document import Document
from triplecat.formats.records.names import ELEMENTS, EUROPEANA, REFINEMENTS
from triplecat.formats.records.source import Fidelity, SourceRecord, Value
from triplecat.formats.records.xml_stream import XML_LANG, Element, children, line_of, text_in
from triplecat.model.namespaces import DC, DCTERMS, EDM, ESE, PREFIXES, RDF
from triplecat.model.terms import is_absolute_iri, node

RESOURCE = f"{{{RDF.iri}}}resource"

_DC = {name: DC[name] for name in ELEMENTS}
_TERMS = {name.lower(): DCTERMS[name] for name in (*ELEMENTS, *REFINEMENTS)}
_EUROPEANA = {name.lower(): term for name, term in EUROPEANA.items()}


@lru_cache(4096)
def predicate_of(tag: str) -> str | None:
    """Namespaces come in old and misspelt forms, and refinements in the elements' namespace."""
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
    yield SourceRecord(line_of(element), list(values_in(element, document)))


def read_ese(element: Element, document: Document) -> Iterator[SourceRecord]:
    values = list(values_in(element, document))
    key = next((value.text for value in values if value.predicate == ESE.uri), "")
    yield SourceRecord(
        line_of(element), values, key, usual_class=EDM.ProvidedCHO, fidelity=Fidelity.FAITHFUL
    )


def values_in(element: Element, document: Document) -> Iterator[Value]:
    inherited = element.get(XML_LANG)
    for child in children(element):
        predicate, text = predicate_of(str(child.tag)), text_in(child)
        link = None if text else child.get(RESOURCE, "").strip()
        if not (text or link):
            continue
        if predicate:
            language = None if link else child.get(XML_LANG, inherited)
            yield Value(predicate, link or text, line_of(child), language, bool(link))
        else:
            name = str(child.tag).rpartition("}")[2]
            document.leave_out(f"{child.prefix}:{name}" if child.prefix else name)
