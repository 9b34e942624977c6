"""The operations that list changes and reverse them."""

from typing import Annotated

import msgspec

from triplecat.api.operations.base import Operation, OperationContext, operation
from triplecat.catalogue.undo import undo
from triplecat.model.accounts import Role
from triplecat.model.changes import ChangeSummary
from triplecat.model.errors import UsageError
from triplecat.model.report import Report
from triplecat.storage.change_log import ChangeLog

_MOST_LISTED = 10_000


@operation("changes", Role.GUEST)
class ListChanges(Operation[list[ChangeSummary]]):
    """Lists changes, the latest first."""

    limit: int = 20
    # Only those with a lower id.
    before: Annotated[int, msgspec.Meta(ge=1, lt=2**62)] | None = None

    def run(self, context: OperationContext) -> list[ChangeSummary]:
        if not 0 < self.limit <= _MOST_LISTED:
            raise UsageError(f"The limit must be from 1 to {_MOST_LISTED:,}, not {self.limit}.")
        return ChangeLog(context.components.repository.journal).newest(self.limit, self.before)


@operation("undo", Role.CURATOR)
class Undo(Operation[Report]):
    """Reverses a change, as a new change."""

    change: int
    # Whether records that the change both altered and hid become public again.
    publish: bool = False
    dry_run: bool = False

    def run(self, context: OperationContext) -> Report:
        with context.components.indexer.after_write(context.progress):
            return undo(
                context.components.repository,
                self.change,
                context.actor,
                context.progress,
                publishes=self.publish,
                dry_run=self.dry_run,
            )
