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
from triplecat.curation.forms.suggestions import Suggester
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
from triplecat.web.site import site
from triplecat.web.workbench.form_options import chosen_collection, collections

routes = Blueprint("bringing", __name__, url_prefix="/curate")

_MAX_KINDS = 100


def load_choices(form: Mapping[str, str]) -> LoadOptions:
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
    profiles = new_records.for_records(site().backend.repository.library)
    choices = {"profiles": profiles, "collections": collections(), "mappings": list(shipped())}
    return render_template(f"curate/{template}.html", **choices, **shown)


@routes.get("/upload")
def upload_page() -> str:
    return _page("upload")


@routes.post("/upload")
def upload() -> ResponseReturnValue:
    backend, user, url = site().backend, actor(), request.form.get("url", "").strip()
    repository, language = backend.repository, str(get_locale())
    profile, collection = repository.library[request.form["profile"]], chosen_collection()
    job = site().jobs.new(user, gettext("Upload"))
    inputs = _kept(job, required=not url)

    def work(progress: Progress) -> Report:
        notes, assistant = list[Problem](), Suggester(repository, backend.indexed(progress), [])

        def new_record() -> Edit:
            return new_records.blank(
                new_records.fresh_iri(repository.settings.base), profile, collection
            )

        with ExitStack() as stack:
            stack.callback(shutil.rmtree, job.folder, ignore_errors=True)
            files = inputs + ([stack.enter_context(fetched(repository, url))] if url else [])
            edits = records_of(repository, files, new_record, language, notes, progress)
        edits = list(map(assistant.filled, edits))
        change = Change("upload", user)
        saved = backend.save(lambda: edits, change, drafts=True, progress=progress)
        job.facts["records"] = [after for _, after in saved.changes]
        refused = sum(note.severity is Severity.VIOLATION for note in notes)
        return replace(saved.report, problems=notes, rejected=refused)

    site().jobs.start(job, work)
    return redirect(url_for(".job", id=job.id), 303)


@routes.get("/import")
def import_page() -> str:
    return _page("import")


@routes.post("/import")
def start_import() -> ResponseReturnValue:
    job = site().jobs.new(actor(), gettext("Import"))
    job.facts["inputs"] = _kept(job)
    return step(job.id)


@routes.post("/jobs/<id>")
def step(id: str) -> ResponseReturnValue:
    """An import is tried, as often as its options change, before it is made."""
    backend, user = site().backend, actor()
    job, form = site().jobs.get(id, user), request.form.to_dict()
    if not (inputs := job.facts.get("inputs")):
        raise UsageError("This work is done.")
    try:
        if form.get("do") == "draft":
            form["mapping"] = draft(inputs[0])
        elif file := request.files.get("mapping_file"):
            form["mapping"] = mapping_text(Input.of_stream(file.filename or "", file.stream))
        options = replace(load_choices(form), dry_run=form.get("do") != "import")
        site().jobs.start(
            job, lambda progress: backend.load(inputs, options, progress, user, previews_rdf=True)
        )
    except TriplecatError as error:
        job.report, job.error = None, str(error)
    job.facts |= {"form": form, "is_trial": form.get("do") != "import"}
    return redirect(url_for(".job", id=job.id), 303)


@routes.post("/profiles")
def add_profile() -> ResponseReturnValue:
    backend, user, name = site().backend, actor(), request.form["name"].strip()
    inputs = _kept(job := site().jobs.new(user, name))
    site().jobs.start(job, lambda progress: backend.add_profile(inputs, name, progress, user))
    return redirect(url_for(".job", id=job.id), 303)


@routes.get("/jobs/<id>")
def job(id: str) -> ResponseReturnValue:
    found = site().jobs.get(id, actor())
    report = None if found.is_running else found.report
    if report and "rejected" in request.args:
        headers = {"Content-Disposition": 'attachment; filename="rejected.ttl"'}
        return Response(report.rejected_turtle, mimetype=TURTLE.media_type, headers=headers)
    alike = defaultdict[tuple[str, str], list[Problem]](list)
    for problem in report.problems if report else ():
        alike[problem.severity, problem.message].append(problem)
    groups = list(alike.values())
    said = statements_of(report.preview if report else "")
    presenter, titled = Presenter(said), (s for s in said.subjects() if is_iri(s))
    previewed = [(presenter.heading(subject), presenter.rows(subject)) for subject in titled]
    return _page(
        "job",
        job=found,
        previewed=previewed,
        groups=groups[:_MAX_KINDS],
        omitted=len(groups[_MAX_KINDS:]),
    )


def _kept(job: Job, *, required: bool = True) -> list[Input]:
    inputs: list[Input] = []
    for file in filter(None, request.files.getlist("file")):
        file.save(path := job.folder / str(len(inputs)))
        inputs.append(Input.of_file(path, file.filename or ""))
    if required and not inputs:
        raise UsageError("Choose a file first.")
    return inputs
