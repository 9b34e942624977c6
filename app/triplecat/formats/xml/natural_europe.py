"""Reads the records of Natural Europe's collection XML, each a `header` and its `metadata`."""

import re
from collections.abc import Iterator

from triplecat.formats.document import Document, RecordState
from triplecat.formats.points import LATITUDE, LONGITUDE, point_at
from triplecat.formats.privacy.marks import marks_in
from triplecat.formats.source_record import Fidelity, SourceRecord, SourceValue
from triplecat.formats.tabular.column_headings import EUROPEANA, field_named, key_of
from triplecat.formats.xml.dublin_core import holds_dublin_core, predicate_of, values_of
from triplecat.formats.xml.stream import XML_LANG, Element, children, line_of, local_name, text_in
from triplecat.model.description import Access, Status
from triplecat.model.namespaces import DC, DCTERMS, MARCREL, NE

_STATUSES = {key_of(status): status for status in Status}
_OWN = {"classification": NE.classification, "version": NE.version}
_OWN |= {
    key_of(n): term for n, term in EUROPEANA.items() if n not in ("language", "rights", "type")
}
_PLACES = (DC.coverage, DCTERMS.spatial)
_ROLES = {"photographer": "pht", "collector": "col", "author": "aut", "illustrator": "ill"}


def recognises(element: Element) -> bool:
    parent = element.getparent()
    is_listed = parent is not None and local_name(parent) in ("records", "collection")
    # Read as plain Dublin Core, a private record that stands alone would become public.
    has_access = element.find("{*}header/{*}access") is not None
    return (is_listed or has_access) and element.find("{*}metadata") is not None


def read(element: Element, document: Document) -> Iterator[SourceRecord]:
    """Reads a record, with the access and status that its header gives it."""
    record = SourceRecord(line_of(element), fidelity=Fidelity.FAITHFUL)
    facts = {key_of(str(name).rpartition("}")[2]): str(text) for name, text in element.items()}
    for header in element.iterfind("{*}header"):
        facts |= {key_of(str(name).rpartition("}")[2]): str(text) for name, text in header.items()}
        facts |= {key_of(local_name(part)): text_in(part) for part in children(header)}
    record.key = next(filter(None, [facts.pop(name, "") for name in ("identifier", "id")]), "")
    # Whatever is not plainly public is kept from the public.
    is_private = key_of(facts.pop("access", "") or "public") != "public"
    status = _STATUSES.get(key_of(facts.get("status", "")))
    record.state = RecordState(Access.PRIVATE if is_private else None, status)
    if version := facts.pop("version", ""):
        record.values.append(SourceValue(NE.version, version, record.line))
    if status:
        del facts["status"]
    for name, text in facts.items():
        if text:
            document.leave_out(f"header/{name}")
    for metadata in element.iterfind("{*}metadata"):
        record.values += _values(metadata, document)
        record.marks += [mark for _, mark in marks_in(metadata)]
    yield record


def _values(holder: Element, document: Document) -> Iterator[SourceValue]:
    for child in children(holder):
        named = field_named(local_name(child), _OWN)
        predicate = predicate_of(str(child.tag)) or (named and named.predicate)
        point = _point_in(child) if predicate in _PLACES else None
        if point:
            yield SourceValue(DCTERMS.spatial, point, line_of(child))
        elif len(child) and (not predicate or holds_dublin_core(child)):
            yield from _values(child, document)
        else:
            if predicate == DC.contributor:
                predicate = _in_role(child, document)
            yield from values_of(child, predicate, holder.get(XML_LANG), document)


def _point_in(place: Element) -> str | None:
    """Coordinates in attributes or elements of their own, with any text as the place's name."""
    numbers, words = dict[str, str](), list[str]()
    for element in place.iter("*"):
        named = [(str(key).rpartition("}")[2], str(text)) for key, text in element.items()]
        numbers |= {name.lower(): text for name, text in named}
        if (name := local_name(element).lower()) in LATITUDE | LONGITUDE:
            numbers[name] = text_in(element)
        else:
            words += (element.text or "").split()
    north, east = (
        next((text for name, text in numbers.items() if name in names), "")
        for names in (LATITUDE, LONGITUDE)
    )
    point = point_at(north, east)
    return f"name={' '.join(words)}; {point}" if point and words else point


def _in_role(contributor: Element, document: Document) -> str:
    """The MARC relator property for a contributor's role, or else dc:contributor."""
    role = next((str(v) for k, v in contributor.items() if str(k).endswith("role")), "")
    code = role.strip().lower().rpartition("/")[2]
    code = _ROLES.get(code, code)
    if re.fullmatch("[a-z]{3}", code):
        return MARCREL[code]
    if role:
        document.leave_out("contributor/@role")
    return DC.contributor
