"""Runs Oxigraph's parsers so that every triple has a line number.

They report no positions for triples, but they ask for more input only once they have given every
triple of what they have. Fed one line at a time, the last line fed is the line of the triple.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import attrgetter
from typing import IO, cast

import pyoxigraph

from triplecat.formats.document import Document, SubjectBlock
from triplecat.model.limits import MAX_TRIPLE_BYTES
from triplecat.model.problem import Severity

# Deeper than real data, and far short of what overflows the parsers' stack.
MAX_NESTING = 200
TOO_LARGE = f"A value is over {MAX_TRIPLE_BYTES // 10**6} MB long, which is the limit for one value"
RDF_12 = "RDF 1.2 triple terms and text directions are not supported"

_PREDICATE = attrgetter("predicate")
_N_TRIPLES = pyoxigraph.RdfFormat.N_TRIPLES
_RDF_12_ENDING = re.compile(r'(?:\)>>|"@[\w-]+--(?:ltr|rtl)) \.\n')
_LONE_SUBJECT = re.compile(rb"\s*(?:<[^\s>]*>|[^\s#\"]*:[^\s\"]*(?<![;,.]))\s*")


class LineFeeder:
    """A file object that hands out one piece at a time, and knows the current piece's line."""

    def __init__(self, pieces: Iterable[tuple[int, bytes]]) -> None:
        self._pieces = iter(pieces)
        self._rest = b""
        self.line = 0
        self.current = self.previous = b""

    def read(self, size: int) -> bytes:
        piece = self._rest
        if piece:
            self._rest = b""
        else:
            self.previous = self.current
            self.line, piece = next(self._pieces, None) or (self.line, b"")
            self.current = piece
        if len(piece) > size:
            piece, self._rest = piece[:size], piece[size:]
        return piece

    def parse(self, syntax: pyoxigraph.RdfFormat, base: str) -> Iterator[pyoxigraph.Quad]:
        return pyoxigraph.parse(cast(IO[bytes], self), syntax, base_iri=base)

    def subject_line(self) -> int:
        """The current line, or the one before if that holds nothing but the subject."""
        return self.line - 1 if _LONE_SUBJECT.fullmatch(self.previous) else self.line


def subject_blocks(
    quads: Iterable[pyoxigraph.Quad], feed: LineFeeder, document: Document, *, turtle: bool = False
) -> Iterator[SubjectBlock]:
    """Groups `quads` by subject, as they come. Named graphs are merged."""
    subject: object = None
    start = 0
    has_named_graphs = False
    run: list[pyoxigraph.Quad] = []
    lines: list[int] = []

    def block() -> SubjectBlock:
        nonlocal has_named_graphs
        try:
            data = pyoxigraph.serialize(run, format=_N_TRIPLES)
        except (OSError, ValueError):
            has_named_graphs = True
            data = pyoxigraph.serialize([quad.triple for quad in run], format=_N_TRIPLES)
        text = (data or b"").decode()
        if (")>>" in text or "--" in text) and (found := _RDF_12_ENDING.search(text)):
            raise document.error(RDF_12, lines[text.count("\n", 0, found.start())])
        predicates = _terms(frozenset(map(_PREDICATE, run)))
        return SubjectBlock(text[: text.index(" ")], text, start, lines, predicates)

    for quad in quads:
        if quad.subject != subject:
            if run:
                yield block()
            subject = quad.subject
            run, lines = [], []
            start = feed.subject_line() if turtle else feed.line
        run.append(quad)
        lines.append(feed.line)
    if run:
        yield block()
    if has_named_graphs:
        message = "Its named graphs were merged; the catalogue keeps triples, not graph names."
        document.note(message, severity=Severity.INFO)


def reason_of(error: SyntaxError) -> str:
    """The parser's message without its own wording of the place."""
    reason = re.sub(r"^Parser error (?:at|between) [^:]*: ", "", error.msg)
    return reason[:1].upper() + reason[1:]


@lru_cache(4096)
def _terms(predicates: frozenset[pyoxigraph.NamedNode]) -> frozenset[str]:
    return frozenset(map(str, predicates))
