"""The process that parses and runs queries. Run as a module, it serves one pool over a socket."""

import math
import resource
import signal
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import IO, TYPE_CHECKING, cast

import pyoxigraph
from pyoxigraph import DefaultGraph, NamedNode

from triplecat.formats.rdf import writer
from triplecat.model.errors import QueryError, QueryLimitError, TriplecatError, UnwritableError
from triplecat.model.mirrors import Mirror
from triplecat.model.terms import plain
from triplecat.sparql import keywords
from triplecat.sparql.columnar.routing import suits_oxigraph
from triplecat.sparql.messages import (
    RESULTS_FORMATS,
    XML,
    Answer,
    ColumnarState,
    HitsRequest,
    Query,
    TextHits,
    Update,
)
from triplecat.sparql.rewriting.rewriter import QueryRewriter
from triplecat.sparql.syntax_errors import syntax_error
from triplecat.sparql.updates import difference
from triplecat.storage.graph_names import LIST_LABELS, PRIVATE, public_graph
from triplecat.storage.settings import Settings, SparqlEngine
from triplecat.subprocesses import connection_to_parent

if TYPE_CHECKING:
    from triplecat.sparql.columnar.engine import ColumnarEngine

_GraphName = NamedNode | pyoxigraph.BlankNode | DefaultGraph

# The worker's one engine, once a query has needed it.
_engines: list["ColumnarEngine"] = []
# The pool kills a query at its time limit. This ends one whose pool has itself been killed.
_GRACE_SECONDS = 3


@dataclass
class _Output:
    """Collects a result whole: one that is too large is an error, never a shortened answer."""

    limit_mb: float

    def __post_init__(self) -> None:
        self.content = bytearray()

    def write(self, data: bytes) -> int:
        self.content += data
        if len(self.content) > self.limit_mb * 2**20:
            raise QueryLimitError(
                f"The result is over the size limit of {self.limit_mb:g} MB. "
                "Ask for less with LIMIT, or download the dump."
            )
        return len(data)

    def flush(self) -> None:
        """Oxigraph expects a file."""


def answer(
    store: pyoxigraph.Store,
    query: Query,
    hits: TextHits,
    settings: Settings,
    mirror: Mirror | None,
    columns: ColumnarState | None,
) -> Answer | HitsRequest:
    """Runs a query on what its caller may see, and serialises the result."""
    keywords.refuse_service(query.text, settings.base, settings.sparql_services)
    default_graphs, named_graphs = _dataset(query, settings.base)
    rewriter = QueryRewriter(query, settings.base)
    if rewriter.searches - hits.keys():
        return HitsRequest(rewriter.searches)
    is_public_graph = default_graphs == [DefaultGraph()] and not query.private
    if rewriter.reads_list_labels and DefaultGraph() in default_graphs:
        default_graphs.append(LIST_LABELS)
    text = rewriter.rewritten(hits, partial(_is_stored, store, [*default_graphs, *named_graphs]))
    if text != query.text:
        # Only Oxigraph's parser is trusted to tell what the new text calls.
        keywords.refuse_service(text, settings.base, settings.sparql_services)
        mirror = None
    # Oxigraph starts from the hits of a search, as it does from one resource.
    if settings.sparql_engine == SparqlEngine.AUTO and (hits or suits_oxigraph(query.text)):
        columns = None
    output = _Output(settings.sparql_result_mb)
    try:
        if mirror:
            from triplecat.sparql.mirror_query import delegated

            if (remote := delegated(query, mirror, settings)) is not None:
                return Answer(
                    _write_results(remote, query, output), bytes(output.content), mirror.name
                )
        if columns and is_public_graph:
            table = _from_columns(store, columns, text, settings, rewriter.reads_list_labels)
            if table is not None:
                media_type = _write_results(table, query, output)
                return Answer(media_type, bytes(output.content), engine=SparqlEngine.DUCKDB.value)
        # Both graph arguments are always given: with either left out, FROM would override it.
        result = store.query(
            text,
            base_iri=settings.base,
            default_graph=default_graphs,
            named_graphs=list(named_graphs),
        )
        if isinstance(result, pyoxigraph.QueryTriples):
            media_type = _write_graph(result, query, output)
        else:
            media_type = _write_results(result, query, output)
    except SyntaxError as error:
        raise syntax_error(query.text, settings.base, error.msg) from None
    except (OSError, RuntimeError, ValueError) as error:
        raise QueryError(f"The query failed: {error}") from None
    return Answer(media_type, bytes(output.content))


def _is_stored(store: pyoxigraph.Store, graphs: Sequence[_GraphName], predicate: str) -> bool:
    name = NamedNode(plain(predicate))
    return any(True for graph in graphs for _ in store.quads_for_pattern(None, name, None, graph))


def _from_columns(
    store: pyoxigraph.Store,
    columns: ColumnarState,
    text: str,
    settings: Settings,
    with_labels: bool,
) -> pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean | None:
    """DuckDB's answer, or None if the query is better left to Oxigraph."""
    # DuckDB and rdflib take most of a second to import, which a small catalogue never pays.
    from triplecat.sparql.columnar.algebra import UnsupportedError

    engine = _columnar_engine(settings)
    try:
        return engine.solve(store, columns, text, with_labels=with_labels)
    except UnsupportedError:
        # Oxigraph may need all the memory that the worker has.
        engine.close()
        return None


def _columnar_engine(settings: Settings) -> "ColumnarEngine":
    from triplecat.sparql.columnar.engine import ColumnarEngine

    if not _engines:
        _engines.append(ColumnarEngine(settings))
    return _engines[0]


def _dataset(query: Query, base: str) -> tuple[list[_GraphName], list[NamedNode]]:
    """Picks the graphs that the query asks for, among those that its caller may see."""
    visible: dict[str, NamedNode | DefaultGraph] = {public_graph(base): DefaultGraph()}
    named = [PRIVATE] if query.private else []
    visible |= {graph.value: graph for graph in named}
    asked: tuple[list[str], list[str]] | None
    if query.default_graphs or query.named_graphs:
        asked = (list(query.default_graphs), list(query.named_graphs))
    elif (asked := keywords.declared_dataset(query.text, base)) is None:
        return list(visible.values()), named
    default = [graph for name, graph in visible.items() if name in asked[0]]
    return list(default), [graph for graph in named if graph.value in asked[1]]


def _write_results(
    result: pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean, query: Query, output: _Output
) -> str:
    chosen = next((f for f in RESULTS_FORMATS if f.media_type == query.results_type), None)
    if not chosen:
        offered = ", ".join(f"{f.name} ({f.media_type})" for f in RESULTS_FORMATS)
        raise UnwritableError(f"The result of SELECT or ASK comes as one of: {offered}.")
    result.serialize(cast(IO[bytes], output), chosen.oxigraph)
    if chosen is XML:
        output.content = bytearray(writer.well_formed_xml(bytes(output.content)))
    return chosen.media_type


def _write_graph(result: pyoxigraph.QueryTriples, query: Query, output: _Output) -> str:
    chosen = next((s for s in writer.SYNTAXES if s.media_type == query.graph_type), None)
    if not chosen:
        offered = ", ".join(f"{s.name} ({s.media_type})" for s in writer.SYNTAXES)
        raise UnwritableError(f"The result of CONSTRUCT or DESCRIBE comes as one of: {offered}.")

    def pieces() -> Iterator[str]:
        while piece := pyoxigraph.serialize(islice(result, 1000), format=writer.N_TRIPLES.oxigraph):
            yield piece.decode()

    for piece in writer.write_stream(pieces(), chosen):
        output.write(piece)
    return chosen.media_type


def main() -> None:
    """Answers the pool's queries and updates, one at a time, until the pool closes the socket."""
    connection = connection_to_parent()
    settings: Settings = connection.recv()
    cap = settings.sparql_memory_mb * 2**20
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
    connection.send(None)
    opened: dict[str, pyoxigraph.Store] = {}
    while True:
        try:
            checkpoint, query, hits, mirror, columns = connection.recv()
        except EOFError:
            return
        signal.alarm(math.ceil(settings.sparql_timeout) + _GRACE_SECONDS)
        if checkpoint not in opened:
            opened.clear()
            opened[checkpoint] = pyoxigraph.Store.read_only(checkpoint)
        try:
            if isinstance(query, Update):
                connection.send(difference(opened[checkpoint], checkpoint, query, settings))
            else:
                connection.send(answer(opened[checkpoint], query, hits, settings, mirror, columns))
        except TriplecatError as error:
            connection.send(error)
        signal.alarm(0)


if __name__ == "__main__":
    main()
