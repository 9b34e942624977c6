"""Reads RDF/XML.

Expat reads the XML and Oxigraph the RDF in it. Oxigraph's own XML reader gives no positions,
accepts a file that is cut short, and refuses CDATA sections and `xml:lang=""`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from pyoxigraph import RdfFormat

from triplecat.formats.document import Document, SubjectBlock
from triplecat.formats.rdf.iris import IriMender
from triplecat.formats.rdf.parser import (
    MAX_NESTING,
    TOO_LARGE,
    LineFeeder,
    reason_of,
    subject_blocks,
)
from triplecat.formats.xml.limits import entity_fault
from triplecat.model.limits import MAX_TRIPLE_BYTES
from triplecat.model.namespaces import RDF

_PROLOG = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+", re.S)
_ROOT = re.compile(r"<([\w.:-]+)\s[^>]*")
_IRI_ATTRIBUTES = {"about", "resource", "datatype"}


def recognises(head: str) -> bool:
    """Whether the root element is `rdf:RDF`, or a node with `rdf:about`."""
    prolog = _PROLOG.match(head)
    root = _ROOT.match(head, prolog.end() if prolog else 0)
    if not root or RDF.iri not in head:
        return False
    return root[1].rpartition(":")[2] == "RDF" or ":about" in root[0]


def read(document: Document) -> Iterator[SubjectBlock]:
    rewriter = _Rewriter(document)
    feed = LineFeeder(rewriter.pieces())
    starts = rewriter.node_lines
    try:
        for block in subject_blocks(feed.parse(RdfFormat.RDF_XML, document.base), feed, document):
            yield block._replace(start=starts.pop(block.subject, block.start))
    except SyntaxError as error:
        column = rewriter.columns.get(feed.current)
        raise document.error(reason_of(error), feed.line, column) from None


@dataclass(slots=True)
class _Element:
    """What must be remembered of an element while it is open."""

    language: str
    # A node holds properties; a property holds text or nodes.
    holds_properties: bool
    is_markup: bool
    namespaces: dict[str, str] = field(default_factory=dict)
    # Within an XML literal: the namespaces that it has declared so far.
    declared: dict[str, str] = field(default_factory=dict)
    has_children: bool = False


def _tag(name: str, attributes: dict[str, str]) -> str:
    return f"<{name}{''.join(f' {key}={quoteattr(value)}' for key, value in attributes.items())}>"


def _literal_tag(
    name: str, attributes: dict[str, str], namespaces: dict[str, str], declared: dict[str, str]
) -> str:
    """A start tag within an XML literal, with each namespace declared where it is first used."""
    ordinary = {key: value for key, value in attributes.items() if not key.startswith("xmlns")}
    prefixes = {used.rpartition(":")[0] for used in (name, *(k for k in ordinary if ":" in k))}
    keys = sorted(f"xmlns:{prefix}" if prefix else "xmlns" for prefix in prefixes)
    needed = {
        k: namespaces.get(k, "") for k in keys if namespaces.get(k, "") != declared.get(k, "")
    }
    declared |= needed
    return _tag(name, needed | dict(sorted(ordinary.items())))


class _Rewriter:
    """Writes the document again, one tag to a piece, in the plain XML that Oxigraph reads."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._mender = IriMender(document)
        self._pieces: list[tuple[int, bytes]] = []
        self._open: list[_Element] = []
        self._text: list[str] = []
        self._skipped_lines = 0
        # For the block being read: the column of each tag, and the line of each described IRI.
        self.columns: dict[bytes, int] = {}
        self.node_lines: dict[str, int] = {}
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = self._declare
        parser.SkippedEntityHandler = self._skip

    def pieces(self) -> Iterator[tuple[int, bytes]]:
        try:
            for index, block in enumerate(self._document.blocks()):
                if index == 0:
                    # Editors leave blank lines before the declaration, which XML forbids.
                    self._skipped_lines = block[: len(block) - len(block.lstrip())].count("\n")
                    block = block.lstrip()
                self.columns.clear()
                self.node_lines.clear()
                self._parser.Parse(block.encode(), False)
                yield from self._pieces
                self._pieces.clear()
            self._parser.Parse(b"", True)
            yield from self._pieces
        except expat.ExpatError as error:
            reason = f"The XML is not well formed: {expat.ErrorString(error.code)}"
            line = error.lineno + self._skipped_lines
            raise self._document.error(reason, line, error.offset + 1) from None

    def _place(self) -> tuple[int, int]:
        parser = self._parser
        return parser.CurrentLineNumber + self._skipped_lines, parser.CurrentColumnNumber + 1

    def _emit(self, markup: str) -> None:
        line, column = self._place()
        piece = markup.encode()
        self.columns.setdefault(piece, column)
        self._pieces.append((line, piece))

    def _take_text(self, parent: _Element, *, is_value: bool) -> str:
        text = "".join(self._text)
        self._text.clear()
        if is_value or parent.is_markup:
            if len(text.encode()) > MAX_TRIPLE_BYTES:
                raise self._document.error(TOO_LARGE, self._place()[0] - text.count("\n"))
            written = escape(text, {"\r": "&#13;"})
            return escape(written) if parent.is_markup else written
        if stray := text.strip():
            line, column = self._place()
            after = text[text.index(stray) :]
            column = column - len(after) if "\n" not in after else 0
            reason = f"The text '{stray[:40]}' stands between elements, where RDF/XML allows none"
            raise self._document.error(reason, line - after.count("\n"), max(column, 0) or None)
        return ""

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) == MAX_NESTING:
            reason = f"Elements are nested over {MAX_NESTING} deep"
            raise self._document.error(reason, *self._place())
        is_wrapper = not self._open and name.rpartition(":")[2] == "RDF"
        parent = self._open[-1] if self._open else _Element("", False, False)
        parent.has_children = True
        text = self._take_text(parent, is_value=False)
        own = {key: value for key, value in attributes.items() if key.startswith("xmlns")}
        namespaces = parent.namespaces | own if own else parent.namespaces
        if parent.is_markup:
            element = _Element("", False, True, declared=dict(parent.declared))
            tag = escape(_literal_tag(name, attributes, namespaces, element.declared))
        else:
            element = self._enter(parent, attributes, is_wrapper=is_wrapper)
            tag = _tag(name, attributes)
        element.namespaces = namespaces
        self._open.append(element)
        self._emit(text + tag)

    def _enter(self, parent: _Element, attributes: dict[str, str], *, is_wrapper: bool) -> _Element:
        language = attributes.pop("xml:lang", parent.language).strip()
        parse_type, has_values = None, parent.holds_properties
        for key, value in attributes.items():
            prefix, _, local = key.rpartition(":")
            if local in _IRI_ATTRIBUTES and prefix != "xmlns":
                attributes[key] = iri = self._mender.mended(value.strip(), self._place()[0])
                if local == "about":
                    self.node_lines.setdefault(f"<{iri}>", self._place()[0])
            elif local == "parseType":
                parse_type = value
            elif not key.startswith("xml") and local not in ("ID", "nodeID"):
                has_values = True
        # Inheritance is worked out here, so that an empty language needs no spelling.
        if language and has_values:
            attributes["xml:lang"] = language
        is_node = not parent.holds_properties and not is_wrapper
        is_markup = parse_type not in (None, "Resource", "Collection")
        if is_markup:
            # Passed on as typed text: Oxigraph would copy every namespace into it, some twice.
            key = next(key for key in attributes if key.endswith("parseType"))
            del attributes[key]
            attributes.pop("xml:lang", None)
            attributes[key.replace("parseType", "datatype")] = RDF.XMLLiteral[1:-1]
        return _Element(language, is_node or parse_type == "Resource", is_markup)

    def _end(self, name: str) -> None:
        element = self._open.pop()
        is_value = bool(self._open) and not (element.holds_properties or element.has_children)
        tag = escape(f"</{name}>") if self._open and self._open[-1].is_markup else f"</{name}>"
        self._emit(self._take_text(element, is_value=is_value) + tag)

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if reason := entity_fault(name, value):
            raise self._document.error(reason, *self._place())

    def _skip(self, name: str, is_parameter: bool) -> None:
        reason = f"The entity '{name}' is not declared in this file, and DTDs are never fetched"
        raise self._document.error(reason, *self._place())
