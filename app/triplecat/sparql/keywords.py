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

_POSITION = re.compile(r"error at (\d+):(\d+): ")


def refuse_service(text: str, base: str, allowed: Sequence[str]) -> None:
    """Raises unless every SERVICE in `text` names an allowed endpoint by its full IRI."""
    copy = text
    for endpoint in allowed:
        call = rf"(?i:service\s*(?:silent\s*)?)(?=<{re.escape(endpoint)}>)"
        copy = re.sub(call, "GRAPH ", copy)
    if not _has_service(copy, base):
        return
    _raise_if_malformed(text, base)
    if _parses_to_the_end(_respelled(copy, "service"), base):
        raise QueryError("The query is not valid SPARQL: it is unfinished, or its parts conflict.")
    if allowed:
        endpoints = ", ".join(f"<{endpoint}>" for endpoint in allowed)
        raise ServiceRefusedError(f"SERVICE may call only these, written in full: {endpoints}.")
    raise ServiceRefusedError("SERVICE is refused: no administrator has allowed an endpoint.")


def declared_dataset(text: str, base: str) -> tuple[list[str], list[str]] | None:
    """The IRIs after FROM and after FROM NAMED, if there are any."""
    if "from" not in text.lower() or _parses_to_the_end(_respelled(text, "from"), base):
        return None
    _raise_if_malformed(text, base)
    # Oxigraph does not tell the clauses. rdflib is slow to load, so only these queries pay.
    from pyparsing import ParseBaseException
    from rdflib.plugins.sparql import algebra, parser

    try:
        declarations, query = parser.parseQuery(text)
    except (ParseBaseException, RecursionError):
        raise QueryError("FROM works only in a query of plain SPARQL 1.1.") from None
    prologue = algebra.translatePrologue(declarations, base)
    clauses = query.datasetClause or []
    default = [str(prologue.absolutize(c.default)) for c in clauses if c.default is not None]
    named = [str(prologue.absolutize(c.named)) for c in clauses if c.named is not None]
    return (default, named) if clauses else None


def syntax_error(error: SyntaxError, text: str) -> QueryError:
    found = _POSITION.match(error.msg)
    if not found:
        return QueryError(f"The query is not valid SPARQL: {error.msg}")
    line, column = int(found[1]), int(found[2])
    lines = text.split("\n")
    start = max(0, column - 80)
    shown = lines[min(line, len(lines)) - 1][start : start + 160].replace("\t", " ").rstrip()
    return QueryError(
        f"The query is not valid SPARQL at line {line}, column {column}: "
        f"{_cause(error.msg[found.end() :], text)}\n  {shown}\n  {' ' * (column - start - 1)}^"
    )


def _cause(expectation: str, text: str) -> str:
    if "Prefix not found" in expectation:
        declared = set(re.findall(r"(?i)prefix\s*([\w.-]*):", text))
        outside = re.sub(r"""<[^\s<>]*>|"[^"\n]*"|'[^'\n]*'|#.*""", " ", text)
        used = re.findall(r"(?<![\w:.-])([^\W\d_][\w-]*|):", outside)
        if missing := next((prefix for prefix in used if prefix not in declared), None):
            return f"the prefix {missing}: is not declared."
    first_line = " ".join(expectation.split())
    return (first_line if len(first_line) < 160 else "something else was expected here") + "."


def _respelled(text: str, word: str) -> str:
    """The new spelling is unforeseeable, so that no query can declare a prefix to match it."""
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


def _early_error(text: str, base: str) -> SyntaxError | None:
    """An error before the end of `text`. The added line never parses, so nothing is run."""
    try:
        pyoxigraph.Store().query(text + "\n@", base_iri=base)
    except SyntaxError as error:
        found = _POSITION.match(error.msg)
        if not found or int(found[1]) <= text.count("\n") + 1:
            return error
    return None


def _parses_to_the_end(text: str, base: str) -> bool:
    return _early_error(text, base) is None


def _raise_if_malformed(text: str, base: str) -> None:
    if error := _early_error(text, base):
        raise syntax_error(error, text)
