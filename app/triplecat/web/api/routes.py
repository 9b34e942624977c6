"""The routes by which programs write and export, and the Graph Store Protocol."""

import json
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import fields, replace
from functools import partial
from typing import Any

from flask import Blueprint, Response, request
from msgspec import Struct
from werkzeug.exceptions import NotFound

from triplecat.api.operations.base import Operation, parse_operation
from triplecat.api.operations.profiles import AddProfile
from triplecat.api.operations.reads import Check, ExportDocument, ExportTriples, GetLog
from triplecat.api.operations.writes import DeleteAndReport, Load
from triplecat.formats.inputs import Input
from triplecat.formats.mapping.parser import shipped as shipped_mappings
from triplecat.formats.rdf.writer import N_TRIPLES
from triplecat.model.errors import RefusedError, UsageError
from triplecat.model.export_formats import EXPORT_FORMATS, export_format
from triplecat.model.json_values import checked, to_json
from triplecat.model.options import LoadOptions, ShaclEngine, choice
from triplecat.model.progress import Progress, silent
from triplecat.model.report import Report
from triplecat.web.api.events import EVENTS, events, wants_events
from triplecat.web.api.uploads import given_parameters, given_values, uploaded
from triplecat.web.auth.identity import actor
from triplecat.web.downloads import download, streamed
from triplecat.web.negotiation import JSON, RDF_TYPES, acceptable, syntax_of
from triplecat.web.site import flag, site

routes = Blueprint("api", __name__)


class _ExportBody(Struct):
    iris: tuple[str, ...] = ()
    collection: str | None = None
    all: bool = False
    format: str | None = None


@routes.get("/data")
def dump() -> Response:
    _require_default_graph()
    collection = request.args.get("collection")
    if format := export_format(request.args.get("format", "")):
        return download(format, (), collection)
    syntax = syntax_of(acceptable(RDF_TYPES)[0])
    response = streamed(site().backend.run(ExportTriples((), collection, private=False)), syntax)
    response.headers["Content-Disposition"] = f'inline; filename="catalogue.{syntax.extension}"'
    return response


@routes.post("/data")
@routes.post("/api/load")
def load() -> Response:
    _require_default_graph()
    options = _load_options()
    return _run_on_uploads(lambda inputs: Load(inputs, options), with_change=True)


@routes.post("/api/validate")
def validate() -> Response:
    options = replace(_load_options(), dry_run=True)
    return _run_on_uploads(
        lambda inputs: Load(inputs, options), reports_refusal=True, with_change=True
    )


@routes.post("/api/profiles")
def add_profile() -> Response:
    name = given_parameters().get("name", "")
    return _run_on_uploads(lambda inputs: AddProfile(inputs, name))


@routes.post("/api/delete")
def delete() -> Response:
    deletion = checked(DeleteAndReport, _json_body(), "The arguments of delete")
    report = site().backend.run(deletion, actor=actor())
    return _json({"deleted": report.deleted, "change": report.change})


@routes.post("/api/export")
def export() -> Response:
    body = checked(_ExportBody, _json_body(), "The arguments of export")
    selection = (body.iris, body.collection, body.all)
    if body.format is None:
        return streamed(site().backend.run(ExportTriples(*selection)), N_TRIPLES)
    if not (format := export_format(body.format)):
        raise UsageError(f"The format is one of {', '.join(f.name for f in EXPORT_FORMATS)}.")
    pieces = (
        {"text": piece} if isinstance(piece, str) else {"problem": piece.to_json()}
        for piece in site().backend.run(ExportDocument(format, *selection))
    )
    return Response((json.dumps(piece) + "\n" for piece in pieces), mimetype=EVENTS)


@routes.post("/api/check")
def check() -> Response:
    engine = choice(ShaclEngine, request.args.get("engine"))
    return _run_on_uploads(lambda _: Check(engine))


@routes.get("/api/log")
def log() -> Response:
    return _json(to_json(site().backend.run(GetLog(request.args.get("uri", "")))))


@routes.post("/api/operations/<name>")
def operation(name: str) -> Response:
    """Runs any registered operation. The guard has checked the role that it declares."""
    requested = parse_operation(name, _json_body() if request.get_data() else {})
    run = partial(site().backend.run, requested, actor=actor())
    if not wants_events():
        return _json(to_json(run(silent)))
    lines = events(lambda progress: {"result": to_json(run(progress))}, ExitStack())
    return Response(lines, mimetype=EVENTS)


def _require_default_graph() -> None:
    if "graph" in request.args:
        raise NotFound("The catalogue has no named graphs. Use /data?default.")


def _json_body() -> dict[str, Any]:
    body = request.get_json(force=True, silent=True)
    if not isinstance(body, dict):
        raise UsageError("The body must be a JSON object of arguments.")
    return body


def _load_options() -> LoadOptions:
    """Reads a load's options. A misspelt one is refused: `acess=private` must not publish."""
    given = given_parameters()
    given.pop("default", None)
    known = {entry.name: entry.default for entry in fields(LoadOptions)}
    values: dict[str, Any] = {}
    for name, text in given.items():
        if (key := name.replace("-", "_")) not in known:
            names = ", ".join(key.replace("_", "-") for key in known)
            raise UsageError(f"'{name}' is not an option of a load. Choose from: {names}.")
        values[key] = flag(name, text) if known[key] is False else text
    values["set"] = tuple(given_values("set"))
    if (named := values.get("mapping")) in shipped_mappings():
        values |= {"mapping": shipped_mappings()[named].read_text("utf-8"), "mapping_name": named}
    return LoadOptions.from_json(values)


def _json(value: object) -> Response:
    return Response(json.dumps(value), mimetype=JSON)


def _run_on_uploads(
    operation_on: Callable[[list[Input]], Operation[Report]],
    *,
    reports_refusal: bool = False,
    with_change: bool = False,
) -> Response:
    """Runs an operation on the request's files, and answers with its report or its events."""
    with ExitStack() as files:
        inputs = files.enter_context(uploaded())
        run = partial(site().backend.run, operation_on(inputs), actor=actor())

        def report(progress: Progress) -> Report:
            try:
                return run(progress)
            except RefusedError as refusal:
                if reports_refusal:
                    return refusal.report
                raise

        if not wants_events():
            return _json(report(silent).to_json(with_change=with_change))
        lines = events(lambda progress: {"report": to_json(report(progress))}, files.pop_all())
        return Response(lines, mimetype=EVENTS)
