"""The page of a job, and the files that a job is given."""

from collections import defaultdict

from flask import Blueprint, Response, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from triplecat.curation.jobs import Job
from triplecat.formats.inputs import Input
from triplecat.formats.rdf.turtle import statements_of
from triplecat.formats.rdf.writer import TURTLE
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import words_of
from triplecat.model.problem import Problem
from triplecat.model.terms import is_iri
from triplecat.web.auth.identity import actor
from triplecat.web.portal.presenter import Presenter
from triplecat.web.site import services
from triplecat.web.workbench.form_options import load_form_choices
from triplecat.web.workbench.leased import title_of

routes = Blueprint("jobs", __name__, url_prefix="/curate")

_MAX_KINDS = 100


@routes.get("/jobs/<id>")
def job(id: str) -> ResponseReturnValue:
    """Shows a job's progress or its report, or sends the records that it rejected."""
    found = services().jobs.get(id, actor())
    report = None if found.is_running else found.report
    if report and "rejected" in request.args:
        headers = {"Content-Disposition": 'attachment; filename="rejected.ttl"'}
        return Response(report.rejected_turtle, mimetype=TURTLE.media_type, headers=headers)
    alike = defaultdict[tuple[str, str], list[Problem]](list)
    problems = report.problems if report else []
    for problem in problems:
        alike[problem.severity, problem.message].append(problem)
    groups = list(alike.values())
    statements = statements_of(report.preview if report else "")
    presenter = Presenter(statements)
    titled = (s for s in statements.subjects() if is_iri(s))
    previewed = [(presenter.heading(subject), presenter.rows(subject)) for subject in titled]
    return render_template(
        "workbench/job.html",
        **load_form_choices(),
        job=found,
        title_of=title_of,
        field_name=lambda iri: gettext(words_of(iri)),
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
