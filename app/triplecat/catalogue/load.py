"""Loads files as one change, and reports on them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from triplecat.catalogue.harvest_batch import HarvestBatch
from triplecat.catalogue.repository import Repository
from triplecat.catalogue.thesaurus import Thesaurus
from triplecat.catalogue.write import reports
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.effects import effects_of
from triplecat.catalogue.write.files import FileSubmission
from triplecat.catalogue.write.rejected_marks import RejectedMarks
from triplecat.catalogue.write.review import ReviewRules
from triplecat.catalogue.write.staging import Staging
from triplecat.catalogue.write.transaction import write_transaction
from triplecat.formats.inputs import Input
from triplecat.model.description import Change
from triplecat.model.errors import RefusedError
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem, Severity, counted
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.model.terms import node
from triplecat.profiles.w3c_report import w3c_report

# How many of a load's files the journal names.
_NAMED_FILES = 20


def load(
    repository: Repository,
    inputs: Sequence[Input],
    options: LoadOptions,
    actor: str,
    progress: Progress,
    batch: HarvestBatch | None = None,
    *,
    previews_rdf: bool = False,
) -> Report:
    """Stores what `inputs` describe. Raises `RefusedError` if a violation keeps all of it out."""
    files = FileSubmission(repository.library, inputs, options, batch)
    in_part = options.skip_invalid or options.drafts
    rules = ReviewRules(
        in_part=in_part,
        may_be_draft=lambda description: options.drafts and description.is_record,
        unchanged_too=options.dry_run,
        engine=options.engine,
        guards_public_context=options.access is None,
    )
    with write_transaction(repository, files, rules, progress) as (transaction, review):
        changeset = transaction.changeset
        report = reports.counts_of(changeset, files.damaged, rest_is_stored=in_part)
        report.concepts = len(files.planner.concepts)
        report.empty_files = [] if batch else _empty_files(inputs, files)
        if options.dry_run and (files.hints.records or previews_rdf):
            report.preview = reports.preview(changeset)
        problems = [
            *files.notes,
            *files.file_notes,
            *reports.problems_of(review, files.staging.place),
            *_thesaurus_problems(repository, changeset, files.staging, options.dry_run),
            *_files_without_records(files),
        ]
        if files.hints.imposed and inputs and not report.read:
            message = f"The profile {files.hints.imposed} targets nothing here."
            problems.append(Problem(message=message))
        report.problems = reports.in_reading_order(problems)
        if options.shacl_report:
            report.shacl_report = w3c_report(review.all_findings())
        if report.rejected and not in_part:
            invalid = counted(report.rejected, "description is", "descriptions are")
            raise RefusedError(f"Nothing was stored: {invalid} not valid.", report)
        if report.rejected > files.damaged:
            report.rejected_turtle = reports.rejected_turtle(changeset, report.problems)
        report.deleted = files.deleted
        if options.dry_run:
            report.effects, report.effect_counts = effects_of(changeset, repository.journal)
        else:
            names = ", ".join(given.name for given in inputs[:_NAMED_FILES])
            marks = RejectedMarks(repository)
            marks.remember_rejected(changeset)
            report.change = transaction.commit(Change("harvest" if batch else "load", actor, names))
            marks.forget_accepted(changeset)
        return report


def _thesaurus_problems(
    repository: Repository, changeset: Changeset, staging: Staging, unchanged_too: bool
) -> Iterator[Problem]:
    thesaurus = Thesaurus(repository.graph if repository.journal.position else None)
    for description in changeset.vocabulary(unchanged_too=unchanged_too):
        thesaurus.add(description.term, description.statements)
    for problem in thesaurus.problems():
        subject, predicate = node(problem.record or ""), node(problem.property or "")
        file, line, _ = staging.place(subject, [predicate], problem.value and node(problem.value))
        yield replace(problem, file=file, line=line)


def _empty_files(inputs: Sequence[Input], files: FileSubmission) -> list[str]:
    """The inputs that describe nothing. Those in a folder count only if all the rest do too."""
    damaged = (note.file for note in files.file_notes if note.severity is Severity.VIOLATION)
    fruitful = {*files.staging.files_with_triples(), *filter(None, damaged)}
    return [
        given.name
        for given in inputs
        if given.name not in fruitful
        and not (given.incidental and fruitful)
        # The files in an archive are named after it.
        and not any(name.startswith(f"{given.name}/") for name in fruitful)
    ]


def _files_without_records(files: FileSubmission) -> Iterator[Problem]:
    message = (
        "It holds no record and no concept. A record needs a dc:title or dcterms:title, "
        "or a type that a profile targets."
    )
    damaged = {note.file for note in files.file_notes if note.severity is Severity.VIOLATION}
    for number, file in enumerate(files.staging.files):
        if number not in files.planner.files_with_records and file not in damaged:
            yield Problem(message=message, file=file, severity=Severity.WARNING)
