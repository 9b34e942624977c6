"""The sources that keep themselves current, and their runs."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.api.federation_methods import source_definition
from triplecat.api.operations.federation import RunSource
from triplecat.model.errors import UsageError
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.model.sources import SourceKind, interval_of
from triplecat.web.auth.identity import actor
from triplecat.web.site import services, site
from triplecat.web.workbench.confirmation import Question, ask, is_confirmed
from triplecat.web.workbench.form_options import load_form_choices, load_options

routes = Blueprint("sources", __name__, url_prefix="/curate/sources")


@routes.get("")
def page(error: str | None = None) -> str:
    return render_template(
        "workbench/sources.html",
        sources=services().sources.summaries(),
        interval_of=interval_of,
        kinds=list(SourceKind),
        **load_form_choices(),
        error=error,
    )


@routes.post("")
def add() -> ResponseReturnValue:
    form = request.form
    given = {key: form.get(key, "").strip() or None for key in ("kind", "prefix", "set_spec")}
    try:
        source = source_definition(
            form["name"].strip(),
            form["location"].strip(),
            load_options(form),
            every=form["every"],
            **given,
        )
        services().sources.add(source)
    except UsageError as error:
        return page(str(error)), 400
    flash(gettext("Saved."))
    return redirect(url_for(".page"), 303)


@routes.post("/<name>/run")
def run(name: str) -> ResponseReturnValue:
    """Starts a run of the source as a job."""
    backend = site().backend
    user = actor()

    def work(progress: Progress) -> Report:
        return backend.run(RunSource(name), progress, user)

    job = services().jobs.new(user, name)
    services().jobs.start(job, work)
    return redirect(url_for("jobs.job", id=job.id), 303)


@routes.post("/<name>/remove")
def remove(name: str) -> ResponseReturnValue:
    if not is_confirmed([name]):
        question = Question(
            gettext("Remove the source “%(name)s”?", name=name),
            gettext("Its records stay, and are no longer kept current."),
            {"remove": gettext("Remove")},
            url_for(".page"),
        )
        return ask(question, [name])
    services().sources.remove(name)
    flash(gettext("The source is removed. Its records stay."))
    return redirect(url_for(".page"), 303)
