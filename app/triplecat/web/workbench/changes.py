"""The catalogue's changes, and their undoing, which runs as a job."""

from flask import Blueprint, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.api.operations.changes import ListChanges, Undo
from triplecat.web.auth.identity import actor
from triplecat.web.site import services, site
from triplecat.web.workbench.leased import open_elsewhere, require_free

routes = Blueprint("changes", __name__, url_prefix="/changes")

_PAGE = 50


def offer_undo(change: int | None) -> None:
    """Has the next page of the workbench show a button that undoes `change` at once."""
    if change:
        session["undo"] = change


@routes.get("")
def page() -> str:
    before = min(max(0, request.args.get("before", 0, int)), 10**12) or None
    found = site().backend.run(ListChanges(_PAGE + 1, before))
    return render_template(
        "workbench/changes.html", changes=found[:_PAGE], has_earlier=len(found) > _PAGE
    )


@routes.post("")
def undo() -> ResponseReturnValue:
    """Previews the undoing of a change, or carries it out."""
    backend = site().backend
    user = actor()
    change = request.form.get("change", 0, int)
    is_trial = request.form.get("do") != "undo"
    if not is_trial:
        require_free(iri for iri in open_elsewhere() if change in services().changes_to(iri))
    operation = Undo(change, publish="publish" in request.form, dry_run=is_trial)
    job = services().jobs.new(user, gettext("Undo change %(number)s", number=change))
    job.facts |= {"undo": operation, "is_trial": is_trial}
    services().jobs.start(job, lambda progress: backend.run(operation, progress, user))
    return redirect(url_for("jobs.job", id=job.id), 303)
