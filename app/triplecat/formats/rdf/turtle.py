"""Reads Turtle and its relatives: N-Triples, TriG and N-Quads."""

import re
from collections.abc import Iterator

import pyoxigraph
from pyoxigraph import RdfFormat

from triplecat.formats.document import Document, SubjectBlock
from triplecat.formats.rdf.parser import MAX_NESTING, RDF_12, LineFeeder, reason_of, subject_blocks
from triplecat.formats.rdf.turtle_iris import mended_blocks
from triplecat.model.statements import Statements, split_lines

_COMMENTS = r"(?:\s|#[^\n]*)*+"
_OPENING = re.compile(
    _COMMENTS + r"(?:@?(?:prefix\s+[^\s:]*:|base|version)\s*[<\"]|(?:<[^\s<>]*>|_:\S+)\s*[<a{]"
    r"|<[a-z][\w+.-]*:/[^\n>]*>|graph\s+<|\[\s*\]?\s*(?:<|a\s)|\{\s*<)",
    re.IGNORECASE,
)
_ONE_PER_LINE = re.compile(_COMMENTS + r"(?:<[^\s<>]*>|_:\S+)[ \t]*<[^\n]*\.[ \t]*(?:#.*)?$", re.M)
_NODE = r"(?:<[^>\n]*+>|_:[^\s<]*[^\s<.])[ \t]*+"
_QUAD = re.compile(
    rf'^{_NODE}{_NODE}(?:{_NODE}|"(?:[^"\\\n]++|\\.)*+"(?:@[\w-]++|\^\^<[^>]*+>)?[ \t]*+){_NODE}\.',
    re.M,
)
_ELEMENT = re.compile(r"<([\w.:-]+)(?:\s[^<>]*)?>[^<\"]*</\1>")
_LONG_STRING = re.compile(r'>\s*"""')


def recognises(head: str) -> bool:
    return bool(_OPENING.match(head)) and not is_bare_xml(head)


def is_bare_xml(head: str) -> bool:
    """Whether it is XML without attributes, whose tags look like Turtle's relative IRIs."""
    return bool(re.match(r"\s*<[\w.-]+[\s>]", head) and _ELEMENT.search(head))


def read(document: Document) -> Iterator[SubjectBlock]:
    syntax = RdfFormat.N_QUADS if _is_n_quads(document) else RdfFormat.TRIG
    feed = LineFeeder(_numbered_lines(document))
    try:
        yield from subject_blocks(feed.parse(syntax, document.base), feed, document, turtle=True)
    except SyntaxError as error:
        raise document.error(reason_of(error), error.lineno, error.offset) from None
    except MemoryError:
        reason = "A single value is over 16 MB long, or its closing quotation mark is missing"
        raise document.error(reason, feed.line) from None


def statements_of(turtle: str) -> Statements:
    """Parses Turtle that the project or the catalogue wrote itself, and so is trusted."""
    triples = pyoxigraph.parse(turtle, RdfFormat.TURTLE)
    text = (pyoxigraph.serialize(triples, format=RdfFormat.N_TRIPLES) or b"").decode()
    return Statements.of_lines(split_lines(text))


def _is_n_quads(document: Document) -> bool:
    """Whether any line is a quad. N-Quads may open with any number of plain triples."""
    if not _ONE_PER_LINE.match(document.head()):
        return False
    for block in document.blocks():
        if '"""' in block and _LONG_STRING.search(block):
            return False
        if _QUAD.search(block):
            return True
    return False


def _numbered_lines(document: Document) -> Iterator[tuple[int, bytes]]:
    number, triple_terms = 1, 0
    for block in mended_blocks(document) if document.mends_iris else document.blocks():
        # Nested deeply enough, triple terms crash the parser before it yields one to refuse.
        triple_terms += block.count("<<(")
        if triple_terms > 10 * MAX_NESTING:
            raise document.error(RDF_12, number + block.count("\n", 0, block.index("<<(")))
        lines = block.encode().splitlines(keepends=True)
        yield from enumerate(lines, number)
        number += block.count("\n")
