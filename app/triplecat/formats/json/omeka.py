"""Reads the items, item sets and media that the API of Omeka S gives."""

from collections import defaultdict
from collections.abc import Iterator

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.json import tree
from triplecat.formats.json.values import (
    HeadedText,
    add_by_headings,
    add_label,
    gave_nothing,
    key,
    leaves,
    members,
    scalar,
    scalars,
)
from triplecat.formats.privacy.access_words import IS_PUBLIC
from triplecat.formats.source_record import SourceMark, SourceRecord, SourceValue
from triplecat.formats.xml.stream import Element, line_of
from triplecat.formats.xml.xpath import without_markup
from triplecat.model.namespaces import DC, DCTERMS, EDM, PREFIXES, TC
from triplecat.model.terms import is_absolute_iri, node

_VOCABULARIES = PREFIXES | {
    "bibo": "http://purl.org/ontology/bibo/",
    "bio": "http://purl.org/vocab/bio/0.1/",
    "crm": "http://www.cidoc-crm.org/cidoc-crm/",
    "dwc": "http://rs.tdwg.org/dwc/terms/",
    "rico": "https://www.ica.org/standards/RiC/ontology#",
    "schema": "https://schema.org/",
}
# Many sites describe their items in schema.org's terms. These are stored as Dublin Core, which
# facets, citations and exports are made from.
_EQUIVALENTS = {
    DCTERMS.title: "schema:name",
    DCTERMS.alternative: "schema:alternateName schema:alternativeHeadline",
    DCTERMS.creator: "schema:author schema:creator schema:artist bibo:authorList",
    DCTERMS.contributor: "schema:contributor schema:editor schema:translator schema:illustrator",
    DCTERMS.publisher: "schema:publisher",
    DCTERMS.description: "schema:description",
    DCTERMS.abstract: "schema:abstract bibo:abstract",
    DCTERMS.subject: "schema:about schema:keywords",
    DCTERMS.issued: "schema:datePublished",
    DCTERMS.created: "schema:dateCreated",
    DCTERMS.identifier: "schema:identifier",
    DCTERMS.language: "schema:inLanguage",
    DCTERMS.license: "schema:license",
    DCTERMS.rightsHolder: "schema:copyrightHolder",
    DCTERMS.isPartOf: "schema:isPartOf",
    DCTERMS.medium: "schema:material schema:artMedium",
    DCTERMS.spatial: "schema:spatialCoverage schema:contentLocation",
    DCTERMS.temporal: "schema:temporalCoverage",
}
_AS_DUBLIN_CORE = {term: field for field, terms in _EQUIVALENTS.items() for term in terms.split()}
_RECORDS = {"o:Item", "o:ItemSet"}
_SYSTEM_KEYS = ("@", "o:", "thumbnail_display_urls")
_LINKED_TITLE = (
    "A link shows the title of an item that is not in this file. "
    "If the file was saved with an API key, check that the item is public"
)


def recognises(probe: FileProbe) -> bool:
    """Whether the file is as the API gives it. RDF in Omeka's vocabulary is read as RDF."""
    if not (tree.recognises(probe.head) and '"o:id"' in probe.head):
        return False
    return any(
        any(kind.startswith("o:") for kind in scalars(each, "@type"))
        and (scalar(each, "@context") or each.find("*/property_id") is not None)
        for each in _resources(list(tree.opening(probe.document)))
    )


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    """Reads the file whole, since media and linked items may stand anywhere in it."""
    resources = _resources(list(tree.top_level(document)))
    described = [each for each in resources if _RECORDS.intersection(scalars(each, "@type"))]
    if not described:
        reason = "It is from Omeka S, but has no items or item sets. Save /api/items, and load that"
        gave_nothing(reason, document)
        return
    iris = {scalar(each, "@id") for each in described}
    media = defaultdict[str, list[Element]](list)
    for each in resources:
        item = each.findtext("item/_id")
        if item in iris and "o:Media" in scalars(each, "@type"):
            media[item].append(each)
        elif not _RECORDS.intersection(scalars(each, "@type")):
            message = "What is no item, item set or medium of an item in the file was left out"
            document.tally(message, line_of(each))
    # Only an export with an API key has anything private, and its links may name private items.
    has_private = any(_is_private(part) for each in resources for part in (each, *each))
    for each in described:
        record = _record(each, iris, document, options, has_private=has_private)
        _add_media(record, each, media[scalar(each, "@id")])
        yield record


def _resources(tops: list[Element]) -> list[Element]:
    """The top-level objects, or those in the lists of one that only wraps them."""
    return [e for top in tops for e in ([top] if members(top, "o:id") else tree.first_lists(top))]


def _is_private(element: Element) -> bool:
    return scalar(element, "is_public", "o:is_public") in ("false", "0")


def _predicate(term: str, resource: Element) -> str | None:
    """The property for a term such as `bibo:isbn`, if its prefix is declared or well known."""
    prefix, _, name = term.partition(":")
    declared = (scalar(context, prefix) for context in members(resource, "@context"))
    namespace = next(filter(None, declared), _VOCABULARIES.get(prefix))
    return node(namespace + name) if namespace and is_absolute_iri(namespace + name) else None


def _text(value: Element) -> str:
    return without_markup(scalar(value, "@value", "display_title", "o:label", "@id"))


def _record(
    resource: Element,
    iris: set[str],
    document: Document,
    options: ReadOptions,
    *,
    has_private: bool,
) -> SourceRecord:
    record = SourceRecord(line_of(resource), iri=scalar(resource, "@id") or None)
    for mark in members(resource, "o:is_public"):
        record.marks.append(SourceMark("o:is_public", mark.text or "", line_of(mark), IS_PUBLIC))
    others, withheld = [], set()
    for value in resource:
        term = key(value)
        if term.startswith(_SYSTEM_KEYS):
            continue
        if members(value, "@annotation"):
            document.leave_out(f"{term}/@annotation")
        is_elsewhere = bool(scalar(value, "display_title")) and scalar(value, "@id") not in iris
        if is_elsewhere and not has_private:
            document.tally(_LINKED_TITLE, line_of(value))
        if _is_private(value) or (is_elsewhere and has_private):
            withheld.add(_text(value))
            parts = dict.fromkeys(filter(None, (_text(value), scalar(value, "@id"))))
            note = f"{scalar(value, 'property_label') or term}: {' '.join(parts)}"
            record.values.append(SourceValue(TC.internalNote, note, line_of(value)))
            document.keep_for_staff(f"the private values of {term}", TC.internalNote)
        elif not _text(value):
            if not members(value, "property_id"):
                others += [HeadedText(name, e.text) for name, e in leaves(value, term) if e.text]
        elif predicate := _AS_DUBLIN_CORE.get(term) or _predicate(term, resource):
            _add_value(record, predicate, value, iris)
        else:
            others.append(HeadedText(term, _text(value), scalar(value, "@language") or None))
    if not record.has(DCTERMS.title, DC.title):
        # Omeka's own title may be a copy of a private value.
        title = without_markup(scalar(resource, "o:title"))
        shown = title if title and title not in withheld else "[Untitled]"
        record.values.append(SourceValue(DCTERMS.title, shown, record.line))
    _add_classes_and_sets(record, resource)
    add_by_headings(record, others, options.own_names, document)
    return record


def _add_value(record: SourceRecord, predicate: str, value: Element, iris: set[str]) -> None:
    address = scalar(value, "@id")
    if not address or predicate in (DCTERMS.title, DC.title):
        language = scalar(value, "@language") or None
        record.values.append(SourceValue(predicate, _text(value), line_of(value), language))
        return
    is_link = is_absolute_iri(address) or address.startswith("http")
    record.values.append(SourceValue(predicate, address, line_of(value), is_link=is_link))
    if address not in iris and predicate not in (DCTERMS.identifier, DC.identifier):
        add_label(record, address, _text(value))


def _add_classes_and_sets(record: SourceRecord, resource: Element) -> None:
    kinds = scalars(resource, "@type")
    names = [kind.rpartition(":")[2] for kind in kinds if not kind.startswith("o:")]
    for name in names or (["Collection"] if "o:ItemSet" in kinds else []):
        record.values.append(SourceValue(DCTERMS.type, name, record.line))
    for item_set in members(resource, "o:item_set"):
        if address := scalar(item_set, "@id"):
            link = SourceValue(DCTERMS.isPartOf, address, line_of(item_set), is_link=True)
            record.values.append(link)


def _add_media(record: SourceRecord, resource: Element, in_file: list[Element]) -> None:
    """Links an item's public files. Without them in the file, its thumbnails stand in."""
    media = [*members(resource, "o:media"), *in_file]
    links: list[tuple[str, str]] = []
    for medium in media:
        address = scalar(medium, "o:original_url", "o:source")
        if not address.startswith(("http://", "https://")):
            continue
        if _is_private(medium):
            record.values.append(SourceValue(TC.internalNote, f"Media: {address}", line_of(medium)))
        else:
            links.append((EDM.hasView if links else EDM.isShownBy, address))
    # The item's thumbnails may be those of a private medium.
    if not any(map(_is_private, media)):
        for sizes in members(resource, "thumbnail_display_urls"):
            links = links or [(EDM.isShownBy, scalar(sizes, "large"))]
            links.append((EDM.object, scalar(sizes, "medium", "square")))
    record.values += [SourceValue(p, link, record.line, is_link=True) for p, link in links if link]
