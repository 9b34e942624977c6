"""Every error, as an HTTP answer: a page for browsers, RFC 9457 JSON for all others."""

import json
import logging
from contextlib import suppress
from http import HTTPStatus
from typing import Any

from flask import Response, render_template, request
from werkzeug.exceptions import HTTPException

from triplecat.model import errors
from triplecat.model.namespaces import TC
from triplecat.model.report import Report
from triplecat.web.auth.identity import caller
from triplecat.web.middleware.redirects import redirection
from triplecat.web.negotiation import HTML, JSON, ranked

_STATUS = {
    errors.BusyError: HTTPStatus.SERVICE_UNAVAILABLE,
    errors.CatalogueError: HTTPStatus.INTERNAL_SERVER_ERROR,
    errors.ConflictError: HTTPStatus.PRECONDITION_FAILED,
    errors.ForbiddenError: HTTPStatus.FORBIDDEN,
    errors.ThrottledError: HTTPStatus.TOO_MANY_REQUESTS,
    errors.FetchError: HTTPStatus.BAD_GATEWAY,
    errors.GoneError: HTTPStatus.GONE,
    errors.NotFoundError: HTTPStatus.NOT_FOUND,
    errors.QueryLimitError: HTTPStatus.UNPROCESSABLE_ENTITY,
    errors.QueryTimeoutError: HTTPStatus.GATEWAY_TIMEOUT,
    errors.RefusedError: HTTPStatus.UNPROCESSABLE_ENTITY,
    errors.ServiceRefusedError: HTTPStatus.FORBIDDEN,
    errors.TriplecatError: HTTPStatus.BAD_REQUEST,
    errors.UnauthorisedError: HTTPStatus.UNAUTHORIZED,
    errors.UnwritableError: HTTPStatus.NOT_ACCEPTABLE,
}
_EXTRA_HEADERS = {
    HTTPStatus.SERVICE_UNAVAILABLE: {"Retry-After": "5"},
    HTTPStatus.UNAUTHORIZED: {"WWW-Authenticate": 'Bearer realm="Triplecat"'},
}


def problem_of(error: BaseException) -> dict[str, Any]:
    """An error as RFC 9457 problem details. An unexpected one is logged, and not shown."""
    kind = "about:blank"
    details = {}
    if isinstance(error, errors.TriplecatError):
        status = next(_STATUS[base] for base in type(error).__mro__ if base in _STATUS)
        kind = TC.iri + type(error).__name__
        detail = str(error)
        details = error.details()
        if isinstance(error, errors.InputError):
            details |= Report(problems=[error.as_problem()]).to_json()
    elif isinstance(error, HTTPException):
        status = HTTPStatus(error.code or 500)
        detail = error.description or ""
    else:
        logging.getLogger("triplecat").error("A request failed.", exc_info=error)
        status = HTTPStatus.INTERNAL_SERVER_ERROR
        detail = "The server's log has the cause."
    return {"type": kind, "title": status.phrase, "status": status, "detail": detail, **details}


def respond(error: Exception) -> Response:
    """Flask's handler for every error."""
    problem = problem_of(error)
    is_missing = problem["status"] == HTTPStatus.NOT_FOUND and request.method in ("GET", "HEAD")
    if is_missing and (moved := redirection(is_missing=True)):
        return moved
    with suppress(errors.UnauthorisedError):
        caller()
    if ranked([JSON, HTML])[:1] == [HTML] and not request.path.startswith("/api/"):
        response = Response(render_template("error.html", problem=problem))
    else:
        response = Response(json.dumps(problem), mimetype="application/problem+json")
    response.status_code = problem["status"]
    response.vary.add("Accept")
    response.headers.update(_EXTRA_HEADERS.get(problem["status"], {}))
    if isinstance(error, errors.ThrottledError):
        response.headers["Retry-After"] = str(error.seconds)
    if methods := getattr(error, "valid_methods", None):
        response.allow.update(methods)
    return response
