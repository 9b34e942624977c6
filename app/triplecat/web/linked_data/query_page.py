"""The page on which people write SPARQL queries and read their results."""

import json
import time
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import urlencode

from flask import Response, render_template, request
from flask_babel import gettext

from triplecat.api.operations.reads import RunQuery
from triplecat.model.errors import BusyError, QueryError, UsageError
from triplecat.sparql import messages
from triplecat.sparql.examples import QUERY_PREFIXES, with_prefixes
from triplecat.sparql.messages import Answer, Query
from triplecat.web.errors import problem_of
from triplecat.web.linked_data.result_views import ResultViews
from triplecat.web.linked_data.term_lists import term_lists
from triplecat.web.site import services, site

_PAGE_ROWS = 1000
_PAGE_BYTES = 4 * 2**20
_ENGINES = {"oxigraph": "Oxigraph", "duckdb": "DuckDB"}


def blank_page() -> str:
    """The query page before any query has been run."""
    texts = (example.query for example in services().sparql_examples())
    text = with_prefixes(next(texts, "SELECT * { ?s ?p ?o } LIMIT 20"))
    return _rendered(Query(text=text, infer=True))


def result_page(query: Query) -> Response:
    """Runs a query and shows its result in the query page."""
    # A form sends its line ends as CR LF.
    query = replace(query, text=with_prefixes(query.text.replace("\r\n", "\n")))
    start = time.perf_counter()
    try:
        answer = site().backend.run(RunQuery(query))
    except (QueryError, UsageError, BusyError) as error:
        headers = {"Retry-After": "5"} if isinstance(error, BusyError) else {}
        return Response(_rendered(query, error=str(error)), problem_of(error)["status"], headers)
    milliseconds = max(1, round(1000 * (time.perf_counter() - start)))
    engine = answer.mirror or _ENGINES[answer.engine]
    return Response(_rendered(query, engine=engine, milliseconds=milliseconds, **_shown(answer)))


def _rendered(query: Query, **shown: Any) -> str:
    return render_template(
        "sparql.html",
        query=query,
        address=partial(_address, query),
        examples=services().sparql_examples(),
        prefixes=QUERY_PREFIXES,
        term_lists=term_lists(services().census.usage()),
        **shown,
    )


def _address(query: Query, **choices: str) -> str:
    """The address of `query`, with its options and a choice of view or format."""
    flags = {"infer": query.infer, "all": query.private}
    parameters = {
        "query": query.text,
        **{name: "true" for name, is_on in flags.items() if is_on},
        "default-graph-uri": query.default_graphs,
        "named-graph-uri": query.named_graphs,
    }
    return "?" + urlencode(parameters | choices, doseq=True)


def _shown(answer: Answer) -> dict[str, Any]:
    """What the page shows of an answer, and the formats that it can be downloaded in."""
    is_graph = answer.media_type != messages.JSON.media_type
    formats = ("ttl", "jsonld", "rdfxml", "nt") if is_graph else ("csv", "tsv", "json", "xml")
    shown: dict[str, Any] = {"formats": formats}
    if len(answer.body) > _PAGE_BYTES:
        shown["notice"] = gettext("The result is too large to show here. Download it instead.")
    elif is_graph:
        shown["turtle"] = answer.body.decode()
    elif "boolean" in (content := json.loads(answer.body)):
        shown["notice"] = gettext("Yes.") if content["boolean"] else gettext("No.")
    else:
        shown |= _solutions(content["head"]["vars"], content["results"]["bindings"])
    return shown


def _solutions(columns: list[str], solutions: list[dict[str, Any]]) -> dict[str, Any]:
    result = ResultViews(columns, solutions[:_PAGE_ROWS])
    views = {"table": gettext("Table")}
    if result.bars:
        views["chart"] = gettext("Bar chart")
    if result.markers:
        views["map"] = gettext("Map")
    if result.pictures:
        views["gallery"] = gettext("Gallery")
    asked = request.args.get("view")
    view = asked if asked in views else "table"
    return {"result": result, "total": len(solutions), "views": views, "view": view}
