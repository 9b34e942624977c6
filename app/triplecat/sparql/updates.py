"""Works out what a SPARQL Update would change, in a worker. No update is ever run.

Oxigraph can neither report an update's changes nor turn LOAD off. So the text is cut into its
operations, and each one's templates are answered as CONSTRUCT queries.
"""

import os
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph
from pyoxigraph import DefaultGraph, Quad, RdfFormat, Triple

from triplecat.model.errors import QueryError, QueryLimitError
from triplecat.sparql import keywords
from triplecat.sparql.messages import Difference, Query, Update
from triplecat.sparql.rewriting.rewriter import QueryRewriter
from triplecat.storage.graph_names import PRIVATE
from triplecat.storage.settings import Settings

_TOKEN = re.compile(
    r"""\#[^\n\r]*|<[^<>"{}|^`\\\x00-\x20]*>|\\.|[{};]"""
    r'''|"""(?:[^"\\]++|\\.|"(?!""))*+"""|"(?:[^"\\\n]++|\\.)*+"'''
    r"""|'''(?:[^'\\]++|\\.|'(?!''))*+'''|'(?:[^'\\\n]++|\\.)*+'|[^\s{};<#"'\\]+|\S""",
    re.S,
)
_REFUSED = {"LOAD", "CLEAR", "DROP", "CREATE", "COPY", "MOVE", "ADD", "WITH", "USING"}
# For each form, which of its groups in braces is the DELETE, the INSERT and the WHERE.
_FORMS = {
    "INSERT DATA {}": (None, 0, None),
    "DELETE DATA {}": (0, None, None),
    "DELETE WHERE {}": (0, None, 0),
    "DELETE {} WHERE {}": (0, None, 1),
    "INSERT {} WHERE {}": (None, 0, 1),
    "DELETE {} INSERT {} WHERE {}": (0, 1, 2),
}


@dataclass(frozen=True)
class _Operation:
    prologue: str
    line: int
    # Each with its braces.
    delete: str | None
    insert: str | None
    where: str | None


def difference(
    store: pyoxigraph.Store, checkpoint: str, update: Update, settings: Settings
) -> Difference:
    """Works out the triples that each operation of an update would remove and add."""
    operations = list(_operations(update.text))
    # A later pattern must see what an earlier operation did, so those are tried on a copy.
    is_copied = any(operation.where for operation in operations[1:])
    if is_copied:
        store = _copy(checkpoint, update.scratch)
    steps = []
    size = 0
    for operation in operations:
        removed, added = (
            _triples(store, operation, t, settings) for t in (operation.delete, operation.insert)
        )
        if not operation.where and any(
            "_:" in (str(t.subject)[:2], str(t.object)[:2]) for t in removed
        ):
            raise QueryError(f"DELETE DATA, in line {operation.line}, cannot name a blank node.")
        steps.append((_text(removed), _text(added)))
        size += sum(map(len, steps[-1]))
        if size > settings.sparql_result_mb * 2**20:
            raise QueryLimitError(
                f"The change is over the size limit of {settings.sparql_result_mb:g} MB."
            )
        if is_copied:
            for triple in removed:
                for graph in (None, PRIVATE):
                    store.remove(Quad(triple.subject, triple.predicate, triple.object, graph))
            store.extend(Quad(t.subject, t.predicate, t.object) for t in added)
    return Difference(steps)


def _operations(text: str) -> Iterator[_Operation]:
    """Splits an update into its operations. Raises for any but INSERT and DELETE."""
    prologue = ""
    for start, words in _clauses(text):
        line = text.count("\n", 0, start) + 1
        while words and words[0].upper() in ("PREFIX", "BASE"):
            length = 3 if words[0].upper() == "PREFIX" else 2
            prologue += " ".join(words[:length]) + " "
            words = words[length:]
        form = " ".join("{}" if word[0] == "{" else word.upper() for word in words)
        if refused := _REFUSED.intersection(form.split()):
            raise QueryError(
                f"{min(refused)} is refused: the catalogue fetches nothing, and manages no graphs."
            )
        if words and form not in _FORMS:
            raise QueryError(f"The operation in line {line} is no form of INSERT or DELETE.")
        if words:
            groups = [word for word in words if word[0] == "{"]
            yield _Operation(
                prologue, line, *(None if at is None else groups[at] for at in _FORMS[form])
            )


def _clauses(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yields each operation's start, and its words and outermost groups."""
    words: list[str] = []
    start = opened = depth = 0
    for token in _TOKEN.finditer(text):
        if token[0] == "{":
            if not depth:
                opened = token.start()
            depth += 1
        elif token[0] == "}" and depth:
            depth -= 1
            if not depth:
                words.append(text[opened : token.end()])
        elif token[0] == ";" and not depth:
            yield start, words
            words = []
        elif not depth and token[0][0] != "#":
            if token[0].upper() in ("INSERT", "DELETE") or not words:
                start = token.start()
            words.append(token[0])
    if depth:
        raise QueryError(f"The brace in line {text.count(chr(10), 0, opened) + 1} is never closed.")
    yield start, words


def _triples(
    store: pyoxigraph.Store, operation: _Operation, template: str | None, settings: Settings
) -> list[Triple]:
    """Fills a template with the solutions of the operation's pattern."""
    if template is None:
        return []
    if any(token.upper() == "GRAPH" for token in _TOKEN.findall(template)):
        raise QueryError("An update cannot name a graph to change: each triple goes to its record.")
    try:
        if operation.where is None:
            # As TriG, whose parser keeps the spelling of literals.
            text = operation.prologue + template
            quads = pyoxigraph.parse(
                text, RdfFormat.TRIG, base_iri=settings.base, rename_blank_nodes=True
            )
            return [quad.triple for quad in quads]
        query = f"{operation.prologue}CONSTRUCT {template} WHERE {operation.where}"
        keywords.refuse_service(query, settings.base, settings.sparql_services)
        if QueryRewriter(Query(text=query), settings.base).searches:
            raise QueryError("An update cannot use text:query. List the records with VALUES.")
        graphs: list[DefaultGraph | pyoxigraph.NamedNode | pyoxigraph.BlankNode] = [
            DefaultGraph(),
            PRIVATE,
        ]
        result = store.query(
            query, base_iri=settings.base, default_graph=graphs, named_graphs=[PRIVATE]
        )
        assert isinstance(result, pyoxigraph.QueryTriples)
        return list(result)
    except SyntaxError as error:
        reason = re.sub(r"^(Parser )?error (at|between) [^ ].*?: ", "", error.msg)[:200]
        raise QueryError(
            f"The operation in line {operation.line} is not valid SPARQL: {reason}"
        ) from None
    except (OSError, RuntimeError, ValueError) as error:
        raise QueryError(f"The update failed: {error}") from None


def _text(triples: list[Triple]) -> str:
    if any(isinstance(t.object, Triple) or getattr(t.object, "direction", None) for t in triples):
        raise QueryError("RDF 1.2 triple terms and text directions are not supported.")
    return (pyoxigraph.serialize(triples, format=RdfFormat.N_TRIPLES) or b"").decode()


def _copy(checkpoint: str, scratch: str) -> pyoxigraph.Store:
    """Makes a writable copy of a checkpoint. Table files never change, so they are linked."""
    for file in Path(checkpoint).iterdir():
        if file.suffix == ".sst":
            os.link(file, Path(scratch, file.name))
        else:
            shutil.copy(file, Path(scratch, file.name))
    return pyoxigraph.Store(scratch)
