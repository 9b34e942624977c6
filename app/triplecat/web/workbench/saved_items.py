"""The saved searches and lists of whoever is signed in."""

from flask import Blueprint, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.accounts.saved_items import SavedItems
from triplecat.model.errors import UsageError
from triplecat.model.statements import Statements
from triplecat.model.terms import is_absolute_iri, node
from triplecat.web.auth.identity import actor
from triplecat.web.portal.presenter import Presenter
from triplecat.web.site import services
from triplecat.web.workbench.form_options import back

routes = Blueprint("saved_items", __name__, url_prefix="/curate/saved")


def of_caller() -> SavedItems:
    """The saved searches and lists of the signed-in user."""
    return services().saved_items(actor())


@routes.get("")
def page() -> str:
    saved = of_caller()
    link = Presenter(Statements()).link
    lists = {name: [link(node(iri)) for iri in iris] for name, iris in saved.lists.items()}
    return render_template("workbench/saved.html", searches=saved.searches, lists=lists)


@routes.post("")
def change() -> ResponseReturnValue:
    """Saves or forgets a search, or adds a record to a list or removes it."""
    form = request.form
    name = form.get("name", "").strip()[:200]
    iri = form.get("uri", "")
    action = form.get("do")
    if not name or (action == "add" and not is_absolute_iri(iri)):
        raise UsageError("A saved search or a list needs a name, and a list a record.")
    with services().edit_saved_items(actor()) as saved:
        listed = [other for other in saved.lists.get(name, []) if other != iri]
        if action == "search":
            saved.searches[name] = form.get("query", "")
        elif action == "forget":
            saved.searches.pop(name, None)
        elif action == "add":
            saved.lists[name] = [*listed, iri]
        elif action == "remove" and iri and listed:
            saved.lists[name] = listed
        elif action == "remove":
            saved.lists.pop(name, None)
    flash(gettext("Saved."))
    return back(url_for(".page"))
