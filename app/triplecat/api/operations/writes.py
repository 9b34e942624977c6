"""The operations that change descriptions."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from triplecat.api.operations.base import Operation, OperationContext, operation
from triplecat.catalogue.delete import delete
from triplecat.catalogue.load import load
from triplecat.formats.inputs import Input
from triplecat.model.accounts import Role
from triplecat.model.options import LoadOptions
from triplecat.model.progress import Progress, silent
from triplecat.model.report import Report

if TYPE_CHECKING:
    from triplecat.api.client import HttpClient


class Load(Operation[Report]):
    """Validates and stores files as one change."""

    inputs: Sequence[Input]
    options: LoadOptions
    # Whether a dry run shows the first records of an RDF file too. Only the workbench asks for it.
    previews_rdf: bool = False

    def run(self, context: OperationContext) -> Report:
        with context.components.indexer.after_write(context.progress):
            return load(
                context.components.repository,
                self.inputs,
                self.options,
                context.actor,
                context.progress,
                previews_rdf=self.previews_rdf,
            )

    def send(self, client: "HttpClient", progress: Progress) -> Report:
        options = asdict(self.options)
        params = {name.replace("_", "-"): value for name, value in options.items() if value}
        # A mapping is too long for an address.
        form = {"mapping": params.pop("mapping")} if "mapping" in params else None
        return client.upload("api/load", self.inputs, progress, params=params, data=form)


@operation("delete", Role.CURATOR)
class Delete(Operation[int]):
    """Deletes descriptions, all or none, and says how many."""

    iris: tuple[str, ...] = ()

    def run(self, context: OperationContext) -> int:
        return DeleteAndReport(self.iris).run(context).deleted


class DeleteAndReport(Operation[Report]):
    """Deletes as `Delete` does, and gives the id of the change too."""

    iris: tuple[str, ...] = ()

    def run(self, context: OperationContext) -> Report:
        with context.components.indexer.after_write(silent):
            return delete(context.components.repository, self.iris, context.actor)

    def send(self, client: "HttpClient", progress: Progress) -> Report:
        with client.request("POST", "api/delete", json={"iris": self.iris}) as response:
            return Report.from_json(json.loads(response.read()))
