"""Changes that programs make to single descriptions: PUT, DELETE and SPARQL Update."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from urllib.parse import quote

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import PreconditionRequired

from triplecat.catalogue.save import Edit, Saved
from triplecat.catalogue.triple_patch import TriplePatch
from triplecat.catalogue.view import Found
from triplecat.curation.history import difference
from triplecat.formats.registry import read_graph
from triplecat.model.description import Access, Change, Status, collection_iri
from triplecat.model.errors import ConflictError, NotFoundError, RefusedError, UsageError
from triplecat.model.options import choice
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, is_absolute_iri, is_iri, plain
from triplecat.web.api.uploads import uploaded
from triplecat.web.auth.identity import actor, reader
from triplecat.web.linked_data.resources import at_path, named_iri, state_of
from triplecat.web.site import flag, site

routes = Blueprint("writing", __name__)

_OPTIONS = ("uri", "access", "status", "collection", "profile", "dry-run")


@routes.put("/doc/<path:path>")
@routes.put("/resource")
def put(path: str | None = None) -> Response:
    if unknown := request.args.keys() - _OPTIONS:
        raise UsageError(f"'{min(unknown)}' is not an option. Choose from: {', '.join(_OPTIONS)}.")
    repository, base, given = site().backend.repository, site().settings.base, request.args.get
    access, status = choice(Access, given("access")), choice(Status, given("status"))
    collection = (name := given("collection")) and collection_iri(base, name)
    iri = found.iri if (found := _found(path)) else _new_iri(path)
    with uploaded() as inputs:
        said = read_graph(inputs, iri, [])
    subjects = [plain(subject) for subject in said.subjects() if is_iri(subject)]
    if not subjects:
        raise UsageError(f"The body says nothing of {iri}. To remove it, send DELETE.")
    if strays := [subject for subject in subjects if iri not in (subject, document_of(subject))]:
        raise UsageError(f"The body must describe {iri} alone, and it describes {strays[0]}.")

    def edits() -> Iterable[Edit]:
        for edit in TriplePatch(repository).replace(_described(_matching(path)), said):
            yield replace(
                edit, access=access, status=status, collection=collection, profile=given("profile")
            )

    response = _saved(edits, "put")
    if not _is_dry():
        response.status_code = 200 if found else 201
        response.set_etag(state_of(reader().describe(iri)))
    return response


@routes.delete("/doc/<path:path>")
@routes.delete("/resource")
def delete(path: str | None = None) -> Response:
    _find(path)
    return _saved(lambda: [Edit(i, Statements()) for i in _described(_matching(path))], "delete")


def update(text: str, access: str | None, *, dry_run: bool) -> Response:
    saved = site().backend.update(text, actor(), choice(Access, access), dry_run=dry_run)
    return _answer(saved)


def _is_dry() -> bool:
    return flag("dry-run", request.args.get("dry-run"))


def _saved(edits: Callable[[], Iterable[Edit]], action: str) -> Response:
    return _answer(site().backend.save(edits, Change(action, actor()), dry_run=_is_dry()))


def _answer(saved: Saved) -> Response:
    if saved.report.rejected:
        raise RefusedError("Nothing was changed: it would break a rule.", saved.report)
    changes = []
    for before, after in saved.changes:
        removed, added = difference(before.statements if before else Statements(), after.statements)
        changes.append({"iri": after.iri, "removed": removed.text, "added": added.text})
    return jsonify(changes=changes, problems=saved.report.to_json()["problems"])


def _find(path: str | None) -> Found:
    return reader().describe(named_iri()) if path is None else at_path(path, may_have_query=False)


def _found(path: str | None) -> Found | None:
    try:
        found = _find(path)
    except NotFoundError:
        return None
    return found if found.revisions else None


def _new_iri(path: str | None) -> str:
    if path is None:
        iri = named_iri()
    else:
        legal = (c if c.isalnum() else quote(c, safe="/:@!$&'()*+,;=") for c in path)
        iri = site().settings.base + "".join(legal)
    if not is_absolute_iri(iri):
        raise UsageError(f"'{iri}' is not an absolute IRI.")
    return iri


def _matching(path: str | None) -> Found | None:
    """What is stored now, if it is what the request's conditions expect."""
    found, tags = _found(path), request.if_match
    if found and request.if_none_match.star_tag:
        raise ConflictError(f"{found.iri} is described already.")
    if found and not tags:
        raise PreconditionRequired("Send If-Match, with the ETag that a GET with your token gave.")
    # A proxy that compresses makes an ETag weak, and its first part still names the state.
    states = {tag.partition("-")[0] for tag in tags.as_set(include_weak=True)}
    if tags and not (found and (tags.star_tag or state_of(found) in states)):
        raise ConflictError("It has changed since you read it. GET it again, with your token.")
    return found


def _described(found: Found | None) -> list[str]:
    iris = [revision.description.iri for revision in found.revisions] if found else []
    if found and found.is_partial:
        raise UsageError("The document is too large to replace. Name one of its fragments.")
    if found and "#" in found.iri and iris != [found.iri]:
        raise UsageError(f"{found.iri} is part of the record {iris[0]}. Change that.")
    return iris
