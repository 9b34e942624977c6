"""Makes records of uploaded media files."""

import shutil
from contextlib import ExitStack
from dataclasses import replace

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import get_locale, gettext

from triplecat.catalogue.write.edits import Edit
from triplecat.curation import new_records
from triplecat.curation.media.uploads import fetched, records_of
from triplecat.model.description import Access, Change, Status
from triplecat.model.options import choice
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.web.auth.identity import actor
from triplecat.web.site import services
from triplecat.web.workbench.form_options import (
    chosen_collection,
    load_form_choices,
)
from triplecat.web.workbench.jobs import stored_files

routes = Blueprint("uploads", __name__, url_prefix="/curate")


@routes.get("/upload")
def upload_page() -> str:
    return render_template("workbench/upload.html", **load_form_choices())


@routes.post("/upload")
def upload() -> ResponseReturnValue:
    """Starts a job that makes a record of each uploaded or linked file."""
    # The job's thread has no request, so all that it needs is taken here.
    catalogue = services()
    user = actor()
    language = str(get_locale())
    url = request.form.get("url", "").strip()
    profile = catalogue.profiles[request.form["profile"]]
    collection = chosen_collection()
    access = choice(Access, request.form.get("access") or None)
    status = choice(Status, request.form.get("status") or None)
    keep_location = "keep_location" in request.form
    job = services().jobs.new(user, gettext("Upload"))
    inputs = stored_files(job, required=not url)

    def work(progress: Progress) -> Report:
        notes: list[Problem] = []
        suggester = catalogue.suggester([], progress)

        def new_record() -> Edit:
            iri = new_records.fresh_iri(catalogue.settings.base)
            blank = new_records.blank(iri, profile, collection)
            return replace(blank, access=access or blank.access, status=status or blank.status)

        with ExitStack() as stack:
            stack.callback(shutil.rmtree, job.folder, ignore_errors=True)
            files = list(inputs)
            if url:
                files.append(stack.enter_context(fetched(catalogue.settings, url)))
            media = stack.enter_context(catalogue.media())
            edits = records_of(
                media, files, new_record, language, notes, progress, keep_location=keep_location
            )
        edits = list(map(suggester.filled, edits))
        change = Change("upload", user)
        saved = catalogue.writer.save(lambda: edits, change, drafts=True, progress=progress)
        job.facts["records"] = [after for _, after in saved.changes]
        refused = sum(note.severity is Severity.VIOLATION for note in notes)
        return replace(saved.report, problems=notes, rejected=refused)

    services().jobs.start(job, work)
    return redirect(url_for("jobs.job", id=job.id), 303)
