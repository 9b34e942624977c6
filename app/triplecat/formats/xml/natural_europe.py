"""Reads Natural Europe's collection XML, whose records are each a `header` and its `metadata`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from triplecat.formats.document import Document, RecordState
from triplecat.formats.points import LATITUDE, LONGITUDE, point_at
from triplecat.formats.privacy.marks import marks_in
from triplecat.formats.source_record import Fidelity, SourceRecord, SourceValue
from triplecat.formats.tabular.column_headings import EUROPEANA, field_named, key_of
from triplecat.formats.xml.dublin_core import holds_dublin_core, predicate_of, values_of
from triplecat.formats.xml.stream import XML_LANG, Element, children, line_of, local_name, text_in
from triplecat.model.description import Access, Status, collection_iri
from triplecat.model.namespaces import DC, DCTERMS, EDM, MARCREL, NE, RDF, RDFS, TC, XSD
from triplecat.model.terms import is_absolute_iri, plain

_STATUSES = {key_of(status): status for status in Status}
_OWN = {key_of(n): term for n, term in EUROPEANA.items() if n not in ("language", "rights", "type")}
_OWN |= {
    "classification": NE.classification,
    "version": NE.version,
    "uri": EDM.isShownBy,
    "contexturi": EDM.isShownAt,
    "sourcethumbnailuri": EDM.object,
    "resourcetype": EDM.type,
    "licenceuri": EDM.rights,
    "licenseuri": EDM.rights,
}
_NOTED_IRI = "triplecat-collection"
_PLACES = (DC.coverage, DCTERMS.spatial)
_COORDINATES = re.compile(r"([+-]?\d{1,2}\.\d+)\s*[,;]\s*([+-]?\d{1,3}\.\d+)")
_ROLES = {
    "annotator": "ann",
    "artist": "art",
    "author": "aut",
    "collector": "col",
    "compiler": "com",
    "contributor": "ctb",
    "creator": "cre",
    "curator": "cur",
    "editor": "edt",
    "illustrator": "ill",
    "photographer": "pht",
    "publisher": "pbl",
    "researcher": "res",
    "reviewer": "rev",
    "translator": "trl",
}
# Each step that a header dates, with the names of its time and its actor.
_STEPS = (
    ("creation", "createdon", "createdby"),
    ("last change", "lastmodifiedon", "lastmodifiedby"),
)


def recognises(element: Element) -> bool:
    parent = element.getparent()
    is_listed = parent is not None and local_name(parent) in ("records", "collection")
    # Read as plain Dublin Core, a private record that stands alone would become public.
    has_access = element.find("{*}header/{*}access") is not None
    is_record = (is_listed or has_access) and local_name(element) != "collection"
    return is_record and element.find("{*}metadata") is not None


def read(element: Element, document: Document) -> Iterator[SourceRecord]:
    """Reads a record with its concepts' labels, and with the first record its collection."""
    holder = next(element.iterancestors("{*}collection"), None)
    record = _described(element, document, usual_role="pht")
    if holder is not None:
        # The stream keeps what stands beside the records, so the first can leave a note there.
        if _NOTED_IRI not in holder.attrib:
            yield from _collection(holder, document)
        state = record.state or RecordState()
        access = Access.PRIVATE if _is_private(_facts(holder)) else state.access
        record.state = state._replace(access=access, collection=holder.get(_NOTED_IRI) or None)
    yield record
    yield from _stand_ins(element)


def _collection(holder: Element, document: Document) -> Iterator[SourceRecord]:
    """Describes a collection, unless it has only a name, and notes its IRI on its element."""
    record = _described(holder, document, usual_role="ann")
    titles = [v.text for v in record.values if v.predicate in (DC.title, DCTERMS.title)]
    is_described = record.has(DC.creator, DCTERMS.creator, DC.subject, DCTERMS.subject)
    name = record.key if is_described and record.key else next(iter(titles), record.key)
    record.iri = collection_iri(document.base, name) if name else ""
    holder.set(_NOTED_IRI, record.iri)
    if is_described and name:
        kind = SourceValue(RDF.type, plain(TC.Collection), record.line, is_link=True)
        record.values.append(kind)
        yield record
        yield from _stand_ins(holder)
    elif others := [value for value in record.values if value.text not in titles]:
        document.leave_out("metadata of a collection without creator or subject", len(others))


def _described(element: Element, document: Document, usual_role: str) -> SourceRecord:
    """A record or a collection, with the access and status that its header gives it."""
    record = SourceRecord(line_of(element), fidelity=Fidelity.FAITHFUL)
    facts = _facts(element)
    record.key = next(filter(None, [facts.pop(name, "") for name in ("identifier", "id")]), "")
    status = _STATUSES.get(key_of(facts.get("status", "")))
    record.state = RecordState(Access.PRIVATE if _is_private(facts) else None, status)
    if version := facts.pop("version", ""):
        record.values.append(SourceValue(NE.version, version, record.line))
    if status or key_of(facts.get("status", "")) == "inuse":
        del facts["status"]
    log = [(action, facts.pop(time, ""), facts.pop(actor, "")) for action, time, actor in _STEPS]
    for entry in element.iterfind("{*}header/{*}logs/{*}log"):
        action = text_in(entry).lower().replace("_", " ")
        log.append((action, entry.get("date", ""), entry.get("actor", "")))
    for action, time, actor in log:
        if time or actor:
            note = ", ".join(filter(None, (time, action, actor)))
            record.values.append(SourceValue(TC.internalNote, note, record.line))
            document.keep_for_staff("the header's log", TC.internalNote)
    for name, text in facts.items():
        if text and name not in ("access", "logs"):
            document.leave_out(f"header/{name}")
    for metadata in element.iterfind("{*}metadata"):
        record.values += _Metadata(document, usual_role).values(metadata)
        record.marks += [mark for _, mark in marks_in(metadata)]
    return record


def _facts(element: Element) -> dict[str, str]:
    """What an element's header and attributes say, by the keys of their names."""
    facts = {key_of(str(name).rpartition("}")[2]): str(text) for name, text in element.items()}
    facts.pop("schemalocation", None)
    for header in element.iterfind("{*}header"):
        facts |= {key_of(str(name).rpartition("}")[2]): str(text) for name, text in header.items()}
        facts |= {key_of(local_name(part)): text_in(part) for part in children(header)}
    return facts


def _is_private(facts: dict[str, str]) -> bool:
    """Whatever is not plainly public is kept from the public."""
    return key_of(facts.get("access") or "public") != "public"


def _concept_in(element: Element) -> str | None:
    """The IRI of the concept that a subject, a classification or a type names."""
    iri = (element.get("uri") or element.get("typeuri") or "").strip()
    return iri if is_absolute_iri(iri) else None


def _stand_ins(element: Element) -> Iterator[SourceRecord]:
    """The label of each concept, which serves until the concept's own thesaurus is loaded."""
    for each in element.iterfind("{*}metadata//*"):
        if iri := _concept_in(each):
            line = line_of(each)
            values = [SourceValue(TC.isStarter, "true", line, datatype=XSD.boolean)]
            if label := " ".join(text_in(each).split()):
                values.append(SourceValue(RDFS.label, label, line, each.get(XML_LANG)))
            yield SourceRecord(line, values, iri=iri, is_record=False)


@dataclass(frozen=True)
class _Metadata:
    """Reads the `metadata` of a record or a collection."""

    document: Document
    # The relator's code for a contributor that has no role.
    usual_role: str

    def values(self, holder: Element) -> Iterator[SourceValue]:
        for child in children(holder):
            name, line = local_name(child), line_of(child)
            predicate = _predicate(child)
            point = _point_in(child) if predicate in _PLACES else None
            if point:
                yield SourceValue(DCTERMS.spatial, point, line)
            elif predicate and (concept := _concept_in(child)):
                yield SourceValue(predicate, concept, line, is_link=True)
            elif len(child) and (not predicate or holds_dublin_core(child)):
                yield from self.values(child)
            else:
                for value in values_of(child, predicate, holder.get(XML_LANG), self.document):
                    # Files are indented, also inside their texts.
                    value = value._replace(text=re.sub(r"[ \t]*\n[ \t]+", " ", value.text))
                    yield self._in_role(value, child) if name == "contributor" else value

    def _in_role(self, value: SourceValue, contributor: Element) -> SourceValue:
        """A contributor under the relator that its attributes or "Name (role)" give."""
        stated = {str(k).rpartition("}")[2].lower(): str(v) for k, v in contributor.items()}
        roles = [stated[name] for name in ("roleuri", "role") if stated.get(name, "").strip()]
        name, _, remark = value.text.removesuffix(")").rpartition("(")
        if name.strip() and remark.strip().lower() in _ROLES:
            value = value._replace(text=name.strip())
            roles.append(remark)
        for role in roles or [self.usual_role]:
            word = role.strip().lower().removesuffix(".html").rpartition("/")[2]
            if re.fullmatch("[a-z]{3}", code := _ROLES.get(word, word)):
                return value._replace(predicate=MARCREL[code])
        self.document.leave_out("contributor/@role")
        return value._replace(predicate=MARCREL.ctb)


def _predicate(element: Element) -> str | None:
    """An element's property. Those of the format's own namespace go by their names."""
    predicate = predicate_of(str(element.tag))
    if predicate and predicate not in NE:
        return predicate
    named = field_named(local_name(element), _OWN)
    return named.predicate if named else predicate


def _point_in(place: Element) -> str | None:
    """Coordinates as "59.41, 24.31", or in attributes or elements with any text as the name."""
    if written := _COORDINATES.fullmatch(text_in(place)):
        is_on_earth = abs(float(written[1])) <= 90 and abs(float(written[2])) <= 180
        return point_at(written[1], written[2]) if is_on_earth else None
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
