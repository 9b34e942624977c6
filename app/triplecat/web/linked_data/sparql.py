"""The SPARQL 1.1 Protocol's operations (https://www.w3.org/TR/sparql11-protocol/)."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from flask import Blueprint, Response, render_template, request
from flask_babel import gettext
from werkzeug import exceptions
from werkzeug.datastructures import MultiDict

from triplecat.api.operations.reads import RunQuery
from triplecat.model.accounts import Role
from triplecat.model.errors import QueryError, UsageError
from triplecat.model.statements import Statements
from triplecat.model.terms import is_absolute_iri, node
from triplecat.sparql import messages
from triplecat.sparql.examples import with_prefixes
from triplecat.sparql.messages import MAX_QUERY_BYTES, Answer, Query, media_types_named
from triplecat.sparql.self_description import service_description
from triplecat.web.api import rest_resources
from triplecat.web.api.uploads import small_body
from triplecat.web.auth.identity import require
from triplecat.web.errors import problem_of
from triplecat.web.negotiation import HTML, RDF_TYPES, described, ranked
from triplecat.web.portal.presenter import DisplayValue, Presenter
from triplecat.web.site import flag, services, site

routes = Blueprint("sparql", __name__)

RESULTS_TYPES = tuple(entry.media_type for entry in messages.RESULTS_FORMATS)
# Percent-encoding can triple a query's size.
_MAX_BODY = 3 * MAX_QUERY_BYTES
_PAGE_ROWS = 1000
_PAGE_BYTES = 4 * 2**20


@routes.route("/sparql", methods=["GET", "POST"])
@routes.route("/sparql/", methods=["GET", "POST"])
def endpoint() -> Response:
    """Runs a query or an update, or without either describes the service."""
    if request.method != "POST" and not {"query", "update"} & request.args.keys():
        return described(
            lambda: service_description(site().settings).text,
            lambda: _rendered(None),
        )
    parameters = _parameters()
    if "update" in parameters:
        return _update(parameters)
    query = _query(parameters)
    with site().query_slots.taken():
        if "format" not in parameters and ranked([*RESULTS_TYPES, *RDF_TYPES, HTML])[:1] == [HTML]:
            response = _page(query)
        else:
            answer = site().backend.run(
                RunQuery(_with_formats(query, parameters.getlist("format")))
            )
            response = Response(answer.body, mimetype=answer.media_type, headers=headers_of(answer))
    response.vary.add("Accept")
    return response


def headers_of(answer: Answer) -> dict[str, str]:
    """The header that names the mirror, if one gave the answer."""
    return (
        {"Triplecat-Mirror": answer.mirror}
        if answer.mirror
        else {"Triplecat-Engine": answer.engine}
    )


def _parameters() -> MultiDict[str, str]:
    parameters = MultiDict(_decoded_form(request.query_string))
    if request.method != "POST":
        return parameters
    if request.mimetype == "application/sparql-update":
        require(Role.CURATOR, by_token=True)
    if request.mimetype in ("application/sparql-query", "application/sparql-update"):
        if request.mimetype_params.get("charset", "utf-8").lower() not in ("utf-8", "utf8"):
            raise exceptions.UnsupportedMediaType("A query must be encoded in UTF-8.")
        parameters.add(request.mimetype.rpartition("-")[2], _decoded(small_body(_MAX_BODY)))
    elif request.mimetype == "application/x-www-form-urlencoded":
        parameters.update(MultiDict(_decoded_form(small_body(_MAX_BODY))))
    else:
        raise exceptions.UnsupportedMediaType(
            "Send a query as application/sparql-query or application/x-www-form-urlencoded."
        )
    return parameters


def _decoded(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise QueryError("The request is not valid UTF-8.") from None


def _decoded_form(data: bytes) -> list[tuple[str, str]]:
    try:
        return parse_qsl(
            _decoded(data), keep_blank_values=True, errors="strict", max_num_fields=1000
        )
    except ValueError:
        raise QueryError("The request is not valid UTF-8, or has over 1,000 parameters.") from None


def _update(parameters: MultiDict[str, str]) -> Response:
    require(Role.CURATOR, by_token=True)
    if request.method != "POST" or len(parameters.getlist("update")) != 1:
        raise UsageError("Send exactly one update, by POST.")
    # A misspelt dry-run must not change anything. SPARQLWrapper adds the last three.
    known = ("update", "dry-run", "access", "format", "output", "results")
    if unknown := parameters.keys() - known:
        raise UsageError(f"An update takes dry-run and access, and not '{min(unknown)}'.")
    is_dry = flag("dry-run", parameters.get("dry-run"))
    return rest_resources.update(parameters["update"], parameters.get("access"), dry_run=is_dry)


def _query(parameters: MultiDict[str, str]) -> Query:
    if len(parameters.getlist("query")) != 1:
        raise UsageError("A request must hold exactly one query.")
    if private := flag("all", parameters.get("all")):
        require(Role.GUEST)
    return Query(
        text=parameters["query"],
        private=private,
        default_graphs=tuple(filter(None, parameters.getlist("default-graph-uri"))),
        named_graphs=tuple(filter(None, parameters.getlist("named-graph-uri"))),
    )


def _with_formats(query: Query, names: list[str]) -> Query:
    """Sets the query's result types from `format`, and from Accept where that is no help."""
    results = [name for name in names if name in RESULTS_TYPES]
    graphs = [name for name in names if name in RDF_TYPES]
    for name in names:
        with suppress(UsageError):
            for choices, media_type in zip((results, graphs), media_types_named(name), strict=True):
                if media_type:
                    choices.append(media_type)
    results += ranked(RESULTS_TYPES)
    graphs += ranked(RDF_TYPES)
    if not results and not graphs:
        offers = ", ".join((*RESULTS_TYPES, *RDF_TYPES))
        raise exceptions.NotAcceptable(f"Results are available as {offers}.")
    return replace(
        query, results_type=next(iter(results), None), graph_type=next(iter(graphs), None)
    )


def _rendered(text: str | None, **shown: Any) -> str:
    examples = services().sparql_examples()
    text = next(iter(examples.values()), "SELECT * { ?s ?p ?o } LIMIT 20") if text is None else text
    return render_template("sparql.html", text=text, examples=examples, **shown)


def _page(query: Query) -> Response:
    """Runs a query and shows its result in the query page."""
    query = replace(query, text=with_prefixes(query.text))
    try:
        answer = site().backend.run(RunQuery(query))
    except QueryError as error:
        page = _rendered(query.text, error=str(error))
        return Response(page, status=problem_of(error)["status"])
    is_graph = answer.media_type != messages.JSON.media_type
    names = ("ttl", "jsonld", "rdfxml", "nt") if is_graph else ("csv", "tsv", "json", "xml")
    scope = {"all": "true"} if query.private else {}
    downloads = [
        (name, "?" + urlencode({"query": query.text, "format": name} | scope)) for name in names
    ]
    shown: dict[str, Any] = {"downloads": downloads}
    if len(answer.body) > _PAGE_BYTES:
        shown["notice"] = gettext("The result is too large to show here. Download it instead.")
    elif is_graph:
        shown["turtle"] = answer.body.decode()
    elif "boolean" in (content := json.loads(answer.body)):
        shown["notice"] = gettext("Yes.") if content["boolean"] else gettext("No.")
    else:
        shown |= _table(content["head"]["vars"], content["results"]["bindings"])
    return Response(_rendered(query.text, **shown))


def _table(columns: list[str], rows: list[dict[str, Any]]) -> dict[str, Any]:
    presenter = Presenter(Statements())

    def cell(term: dict[str, Any]) -> DisplayValue:
        if term.get("type") == "uri" and is_absolute_iri(term["value"]):
            return replace(presenter.link(node(term["value"])), text=term["value"], language=None)
        return DisplayValue(str(term.get("value", "")), term.get("xml:lang"))

    cells = [[cell(row.get(column, {})) for column in columns] for row in rows[:_PAGE_ROWS]]
    return {"columns": columns, "rows": cells, "total": len(rows)}
