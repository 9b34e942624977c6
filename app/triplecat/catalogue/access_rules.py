"""Brings what is stored under the present rules of access, when a catalogue is opened."""

import sqlite3

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.reclassify import reclassify
from triplecat.catalogue.write.review import ReviewRules
from triplecat.catalogue.write.submission import Submission, Workspace
from triplecat.catalogue.write.transaction import write_transaction
from triplecat.model.description import Change
from triplecat.model.progress import Progress
from triplecat.storage.key_value import KeyValueStore, StoreName

ACTION = "settings"
_APPLIED = "applied"


class AccessRulesSubmission(Submission):
    """Every stored description, under the settings' staff-only fields."""

    def __init__(self, store: KeyValueStore, rules: list[list[str]], *, is_first: bool) -> None:
        self._store = store
        self._rules = rules
        # Format 1 did not hide anything with the hidden records that it belongs to.
        self.reviews_all_access = is_first

    def plan(self, workspace: Workspace, classifier: Classifier) -> None:
        reclassify(workspace, classifier)

    def write_beside(self, connection: sqlite3.Connection) -> None:
        self._store.put(_APPLIED, self._rules, connection)


def apply_access_rules(repository: Repository, progress: Progress) -> None:
    """Makes one change of all that is to be hidden or shown since the rules were last applied."""
    settings = repository.settings
    rules = [sorted(settings.staff_fields), sorted(settings.public_fields)]
    store = KeyValueStore(repository.journal, StoreName.ACCESS_RULES)
    applied = store.get(_APPLIED)
    if applied == rules:
        return
    if not repository.journal.position:
        store.put(_APPLIED, rules)
        return
    submission = AccessRulesSubmission(store, rules, is_first=applied is None)
    review_rules = ReviewRules(in_part=True, may_be_draft=lambda _: True)
    with write_transaction(repository, submission, review_rules, progress) as (transaction, _):
        transaction.commit(Change(ACTION, "catalogue"))
