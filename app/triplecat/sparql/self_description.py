"""What a catalogue says of itself, as a SPARQL service description and in VoID."""

from collections.abc import Iterator

from triplecat.catalogue.view import Overview
from triplecat.formats.rdf.writer import SYNTAXES
from triplecat.model.namespaces import DCTERMS, FOAF, RDF, SD, VOID, XSD, local_name
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, is_absolute_iri, literal, node
from triplecat.sparql.census import TermUsage
from triplecat.sparql.messages import RESULTS_FORMATS
from triplecat.storage.graph_names import public_graph
from triplecat.storage.settings import Settings

_GRAPH_FORMATS = [node(syntax.oxigraph.iri) for syntax in SYNTAXES]


def dataset_iri(settings: Settings) -> str:
    return f"{settings.base}.well-known/void#dataset"


def service_description(settings: Settings) -> Statements:
    """Describes the endpoint (https://www.w3.org/TR/sparql11-service-description/)."""
    service, graph = node(f"{settings.base}sparql"), node(dataset_iri(settings))
    formats = _GRAPH_FORMATS + [node(entry.oxigraph.iri) for entry in RESULTS_FORMATS]
    facts = [(RDF.type, SD.Service), (SD.endpoint, service), (SD.defaultDataset, "_:dataset")]
    facts += [(SD.supportedLanguage, SD.SPARQL11Query), *((SD.resultFormat, f) for f in formats)]
    if settings.sparql_services:
        facts.append((SD.feature, SD.BasicFederatedQuery))
    dataset = [("_:dataset", RDF.type, SD.Dataset), ("_:dataset", SD.defaultGraph, graph)]
    return Statements.of([*((service, *f) for f in facts), *dataset, (graph, RDF.type, SD.Graph)])


def void_description(
    settings: Settings, overview: Overview, usage: TermUsage, modified: str | None
) -> Statements:
    """Describes the public part in VoID (https://www.w3.org/TR/void/).

    `modified` is the time of the last public change, if there has been one.
    """
    dataset, base = node(dataset_iri(settings)), settings.base
    document = node(f"{base}.well-known/void")
    licences = [settings.licence] if settings.licence else list(usage.licences)
    facts = [
        (RDF.type, VOID.Dataset),
        (DCTERMS.title, literal(settings.title)),
        (FOAF.homepage, node(base)),
        (VOID.sparqlEndpoint, node(f"{base}sparql")),
        (VOID.dataDump, node(f"{public_graph(base)}?default")),
        (VOID.uriLookupEndpoint, node(f"{base}resource?uri=")),
        (VOID.uriSpace, literal(base)),
        (VOID.triples, literal(overview.triples)),
        (VOID.entities, literal(sum(overview.counts.values()))),
        *((VOID.feature, syntax) for syntax in _GRAPH_FORMATS),
        *((VOID.exampleResource, node(record.iri)) for record in overview.recent[:3]),
        *((DCTERMS.license, node(iri)) for iri in licences),
        *((VOID.vocabulary, node(iri)) for iri in _vocabularies(usage)),
    ]
    if modified:
        facts.append((DCTERMS.modified, literal(modified, datatype=XSD.dateTime)))
    about = [(document, RDF.type, VOID.DatasetDescription), (document, FOAF.primaryTopic, dataset)]
    return Statements.of(
        [*((dataset, *fact) for fact in facts), *about, *_partitions(dataset, usage)]
    )


def _partitions(dataset: str, usage: TermUsage) -> Iterator[Triple]:
    kinds = (
        ("class", VOID.entities, usage.classes),
        ("property", VOID.triples, usage.properties),
    )
    for kind, measure, counts in kinds:
        for rank, (iri, count) in enumerate(counts.items()):
            partition = f"_:{kind}{rank:03}"
            yield dataset, VOID[f"{kind}Partition"], partition
            yield partition, VOID[kind], node(iri)
            yield partition, measure, literal(count)


def _vocabularies(usage: TermUsage) -> set[str]:
    """The terms' namespaces, which VoID writes without a final `#`."""
    terms = (*usage.classes, *usage.properties)
    namespaces = {iri.removesuffix(local_name(iri)).removesuffix("#") for iri in terms}
    return set(filter(is_absolute_iri, namespaces))
