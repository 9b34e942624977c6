"""The saved searches and lists of whoever is signed in."""

from flask import Blueprint, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.accounts.saved_items import SavedItems, changing, kept_by
from triplecat.model.errors import UsageError
from triplecat.model.statements import Statements
from triplecat.model.terms import is_absolute_iri, node
from triplecat.web.auth.identity import actor
from triplecat.web.portal.presenter import Presenter
from triplecat.web.site import site
from triplecat.web.workbench.form_options import back

routes = Blueprint("keeping", __name__, url_prefix="/curate/saved")


def own() -> SavedItems:
    return kept_by(site().backend.repository.journal, actor())


@routes.get("")
def page() -> str:
    kept, link = own(), Presenter(Statements()).link
    lists = {name: [link(node(iri)) for iri in iris] for name, iris in kept.lists.items()}
    return render_template("curate/saved.html", searches=kept.searches, lists=lists)


@routes.post("")
def change() -> ResponseReturnValue:
    form = request.form
    name, iri, action = form.get("name", "").strip()[:200], form.get("uri", ""), form.get("do")
    if not name or (action == "add" and not is_absolute_iri(iri)):
        raise UsageError("A saved search or a list needs a name, and a list a record.")
    with changing(site().backend.repository.journal, actor()) as kept:
        listed = [other for other in kept.lists.get(name, []) if other != iri]
        if action == "search":
            kept.searches[name] = form.get("query", "")
        elif action == "forget":
            kept.searches.pop(name, None)
        elif action == "add":
            kept.lists[name] = [*listed, iri]
        elif action == "remove" and iri and listed:
            kept.lists[name] = listed
        elif action == "remove":
            kept.lists.pop(name, None)
    flash(gettext("Saved."))
    return back(url_for(".page"))
