"""What a catalogue says of itself, as a SPARQL service description and in VoID."""

from collections.abc import Mapping, Sequence

from triplecat.formats.rdf.writer import SYNTAXES
from triplecat.model.description import Kind
from triplecat.model.namespaces import DCTERMS, FOAF, RDF, SD, VOID
from triplecat.model.statements import Statements
from triplecat.model.terms import literal, node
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
    settings: Settings, counts: Mapping[Kind, int], triples: int, examples: Sequence[str]
) -> Statements:
    """Describes the public part in VoID (https://www.w3.org/TR/void/).

    `triples` counts those of the dump.
    """
    dataset, base = node(dataset_iri(settings)), settings.base
    document = node(f"{base}.well-known/void")
    facts = [
        (RDF.type, VOID.Dataset),
        (DCTERMS.title, literal(settings.title)),
        (FOAF.homepage, node(base)),
        (VOID.sparqlEndpoint, node(f"{base}sparql")),
        (VOID.dataDump, node(f"{public_graph(base)}?default")),
        (VOID.uriLookupEndpoint, node(f"{base}resource?uri=")),
        (VOID.uriSpace, literal(base)),
        (VOID.triples, literal(triples)),
        (VOID.entities, literal(sum(counts.values()))),
        *((VOID.feature, syntax) for syntax in _GRAPH_FORMATS),
        *((VOID.exampleResource, node(iri)) for iri in examples),
    ]
    about = [(document, RDF.type, VOID.DatasetDescription), (document, FOAF.primaryTopic, dataset)]
    return Statements.of([*((dataset, *fact) for fact in facts), *about])
