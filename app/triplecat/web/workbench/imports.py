"""Brings in media files, files of records, and profiles, each as a job to look in on."""

import shutil
from collections import defaultdict
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import get_locale, gettext

from triplecat.catalogue.save import Edit
from triplecat.curation import new_records
from triplecat.curation.jobs import Job
from triplecat.curation.media.uploads import fetched, records_of
from triplecat.formats.inputs import Input
from triplecat.formats.mapping.draft import draft
from triplecat.formats.mapping.parser import mapping_text, shipped
from triplecat.formats.rdf.turtle import statements_of
from triplecat.formats.rdf.writer import TURTLE
from triplecat.model.description import Change
from triplecat.model.errors import TriplecatError, UsageError
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.model.terms import is_iri
from triplecat.web.auth.identity import actor
from triplecat.web.portal.presenter import Presenter
from triplecat.web.site import services, site
from triplecat.web.workbench.form_options import chosen_collection, collections

routes = Blueprint("bringing", __name__, url_prefix="/curate")

_MAX_KINDS = 100


def load_choices(form: Mapping[str, str]) -> LoadOptions:
    """Reads the options of a load from the form of an import or a source."""
    values = {
        key: form.get(key, "").strip() or None
        for key in ("profile", "collection", "access", "status", "encoding", "link_subjects")
    }
    named = shipped().get(form.get("shipped_mapping", ""))
    mapping = form.get("mapping", "").strip() or (named and named.read_text("utf-8"))
    settings = filter(None, map(str.strip, form.get("set", "").splitlines()))
    return LoadOptions.from_json(
        {
            **values,
            **{key: key in form for key in ("fill", "replace")},
            **{key: form.get("invalid") == key for key in ("drafts", "skip_invalid")},
            "mapping": mapping or None,
            "mapping_name": "The mapping" if mapping else None,
            "set": list(settings),
        }
    )


def _page(template: str, **shown: object) -> str:
    profiles = new_records.for_records(services().profiles)
    choices = {"profiles": profiles, "collections": collections(), "mappings": list(shipped())}
    return render_template(f"curate/{template}.html", **choices, **shown)


@routes.get("/upload")
def upload_page() -> str:
    return _page("upload")


@routes.post("/upload")
def upload() -> ResponseReturnValue:
    """Starts a job that makes a record of each uploaded or linked file."""
    # The job's thread has no request, so all that it needs is taken here.
    backend = site().backend
    catalogue = services()
    user = actor()
    language = str(get_locale())
    url = request.form.get("url", "").strip()
    profile = catalogue.profiles[request.form["profile"]]
    collection = chosen_collection()
    job = services().jobs.new(user, gettext("Upload"))
    inputs = stored_files(job, required=not url)

    def work(progress: Progress) -> Report:
        notes: list[Problem] = []
        suggester = catalogue.suggester([], progress)

        def new_record() -> Edit:
            return new_records.blank(
                new_records.fresh_iri(catalogue.settings.base), profile, collection
            )

        with ExitStack() as stack:
            stack.callback(shutil.rmtree, job.folder, ignore_errors=True)
            files = list(inputs)
            if url:
                files.append(stack.enter_context(fetched(catalogue.settings, url)))
            media = stack.enter_context(catalogue.media())
            edits = records_of(media, files, new_record, language, notes, progress)
        edits = list(map(suggester.filled, edits))
        change = Change("upload", user)
        saved = backend.save(lambda: edits, change, drafts=True, progress=progress)
        job.facts["records"] = [after for _, after in saved.changes]
        refused = sum(note.severity is Severity.VIOLATION for note in notes)
        return replace(saved.report, problems=notes, rejected=refused)

    services().jobs.start(job, work)
    return redirect(url_for(".job", id=job.id), 303)


@routes.get("/import")
def import_page() -> str:
    return _page("import")


@routes.post("/import")
def start_import() -> ResponseReturnValue:
    """Keeps the uploaded files, and starts the first preview of their import."""
    job = services().jobs.new(actor(), gettext("Import"))
    job.facts["inputs"] = stored_files(job)
    return step(job.id)


@routes.post("/jobs/<id>")
def step(id: str) -> ResponseReturnValue:
    """Previews an import with the form's options, or carries it out."""
    backend, user = site().backend, actor()
    job, form = services().jobs.get(id, user), request.form.to_dict()
    if not (inputs := job.facts.get("inputs")):
        raise UsageError("This work is done.")
    try:
        if form.get("do") == "draft":
            form["mapping"] = draft(inputs[0])
        elif file := request.files.get("mapping_file"):
            form["mapping"] = mapping_text(Input.of_stream(file.filename or "", file.stream))
        options = replace(load_choices(form), dry_run=form.get("do") != "import")
        services().jobs.start(
            job, lambda progress: backend.load(inputs, options, progress, user, previews_rdf=True)
        )
    except TriplecatError as error:
        job.report, job.error = None, str(error)
    job.facts |= {"form": form, "is_trial": form.get("do") != "import"}
    return redirect(url_for(".job", id=job.id), 303)


@routes.post("/profiles")
def add_profile() -> ResponseReturnValue:
    """Starts a job that adds the uploaded shapes as a profile."""
    backend, user, name = site().backend, actor(), request.form["name"].strip()
    job = services().jobs.new(user, name)
    inputs = stored_files(job)
    services().jobs.start(job, lambda progress: backend.add_profile(inputs, name, progress, user))
    return redirect(url_for(".job", id=job.id), 303)


@routes.get("/jobs/<id>")
def job(id: str) -> ResponseReturnValue:
    """Shows a job's progress or its report, or sends the records that it rejected."""
    found = services().jobs.get(id, actor())
    report = None if found.is_running else found.report
    if report and "rejected" in request.args:
        headers = {"Content-Disposition": 'attachment; filename="rejected.ttl"'}
        return Response(report.rejected_turtle, mimetype=TURTLE.media_type, headers=headers)
    alike = defaultdict[tuple[str, str], list[Problem]](list)
    for problem in report.problems if report else ():
        alike[problem.severity, problem.message].append(problem)
    groups = list(alike.values())
    statements = statements_of(report.preview if report else "")
    presenter, titled = Presenter(statements), (s for s in statements.subjects() if is_iri(s))
    previewed = [(presenter.heading(subject), presenter.rows(subject)) for subject in titled]
    return _page(
        "job",
        job=found,
        previewed=previewed,
        groups=groups[:_MAX_KINDS],
        omitted=len(groups[_MAX_KINDS:]),
    )


def stored_files(job: Job, *, required: bool = True) -> list[Input]:
    """Saves the request's files in the job's folder, so that they outlast the request."""
    inputs: list[Input] = []
    for file in filter(None, request.files.getlist("file")):
        path = job.folder / str(len(inputs))
        file.save(path)
        inputs.append(Input.of_file(path, file.filename or ""))
    if required and not inputs:
        raise UsageError("Choose a file first.")
    return inputs
