"""Reads AquaRing's descriptions, which look like RDF/XML but nest refinements in their elements."""

from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import urlsplit

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.privacy.marks import marks_in
from triplecat.formats.rdf import rdfxml
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.formats.xml.dublin_core import RESOURCE, predicate_of
from triplecat.formats.xml.stream import (
    XML_LANG,
    Element,
    RecordStream,
    children,
    line_of,
    local_name,
    namespace,
    prefixed_name,
    text_in,
)
from triplecat.model.namespaces import DC, DCTERMS, RDF, SKOS, TC
from triplecat.model.terms import document_of, is_absolute_iri, plain, primary_language

_ABOUT = f"{{{RDF.iri}}}about"
_PARSE_TYPE = f"{{{RDF.iri}}}parseType"
_WORDED = (DC.title, DC.description, DCTERMS.abstract, DCTERMS.alternative)
_DATES = (DCTERMS.created, DCTERMS.available, DCTERMS.issued, DCTERMS.modified, DCTERMS.valid)
# What an instance takes from the original where it has none of its own, as a virtual one does.
_INHERITED = ((DC.format,), (DC.identifier,), _DATES)
_OF_INSTANCES = {*_WORDED, *_DATES, DC.format, DC.identifier, DCTERMS.extent}
# The shipped scheme for a word in a free tag's IRI. The first that is found counts.
_SCHEMES = {
    "species": "species",
    "land": "land-areas",
    "vessel": "vessels",
    "habitat": "habitats",
    "edu": "education",
    "bio": "marine-biology",
    "asfa": "marine-biology",
    "fishing": "fishing-areas",
    "area": "fishing-areas",
}
_SHIPPED = "https://w3id.org/triplecat/vocabularies/"


def recognises(probe: FileProbe) -> bool:
    """Whether a description has a refinement directly in its element, which RDF has no use for."""
    if not rdfxml.recognises(probe.head) or probe.root is None:
        return False
    fields = (field for each in probe.root.iterfind("{*}Description") for field in children(each))
    plain_fields = (f for f in fields if namespace(f) == DC.iri and not f.get(_PARSE_TYPE))
    # In older RDF, a node with `rdf:value` may be of a class that is spelled like a property.
    return any(
        _is_refinement(inner) and inner.find("{*}value") is None
        for field in plain_fields
        for inner in children(field)
    )


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    def is_node(element: Element) -> bool:
        parent = element.getparent()
        return parent is not None and parent.getparent() is None

    nodes = RecordStream(document, ["Description"], is_node, every_element=True)
    for number, element in enumerate(nodes):
        if _is_tag(element):
            yield from _free_tag(element, element.get(XML_LANG))
        else:
            yield from _Resource(element, number, document).records()


def _is_refinement(element: Element) -> bool:
    """Whether it is a property of DCMI's terms, in any case. An encoding scheme is none."""
    return namespace(element) == DCTERMS.iri and predicate_of(str(element.tag)) is not None


def _is_tag(element: Element) -> bool:
    return "tagging#" in element.get(_ABOUT, "") and is_absolute_iri(element.get(_ABOUT, ""))


def _free_tag(element: Element, language: str | None) -> Iterator[SourceRecord]:
    """A curator's own concept, whose `dc:subject` is its label, and a concept to go above it."""
    iri = element.get(_ABOUT, "")
    line = line_of(element)
    own_scheme = iri.partition("tagging#")[0]
    folder = urlsplit(own_scheme).path.lower().rstrip("/").rpartition("/")[2]
    shipped = (_SHIPPED + name for word, name in _SCHEMES.items() if word in folder)
    scheme = next(shipped, own_scheme)
    as_concept = [
        SourceValue(RDF.type, plain(SKOS.Concept), line, is_link=True),
        SourceValue(SKOS.inScheme, scheme, line, is_link=True),
    ]
    values = [*as_concept, SourceValue(RDF.type, plain(TC.FreeTag), line, is_link=True)]
    labelled = set[str | None]()
    for field in children(element):
        predicate = predicate_of(str(field.tag))
        text = " ".join(text_in(field).split())
        if link := field.get(RESOURCE):
            relation = SKOS.broader if predicate == DC.subject else predicate or SKOS.related
            values.append(SourceValue(relation, link, line_of(field), is_link=True))
        elif text and predicate == DC.subject:
            tag = field.get(XML_LANG, language)
            kind = SKOS.altLabel if tag in labelled else SKOS.prefLabel
            values.append(SourceValue(kind, text, line_of(field), tag))
            labelled.add(tag)
        elif text and predicate:
            values.append(SourceValue(predicate, text, line_of(field)))
    free_tag = SourceRecord(line, values, iri=iri, is_record=False)
    if not free_tag.has(SKOS.broader):
        parent = document_of(iri)
        values.append(SourceValue(SKOS.broader, parent, line, is_link=True))
        as_concept.append(SourceValue(SKOS.topConceptOf, scheme, line, is_link=True))
        as_concept.append(SourceValue(SKOS.prefLabel, "Free tags", line, "en"))
        yield SourceRecord(line, as_concept, iri=parent, is_record=False)
    yield free_tag


class _Resource:
    """One description, whose values in other languages than its own make up its instances."""

    def __init__(self, element: Element, number: int, document: Document) -> None:
        self._element = element
        self._document = document
        self._label = f"_:r{number}"
        self._line = line_of(element)
        self._language = next(
            filter(None, (e.get(XML_LANG) for e in (element, *element.iterancestors()))), None
        )
        # The tags and ordered lists that its values lead to.
        self._nodes: list[SourceRecord] = []

    def records(self) -> Iterator[SourceRecord]:
        """The record, and then the nodes that belong to it."""
        values = [v for field in children(self._element) for v in self._values(field, None)]
        stated = [v for v in values if v.predicate == DC.language]
        values = [v for v in values if v.predicate != DC.language]
        tags = {primary_language(v.language) for v in values if v.language}
        unclaimed = [v.text for v in stated if primary_language(v.text) not in tags]
        language = self._language or next(iter(unclaimed or [v.text for v in stated]), "")
        own: list[SourceValue] = []
        foreign = defaultdict[str, list[SourceValue]](list)
        for value in values:
            code = primary_language(value.language or language)
            if value.predicate in _WORDED:
                value = value._replace(language=value.language or language or None)
            elif value.predicate in _OF_INSTANCES:
                value = value._replace(language=None)
            if value.predicate in _OF_INSTANCES and code != primary_language(language):
                foreign[code].append(value)
            else:
                own.append(value)
        # The languages of the instances are listed with the resource's own.
        spoken = [v for v in stated if primary_language(v.text) not in foreign]
        own += spoken or ([SourceValue(DC.language, language, self._line)] if language else [])
        instances = [self._instance(code, each, own) for code, each in foreign.items()]
        own += [SourceValue(TC.instance, i.iri or "", i.line, is_link=True) for i in instances]
        yield SourceRecord(
            self._line,
            own,
            iri=self._element.get(_ABOUT, "").strip() or None,
            usual_class=TC.MarineResource,
            marks=[mark for _, mark in marks_in(self._element)],
        )
        yield from (*instances, *self._nodes)

    def _instance(
        self, language: str, values: list[SourceValue], original: list[SourceValue]
    ) -> SourceRecord:
        line = values[0].line
        instance = SourceRecord(line, values, iri=f"{self._label}{language}", is_record=False)
        for predicates in _INHERITED:
            if not instance.has(*predicates):
                instance.values += [v for v in original if v.predicate in predicates]
        instance.values.append(SourceValue(DC.language, language, line))
        instance.values.append(SourceValue(RDF.type, plain(TC.Instance), line, is_link=True))
        return instance

    def _values(self, field: Element, language: str | None) -> Iterator[SourceValue]:
        """The values of an element or a refinement, and those of the refinements in it."""
        predicate = predicate_of(str(field.tag))
        language = field.get(XML_LANG, language)
        if not predicate:
            self._document.leave_out(prefixed_name(field))
            return
        yield from self._stated(predicate, field, language)
        for each in children(field):
            if _is_refinement(each):
                yield from self._values(each, language)
            else:
                yield from self._in_node(predicate, each, language)

    def _stated(
        self, predicate: str, element: Element, language: str | None
    ) -> Iterator[SourceValue]:
        """An element's own link or text."""
        line = line_of(element)
        if link := element.get(RESOURCE, "").strip():
            # A type or an audience is a bare word here, and no relative IRI.
            yield SourceValue(predicate, link, line, is_link=is_absolute_iri(link))
        elif text := " ".join((element.text or "").split()):
            yield SourceValue(predicate, text, line, language)

    def _in_node(
        self, predicate: str, node: Element, language: str | None
    ) -> Iterator[SourceValue]:
        """The values of a list, a free tag, or the node of an encoding scheme."""
        language = node.get(XML_LANG, language)
        name = local_name(node)
        line = line_of(node)
        inner = [value for each in children(node) for value in self._in_node(predicate, each, None)]
        if name == "Seq" and predicate in (DC.creator, DC.contributor):
            label = f"{self._label}list{len(self._nodes)}"
            members = [v._replace(predicate=RDF[f"_{n}"]) for n, v in enumerate(inner, 1)]
            members.append(SourceValue(RDF.type, plain(RDF.Seq), line, is_link=True))
            self._nodes.append(SourceRecord(line, members, iri=label, is_record=False))
            yield SourceValue(predicate, label, line, is_link=True)
        elif is_absolute_iri(about := node.get(_ABOUT, "").strip()):
            if _is_tag(node) and inner:
                self._nodes += _free_tag(node, language or self._language)
            elif inner:
                self._document.leave_out(f"{prefixed_name(node)} of a linked resource", len(inner))
            yield SourceValue(predicate, about, line, is_link=True)
        else:
            # A name does not show that it is Getty's, as a box or a period shows what it is.
            datatype = DCTERMS.TGN if name == "TGN" else None
            for value in (*self._stated(predicate, node, language), *inner):
                yield value._replace(language=value.language or language, datatype=datatype)
