"""Reverses a change, as a new change."""

import sqlite3
from collections.abc import Iterator
from dataclasses import replace

from triplecat.catalogue.harvest_batch import digest_of
from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write import reports
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.effects import effects_of
from triplecat.catalogue.write.mentions import Mentions, links_of
from triplecat.catalogue.write.review import ReviewRules
from triplecat.catalogue.write.state import RequestedState, StatePolicy
from triplecat.catalogue.write.submission import Submission, Workspace
from triplecat.catalogue.write.transaction import write_transaction
from triplecat.model.changes import ChangeSummary
from triplecat.model.description import Access, Change, Description, Revision
from triplecat.model.errors import NotFoundError, UsageError
from triplecat.model.namespaces import TC
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress, tracked
from triplecat.model.report import Report
from triplecat.model.staff_values import StaffValues
from triplecat.model.statements import Statements
from triplecat.model.terms import plain
from triplecat.storage.baselines import Baselines
from triplecat.storage.change_log import UNDO, ChangeLog
from triplecat.storage.journal import LOAD_ACTIONS, Journal

# Changes that are more than their revisions, each with the way to reverse it.
_REVERSED_OTHERWISE = {
    "profile": "added a profile. Add its earlier shapes under the same name to go back",
    "settings": "followed from staff_fields or public_fields. Change those settings to go back",
    "opening": "ended embargoes. Give the records a later date, or make them private",
}
_EDITED_SINCE = "It has been changed since, and was left alone."
_ERASED = "Its earlier version has been erased, so it was left alone."
_IN_USE = "Another description links to it now, so it was kept."
_STAYS_HIDDEN = "It was public before, and stays hidden. Undo with --publish to publish it."
_STAYS_FOR_STAFF = "A value was public here, and stays staff-only. Undo with --publish to show it."
_HOLDS_RECORDS = (
    "This collection was hidden, so its records stay hidden. To publish them, undo this undo "
    "and repeat it with --publish, or load the collection with --access public."
)
_PUBLISHED = "This undo publishes it."
_PUBLISHED_VALUE = "This undo publishes a value here that was staff-only."


class UndoSubmission(Submission):
    """What each description was before a change, unless it has been changed since."""

    _workspace: Workspace

    def __init__(self, change: ChangeSummary, *, publishes: bool) -> None:
        self._change = change
        self._publishes = publishes
        self.notes: list[Problem] = []

    def plan(self, workspace: Workspace, classifier: Classifier) -> None:
        self._workspace = workspace
        journal, changeset = workspace.journal, workspace.changeset
        log, policy = ChangeLog(journal), StatePolicy(workspace.repository, classifier)
        baselines = Baselines(journal, workspace.repository.settings.base)
        start, end = log.span(self._change.id)
        workspace.database.execute("CREATE TABLE old_baseline (iri TEXT PRIMARY KEY, fields TEXT)")
        for old, made in tracked(
            log.revisions(self._change.id), workspace.progress, "Reversing", end - start
        ):
            iri, stored = made.description.iri, journal.stored(made.description.iri)
            if not (_is_same(stored, made.description) or self._is_left_to_publish(stored)):
                if not _is_same(stored, old.description if old else None):
                    self._note(iri, _EDITED_SINCE, Severity.WARNING)
                continue
            if old and journal.is_erased(old.position):
                self._note(iri, _ERASED, Severity.WARNING)
                continue
            proposal = self._reversed(old, stored or made.description, policy)
            # Context that comes back is public only if a public record needs it.
            changeset.propose(proposal, stored, incoming=proposal.is_record)
            if old and proposal.statements:
                baseline = baselines.at(iri, old.position, start)
                query = "INSERT INTO old_baseline VALUES (?, ?)"
                workspace.database.execute(query, (iri, baseline.text))
        self._keep_what_is_in_use()
        self._settle_deleted_collections(start)

    def write_beside(self, connection: sqlite3.Connection) -> None:
        changeset = self._workspace.changeset
        rows = self._workspace.database.execute("SELECT iri, fields FROM old_baseline")
        Baselines.write(connection, (row for row in rows if changeset.proposed(row[0])))
        if self._change.action == "harvest":
            # The records stay their source's, and do not count as edited here.
            digests = ((digest_of(d) if d.statements else "", d.iri) for d in changeset.changes())
            connection.executemany("UPDATE origin SET digest = ? WHERE iri = ?", digests)

    def _is_left_to_publish(self, stored: Description | None) -> bool:
        """Whether it is as an earlier undo of this change left it, and --publish is given now."""
        if not (stored and self._publishes):
            return False
        _, last = self._workspace.journal.history(stored.iri)[-1]
        return last.action == UNDO and last.source == str(self._change.id)

    def _reversed(
        self, old: Revision | None, current: Description, policy: StatePolicy
    ) -> Description:
        if not (old and old.description.statements):
            return replace(current, statements=Statements())
        before = old.description
        stored = current if current.statements else None
        # A deleted record may have come again since, been hidden, and been deleted again.
        latest = stored or self._workspace.journal.last_stored(before.iri) or before
        # A load hides what its file marks, which whoever undoes it may never have seen.
        is_by_hand = self._change.action not in LOAD_ACTIONS
        if stored:
            may_publish = self._publishes or (is_by_hand and _only_hid(before, current))
        else:
            may_publish = self._publishes or latest == before
        is_hidden_now = latest.access is not Access.PUBLIC
        access: Access | None = before.access
        if not may_publish and before.access is not Access.PRIVATE:
            access = None if latest.is_record or latest.access is Access.PRIVATE else access
        requested = RequestedState(
            access,
            before.status,
            before.collection or "",
            before.profiles[0] if before.imposed else "",
            may_end_embargo=may_publish,
            staff_only=before.staff_only,
        )
        proposal = policy.describe(before.iri, before.statements, before.kind, stored, requested)
        if before.is_public and is_hidden_now and not proposal.is_public:
            self._note(before.iri, _STAYS_HIDDEN, Severity.INFO)
        return self._with_staff_values(replace(proposal, draft=before.draft), latest)

    def _with_staff_values(self, proposal: Description, latest: Description) -> Description:
        """Keeps for staff what is staff-only now, unless the undo publishes. It says which."""
        values = StaffValues(latest)
        message = _PUBLISHED_VALUE if self._publishes else _STAYS_FOR_STAFF
        note = Problem(record=proposal.iri, message=message, severity=Severity.INFO)
        fields = {plain(predicate) for _, predicate, _ in values.shown_by(proposal)}
        self.notes += [replace(note, property=field) for field in sorted(fields)]
        return proposal if self._publishes else values.kept_for_staff(proposal)

    def _settle_deleted_collections(self, start: int) -> None:
        """A hidden collection holds its records even when deleted, unless the undo publishes."""
        changeset, journal = self._workspace.changeset, self._workspace.journal
        for collection in filter(None, map(changeset.proposed, journal.collections())):
            if collection.statements or collection.access.follows_others:
                continue
            members = journal.current(private=True, collection=collection.iri)
            left = (changeset.outcome(member.description.iri) for member in members)
            if not any(record and record.access.follows_others for record in left):
                continue
            history = journal.history(collection.iri)
            earlier = [each.description.access for each, _ in history if each.position <= start]
            if self._publishes:
                changeset.amend(replace(collection, access=(earlier or [Access.PUBLIC])[-1]))
            else:
                self._note(collection.iri, _HOLDS_RECORDS, Severity.INFO)

    def _keep_what_is_in_use(self) -> None:
        """Takes back the deletion of concepts and context that remaining descriptions link to."""
        changeset, journal = self._workspace.changeset, self._workspace.journal
        deleted = {d.iri for d in changeset.accepted("kind != 'record' AND statements = ''")}
        mentions = Mentions(self._workspace)
        waiting = [iri for iri in deleted if any(self._users(iri, mentions))]
        while waiting:
            iri = waiting.pop()
            if iri in deleted:
                deleted.remove(iri)
                changeset.retract(iri)
                self._note(iri, _IN_USE, Severity.INFO)
                waiting += links_of(journal.stored(iri))

    def _users(self, iri: str, mentions: Mentions) -> Iterator[str]:
        """The descriptions that link to `iri`, and did not before the change."""
        journal = self._workspace.journal
        start, _ = ChangeLog(journal).span(self._change.id)
        for in_public in (True, False):
            for source in mentions.stored(iri, in_public=in_public):
                latest = journal.latest(source)
                if (
                    latest
                    and latest.position > start
                    and not self._workspace.changeset.proposed(source)
                ):
                    yield source

    def _note(self, iri: str, message: str, severity: Severity) -> None:
        self.notes.append(Problem(record=iri, message=message, severity=severity))


def undo(
    repository: Repository,
    change: int,
    actor: str,
    progress: Progress,
    *,
    publishes: bool = False,
    dry_run: bool = False,
) -> Report:
    """Puts back what the change replaced, and deletes what it added.

    What has been changed since, or would no longer be valid, is named and left alone. Unless the
    undo `publishes`, staff-only values stay so, and so does what the change hid, except by an edit
    that did nothing else.
    """
    summary = ChangeLog(repository.journal).summary(change) if 0 < change < 2**62 else None
    if not summary:
        raise NotFoundError(f"There is no change {change}. 'triplecat changes' lists them.")
    if reason := _REVERSED_OTHERWISE.get(summary.action):
        raise UsageError(f"Change {change} cannot be undone here: it {reason}.")
    submission = UndoSubmission(summary, publishes=publishes)
    rules = ReviewRules(in_part=True)
    with write_transaction(repository, submission, rules, progress) as (transaction, review):
        changeset = transaction.changeset
        report = reports.counts_of(changeset, rest_is_stored=True)
        report.deleted = sum(d.is_record and not d.statements for d in changeset.changes())
        report.replaced -= report.deleted
        report.others_changed = sum(not d.is_record for d in changeset.changes())
        problems = [*submission.notes, *reports.problems_of(review, reports.nowhere)]
        if not dry_run:
            told = {note.record for note in review.notes}
            problems += (
                p for p in _published(changeset, repository.journal) if p.record not in told
            )
        report.problems = reports.in_reading_order(problems)
        if dry_run:
            report.effects, report.effect_counts = effects_of(changeset, repository.journal)
        else:
            report.change = transaction.commit(Change(UNDO, actor, str(change)))
        return report


def _published(changeset: Changeset, journal: Journal) -> Iterator[Problem]:
    """Names what was hidden or deleted, and is to be public."""
    for description in changeset.changes():
        if description.statements and description.is_public:
            stored = journal.stored(description.iri)
            if not (stored and stored.is_public):
                yield Problem(record=description.iri, message=_PUBLISHED, severity=Severity.INFO)


def _is_same(stored: Description | None, other: Description | None) -> bool:
    """Whether nobody has changed the one into the other. What follows by itself does not count."""
    if not (stored and other and other.statements):
        return not stored and not (other and other.statements)
    own = ("statements", "collection", "status", "imposed")
    is_equal = all(getattr(stored, name) == getattr(other, name) for name in own)
    # Context is published with its record, which nobody did to the context itself.
    return is_equal and (not stored.is_record or stored.access.intended is other.access.intended)


def _only_hid(before: Description, after: Description) -> bool:
    """Whether a change at most hid the text, so that undoing it asks to publish just that."""
    changed = set(before.statements.lines) ^ set(after.statements.lines)
    embargoes = (d.statements.matching(d.term, TC.closedUntil) for d in (before, after))
    return changed <= {line for lines in embargoes for line in lines}
