"""Changes that programs make to single descriptions: PUT, DELETE and SPARQL Update."""

from urllib.parse import quote

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import PreconditionRequired

from triplecat.catalogue.save import Saved
from triplecat.catalogue.view import Found
from triplecat.curation.history import difference
from triplecat.formats.registry import read_graph
from triplecat.model.description import Access, Status
from triplecat.model.errors import ConflictError, NotFoundError, RefusedError, UsageError
from triplecat.model.options import choice
from triplecat.model.statements import Statements
from triplecat.model.terms import is_absolute_iri
from triplecat.web.api.uploads import uploaded
from triplecat.web.auth.identity import actor, current_view
from triplecat.web.linked_data.resources import at_path, named_iri, state_of
from triplecat.web.site import flag, services, site

routes = Blueprint("rest_resources", __name__)

_OPTIONS = ("uri", "access", "status", "collection", "profile", "dry-run")


@routes.put("/doc/<path:path>")
@routes.put("/resource")
def put(path: str | None = None) -> Response:
    if unknown := request.args.keys() - _OPTIONS:
        raise UsageError(f"'{min(unknown)}' is not an option. Choose from: {', '.join(_OPTIONS)}.")
    access = choice(Access, request.args.get("access"))
    status = choice(Status, request.args.get("status"))
    found = _find_stored(path)
    iri = found.iri if found else _new_iri(path)
    with uploaded() as inputs:
        statements = read_graph(inputs, iri, [])
    saved = services().writer.put(
        iri,
        statements,
        lambda: _targets(path),
        actor(),
        access=access,
        status=status,
        collection=request.args.get("collection"),
        profile=request.args.get("profile"),
        dry_run=_is_dry(),
    )
    response = _answer(saved)
    if not _is_dry():
        response.status_code = 200 if found else 201
        response.set_etag(state_of(current_view().describe(iri)))
    return response


@routes.delete("/doc/<path:path>")
@routes.delete("/resource")
def delete(path: str | None = None) -> Response:
    _find(path)
    writer = services().writer
    return _answer(writer.delete(lambda: _targets(path), actor(), dry_run=_is_dry()))


def update(text: str, access: str | None, *, dry_run: bool) -> Response:
    """Runs a SPARQL Update for the endpoint, and answers as PUT does."""
    writer = services().writer
    return _answer(writer.update(text, actor(), choice(Access, access), dry_run=dry_run))


def _is_dry() -> bool:
    return flag("dry-run", request.args.get("dry-run"))


def _answer(saved: Saved) -> Response:
    """Renders the triples that each description lost and gained."""
    if saved.report.rejected:
        raise RefusedError("Nothing was changed: it would break a rule.", saved.report)
    changes = []
    for before, after in saved.changes:
        removed, added = difference(before.statements if before else Statements(), after.statements)
        changes.append({"iri": after.iri, "removed": removed.text, "added": added.text})
    problems = saved.report.to_json()["problems"]
    return jsonify(changes=changes, problems=problems, change=saved.report.change)


def _find(path: str | None) -> Found:
    return (
        current_view().describe(named_iri())
        if path is None
        else at_path(path, may_have_query=False)
    )


def _find_stored(path: str | None) -> Found | None:
    try:
        found = _find(path)
    except NotFoundError:
        return None
    return found if found.revisions else None


def _new_iri(path: str | None) -> str:
    """Gives the IRI for a description that the request makes."""
    if path is None:
        iri = named_iri()
    else:
        legal = (c if c.isalnum() else quote(c, safe="/:@!$&'()*+,;=") for c in path)
        iri = site().settings.base + "".join(legal)
    if not is_absolute_iri(iri):
        raise UsageError(f"'{iri}' is not an absolute IRI.")
    return iri


def _check_preconditions(found: Found | None) -> None:
    """Refuses the request unless what is stored is what its conditional headers expect."""
    tags = request.if_match
    if found and request.if_none_match.star_tag:
        raise ConflictError(f"{found.iri} is described already.")
    if found and not tags:
        raise PreconditionRequired("Send If-Match, with the ETag that a GET with your token gave.")
    # A proxy that compresses makes an ETag weak, and its first part still names the state.
    states = {tag.partition("-")[0] for tag in tags.as_set(include_weak=True)}
    if tags and not (found and (tags.star_tag or state_of(found) in states)):
        raise ConflictError("It has changed since you read it. GET it again, with your token.")


def _targets(path: str | None) -> list[str]:
    """Names the stored descriptions that the request changes, if its preconditions hold."""
    found = _find_stored(path)
    _check_preconditions(found)
    iris = [revision.description.iri for revision in found.revisions] if found else []
    if found and found.is_partial:
        raise UsageError("The document is too large to replace. Name one of its fragments.")
    if found and "#" in found.iri and iris != [found.iri]:
        raise UsageError(f"{found.iri} is part of the record {iris[0]}. Change that.")
    return iris
