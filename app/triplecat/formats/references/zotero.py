"""Reads Zotero RDF. It is read as XML, since an export with files is not valid RDF/XML."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import deepcopy

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.references.genres import genre_named
from triplecat.formats.references.reference import (
    Reference,
    ReferenceField,
    date_from,
    fields_by_name,
)
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml.stream import (
    Element,
    RecordStream,
    children,
    line_of,
    local_name,
    prefixed_name,
    text_in,
)
from triplecat.model.namespaces import RDF

_NAMESPACE = "http://www.zotero.org/namespaces/export#"
_ITEM_TYPE = f"{{{_NAMESPACE}}}itemType"
_ABOUT = f"{{{RDF.iri}}}about"
_RESOURCE = f"{{{RDF.iri}}}resource"
# The elements at which reading goes on after a fault.
_NODE_NAMES = (
    *("Article", "Book", "BookSection", "Thesis", "Report", "Document", "Manuscript", "Letter"),
    *("Description", "Attachment", "Memo", "Collection"),
)
_FIELDS = fields_by_name(
    {
        ReferenceField.TITLE: "title",
        ReferenceField.OTHER_TITLE: "shortTitle",
        ReferenceField.GENRE: "type",
        ReferenceField.VOLUME: "volume",
        ReferenceField.ISSUE: "number",
        ReferenceField.PAGES: "pages",
        ReferenceField.EXTENT: "medium",
        ReferenceField.EDITION: "edition",
        ReferenceField.ABSTRACT: "abstract",
        ReferenceField.LANGUAGE: "language",
        ReferenceField.RIGHTS: "rights",
        ReferenceField.ARCHIVE: "archive",
        # Zotero writes the place in an archive as coverage, and "Extra" as a description.
        ReferenceField.CALL_NUMBER: "coverage",
        ReferenceField.NOTE: "description",
        ReferenceField.KEY: "citationKey",
    }
)
# Any other list of people is one of contributors.
_ROLES = fields_by_name(
    {
        ReferenceField.AUTHOR: """authors artists cartographers directors interviewees inventors
            performers podcasters presenters programmers sponsors creators""",
        ReferenceField.EDITOR: "editors",
    }
)
_NUMBERS = {
    "DOI": ReferenceField.DOI,
    "ISBN": ReferenceField.STANDARD_NUMBER,
    "ISSN": ReferenceField.STANDARD_NUMBER,
}


def recognises(probe: FileProbe) -> bool:
    root = probe.root
    if root is None or local_name(root) != "RDF" or _NAMESPACE not in root.nsmap.values():
        return False
    return any(":itemType>" in block for block in probe.document.blocks())


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    library = _Library(document)
    for item in library.items:
        yield library.reference_of(item).record(document)
    library.note_strays()


def _is_top_level(element: Element) -> bool:
    parent = element.getparent()
    return parent is not None and parent.getparent() is None


def _is_annex(node: Element) -> bool:
    """Whether it is a note or an attachment."""
    kind = node.findtext(_ITEM_TYPE)
    return local_name(node) in ("Memo", "Attachment") or kind in ("note", "attachment")


def _text(node: Element, name: str) -> str:
    return (node.findtext(f".//{{*}}{name}") or "").strip()


class _Library:
    """All the nodes of an export, since an item links to its journal, notes and files."""

    def __init__(self, document: Document) -> None:
        self._document = document
        stream = RecordStream(document, _NODE_NAMES, _is_top_level, every_element=True)
        tops = [deepcopy(top) for top in stream]
        everything = [each for top in tops for each in top.iter("*")]
        self._named = {each.get(_ABOUT): each for each in everything if each.get(_ABOUT)}
        self._strays = {top for top in tops if _is_annex(top)}
        self._host_uses = Counter(
            each.get(_RESOURCE) for each in everything if local_name(each) == "isPartOf"
        )
        self._collections = defaultdict[Element, list[str]](list)
        for collection in (
            each for each in everything if each.tag == f"{{{_NAMESPACE}}}Collection"
        ):
            for link in collection.iterchildren("{*}hasPart"):
                self._collections[self._target(link)].append(_text(collection, "title"))
        self.items = [e for e in everything if e.find(_ITEM_TYPE) is not None and not _is_annex(e)]

    def reference_of(self, item: Element) -> Reference:
        reference = Reference(line_of(item), genre_named(item.findtext(_ITEM_TYPE) or ""))
        for element in children(item):
            if element.tag != _ITEM_TYPE:
                self._add(reference, element)
        for title in self._collections[item]:
            reference.add(ReferenceField.NOTE, f"Collection: {title}", line_of(item), "collections")
        return reference

    def note_strays(self) -> None:
        for line in sorted(map(line_of, self._strays)):
            self._document.tally("Left out, as it belongs to no item: a note or a file", line)

    def _target(self, link: Element) -> Element:
        """The node that a property holds or names, or else the property itself."""
        return next(children(link), self._named.get(link.get(_RESOURCE), link))

    def _add(self, reference: Reference, element: Element, host_depth: int = 0) -> None:
        name, node = local_name(element), self._target(element)
        if name in ("isPartOf", "presentedAt"):
            self._add_host(reference, element, host_depth)
            return
        values = list(self._values(name, node))
        for field, text in values:
            reference.add(field, text, line_of(element), prefixed_name(element))
        if not values and (text_in(element) or element.get(_RESOURCE)):
            self._document.leave_out(prefixed_name(element))

    def _add_host(self, reference: Reference, link: Element, depth: int) -> None:
        """Adds what a journal, book or series says. Zotero puts an article's DOI there too."""
        host = self._target(link)
        is_series = local_name(host) == "Series"
        is_shared = link.get(_RESOURCE) and self._host_uses[link.get(_RESOURCE)] > 1
        for element in children(host):
            name, text, line = local_name(element), text_in(element), line_of(element)
            if name == "title" and is_series:
                reference.add(ReferenceField.SERIES, text, line, name)
            elif name == "title" and local_name(link) == "isPartOf":
                reference.add(ReferenceField.HOST, text, line, name)
            elif name in ("title", "alternative"):
                reference.add(ReferenceField.HOST_ABBREVIATION, text, line, name)
            elif name == "identifier" and is_series:
                reference.add(ReferenceField.ISSUE, text, line, name)
            elif is_shared and not text.startswith(("ISSN", "ISBN")):
                message = "Left out, as several items share its journal: a volume, issue or DOI"
                self._document.tally(message, line)
            elif depth < 2:
                self._add(reference, element, depth + 1)

    def _values(self, name: str, node: Element) -> Iterator[tuple[ReferenceField, str]]:
        """The values of the property `name`, whose content is `node`."""
        text = text_in(node)
        if _is_annex(node):
            self._strays.discard(node)
            yield from _annex_values(node)
        elif local_name(node) == "Seq":
            role = _ROLES.get(name, ReferenceField.CONTRIBUTOR)
            yield from ((role, _name_of(self._target(member))) for member in children(node))
        elif name == "publisher":
            yield ReferenceField.PUBLISHER, _text(node, "name") if len(node) else text
            yield ReferenceField.PLACE, _text(node, "locality")
        elif name == "subject":
            is_call_number = local_name(node) == "LCC"
            yield ReferenceField.CALL_NUMBER if is_call_number else ReferenceField.KEYWORD, text
        elif name == "identifier":
            scheme, _, number = text.partition(" ")
            if local_name(node) == "URI":
                yield ReferenceField.LINK, text
            elif scheme in _NUMBERS:
                yield _NUMBERS[scheme], number
        elif name == "date":
            found = re.fullmatch(r"(\d{1,2})/(\d{4})", text)
            yield ReferenceField.DATE, date_from(found[2], found[1]) if found else text
        elif name == "numPages":
            yield ReferenceField.EXTENT, f"{text} pages" if text.isdecimal() else text
        elif name in _FIELDS:
            yield _FIELDS[name], text


def _annex_values(node: Element) -> Iterator[tuple[ReferenceField, str]]:
    if local_name(node) == "Memo":
        yield ReferenceField.NOTE, text_in(node)
        return
    paths = (each.get(_RESOURCE) for each in node.iterchildren("{*}resource", "{*}path"))
    yield ReferenceField.FILE, next(paths, "") or _text(node, "value") or _text(node, "title")
    yield ReferenceField.NOTE, _text(node, "description")


def _name_of(person: Element) -> str:
    given = _text(person, "givenName") or _text(person, "givenname")
    return ", ".join(filter(None, (_text(person, "surname"), given))) or text_in(person)
