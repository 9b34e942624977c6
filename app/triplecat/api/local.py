"""Runs operations on a folder that this process owns."""

from triplecat.api.components import Components
from triplecat.api.operations.base import Operation, OperationContext, Outcome
from triplecat.catalogue.repository import Repository
from triplecat.model.accounts import OWNER
from triplecat.model.progress import Progress, silent


class LocalBackend:
    """The backend that runs operations in this process, on a repository that it then owns."""

    def __init__(self, repository: Repository) -> None:
        self.repository = repository
        self.components = Components(repository)

    def run(
        self, operation: Operation[Outcome], progress: Progress = silent, actor: str = OWNER.name
    ) -> Outcome:
        """Runs an operation in the name of `actor`, whose role the caller has checked."""
        return operation.run(OperationContext(self.components, actor, progress))

    def close(self) -> None:
        self.components.close()
