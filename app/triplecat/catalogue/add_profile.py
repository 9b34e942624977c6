"""Adds a profile to a catalogue."""

import re
from collections.abc import Sequence

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write import reports
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.ownership import reconcile_fragments
from triplecat.catalogue.write.reclassify import reclassify, stored_subclass_links
from triplecat.catalogue.write.review import Review
from triplecat.catalogue.write.staging import scratch_database
from triplecat.formats.inputs import Input
from triplecat.model.description import Change
from triplecat.model.errors import RefusedError, UsageError
from triplecat.model.namespaces import SH
from triplecat.model.problem import Problem, counted
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.profiles.parser import read_profile

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")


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
    with repository.writing(), scratch_database() as database:
        changeset = Changeset(database, repository.journal)
        library = repository.library.including(profile)
        classifier = Classifier(library, stored_subclass_links(repository), None)
        affected = reclassify(repository, changeset, classifier, progress, renewed=[name])
        reconcile_fragments(changeset, repository.journal)
        review = Review(repository, changeset, classifier, progress)

        def is_hidden(iri: str) -> bool:
            stored = repository.journal.stored(iri)
            return stored is not None and not stored.is_public

        review.run(
            changeset.to_validate(unchanged_too=True),
            settle=False,
            may_be_draft=lambda description: is_hidden(description.iri),
        )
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
        tallies = changeset.tallies()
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
        change = Change("profile", actor, inputs[0].name)
        repository.commit(change, changeset.rows(progress), progress, profile)
        return report
