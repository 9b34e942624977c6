"""Imports files of records, after a preview, and adds profiles. Each runs as a job."""

from dataclasses import replace

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.api.operations.profiles import AddProfile
from triplecat.api.operations.writes import Load
from triplecat.formats.inputs import Input
from triplecat.formats.mapping.draft import draft
from triplecat.formats.mapping.parser import mapping_text
from triplecat.model.errors import TriplecatError, UsageError
from triplecat.web.auth.identity import actor
from triplecat.web.site import services, site
from triplecat.web.workbench.form_options import load_form_choices, load_options
from triplecat.web.workbench.jobs import stored_files

routes = Blueprint("imports", __name__, url_prefix="/curate")


@routes.get("/import")
def import_page() -> str:
    return render_template("workbench/import.html", **load_form_choices())


@routes.post("/import")
def start_import() -> ResponseReturnValue:
    """Keeps the uploaded files, and starts the first preview of their import."""
    job = services().jobs.new(actor(), gettext("Import"))
    job.facts["inputs"] = stored_files(job)
    return step(job.id)


@routes.post("/jobs/<id>")
def step(id: str) -> ResponseReturnValue:
    """Previews an import with the form's options, or carries it out."""
    backend = site().backend
    user = actor()
    job = services().jobs.get(id, user)
    form = request.form.to_dict()
    if not (inputs := job.facts.get("inputs")):
        raise UsageError("This work is done.")
    try:
        if form.get("do") == "draft":
            form["mapping"] = draft(inputs[0])
        elif file := request.files.get("mapping_file"):
            form["mapping"] = mapping_text(Input.of_stream(file.filename or "", file.stream))
        options = replace(load_options(form), dry_run=form.get("do") != "import")
        load = Load(inputs, options, previews_rdf=True)
        services().jobs.start(job, lambda progress: backend.run(load, progress, user))
    except TriplecatError as error:
        job.report = None
        job.error = str(error)
    job.facts |= {"form": form, "is_trial": form.get("do") != "import"}
    return redirect(url_for("jobs.job", id=job.id), 303)


@routes.post("/profiles")
def add_profile() -> ResponseReturnValue:
    """Starts a job that adds the uploaded shapes as a profile."""
    backend = site().backend
    user = actor()
    name = request.form["name"].strip()
    job = services().jobs.new(user, name)
    addition = AddProfile(stored_files(job), name)
    services().jobs.start(job, lambda progress: backend.run(addition, progress, user))
    return redirect(url_for("jobs.job", id=job.id), 303)
