"""Has a mirror answer a public query. Runs in a worker, under its limits on time and memory."""

import json
import re
from functools import lru_cache
from typing import Any

import pyoxigraph

from triplecat.model.errors import FetchError
from triplecat.model.mirrors import Mirror
from triplecat.sparql.external import ExternalStore, skolem_prefix
from triplecat.sparql.messages import JSON, Query
from triplecat.storage.settings import Settings

# These could reach past the mirrored graph, or mean something else there. A word that merely
# holds one of them costs only that the query is answered here.
_KEPT_HERE = re.compile(
    r"from|graph|service|define|insert|delete|load|clear|drop|isblank|is[iu]ri|bif|sql|\\u", re.I
)


def delegated(
    query: Query, mirror: Mirror, settings: Settings
) -> pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean | None:
    """None where the catalogue's own store is to answer."""
    if query.private or query.default_graphs or query.named_graphs or _KEPT_HERE.search(query.text):
        return None
    # This refuses all that is not standard, such as a store's own functions.
    trial = pyoxigraph.Store().query(query.text, base_iri=settings.base)
    if isinstance(trial, pyoxigraph.QueryTriples):
        return None
    prefix = skolem_prefix(settings.base)

    def term(found: dict[str, Any]) -> dict[str, Any]:
        if found.get("type") == "uri" and str(found.get("value")).startswith(prefix):
            return {"type": "bnode", "value": found["value"].removeprefix(prefix)}
        return found

    try:
        text = f"BASE {pyoxigraph.NamedNode(settings.base)}\n{query.text}"
        limit = int(settings.sparql_result_mb * 2**20)
        body = _client(mirror, settings.sparql_timeout).query(
            text, JSON.media_type, mirror.graph, limit
        )
        result = pyoxigraph.parse_query_results(
            json.dumps(json.loads(body, object_hook=term)), JSON.oxigraph
        )
    except (FetchError, ValueError, SyntaxError):
        return None
    return result if type(result) is type(trial) else None


@lru_cache(1)
def _client(mirror: Mirror, timeout: float) -> ExternalStore:
    return ExternalStore(mirror, timeout)
