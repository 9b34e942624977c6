"""Reads JSON-LD whose context is in the file."""

import json
import re
from collections.abc import Iterator
from typing import TypeGuard

import pyoxigraph
from pyoxigraph import RdfFormat

from triplecat.formats.document import Document, SubjectBlock
from triplecat.formats.rdf.iris import IriMender
from triplecat.formats.rdf.jsonld_values import without_stray_keys
from triplecat.formats.rdf.parser import (
    MAX_NESTING,
    TOO_LARGE,
    LineFeeder,
    reason_of,
    subject_blocks,
)
from triplecat.model.errors import InputError
from triplecat.model.limits import MAX_TRIPLE_BYTES
from triplecat.model.namespaces import local_name
from triplecat.model.terms import is_absolute_iri, plain

_OPENING = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:\{|\]\s*\Z))')
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_STRING_OR_BRACKET = re.compile(_STRING + r"|[\[\]{}]", re.S)
# An identifier with other keys beside it: a description, where a lone one is only a link.
_DESCRIBED = re.compile(rf',\s*"@?id"\s*:\s*({_STRING})|"@?id"\s*:\s*({_STRING})\s*,')
_REMOTE_CONTEXT = re.compile(r'"@(?:context|import)"\s*:\s*\[?\s*"')


def recognises(head: str) -> bool:
    return bool(_OPENING.match(head))


def read(document: Document) -> Iterator[SubjectBlock]:
    """Parses the whole file, and finds each subject's line by its name."""
    text = "".join(document.blocks())
    _check_limits(text, document)
    lines = _lines_by_name(text)
    for block in subject_blocks(_quads(text, document), LineFeeder([]), document):
        line = lines.get(local_name(plain(block.subject)), 0)
        yield block._replace(start=line, lines=[line] * len(block.lines))


def _quads(text: str, document: Document) -> Iterator[pyoxigraph.Quad]:
    """Parses leniently and checks afterwards, because JSON-LD drops bad values in silence."""
    undefined: set[str] = set()
    pruned, strays = without_stray_keys(text)
    mender = IriMender(document)
    quads = pyoxigraph.parse(pruned, RdfFormat.JSON_LD, base_iri=document.base, lenient=True)
    try:
        for quad in quads:
            if not is_absolute_iri(quad.predicate.value):
                undefined.add(quad.predicate.value)
                continue
            if document.mends_iris:
                quad = _mended(quad, text, mender)
            for term in (quad.subject, quad.object):
                _check_term(term, text, document)
            yield quad
    except SyntaxError as error:
        if "remote context" in error.msg or "LoadDocumentCallback" in error.msg:
            found = _REMOTE_CONTEXT.search(text)
            reason = "Remote contexts are never fetched. Copy the context into the file"
            raise _error_at(found.end() - 1 if found else -1, reason, text, document) from None
        # A place in the pruned text is not one in the file.
        line, column = (None, None) if strays else (error.lineno, error.offset)
        raise document.error(reason_of(error), line, column) from None
    if strays:
        keys = ", ".join(sorted(strays))
        document.note(f"These keys stand beside a @value or a @list, and were left out: {keys}.")
    if undefined:
        keys = ", ".join(sorted(undefined))
        document.note(f"These keys are not defined in its @context, and were left out: {keys}.")


def _mended(quad: pyoxigraph.Quad, text: str, mender: IriMender) -> pyoxigraph.Quad:
    """The quad with valid IRIs as its subject and its object."""

    def is_malformed(term: object) -> TypeGuard[pyoxigraph.NamedNode]:
        return isinstance(term, pyoxigraph.NamedNode) and not is_absolute_iri(term.value)

    def mended(term: pyoxigraph.NamedNode) -> pyoxigraph.NamedNode:
        offset = -1 if mender.knows(term.value) else _offset_of(term.value, text)
        line = text.count("\n", 0, offset) + 1 if offset >= 0 else None
        iri = mender.mended(term.value, line)
        # With "@base": null, a relative IRI stays so.
        return pyoxigraph.NamedNode(iri) if is_absolute_iri(iri) else term

    subject, value = quad.subject, quad.object
    if not (is_malformed(subject) or is_malformed(value)):
        return quad
    return pyoxigraph.Quad(
        mended(subject) if is_malformed(subject) else subject,
        quad.predicate,
        mended(value) if is_malformed(value) else value,
    )


def _check_term(term: object, text: str, document: Document) -> None:
    """Raises for a term that Oxigraph's strict constructors refuse."""
    value = ""
    try:
        if isinstance(term, pyoxigraph.NamedNode):
            value = term.value
            pyoxigraph.NamedNode(value)
        elif isinstance(term, pyoxigraph.BlankNode):
            value = term.value
            pyoxigraph.BlankNode(value)
        elif isinstance(term, pyoxigraph.Literal):
            value = term.datatype.value
            pyoxigraph.NamedNode(value)
            value = term.language or "en"
            pyoxigraph.Literal("", language=value)
    except ValueError as error:
        offset = _offset_of(value, text)
        raise _error_at(offset, f"'{value}' is not valid: {error}", text, document) from None


def _offset_of(iri: str, text: str) -> int:
    """Where an IRI is written, whole or shortened by a context, or -1."""
    spellings = (json.dumps(iri, ensure_ascii=False), json.dumps(iri), local_name(iri) + '"')
    return next((offset for offset in map(text.find, spellings) if offset >= 0), -1)


def _check_limits(text: str, document: Document) -> None:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        first = text[token.start()]
        if first in "[{":
            depth += 1
        elif first in "]}":
            depth -= 1
        elif len(token[0].encode()) > MAX_TRIPLE_BYTES:
            raise _error_at(token.start(), TOO_LARGE, text, document)
        if depth > MAX_NESTING:
            reason = f"Values are nested over {MAX_NESTING} deep"
            raise _error_at(token.start(), reason, text, document)


def _lines_by_name(text: str) -> dict[str, int]:
    """The line of each description, by its IRI's last segment, which no context rewrites."""
    lines: dict[str, int] = {}
    line, offset = 1, 0
    for found in _DESCRIBED.finditer(text):
        group = found.lastindex or 0
        line += text.count("\n", offset, found.start(group))
        offset = found.start(group)
        try:
            name = local_name(json.loads(found[group]))
        except ValueError:
            continue
        # A name that two descriptions share tells nothing.
        lines[name] = 0 if name in lines else line
    return lines


def _error_at(offset: int, reason: str, text: str, document: Document) -> InputError:
    if offset < 0:
        return document.error(reason, None)
    line_start = text.rfind("\n", 0, offset) + 1
    return document.error(reason, text.count("\n", 0, offset) + 1, offset - line_start + 1)
