"""Adds a profile to a catalogue."""

import re
from collections.abc import Sequence

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write import reports
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.reclassify import reclassify
from triplecat.catalogue.write.review import ReviewRules
from triplecat.catalogue.write.submission import Submission, Workspace
from triplecat.catalogue.write.transaction import write_transaction
from triplecat.formats.inputs import Input
from triplecat.model.description import Change, Description
from triplecat.model.errors import RefusedError, UsageError
from triplecat.model.namespaces import SH
from triplecat.model.problem import Problem, counted
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.profiles.parser import read_profile
from triplecat.profiles.profile import Profile

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")


class ProfileSubmission(Submission):
    """A new or renewed profile, and the stored descriptions that it applies to."""

    def __init__(self, profile: Profile) -> None:
        self.new_profile = profile
        self._name = profile.name
        self.affected: list[str] = []

    def plan(self, workspace: Workspace, classifier: Classifier) -> None:
        self.affected = reclassify(workspace, classifier, renewed=self._name)


def add_profile(
    repository: Repository, inputs: Sequence[Input], name: str, actor: str, progress: Progress
) -> Report:
    """Adds or renews a profile. Private records that break it become drafts; public ones refuse it.

    In the report, `read` counts the stored descriptions that it applies to.
    """
    if not _NAME.fullmatch(name):
        raise UsageError(
            f"'{name}' cannot name a profile. Use up to 64 letters, digits, dots and hyphens."
        )
    if name in repository.library and repository.library[name].shipped:
        raise UsageError(f"'{name}' is the name of a shipped profile. Choose another.")
    notes: list[Problem] = []
    profile = read_profile(name, inputs, repository.settings.base, notes)
    submission = ProfileSubmission(profile)

    def is_hidden(description: Description) -> bool:
        stored = repository.journal.stored(description.iri)
        return stored is not None and not stored.is_public

    rules = ReviewRules(may_be_draft=is_hidden, unchanged_too=True)
    with write_transaction(repository, submission, rules, progress) as (transaction, review):
        affected = submission.affected
        if not profile.shapes.targeted:
            message = "It targets nothing, so it applies only to what is loaded with --profile."
            notes.append(Problem(message=message, file=inputs[0].name))
        elif not affected:
            message = "It targets nothing that the catalogue holds so far."
            notes.append(Problem(message=message, file=inputs[0].name))
        if profile.shapes.graph.pairs(SH.sparql):
            message = (
                "Its SPARQL constraints see a record and its links, not the whole catalogue. "
                "A rule across records, such as a unique identifier, is not enforced."
            )
            notes.append(Problem(message=message, file=inputs[0].name))
        tallies = transaction.changeset.tallies()
        report = Report(
            read=len(affected),
            drafts=sum(tally.count for tally in tallies if tally.draft),
            rejected=sum(tally.count for tally in tallies if tally.rejected),
            problems=reports.in_reading_order(
                [*notes, *reports.problems_of(review, reports.nowhere)]
            ),
        )
        if report.rejected:
            broken = counted(report.rejected, "public record")
            raise RefusedError(f"The profile was not added: {broken} would break it.", report)
        report.change = transaction.commit(Change("profile", actor, inputs[0].name))
        return report
