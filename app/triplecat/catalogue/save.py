"""Stores descriptions that were edited one by one: in a form, by PUT, or by an update."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write import reports
from triplecat.catalogue.write.edits import Edit, EditSubmission
from triplecat.catalogue.write.review import ReviewRules
from triplecat.catalogue.write.transaction import write_transaction
from triplecat.catalogue.write.usage import uses_of_deleted_concepts
from triplecat.model.description import (
    Change,
    Description,
)
from triplecat.model.errors import RefusedError
from triplecat.model.problem import Problem, counted
from triplecat.model.progress import Progress, silent
from triplecat.model.report import Report
from triplecat.profiles.messages import problem_of


@dataclass
class Saved:
    """The outcome of a save."""

    report: Report
    # Each problem with the node that it is about.
    findings: list[tuple[str, Problem]] = field(default_factory=list)
    # Each changed description, before and after.
    changes: list[tuple[Description | None, Description]] = field(default_factory=list)


def save(
    repository: Repository,
    edits: Callable[[], Iterable[Edit]],
    change: Change,
    *,
    drafts: bool = False,
    dry_run: bool = False,
    progress: Progress = silent,
) -> Saved:
    """Stores all of the edits or none. `edits` is called once no other writer can come between.

    With `drafts`, an invalid record is kept as a private draft. A dry run raises no refusal.
    """
    rules = ReviewRules(
        in_part=drafts,
        may_be_draft=lambda description: drafts and description.is_record,
        unchanged_too=dry_run,
    )
    submission, journal = EditSubmission(edits), repository.journal
    with write_transaction(repository, submission, rules, progress) as (transaction, review):
        changeset = transaction.changeset
        in_use = list(uses_of_deleted_concepts(repository.graph, changeset))
        report = reports.counts_of(changeset, rest_is_stored=False)
        report.rejected += len({problem.value for problem in in_use})
        report.problems = reports.in_reading_order(
            [*in_use, *reports.problems_of(review, reports.nowhere)]
        )
        saved = Saved(report, changes=[(journal.stored(d.iri), d) for d in changeset.changes()])
        for iri in list(review.findings):
            saved.findings += [(f.focus, problem_of(s, f, iri)) for s, f in review.findings_on(iri)]
        report.deleted = sum(not after.statements for _, after in saved.changes)
        if dry_run:
            return saved
        if report.rejected:
            broken = counted(report.rejected, "description")
            raise RefusedError(f"Nothing was changed: {broken} would break a rule.", report)
        report.change = transaction.commit(change)
        return saved
