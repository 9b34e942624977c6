"""The methods of `Catalogue` that gather from elsewhere, and that define channels and mirrors."""

import os
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import parse_qs

from triplecat.api.session import Session
from triplecat.api.sources import load_options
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


class Federating(Session):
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
        is_dry = source.options.dry_run
        arguments = {"source": source.to_json(), "full": full}
        return Report.from_json(self._call("harvest", arguments, create=not is_dry, imagine=True))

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
        self._call("add_source", {"source": source.to_json()}, create=True)

    def sources(self) -> list[SourceSummary]:
        return list(map(SourceSummary.from_json, self._call("list_sources", {}, imagine=True)))

    def run_source(self, name: str, *, full: bool = False, replace: bool = False) -> Report:
        return Report.from_json(
            self._call("run_source", {"name": name, "full": full, "replace": replace})
        )

    def remove_source(self, name: str) -> None:
        """Its records stay."""
        self._call("remove_source", {"name": name})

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
        self._call(
            "add_channel", {"name": name, "title": title, "parameters": parameters, "size": size}
        )

    def channels(self) -> dict[str, str]:
        """Each channel's title, by its name."""
        return dict(sorted(self._call("list_channels", {}).items()))

    def remove_channel(self, name: str) -> None:
        self._call("remove_channel", {"name": name})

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
        places = {"url": url, "update_url": update_url, "store_url": store_url, "graph": graph}
        self._call("add_mirror", {"name": name, **places})

    def mirrors(self) -> list[MirrorSummary]:
        return [MirrorSummary(**values) for values in self._call("list_mirrors", {})]

    def sync_mirror(self, name: str) -> None:
        """A running server does this by itself."""
        self._call("sync_mirror", {"name": name})

    def remove_mirror(self, name: str) -> None:
        self._call("remove_mirror", {"name": name})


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
    """The prefix and the set may be in the address, as in one that was copied from a browser."""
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
