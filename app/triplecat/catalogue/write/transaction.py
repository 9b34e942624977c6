"""The one write path: stage, plan, review, commit."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier, stored_subclass_links
from triplecat.catalogue.write.ownership import reconcile_fragments
from triplecat.catalogue.write.reclassify import reclassify
from triplecat.catalogue.write.review import Review, ReviewRules
from triplecat.catalogue.write.staging import scratch_database
from triplecat.catalogue.write.submission import Submission, Workspace
from triplecat.catalogue.write.visibility import Visibility
from triplecat.model.description import Change, Description
from triplecat.model.namespaces import RDFS
from triplecat.model.progress import Progress
from triplecat.model.terms import plain


class WriteTransaction:
    """One change to the catalogue, stored whole or not at all.

    Every way in is a `Submission`, which `write_transaction` takes through `stage`, `plan` and
    `review`. Its caller reads the outcome, and calls `commit` unless it is a refusal or a dry run.
    """

    def __init__(self, workspace: Workspace, submission: Submission) -> None:
        self._workspace = workspace
        self._submission = submission
        self.changeset = workspace.changeset

    def stage(self) -> Classifier:
        """Reads what was submitted, and gives the classifier that knows of all of it."""
        repository = self._workspace.repository
        hints = self._submission.stage(self._workspace)
        profile = self._submission.new_profile
        library = repository.library.including(profile) if profile else repository.library
        return Classifier(library, stored_subclass_links(repository), hints)

    def plan(self, classifier: Classifier) -> None:
        """Proposes descriptions: those submitted, and the stored ones that change with them."""
        workspace = self._workspace
        self._submission.plan(workspace, classifier)
        if classifier.has_new_targets:
            retargeted = reclassify(workspace, classifier)
            subclasses = [plain(subclass) for subclass, _ in classifier.hints.subclass_links]
            self.changeset.group(RDFS.subClassOf, [*retargeted, *subclasses])
        reconcile_fragments(self.changeset, workspace.journal)
        self._submission.adjust(workspace, classifier)

    def review(self, classifier: Classifier, rules: ReviewRules) -> Review:
        """Settles what is hidden with what, and validates the proposals and all they affect."""
        changeset = self.changeset
        visibility = Visibility(self._workspace, everything=self._submission.reviews_all_access)
        visibility.settle()
        refusals = visibility.refuse_secret_additions() if rules.guards_public_context else []

        def may_be_draft(description: Description) -> bool:
            # A record that is invalid in public does not keep its collection from opening.
            is_released = description.is_record and visibility.has_released(description.iri)
            return is_released or rules.may_be_draft(description)

        review = Review(self._workspace, classifier, replace(rules, may_be_draft=may_be_draft))
        review.run(changeset.to_validate(unchanged_too=rules.unchanged_too))
        # A draft or a rejected record no longer needs what it mentions.
        while changeset.any("rejected OR draft") and (amended := visibility.settle()):
            review.run(amended)
        review.notes += [*refusals, *visibility.problems()]
        return review

    def commit(self, change: Change) -> int | None:
        """Appends the accepted proposals to the journal, and waits for the graph to catch up.

        It gives the change's id, or None if nothing has changed.
        """
        repository, progress = self._workspace.repository, self._workspace.progress
        profile, also = self._submission.new_profile, self._submission.write_beside
        if profile or self.changeset.count_changes():
            return repository.commit(change, self.changeset.rows(progress), progress, profile, also)
        with repository.journal.transaction() as connection:
            also(connection)
        return None


@contextmanager
def write_transaction(
    repository: Repository, submission: Submission, rules: ReviewRules, progress: Progress
) -> Iterator[tuple[WriteTransaction, Review]]:
    """Becomes the one writer, and gives the transaction ready to commit, with its review."""
    with repository.writing(), scratch_database() as database:
        changeset = Changeset(database, repository.journal)
        workspace = Workspace(repository, database, changeset, progress)
        transaction = WriteTransaction(workspace, submission)
        classifier = transaction.stage()
        transaction.plan(classifier)
        yield transaction, transaction.review(classifier, rules)
