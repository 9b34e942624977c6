"""Has a mirror answer a public query. Runs in a worker, under its limits on time and memory."""

import json
import re
from collections import deque
from functools import lru_cache
from typing import Any

import pyoxigraph

from triplecat.model.errors import FetchError
from triplecat.model.mirrors import Mirror
from triplecat.sparql.external import ExternalStore, skolem_prefix
from triplecat.sparql.messages import JSON, Query
from triplecat.storage.settings import Settings

_Result = pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean

# These could reach past the mirrored graph, or mean something else there. A word that merely
# holds one of them costs only that the query is answered here.
_KEPT_HERE = re.compile(
    r"from|graph|service|define|insert|delete|load|clear|drop|minus"
    r"|isblank|is[iu]ri|[:#]string|bif|sql|\\u",
    re.I,
)
# Virtuoso rounds these to six digits, respells them, or keeps only a part.
_CHANGED_TYPES = re.compile(r"#(boolean|double|float|Geometry|\w*[dD]uration)$")
_CHANGED_VALUES = re.compile(r"-\d{3}(-.*)?|-?INF")


def delegated(query: Query, mirror: Mirror, settings: Settings) -> _Result | None:
    """Has the mirror answer a query. Gives None where the catalogue's own store must answer."""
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
        if found.get("type") == "typed-literal" and _may_be_changed(found):
            raise FetchError("The store may have changed a value.")
        return found

    try:
        text = f"BASE {pyoxigraph.NamedNode(settings.base)}\n{query.text}"
        limit = int(settings.sparql_result_mb * 2**20)
        body = _client(mirror, settings.sparql_timeout).query(
            text, JSON.media_type, mirror.graph, limit
        )
        return _shaped_as(trial, json.loads(body, object_hook=term))
    except (FetchError, ValueError, SyntaxError, LookupError, TypeError):
        return None


def _may_be_changed(literal: dict[str, Any]) -> bool:
    """Whether Virtuoso may have altered a value. Only it calls one a "typed-literal"."""
    datatype, value = literal["datatype"], literal["value"]
    return bool(
        _CHANGED_TYPES.search(datatype)
        or (not datatype.endswith("#integer") and _CHANGED_VALUES.fullmatch(value))
    )


def _shaped_as(trial: _Result, content: dict[str, Any]) -> _Result | None:
    """Parses the mirror's JSON into a result of the same kind and columns as `trial`."""
    if isinstance(trial, pyoxigraph.QuerySolutions):
        # Stores differ on the order of the columns for SELECT *, which CSV shows.
        names = [variable.value for variable in trial.variables]
        if set(content["head"]["vars"]) != set(names):
            return None
        content = {"head": {"vars": names}, "results": content["results"]}
    elif "boolean" not in content and content["head"]["vars"] == ["__ASK_RETVAL"]:
        # Virtuoso answers ASK with a table.
        rows = content["results"]["bindings"]
        content = {"head": {}, "boolean": any(r["__ASK_RETVAL"]["value"] == "1" for r in rows)}
    text = json.dumps(content)
    # Rows are parsed as they are read, and a bad one must be met while this store can still answer.
    result = pyoxigraph.parse_query_results(text, JSON.oxigraph)
    if isinstance(result, pyoxigraph.QuerySolutions):
        deque(result, 0)
    return (
        pyoxigraph.parse_query_results(text, JSON.oxigraph) if type(result) is type(trial) else None
    )


@lru_cache(1)
def _client(mirror: Mirror, timeout: float) -> ExternalStore:
    return ExternalStore(mirror, timeout)
