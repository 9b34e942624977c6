"""Reads the nodes of EDM's XML, which as providers write it is often not quite RDF/XML."""

from collections.abc import Iterator
from itertools import count
from urllib.parse import urljoin

from triplecat.formats.document import Document
from triplecat.formats.source_record import Fidelity, SourceRecord, SourceValue
from triplecat.formats.xml.stream import (
    XML_LANG,
    Element,
    children,
    line_of,
    local_name,
    namespace,
    text_in,
)
from triplecat.model.namespaces import EDM, ORE, RDF
from triplecat.model.terms import is_absolute_iri, node, plain

NODE_NAMES = (
    *("ProvidedCHO", "Aggregation", "Proxy", "WebResource", "Agent", "Place", "TimeSpan"),
    *("Concept", "EuropeanaAggregation", "License", "Service", "Organization"),
)
_numbers = count()


def recognises(element: Element) -> bool:
    return local_name(element) == "RDF" and any(
        namespace(each) in (EDM.iri, ORE.iri) for each in element.iter("*")
    )


def is_in(document: Document) -> bool:
    """Whether an RDF/XML file has both provided objects and their aggregations.

    Records that were exported as RDF/XML have no aggregations, and are plain RDF.
    """
    head = document.head()
    if not (EDM.iri in head and ORE.iri in head):
        return False
    has_object = has_aggregation = False
    for block in document.blocks():
        has_object = has_object or ":ProvidedCHO" in block or "/ProvidedCHO" in block
        has_aggregation = has_aggregation or ":aggregatedCHO" in block or ":proxyFor" in block
        if has_object and has_aggregation:
            return True
    return False


def read(element: Element, document: Document) -> Iterator[SourceRecord]:
    for child in children(element):
        yield from read_node(child, document)


def read_node(element: Element, document: Document, name: str = "") -> Iterator[SourceRecord]:
    """Reads a node element and the nodes inside it. `name` overrides its own IRI or label."""
    subject = SourceRecord(
        line_of(element), iri=name or _name(element), fidelity=Fidelity.FAITHFUL, is_record=False
    )
    if not name.startswith("_:p") and (kind := _term(element)) not in (None, RDF.Description):
        subject.values.append(SourceValue(RDF.type, plain(kind or ""), subject.line, is_link=True))
    for key, text in element.items():
        iri = str(key).lstrip("{").replace("}", "")
        is_syntax = str(key) == XML_LANG or iri.startswith(RDF.iri) or "/XML" in iri
        if not is_syntax and is_absolute_iri(iri):
            subject.values.append(SourceValue(node(iri), str(text), subject.line))
    for child in children(element):
        if local_name(child) in NODE_NAMES:
            # Some tools put the nodes inside an rdf:Description, with no property between.
            yield from read_node(child, document)
        elif predicate := _term(child):
            yield from _read_property(subject, predicate, child, document)
        elif text_in(child):
            document.leave_out(local_name(child))
    subject.is_record = _term(element) == EDM.ProvidedCHO
    if subject.values:
        yield subject


def _read_property(
    subject: SourceRecord, predicate: str, element: Element, document: Document
) -> Iterator[SourceRecord]:
    line = line_of(element)
    label = _attribute(element, "nodeID")
    links = [link for link in (_address(element, "resource"), label and f"_:n{label}") if link]
    is_markup = _attribute(element, "parseType") == "Literal"
    if _attribute(element, "parseType") == "Resource":
        links.append(f"_:p{next(_numbers)}")
        yield from read_node(element, document, links[-1])
    elif not is_markup:
        for inner in children(element):
            links.append(_name(inner))
            yield from read_node(inner, document, links[-1])
    subject.values += [SourceValue(predicate, link, line, is_link=True) for link in links]
    text = text_in(element) if is_markup else (element.text or "").strip()
    if text:
        datatype = _attribute(element, "datatype")
        holders = (element, *element.iterancestors())
        language = next((e.get(XML_LANG) for e in holders if XML_LANG in e.attrib), None)
        kind = node(datatype) if is_absolute_iri(datatype) else None
        subject.values.append(
            SourceValue(predicate, text, line, None if kind else language, False, kind)
        )


def _attribute(element: Element, name: str) -> str:
    return (element.get(f"{{{RDF.iri}}}{name}") or element.get(name) or "").strip()


def _address(element: Element, name: str) -> str:
    text = _attribute(element, name)
    base = (element.base or "") if text and ":" not in text else ""
    try:
        return urljoin(base, text) if is_absolute_iri(base) else text
    except ValueError:
        return text


def _name(element: Element) -> str:
    """A node's IRI, or a label for it if it is blank."""
    own, label = _attribute(element, "ID"), _attribute(element, "nodeID")
    if own:
        other = f"#{own}"
    elif label:
        other = f"_:n{label}"
    else:
        other = f"_:a{next(_numbers)}"
    return _address(element, "about") or other


def _term(element: Element) -> str | None:
    iri = namespace(element) + local_name(element)
    return node(iri) if is_absolute_iri(iri) else None
