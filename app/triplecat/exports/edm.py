"""Writes the Europeana Data Model as providers deliver it, in the order that its schema asks."""

from collections.abc import Iterable, Iterator
from itertools import count

from triplecat.exports import europeana
from triplecat.exports.context import ExportContext
from triplecat.exports.europeana import name_of
from triplecat.exports.writer import ExportJob, ExportWriter, Piece
from triplecat.formats.xml.markup import DECLARATION, element, escaped, link
from triplecat.model.dates import read_date
from triplecat.model.dcmi_syntax import components
from triplecat.model.description import Description
from triplecat.model.labels import LABEL_PROPERTIES
from triplecat.model.namespaces import DC, DCTERMS, EDM, ORE, OWL, PREFIXES, RDF, SKOS, Namespace
from triplecat.model.places import read_place
from triplecat.model.statements import Statements
from triplecat.model.terms import (
    datatype_of,
    is_absolute_iri,
    is_iri,
    is_literal,
    language_of,
    literal,
    node,
    plain,
)
from triplecat.profiles.vocabularies import concept_of, shipped, short_code

NAMESPACE = EDM.iri
SCHEMA = f"{NAMESPACE}EDM.xsd"

_GEO = Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")
_PREFIXES = {p: PREFIXES[p] for p in ("rdf", "dc", "dcterms", "edm", "owl", "skos")}
_PREFIXES |= {"ore": ORE.iri, "wgs84_pos": _GEO.iri}
_OPENING = "<rdf:RDF" + "".join(f' xmlns:{p}="{iri}"' for p, iri in _PREFIXES.items()) + ">\n"
_CLOSING = "</rdf:RDF>\n"

TOPICS = (DC.subject, DC.type, DCTERMS.spatial, DCTERMS.temporal)
_TEXT_ONLY = {DC.identifier, DC.language, DC.title, DCTERMS.alternative, DCTERMS.tableOfContents}
_TEXT_ONLY |= {EDM.pid, EDM.type, DC.description}
_OF_OBJECT = (
    *("currentLocation", "hasMet", "hasType", "incorporates", "isDerivativeOf", "isNextInSequence"),
    *(
        "isRelatedTo",
        "isRepresentationOf",
        "isSimilarTo",
        "isSuccessorOf",
        "realizes",
        "pid",
        "type",
    ),
)
_MAY_BE_TEXT = {EDM.currentLocation, EDM.hasType, EDM.isRelatedTo, EDM.dataProvider, EDM.provider}
_MAY_BE_TEXT |= {EDM.intermediateProvider, *_TEXT_ONLY}
_SINGLE = {EDM.currentLocation, EDM.isRepresentationOf, EDM.object, EDM.rights}
_OF_AGGREGATION = (
    "dataProvider",
    "hasView",
    "isShownAt",
    "isShownBy",
    "object",
    "provider",
    "rights",
)
_OF_WEB_RESOURCE = (
    *(DC.creator, DC.description, DC.format, DC.rights, DC.source, DC.type, DC.title, DC.language),
    *(DCTERMS.conformsTo, DCTERMS.created, DCTERMS.extent, DCTERMS.issued, EDM.rights),
    DCTERMS.isReferencedBy,
)
_CLASSES = {
    **dict.fromkeys((DC.creator, DC.contributor, DC.publisher), "edm:Agent"),
    **dict.fromkeys((EDM.dataProvider, EDM.provider), "edm:Agent"),
    **dict.fromkeys((DC.subject, DC.type, DC.format, DCTERMS.medium, EDM.hasType), "skos:Concept"),
    **dict.fromkeys((DCTERMS.spatial, EDM.currentLocation), "edm:Place"),
    **dict.fromkeys((DC.date, DCTERMS.created, DCTERMS.issued, DCTERMS.temporal), "edm:TimeSpan"),
}


def _standalone(record: Description, context: ExportContext) -> str:
    """One record as a whole `rdf:RDF` element, with every entity that it refers to."""
    context.written.clear()
    return _OPENING + write_record(record, context) + _CLOSING


def write_record(record: Description, context: ExportContext) -> str:
    """A record's object and aggregation, and the entities that are not yet written."""
    fields = europeana.fields_of(record, TOPICS)
    fields[EDM.rights] = [_current(value) for value in fields[EDM.rights]]
    fields[DC.language] = [_code(value) for value in fields[DC.language]]
    fields[EDM.hasView] = [_as_link(value) for value in fields[EDM.hasView]]
    own = f"{record.iri}{'-' if '#' in record.iri else '#'}"
    fields[DCTERMS.spatial], points = _with_places(fields[DCTERMS.spatial], own)
    core = [field for field in fields if field in DC or field in DCTERMS]
    described = _properties([*core, *(EDM[name] for name in _OF_OBJECT), OWL.sameAs], fields)
    delivered = [link("edm:aggregatedCHO", record.iri)]
    delivered += _properties([EDM[name] for name in _OF_AGGREGATION], fields)
    if any(plain(value).lower() == "true" for value in fields[EDM.ugc]):
        delivered.append(element("edm:ugc", "true"))
    delivered += _properties([EDM.intermediateProvider], fields)
    nodes = [
        _node("edm:ProvidedCHO", record.iri, described),
        _node("ore:Aggregation", f"{own}aggregation", delivered),
        *points,
    ]
    for field in (*europeana.LINKS, EDM.hasView, *_CLASSES):
        for value in fields[field]:
            if is_iri(value) and value not in context.written and value != record.term:
                statements = record.statements.about([value]) or context.about(value)
                if entity := _entity(field, value, statements, context):
                    nodes.append(entity)
                    context.written.add(value)
    return "".join(nodes)


def _current(rights: str) -> str:
    """The rights statement that has replaced this one, or else itself."""
    return shipped().value(rights, DCTERMS.isReplacedBy) or rights


def _as_link(value: str) -> str:
    return node(plain(value)) if is_absolute_iri(plain(value)) else value


def _code(language: str) -> str:
    concept = concept_of(DC.language, language) if is_iri(language) else None
    return literal(short_code(concept)) if concept else language


def _with_places(values: list[str], own: str) -> tuple[list[str], list[str]]:
    """The values with an IRI for each point, and the `edm:Place` nodes for those."""
    terms, nodes = [], []
    numbers = count(1)
    for value in values:
        box = read_place(plain(value), datatype_of(value)) if is_literal(value) else None
        if box and box[:2] == box[2:]:
            iri = f"{own}place-{next(numbers)}"
            parts = components(plain(value))
            name = parts.get("name") if parts else plain(value)
            lines = [
                element("wgs84_pos:lat", f"{box.north:.7f}".rstrip("0").rstrip(".")),
                element("wgs84_pos:long", f"{box.east:.7f}".rstrip("0").rstrip(".")),
                element("skos:prefLabel", name or f"{box.north:g}, {box.east:g}"),
            ]
            nodes.append(_node("edm:Place", iri, lines))
            value = node(iri)
        terms.append(value)
    return terms, nodes


def _properties(names: Iterable[str], fields: europeana.Fields) -> Iterator[str]:
    for field in names:
        for value in fields[field][:1] if field in _SINGLE else fields[field]:
            if is_iri(value) and field not in _TEXT_ONLY:
                yield link(name_of(field), plain(value))
            elif field in _MAY_BE_TEXT or field in DC or field in DCTERMS:
                language = None if field in (EDM.type, EDM.pid) else language_of(value)
                yield element(name_of(field), plain(value), language)


def _entity(field: str, subject: str, statements: Statements, context: ExportContext) -> str:
    """What is known of a file, an agent, a place, a time or a concept."""
    # Another record is described as an object, and must not get a second class.
    if EDM.ProvidedCHO in statements.objects(subject, RDF.type) or statements.objects(
        subject, EDM.type
    ):
        return ""
    if field not in _CLASSES:
        values = {
            p: [v for v in statements.objects(subject, p) if v[0] != "_"] for p in _OF_WEB_RESOURCE
        }
        lines = list(_properties(_OF_WEB_RESOURCE, values))
        return _node("edm:WebResource", plain(subject), lines) if lines else ""
    stated = next(filter(None, (statements.objects(subject, p) for p in LABEL_PROPERTIES)), None)
    labels = stated or list(filter(None, [context.label(subject)]))
    by_language = {language_of(label): label for label in filter(is_literal, labels)}
    lines = [element("skos:prefLabel", plain(v), tag) for tag, v in by_language.items()]
    others = filter(is_literal, statements.objects(subject, SKOS.altLabel))
    lines += [element("skos:altLabel", plain(value), language_of(value)) for value in others]
    if _CLASSES[field] == "edm:Place":
        degrees = [(name, statements.value(subject, _GEO[name])) for name in ("lat", "long")]
        lines[:0] = [element(f"wgs84_pos:{n}", plain(v)) for n, v in degrees if v and _is_number(v)]
    if _CLASSES[field] == "edm:TimeSpan":
        lines += _limits(subject, statements, list(by_language.values()))
    return _node(_CLASSES[field], plain(subject), lines) if lines else ""


def _limits(subject: str, statements: Statements, labels: list[str]) -> list[str]:
    """A time span's `edm:begin` and `edm:end`: as stated, or else as its label is read."""
    stated = {limit: statements.value(subject, limit) for limit in (EDM.begin, EDM.end)}
    if any(stated.values()):
        return [element(name_of(p), plain(v)) for p, v in stated.items() if v and is_literal(v)]
    for label in labels:
        span, fault = read_date(plain(label), language=language_of(label))
        if span and not fault:
            days = {"edm:begin": span.first, "edm:end": span.last}
            return [element(name, day.isoformat()) for name, day in days.items() if day]
    return []


def _is_number(term: str) -> bool:
    return plain(term).lstrip("+-").replace(".", "", 1).isdecimal()


def _node(kind: str, iri: str, lines: Iterable[str]) -> str:
    return "\n  ".join([f'<{kind} rdf:about="{escaped(iri)}">', *lines]) + f"\n</{kind}>\n"


def _document(job: ExportJob) -> Iterator[Piece]:
    return job.between(DECLARATION + _OPENING, write_record, _CLOSING)


WRITER = ExportWriter(_document, _standalone, NAMESPACE, SCHEMA, required_property=EDM.dataProvider)
