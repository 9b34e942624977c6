"""The methods of `Catalogue` for harvests, sources, channels and mirrors."""

import os
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import parse_qs

from triplecat.api.inputs import load_options
from triplecat.api.operations.federation import (
    AddChannel,
    AddMirror,
    AddSource,
    Harvest,
    ListChannels,
    ListMirrors,
    ListSources,
    RemoveChannel,
    RemoveMirror,
    RemoveSource,
    RunSource,
    SyncMirror,
)
from triplecat.api.session import Session
from triplecat.model.mirrors import MirrorSummary
from triplecat.model.options import LoadOptions, choice
from triplecat.model.report import Report
from triplecat.model.search import filter_pairs
from triplecat.model.sources import (
    SourceDefinition,
    SourceKind,
    SourceSummary,
    guessed_kind,
    seconds_in,
)


class FederationMethods(Session):
    """The part of `Catalogue` that exchanges records with other systems."""

    def harvest(
        self,
        url: str,
        *,
        prefix: str | None = None,
        set_spec: str | None = None,
        full: bool = False,
        **options: Any,
    ) -> Report:
        """Loads what an OAI-PMH provider has changed since last time. It has `load`'s options."""
        source = source_definition(
            "", url, load_options(**options), kind=SourceKind.OAI, prefix=prefix, set_spec=set_spec
        )
        return self._run(
            Harvest(source, full), create=not source.options.dry_run, allow_temporary=True
        )

    def add_source(
        self,
        name: str,
        location: str | os.PathLike[str],
        *,
        kind: str | None = None,
        every: str = "1d",
        prefix: str | None = None,
        set_spec: str | None = None,
        query: str | None = None,
        **options: Any,
    ) -> None:
        """Defines a source, which a running server refreshes at its interval."""
        source = source_definition(
            name,
            os.fsdecode(location),
            load_options(**options),
            kind=kind,
            every=every,
            prefix=prefix,
            set_spec=set_spec,
            query=query,
        )
        self._run(AddSource(source), create=True)

    def sources(self) -> list[SourceSummary]:
        """Lists the sources with their latest runs."""
        return self._run(ListSources(), allow_temporary=True)

    def run_source(self, name: str, *, full: bool = False, replace: bool = False) -> Report:
        """Fetches and loads what a source has now. `replace` undoes edits made here."""
        return self._run(RunSource(name, full, replace))

    def remove_source(self, name: str) -> None:
        """Removes a source. Its records stay."""
        self._run(RemoveSource(name))

    def add_channel(
        self,
        name: str,
        text: str = "",
        *,
        filters: Mapping[str, str] | Iterable[tuple[str, str]] = (),
        title: str | None = None,
        size: int = 5,
    ) -> None:
        """Saves a search as a public channel."""
        parameters = [("q", text), *filter_pairs(filters)]
        self._run(AddChannel(name, title, parameters, size))

    def channels(self) -> dict[str, str]:
        """Gives each channel's title, by its name."""
        return dict(sorted(self._run(ListChannels()).items()))

    def remove_channel(self, name: str) -> None:
        """Removes a saved search's channel."""
        self._run(RemoveChannel(name))

    def add_mirror(
        self,
        name: str,
        url: str,
        *,
        update_url: str | None = None,
        store_url: str | None = None,
        graph: str | None = None,
    ) -> None:
        """Copies the public graph to the store whose query endpoint is `url`."""
        self._run(AddMirror(name, url, update_url, store_url, graph))

    def mirrors(self) -> list[MirrorSummary]:
        """Lists the mirrors with their lag."""
        return self._run(ListMirrors())

    def sync_mirror(self, name: str) -> None:
        """Brings a mirror into step now. A running server does this by itself."""
        self._run(SyncMirror(name))

    def remove_mirror(self, name: str) -> None:
        """Stops keeping a mirror in step. Its store keeps what it has."""
        self._run(RemoveMirror(name))


def source_definition(
    name: str,
    location: str,
    options: LoadOptions,
    *,
    kind: str | None = None,
    every: str = "1d",
    prefix: str | None = None,
    set_spec: str | None = None,
    query: str | None = None,
) -> SourceDefinition:
    """Defines a source, guessing its kind if none is given.

    The prefix and the set may be in the address, as in one that was copied from a browser.
    """
    chosen = choice(SourceKind, kind) or guessed_kind(
        location,
        has_mapping=options.mapping is not None,
        has_query=bool(query),
        is_listed=bool(prefix or set_spec),
    )
    is_oai = chosen is SourceKind.OAI
    pasted = parse_qs(location.partition("?")[2]) if is_oai else {}
    return SourceDefinition(
        name=name,
        kind=chosen,
        location=location if is_oai or "://" in location else os.path.abspath(location),  # noqa: PTH100
        options=options,
        query=query,
        seconds=seconds_in(every),
        prefix=prefix or pasted.get("metadataPrefix", ["oai_dc"])[0],
        set_spec=set_spec or pasted.get("set", [None])[0],
    )
