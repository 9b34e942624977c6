"""The routes by which programs write and export, and the Graph Store Protocol."""

import json
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, fields, replace
from functools import partial
from typing import Any

from flask import Blueprint, Response, request
from werkzeug.exceptions import NotFound

from triplecat.formats.inputs import Input
from triplecat.formats.mapping.parser import shipped as shipped_mappings
from triplecat.formats.rdf.writer import N_TRIPLES
from triplecat.model.errors import RefusedError, UsageError
from triplecat.model.export_formats import EXPORT_FORMATS, export_format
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

_Work = Callable[[list[Input], Progress], Report]


@routes.get("/data")
def dump() -> Response:
    _require_default_graph()
    collection = request.args.get("collection")
    if format := export_format(request.args.get("format", "")):
        return download(format, (), collection)
    syntax = syntax_of(acceptable(RDF_TYPES)[0])
    response = streamed(site().backend.export((), collection, private=False), syntax)
    response.headers["Content-Disposition"] = f'inline; filename="catalogue.{syntax.extension}"'
    return response


@routes.post("/data")
@routes.post("/api/load")
def load() -> Response:
    _require_default_graph()
    backend, options, user = site().backend, _load_options(), actor()
    return _run(lambda inputs, progress: backend.load(inputs, options, progress, user))


@routes.post("/api/validate")
def validate() -> Response:
    backend, options = site().backend, replace(_load_options(), dry_run=True)

    def work(inputs: list[Input], progress: Progress) -> Report:
        try:
            return backend.load(inputs, options, progress)
        except RefusedError as refusal:
            return refusal.report

    return _run(work)


@routes.post("/api/profiles")
def add_profile() -> Response:
    backend, name, user = site().backend, given_parameters().get("name", ""), actor()
    return _run(lambda inputs, progress: backend.add_profile(inputs, name, progress, user))


@routes.post("/api/delete")
def delete() -> Response:
    return _json({"deleted": site().backend.delete(_json_body()["iris"], actor())})


@routes.post("/api/export")
def export() -> Response:
    body = _json_body()
    collection = None if body.get("collection") is None else str(body["collection"])
    backend, selection = site().backend, (body["iris"], collection, body.get("all") is True)
    if "format" not in body:
        return streamed(backend.export(*selection), N_TRIPLES)
    if not (format := export_format(str(body["format"]))):
        raise UsageError(f"The format is one of {', '.join(f.name for f in EXPORT_FORMATS)}.")
    events = (
        {"text": piece} if isinstance(piece, str) else {"problem": piece.to_json()}
        for piece in backend.export_as(format, *selection)
    )
    return Response((json.dumps(event) + "\n" for event in events), mimetype=EVENTS)


@routes.post("/api/check")
def check() -> Response:
    backend, engine = site().backend, choice(ShaclEngine, request.args.get("engine"))
    return _run(lambda _, progress: backend.check(engine, progress))


@routes.get("/api/log")
def log() -> Response:
    return _json([asdict(entry) for entry in site().backend.log(request.args.get("uri", ""))])


@routes.post("/api/operations/<name>")
def operation(name: str) -> Response:
    arguments = request.get_json(force=True, silent=True) if request.get_data() else {}
    if not isinstance(arguments, dict):
        raise UsageError("The body must be a JSON object of arguments.")
    work = partial(site().backend.call, name, arguments, actor=actor())
    if not wants_events():
        return _json(work(silent))
    return Response(events(lambda p: {"result": work(p)}, ExitStack()), mimetype=EVENTS)


def _require_default_graph() -> None:
    if "graph" in request.args:
        raise NotFound("The catalogue has no named graphs. Use /data?default.")


def _json_body() -> dict[str, Any]:
    body = request.get_json(force=True, silent=True)
    if isinstance(body, dict):
        iris = body.setdefault("iris", [])
        if isinstance(iris, list) and all(isinstance(iri, str) for iri in iris):
            return body
    raise UsageError('The body must be JSON such as {"iris": ["https://example.org/1"]}.')


def _load_options() -> LoadOptions:
    """A misspelt option is refused: `acess=private` must not publish anything."""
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


def _run(work: _Work) -> Response:
    with ExitStack() as files:
        inputs = files.enter_context(uploaded())
        if not wants_events():
            return _json(work(inputs, silent).to_json())
        lines = events(lambda p: {"report": work(inputs, p).to_json(full=True)}, files.pop_all())
        return Response(lines, mimetype=EVENTS)
