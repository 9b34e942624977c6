"""What a query and its answer consist of, in the server and in the workers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pyoxigraph import QueryResultsFormat

from triplecat.formats.rdf import writer
from triplecat.model.errors import UsageError

MAX_QUERY_BYTES = 2**20


@dataclass(frozen=True)
class ResultsFormat:
    """A syntax for the results of SELECT and ASK."""

    name: str
    media_type: str
    oxigraph: QueryResultsFormat


JSON = ResultsFormat("json", "application/sparql-results+json", QueryResultsFormat.JSON)
XML = ResultsFormat("xml", "application/sparql-results+xml", QueryResultsFormat.XML)
CSV = ResultsFormat("csv", "text/csv", QueryResultsFormat.CSV)
TSV = ResultsFormat("tsv", "text/tab-separated-values", QueryResultsFormat.TSV)
RESULTS_FORMATS = (JSON, XML, CSV, TSV)


@dataclass(frozen=True, kw_only=True)
class Query:
    """A SPARQL query, with its caller's rights and the formats that the caller takes."""

    text: str
    # The media types for a table or boolean, and for a graph; None if the caller takes none.
    results_type: str | None = JSON.media_type
    graph_type: str | None = writer.TURTLE.media_type
    private: bool = False
    # Whether a predicate also matches what the ontology says that it covers.
    infer: bool = False
    # The protocol's dataset, which overrides the query's own.
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()


class TextSearch(NamedTuple):
    """What a `text:query` pattern searches for, and how many of the best hits it wants."""

    text: str
    limit: int | None


# For each search, the IRI and the score of each record that it finds.
TextHits = Mapping[TextSearch, list[tuple[str, float]]]


@dataclass(frozen=True)
class HitsRequest:
    """A worker's reply to a query whose searches must be run first, where the index is open."""

    searches: frozenset[TextSearch]


@dataclass(frozen=True)
class Update:
    """A SPARQL Update, for a worker to work out what it would change."""

    text: str
    # An empty folder beside the checkpoints, in which the worker may make a copy.
    scratch: str


@dataclass(frozen=True)
class Difference:
    """The triples that a SPARQL Update would remove and add."""

    # For each operation in turn: the N-Triples to remove, and those to add.
    steps: list[tuple[str, str]]


@dataclass(frozen=True)
class Answer:
    """The serialised result of a SPARQL query."""

    media_type: str
    body: bytes
    # The name of the mirror that gave it.
    mirror: str | None = None
    # The engine that gave it, unless a mirror did.
    engine: str = "oxigraph"


@dataclass(frozen=True)
class ColumnarState:
    """The columnar copy's file, and the subjects whose triples have changed since it was made."""

    path: str
    changed: tuple[str, ...]


def media_types_named(name: str) -> tuple[str | None, str | None]:
    """Looks up a format's short name, and gives its media types for results and for graphs."""
    name = name.lower()
    results = next((f.media_type for f in RESULTS_FORMATS if f.name == name), None)
    graph_name = writer.JSON_LD.name if name == JSON.name else name
    graph = next((s for s in writer.SYNTAXES if graph_name in (s.name, *s.aliases)), None)
    if not results and not graph:
        names = ", ".join([f.name for f in RESULTS_FORMATS] + [s.name for s in writer.SYNTAXES])
        raise UsageError(f"'{name}' is not a known result format. Choose from: {names}.")
    return results, graph.media_type if graph else None
