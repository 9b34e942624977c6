"""Finds out what a query asks for by letting Oxigraph's own parser decide.

No pattern can tell a keyword from a name: `?c.SERVICE:{` is a call. So a copy of the query has
every occurrence of the word respelled. Names, strings and comments survive that; a keyword does
not, and the copy stops parsing. Runs only in a worker, since parsing can crash.
"""

import random
import re
import string
from collections.abc import Sequence

import pyoxigraph

from triplecat.model.errors import QueryError, ServiceRefusedError
from triplecat.sparql.syntax_errors import parses_to_the_end, syntax_error


def refuse_service(text: str, base: str, allowed: Sequence[str]) -> None:
    """Raises unless every SERVICE in `text` names an allowed endpoint by its full IRI."""
    copy = text
    for endpoint in allowed:
        call = rf"(?i:service\s*(?:silent\s*)?)(?=<{re.escape(endpoint)}>)"
        copy = re.sub(call, "GRAPH ", copy)
    if not _has_service(copy, base):
        return
    if not parses_to_the_end(text, base) or parses_to_the_end(_respelled(copy, "service"), base):
        raise syntax_error(text, base)
    if allowed:
        endpoints = ", ".join(f"<{endpoint}>" for endpoint in allowed)
        raise ServiceRefusedError(f"SERVICE may call only these, written in full: {endpoints}.")
    raise ServiceRefusedError("SERVICE is refused: no administrator has allowed an endpoint.")


def declared_dataset(text: str, base: str) -> tuple[list[str], list[str]] | None:
    """Finds the IRIs after FROM and after FROM NAMED, or None if the query has neither."""
    if "from" not in text.lower() or parses_to_the_end(_respelled(text, "from"), base):
        return None
    if not parses_to_the_end(text, base):
        raise syntax_error(text, base)
    # Oxigraph does not tell the clauses. rdflib is slow to load, so only these queries pay.
    from pyparsing import ParseBaseException
    from rdflib.plugins.sparql import algebra, parser

    try:
        declarations, query = parser.parseQuery(text)
    except (ParseBaseException, RecursionError):
        raise QueryError("The query is not valid SPARQL 1.1, as one with FROM must be.") from None
    prologue = algebra.translatePrologue(declarations, base)
    clauses = query.datasetClause or []
    default = [str(prologue.absolutize(c.default)) for c in clauses if c.default is not None]
    named = [str(prologue.absolutize(c.named)) for c in clauses if c.named is not None]
    return (default, named) if clauses else None


def _respelled(text: str, word: str) -> str:
    """Respells `word` at random, so that no query can declare a prefix to match the result."""
    letters = "".join(random.SystemRandom().choices(string.ascii_lowercase, k=12))
    return re.sub(f"(?i){word}", lambda found: found[0][:-1] + letters + found[0][-1], text)


def _has_service(text: str, base: str) -> bool:
    if "service" not in text.lower():
        return False
    try:
        pyoxigraph.Store().query(_respelled(text, "service"), base_iri=base)
    except SyntaxError:
        return True
    return False
