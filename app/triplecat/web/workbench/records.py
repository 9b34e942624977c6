"""The collections, their records, and what is done to a selection of those."""

from collections.abc import Callable
from dataclasses import replace

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.catalogue.write.edits import Edit
from triplecat.curation import new_records
from triplecat.curation.inventory import InventoryEntry, inventory_entry
from triplecat.model.accounts import Role
from triplecat.model.description import Access, Change, Status
from triplecat.model.errors import UsageError
from triplecat.model.options import choice
from triplecat.web.auth.identity import actor, may
from triplecat.web.site import services, site
from triplecat.web.translation import languages
from triplecat.web.workbench import deletions
from triplecat.web.workbench.changes import offer_undo
from triplecat.web.workbench.form_options import back, chosen_collection, collections
from triplecat.web.workbench.leased import lease_notice, open_elsewhere

routes = Blueprint("records", __name__, url_prefix="/curate")

_PAGE = 50


@routes.get("/")
@routes.get("")
def home() -> ResponseReturnValue:
    """The collections with their sizes. A member, who may not see them, goes to saved items."""
    if not may(Role.GUEST):
        return redirect(url_for("saved_items.page"), 303)
    counts = services().listings.record_counts()
    described = services().inventory.described_collections()
    counts.subtract(item.collection for item in described.values())
    return render_template(
        "workbench/home.html",
        collections=collections(),
        counts=counts,
        described=described,
        profiles=new_records.for_records(services().profiles),
    )


@routes.get("/records")
def records() -> str:
    items = _matching()
    offset = max(0, min(request.args.get("offset", 0, int), (len(items) - 1) // _PAGE * _PAGE))
    return render_template(
        "workbench/records.html",
        items=[(item, item.title(languages())) for item in items[offset : offset + _PAGE]],
        total=len(items),
        offset=offset,
        size=_PAGE,
        collections=collections(),
        profiles=new_records.for_records(services().profiles),
        holder=site().leases.holder,
        collection=services().private_view.stored(request.args.get("collection", "")),
    )


@routes.post("/records")
def act() -> ResponseReturnValue:
    """Duplicates, deletes or moves the selected records, or sets their access or status."""
    form = request.form
    iris = [item.iri for item in _matching()] if "all" in form else form.getlist("uri")
    action = form.get("do", "")
    iris = list(dict.fromkeys(iris))
    if action == "delete":
        return deletions.delete(iris)
    view = services().private_view
    edit_of = _edit_for(action)
    holders = {} if action == "duplicate" else open_elsewhere()
    saved = services().writer.save(
        lambda: [edit_of(iri) for iri in iris if iri not in holders and view.stored(iri)],
        Change(action, actor()),
        drafts=True,
    )
    changed = [after for _, after in saved.changes if after.is_record]
    if action == "duplicate" and len(changed) == 1:
        flash(gettext("This is the copy. It is private."))
        return redirect(url_for("editor.editor", uri=changed[0].iri), 303)
    flash(gettext("Changed: %(number)s.", number=len(changed)))
    for iri in holders.keys() & iris:
        flash(f"{lease_notice(iri, holders[iri])} {gettext('It was left alone.')}")
    if action in ("move", "access"):
        _say_how_many_are_held(iris)
    offer_undo(saved.report.change)
    drafts = saved.report.drafts
    if action == "access" and drafts:
        flash(gettext("Drafts stay private until they are complete: %(number)s.", number=drafts))
    return back(url_for(".records"))


@routes.get("/deleted")
def deleted() -> str:
    offset = min(max(0, request.args.get("offset", 0, int)), 10**12)
    pairs, total = services().listings.deleted(offset, _PAGE)
    entries = [
        (last, was, inventory_entry(was.description).title(languages())) for last, was in pairs
    ]
    return render_template(
        "workbench/deleted.html", entries=entries, offset=offset, size=_PAGE, total=total
    )


def _say_how_many_are_held(iris: list[str]) -> None:
    stored = filter(None, map(services().private_view.stored, iris))
    if held := sum(record.access is Access.HELD for record in stored):
        flash(gettext("Hidden with their collection: %(number)s.", number=held))


def _edit_for(action: str) -> Callable[[str], Edit]:
    """The function that makes the edit of one record for a bulk action."""
    form = request.form

    def duplicate(iri: str) -> Edit:
        record = services().private_view.stored(iri)
        if not (record and record.is_record):
            raise UsageError(f"{iri} is no record, and cannot be duplicated.")
        return new_records.copy_of(record, site().settings.base)

    if action == "duplicate":
        return duplicate
    if action == "move":
        change = Edit("", collection=chosen_collection("target"))
    elif action == "access":
        change = Edit("", access=choice(Access, form["access"]))
    elif action == "status":
        change = Edit("", status=choice(Status, form["status"]))
    else:
        raise UsageError("Choose what is to be done.")
    return lambda iri: replace(change, iri=iri)


def _matching() -> list[InventoryEntry]:
    """The records that pass the request's filters, by title."""
    collection = request.args.get("collection")
    items = services().inventory.found(request.args.get("q", ""), collection, languages())
    state = request.args.get("state")
    if not state:
        return items
    return [
        item for item in items if state in (item.status, "draft" if item.draft else item.access)
    ]
