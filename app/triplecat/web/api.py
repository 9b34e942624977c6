"""The routes by which programs write and export, and the Graph Store Protocol."""

import json
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import asdict, fields, replace
from queue import SimpleQueue
from typing import Any

from flask import Blueprint, Response, request
from werkzeug.exceptions import NotFound

from triplecat.formats.inputs import Input
from triplecat.formats.mapping.reading import shipped as shipped_mappings
from triplecat.formats.writing import N_TRIPLES
from triplecat.model.description import Access, Status
from triplecat.model.errors import RefusedError, UsageError
from triplecat.model.export_formats import EXPORT_FORMATS, export_format
from triplecat.model.options import Engine, LoadOptions, choice
from triplecat.model.progress import CancelledError, Progress, silent
from triplecat.model.report import Report
from triplecat.web.downloads import download, streamed
from triplecat.web.errors import problem_of
from triplecat.web.negotiation import JSON, RDF_TYPES, acceptable, ranked, syntax_of
from triplecat.web.site import flag, require_owner, site
from triplecat.web.uploads import given_parameters, given_values, uploaded

routes = Blueprint("api", __name__)

_EVENTS = "application/x-ndjson"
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
    backend, options = site().backend, _load_options()
    return _run(lambda inputs, progress: backend.load(inputs, options, progress))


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
    backend, name = site().backend, given_parameters().get("name", "")
    return _run(lambda inputs, progress: backend.add_profile(inputs, name, progress))


@routes.post("/api/delete")
def delete() -> Response:
    return _json({"deleted": site().backend.delete(_json_body()["iris"])})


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
    return Response((json.dumps(event) + "\n" for event in events), mimetype=_EVENTS)


@routes.post("/api/check")
def check() -> Response:
    backend, engine = site().backend, choice(Engine, request.args.get("engine"))
    return _run(lambda _, progress: backend.check(engine, progress))


@routes.get("/api/log")
def log() -> Response:
    require_owner()
    return _json([asdict(entry) for entry in site().backend.log(request.args.get("uri", ""))])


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
    for key, kind in (("access", Access), ("status", Status), ("engine", Engine)):
        values[key] = choice(kind, values.get(key))
    return LoadOptions(**values)


def _json(value: object) -> Response:
    return Response(json.dumps(value), mimetype=JSON)


def _run(work: _Work) -> Response:
    with ExitStack() as files:
        inputs = files.enter_context(uploaded())
        if ranked([JSON, _EVENTS])[:1] != [_EVENTS]:
            return _json(work(inputs, silent).to_json())
        return Response(_events(work, inputs, files.pop_all()), mimetype=_EVENTS)


def _events(work: _Work, inputs: list[Input], files: ExitStack) -> Iterator[str]:
    """One line of JSON for each step of progress, and a last one with the report or the error."""
    queue: SimpleQueue[dict[str, Any]] = SimpleQueue()

    is_abandoned = threading.Event()

    def progress(stage: str, done: int, total: int | None) -> None:
        if is_abandoned.is_set():
            raise CancelledError
        queue.put({"progress": (stage, done, total)})

    def run() -> None:
        try:
            with files, suppress(CancelledError):
                queue.put({"report": work(inputs, progress).to_json(full=True)})
        except BaseException as error:  # A panic in a Rust engine is not an `Exception`.
            queue.put({"error": problem_of(error)})

    def lines() -> Iterator[str]:
        try:
            while "progress" in (event := queue.get()):
                yield json.dumps(event) + "\n"
            yield json.dumps(event) + "\n"
        finally:
            is_abandoned.set()

    threading.Thread(target=run, daemon=True).start()
    return lines()
