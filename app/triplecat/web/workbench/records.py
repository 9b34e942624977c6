"""The collections, their records, and what is done to a selection of those."""

from collections.abc import Callable
from dataclasses import replace

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.catalogue.save import Edit
from triplecat.curation import new_records
from triplecat.curation.inventory import InventoryEntry, item_of
from triplecat.discovery.analysis import folded
from triplecat.model.accounts import Role
from triplecat.model.description import Access, Change, Status
from triplecat.model.errors import UsageError
from triplecat.model.options import choice
from triplecat.model.statements import Statements
from triplecat.web.auth.identity import actor, may
from triplecat.web.site import site
from triplecat.web.translation import languages
from triplecat.web.workbench.form_options import back, chosen_collection, collections

routes = Blueprint("browsing", __name__, url_prefix="/curate")

_PAGE = 50


@routes.get("/")
@routes.get("")
def home() -> ResponseReturnValue:
    if not may(Role.GUEST):
        return redirect(url_for("keeping.page"), 303)
    counts, described = (
        site().backend.repository.journal.record_counts(),
        site().inventory.described_collections(),
    )
    counts.subtract(item.collection for item in described.values())
    library = site().backend.repository.library
    return render_template(
        "curate/home.html",
        collections=collections(),
        counts=counts,
        described=described,
        profiles=new_records.for_records(library),
    )


@routes.get("/records")
def records() -> str:
    items = _matching()
    offset = max(0, min(request.args.get("offset", 0, int), (len(items) - 1) // _PAGE * _PAGE))
    return render_template(
        "curate/records.html",
        items=[(item, item.title(languages())) for item in items[offset : offset + _PAGE]],
        total=len(items),
        offset=offset,
        size=_PAGE,
        collections=collections(),
        profiles=new_records.for_records(site().backend.repository.library),
        holder=site().leases.holder,
    )


@routes.post("/records")
def act() -> ResponseReturnValue:
    form, backend = request.form, site().backend
    iris = [item.iri for item in _matching()] if "all" in form else form.getlist("uri")
    action, journal = form.get("do", ""), backend.repository.journal
    edit_of = _editor(action)
    saved = backend.save(
        lambda: [edit_of(iri) for iri in dict.fromkeys(iris) if journal.stored(iri)],
        Change(action, actor()),
        drafts=action != "delete",
    )
    changed = [after for _, after in saved.changes]
    if action == "duplicate" and len(changed) == 1:
        flash(gettext("This is the copy. It is private."))
        return redirect(url_for("editing.editor", uri=changed[0].iri), 303)
    if action == "delete":
        flash(gettext("Deleted: %(number)s. They can be restored.", number=saved.report.deleted))
    else:
        flash(gettext("Changed: %(number)s.", number=len(changed)))
    if drafts := saved.report.drafts * (action == "access"):
        flash(gettext("Drafts stay private until they are complete: %(number)s.", number=drafts))
    return back(url_for(".records"))


@routes.get("/deleted")
def deleted() -> str:
    offset = min(max(0, request.args.get("offset", 0, int)), 10**12)
    pairs, total = site().backend.repository.journal.deleted(offset, _PAGE)
    entries = [(last, was, item_of(was.description).title(languages())) for last, was in pairs]
    return render_template(
        "curate/deleted.html", entries=entries, offset=offset, size=_PAGE, total=total
    )


def _editor(action: str) -> Callable[[str], Edit]:
    form, repository = request.form, site().backend.repository

    def duplicate(iri: str) -> Edit:
        record = repository.journal.stored(iri)
        if not (record and record.is_record):
            raise UsageError(f"{iri} is no record, and cannot be duplicated.")
        return new_records.copy_of(record, repository.settings.base)

    if action == "duplicate":
        return duplicate
    if action == "delete":
        change = Edit("", Statements())
    elif action == "move":
        change = Edit("", collection=chosen_collection("target"))
    elif action == "access":
        change = Edit("", access=choice(Access, form["access"]))
    elif action == "status":
        change = Edit("", status=choice(Status, form["status"]))
    else:
        raise UsageError("Choose what is to be done.")
    return lambda iri: replace(change, iri=iri)


def _matching() -> list[InventoryEntry]:
    collection = request.args.get("collection")
    listed = site().inventory.listed(collection, languages())
    words, state = folded(request.args.get("q", "")).split(), request.args.get("state")
    items = [item for title, item in listed if not words or all(w in title for w in words)]
    return (
        [i for i in items if state in (i.status, "draft" if i.draft else i.access)]
        if state
        else items
    )
