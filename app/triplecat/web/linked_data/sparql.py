"""The SPARQL 1.1 Protocol's operations (https://www.w3.org/TR/sparql11-protocol/)."""

from contextlib import suppress
from dataclasses import replace
from urllib.parse import parse_qsl

from flask import Blueprint, Response, request
from werkzeug import exceptions
from werkzeug.datastructures import MultiDict

from triplecat.api.operations.reads import RunQuery
from triplecat.model.accounts import Role
from triplecat.model.errors import QueryError, UsageError
from triplecat.sparql import messages
from triplecat.sparql.messages import MAX_QUERY_BYTES, Answer, Query, media_types_named
from triplecat.sparql.self_description import service_description
from triplecat.web.api import rest_resources
from triplecat.web.api.uploads import small_body
from triplecat.web.auth.identity import require
from triplecat.web.linked_data import query_page
from triplecat.web.negotiation import HTML, RDF_TYPES, described, ranked
from triplecat.web.site import flag, site

routes = Blueprint("sparql", __name__)

RESULTS_TYPES = tuple(entry.media_type for entry in messages.RESULTS_FORMATS)
# Percent-encoding can triple a query's size.
_MAX_BODY = 3 * MAX_QUERY_BYTES


@routes.route("/sparql", methods=["GET", "POST"])
@routes.route("/sparql/", methods=["GET", "POST"])
def endpoint() -> Response:
    """Runs a query or an update, or without either describes the service."""
    if request.method != "POST" and not {"query", "update"} & request.args.keys():
        return described(
            lambda: service_description(site().settings).text,
            query_page.blank_page,
        )
    parameters = _parameters()
    if "update" in parameters:
        return _update(parameters)
    query = _query(parameters)
    with site().query_slots.taken():
        if "format" not in parameters and ranked([*RESULTS_TYPES, *RDF_TYPES, HTML])[:1] == [HTML]:
            response = query_page.result_page(query)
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
        infer=flag("infer", parameters.get("infer")),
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
