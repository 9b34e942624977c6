"""The operations that keep what was removed, or is private, from the public."""

from typing import TYPE_CHECKING

from triplecat.api.operations.base import Operation, OperationContext, operation
from triplecat.catalogue import redact
from triplecat.catalogue.view import CatalogueView
from triplecat.model.accounts import Role
from triplecat.model.problem import Problem
from triplecat.model.progress import Progress

if TYPE_CHECKING:
    from triplecat.api.client import HttpClient


@operation("redact", Role.CURATOR)
class Withhold(Operation[int]):
    """Withholds a description's earlier versions from the public, and says how many."""

    iri: str

    def run(self, context: OperationContext) -> int:
        return redact.withhold(context.components.repository, self.iri)


@operation("erase", Role.ADMINISTRATOR)
class Erase(Operation[int]):
    """Removes the text of a description's earlier versions from the folder, and says how many."""

    iri: str

    def run(self, context: OperationContext) -> int:
        from triplecat.maintenance.derived_stores import catch_up_all

        repository = context.components.repository
        with repository.writing():
            catch_up_all(repository, context.progress)
            return redact.erase(repository, self.iri, context.progress)


class Redact(Operation[int]):
    """Withholds earlier versions, or erases them. Each has a route, since their roles differ.

    A route that runs this itself must see to it that only an administrator erases.
    """

    iri: str
    erase: bool = False

    def run(self, context: OperationContext) -> int:
        return self._chosen().run(context)

    def send(self, client: "HttpClient", progress: Progress) -> int:
        return self._chosen().send(client, progress)

    def _chosen(self) -> Operation[int]:
        return Erase(self.iri) if self.erase else Withhold(self.iri)


@operation("export_warnings", Role.GUEST)
class GetExportWarnings(Operation[list[Problem]]):
    """Says what an export with private data would have that its format cannot mark as such."""

    iris: tuple[str, ...]
    collection: str | None
    format: str

    def run(self, context: OperationContext) -> list[Problem]:
        from triplecat.exports.privacy import privacy_warnings

        view = CatalogueView(context.components.repository, private=True)
        return privacy_warnings(view, self.iris, self.collection, self.format)
