"""Where operations run: in this process, or in a server."""

from typing import Protocol

from triplecat.api.operations.base import Operation, Outcome
from triplecat.model.progress import Progress


class Backend(Protocol):
    """Runs operations on one catalogue."""

    def run(self, operation: Operation[Outcome], progress: Progress) -> Outcome: ...

    def close(self) -> None: ...
