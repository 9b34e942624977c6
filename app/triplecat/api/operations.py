"""An administrator's operations, each from JSON to JSON, so that one route serves them all."""

from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from triplecat.federation.channels.definitions import Channels
from triplecat.model.mirrors import Mirror
from triplecat.model.progress import Progress
from triplecat.model.sources import SourceDefinition
from triplecat.storage.graph_names import public_graph

if TYPE_CHECKING:
    from triplecat.api.local import LocalBackend


class Operations:
    """Each public method is one."""

    def __init__(self, backend: "LocalBackend", actor: str, progress: Progress) -> None:
        self._backend, self._actor, self._progress = backend, actor, progress

    def harvest(self, source: dict[str, Any], full: bool = False) -> dict[str, Any]:
        with self._backend.indexing(self._progress):
            defined = SourceDefinition.from_json(source)
            report = self._backend.sources.harvest(defined, self._actor, self._progress, full=full)
        return report.to_json(full=True)

    def add_source(self, source: dict[str, Any]) -> None:
        self._backend.sources.add(SourceDefinition.from_json(source))

    def list_sources(self) -> list[dict[str, Any]]:
        return list(map(asdict, self._backend.sources.summaries()))

    def run_source(self, name: str, full: bool = False, replace: bool = False) -> dict[str, Any]:
        with self._backend.indexing(self._progress):
            sources = self._backend.sources
            report = sources.run(name, self._actor, self._progress, full=full, replace=replace)
        return report.to_json(full=True)

    def remove_source(self, name: str) -> None:
        self._backend.sources.remove(name)

    def add_channel(
        self, name: str, title: str | None, parameters: list[list[str]], size: int
    ) -> None:
        pairs = [(key, value) for key, value in parameters]
        Channels(self._backend.repository).save(name, title, pairs, size)

    def list_channels(self) -> dict[str, str]:
        channels = Channels(self._backend.repository).all()
        return {channel.name: channel.title for channel in reversed(channels)}

    def remove_channel(self, name: str) -> None:
        Channels(self._backend.repository).remove(name)

    def add_mirror(
        self, name: str, url: str, update_url: str | None, store_url: str | None, graph: str | None
    ) -> None:
        graph = graph or public_graph(self._backend.repository.settings.base)
        self._backend.mirrors.add(
            Mirror.at(name, url, update_url, store_url, graph), self._progress
        )

    def list_mirrors(self) -> list[dict[str, Any]]:
        return list(map(asdict, self._backend.mirrors.summaries()))

    def sync_mirror(self, name: str) -> None:
        self._backend.mirrors.sync(name, self._progress)

    def remove_mirror(self, name: str) -> None:
        self._backend.mirrors.remove(name)

    def add_user(self, name: str, password: str, details: dict[str, Any]) -> None:
        self._backend.accounts.add(name, password, **details)

    def edit_user(self, name: str, changes: dict[str, Any]) -> None:
        self._backend.accounts.edit(name, **changes)

    def delete_user(self, name: str) -> None:
        self._backend.accounts.delete(name)

    def list_users(self) -> list[dict[str, Any]]:
        return list(map(asdict, self._backend.accounts.users()))

    def create_token(self, user: str, label: str) -> str:
        return self._backend.accounts.create_token(user, label)

    def list_tokens(self) -> list[dict[str, Any]]:
        return list(map(asdict, self._backend.accounts.tokens()))

    def revoke_token(self, id: str) -> None:
        self._backend.accounts.revoke_token(id)


def operation_named(name: str) -> Callable[..., Any] | None:
    return None if name.startswith("_") else vars(Operations).get(name)
