"""The operations on harvests, sources, channels and mirrors."""

from triplecat.api.operations.base import Operation, OperationContext, operation
from triplecat.model.accounts import Role
from triplecat.model.mirrors import Mirror, MirrorSummary
from triplecat.model.report import Report
from triplecat.model.sources import SourceDefinition, SourceSummary
from triplecat.storage.graph_names import public_graph


@operation("harvest", Role.ADMINISTRATOR)
class Harvest(Operation[Report]):
    """Harvests an OAI-PMH provider once, without keeping it as a source."""

    source: SourceDefinition
    full: bool = False

    def run(self, context: OperationContext) -> Report:
        with context.components.indexer.after_write(context.progress):
            return context.components.sources.harvest(
                self.source, context.actor, context.progress, full=self.full
            )


@operation("add_source", Role.ADMINISTRATOR)
class AddSource(Operation[None]):
    """Defines a source."""

    source: SourceDefinition

    def run(self, context: OperationContext) -> None:
        context.components.sources.add(self.source)


@operation("list_sources", Role.ADMINISTRATOR)
class ListSources(Operation[list[SourceSummary]]):
    """Lists the sources with their latest runs."""

    def run(self, context: OperationContext) -> list[SourceSummary]:
        return context.components.sources.summaries()


@operation("run_source", Role.ADMINISTRATOR)
class RunSource(Operation[Report]):
    """Fetches and loads what a source has now."""

    name: str
    full: bool = False
    replace: bool = False

    def run(self, context: OperationContext) -> Report:
        with context.components.indexer.after_write(context.progress):
            return context.components.sources.run(
                self.name, context.actor, context.progress, full=self.full, replace=self.replace
            )


@operation("remove_source", Role.ADMINISTRATOR)
class RemoveSource(Operation[None]):
    """Removes a source, and leaves its records."""

    name: str

    def run(self, context: OperationContext) -> None:
        context.components.sources.remove(self.name)


@operation("add_channel", Role.ADMINISTRATOR)
class AddChannel(Operation[None]):
    """Saves a search, given by its URL parameters, as a public channel."""

    name: str
    title: str | None
    parameters: list[tuple[str, str]]
    size: int

    def run(self, context: OperationContext) -> None:
        context.components.channels.save(self.name, self.title, self.parameters, self.size)


@operation("list_channels", Role.ADMINISTRATOR)
class ListChannels(Operation[dict[str, str]]):
    """Gives each channel's title, by its name."""

    def run(self, context: OperationContext) -> dict[str, str]:
        channels = context.components.channels.all()
        # Reversed, so that of two with one name the first is kept.
        return {channel.name: channel.title for channel in reversed(channels)}


@operation("remove_channel", Role.ADMINISTRATOR)
class RemoveChannel(Operation[None]):
    """Removes a saved search's channel."""

    name: str

    def run(self, context: OperationContext) -> None:
        context.components.channels.remove(self.name)


@operation("add_mirror", Role.ADMINISTRATOR)
class AddMirror(Operation[None]):
    """Copies the public graph to an external store, which is then kept in step."""

    name: str
    url: str
    update_url: str | None
    store_url: str | None
    graph: str | None

    def run(self, context: OperationContext) -> None:
        graph = self.graph or public_graph(context.components.repository.settings.base)
        mirror = Mirror.at(self.name, self.url, self.update_url, self.store_url, graph)
        context.components.mirrors.add(mirror, context.progress)


@operation("list_mirrors", Role.ADMINISTRATOR)
class ListMirrors(Operation[list[MirrorSummary]]):
    """Lists the mirrors with their lag."""

    def run(self, context: OperationContext) -> list[MirrorSummary]:
        return context.components.mirrors.summaries()


@operation("sync_mirror", Role.ADMINISTRATOR)
class SyncMirror(Operation[None]):
    """Brings a mirror into step now."""

    name: str

    def run(self, context: OperationContext) -> None:
        context.components.mirrors.sync(self.name, context.progress)


@operation("remove_mirror", Role.ADMINISTRATOR)
class RemoveMirror(Operation[None]):
    """Stops keeping a mirror in step."""

    name: str

    def run(self, context: OperationContext) -> None:
        context.components.mirrors.remove(self.name)
