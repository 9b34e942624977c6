"""An external SPARQL store that is kept in step with the public graph."""

import re
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from triplecat.model.errors import UsageError
from triplecat.model.sources import check_web_address
from triplecat.model.terms import is_absolute_iri

DEFAULT_GRAPH = "default"


@dataclass(frozen=True, kw_only=True)
class Mirror:
    """The endpoints of an external store, and the graph in it that is kept in step."""

    name: str
    # Each may have credentials.
    query_url: str = field(repr=False)
    update_url: str = field(repr=False)
    store_url: str = field(repr=False)
    # An IRI, or `DEFAULT_GRAPH`.
    graph: str

    @classmethod
    def at(
        cls, name: str, url: str, update_url: str | None, store_url: str | None, graph: str
    ) -> "Mirror":
        """Defines a mirror. An endpoint not given is where Oxigraph or Virtuoso has it."""
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}", name):
            raise UsageError("A mirror's name has up to 64 letters, digits, dots and hyphens.")
        if graph != DEFAULT_GRAPH and not is_absolute_iri(graph):
            raise UsageError(f"The graph is an IRI or '{DEFAULT_GRAPH}', and not '{graph}'.")
        for address in filter(None, (url, update_url, store_url)):
            check_web_address(address)
            if not address.isprintable():
                raise UsageError("The address holds a line break or another unseen character.")
        url = url if urlsplit(url).path.strip("/") else f"{url.rstrip('/')}/query"
        home, _, last = url.rstrip("/").rpartition("/")
        guarded = "-auth" if urlsplit(url).username else ""
        usual = {
            "query": (f"{home}/update", f"{home}/store"),
            "sparql": (f"{home}/sparql{guarded}", f"{home}/sparql-graph-crud{guarded}"),
        }
        update, store = usual.get(last, (url, None))
        if not (store := store_url or store):
            raise UsageError("Name the address of its Graph Store Protocol with --store-url.")
        return cls(
            name=name, query_url=url, update_url=update_url or update, store_url=store, graph=graph
        )


@dataclass(frozen=True, kw_only=True)
class MirrorSummary:
    """A mirror as it is listed, with how far behind it is."""

    name: str
    # Without credentials.
    url: str
    graph: str
    # The revisions that it has not been brought past, and the age of the oldest of them.
    lag: int
    lag_seconds: int
    # Why the last try failed, if it did.
    error: str | None
