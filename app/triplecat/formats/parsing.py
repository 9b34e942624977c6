"""Runs Oxigraph's parsers so that every triple has a line number.

They report no positions for triples, but they ask for more input only once they have given every
triple of what they have. Fed one line at a time, the last line fed is the line of the triple.
"""

import re
from collections.abc import Iterable, Iterator
from typing import IO, cast

import pyoxigraph

from triplecat.formats.document import Document, Passage
from triplecat.model.problem import Severity

# Deeper than real data, and far short of what overflows the parsers' stack.
MAX_NESTING = 200
RDF_12 = "RDF 1.2 triple terms and text directions are not supported"

_RDF_12_ENDING = re.compile(r'(?:\)>>|"@[\w-]+--(?:ltr|rtl)) \.\n')
_LONE_SUBJECT = re.compile(rb"\s*(?:<[^\s>]*>|[^\s#\"]*:[^\s\"]*(?<![;,.]))\s*")


class Feed:
    """A file object that hands out one piece at a time, and knows the current piece's line."""

    def __init__(self, pieces: Iterable[tuple[int, bytes]]) -> None:
        self._pieces = iter(pieces)
        self._rest = b""
        self.line = 0
        self.current = self.previous = b""

    def read(self, size: int) -> bytes:
        piece = self._rest
        if not piece:
            self.previous = self.current
            self.line, piece = next(self._pieces, None) or (self.line, b"")
            self.current = piece
        self._rest = piece[size:]
        return piece[:size]

    def parse(self, syntax: pyoxigraph.RdfFormat, base: str) -> Iterator[pyoxigraph.Quad]:
        return pyoxigraph.parse(cast(IO[bytes], self), syntax, base_iri=base)

    def subject_line(self) -> int:
        """The current line, or the one before if that holds nothing but the subject."""
        return self.line - 1 if _LONE_SUBJECT.fullmatch(self.previous) else self.line


def passages(
    quads: Iterable[pyoxigraph.Quad], feed: Feed, document: Document, *, turtle: bool = False
) -> Iterator[Passage]:
    """Groups `quads` by subject, as they come. Named graphs are merged."""
    prefix, start, has_named_graphs = "\n", 0, False
    triples: list[str] = []
    lines: list[int] = []
    for quad in quads:
        triple = str(quad.triple)
        if not triple.startswith(prefix):
            if triples:
                yield _passage(prefix[:-1], triples, start, lines, document)
            prefix, triples, lines = triple[: triple.index(" ") + 1], [], []
            start = feed.subject_line() if turtle else feed.line
            has_named_graphs |= not isinstance(quad.graph_name, pyoxigraph.DefaultGraph)
        triples.append(triple)
        lines.append(feed.line)
    if triples:
        yield _passage(prefix[:-1], triples, start, lines, document)
    if has_named_graphs:
        message = "Its named graphs were merged; the catalogue keeps triples, not graph names."
        document.note(message, severity=Severity.INFO)


def reason_of(error: SyntaxError) -> str:
    """The parser's message without its own wording of the place."""
    reason = re.sub(r"^Parser error (?:at|between) [^:]*: ", "", error.msg)
    return reason[:1].upper() + reason[1:]


def _passage(
    subject: str, triples: list[str], start: int, lines: list[int], document: Document
) -> Passage:
    text = " .\n".join(triples) + " .\n"
    if (">> .\n" in text or "--" in text) and (found := _RDF_12_ENDING.search(text)):
        raise document.error(RDF_12, lines[text.count("\n", 0, found.start())])
    return Passage(subject, text, start, lines)
