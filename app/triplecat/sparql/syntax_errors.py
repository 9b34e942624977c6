"""Finds where a query goes wrong, and says so in words. Runs only in a worker."""

import re

import pyoxigraph

from triplecat.model.errors import QueryError

# The parser reads as many characters as a keyword has before it finds them wrong, so it reports
# a place up to that far past the fault.
_OVERSHOOT = 32
# It ends in something that never parses, so that nothing is run.
_PADDING = "\n" + " " * _OVERSHOOT + "\n@"
_ERROR = re.compile(r"error at (\d+):(\d+): expected (.*)", re.S)
_SENTENCE = re.compile(r"[A-Z][A-Za-z]*(?: [\w*()-]+){3,}")
_TOKEN = re.compile(
    r"""<[^\s<>]*>|"{3}.*?"{3}|'{3}.*?'{3}|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""
    r"|#[^\n]*|[?$@]?[\w:%\\-]+(?:\.[\w:-]+)*|&&|\|\||\^\^|[!<>]=|\S",
    re.S,
)


def parses_to_the_end(text: str, base: str) -> bool:
    """Whether `text` is a query or the beginning of one."""
    return _stop(text, base)[0] >= len(text) + len(_PADDING) - 1


def _stop(text: str, base: str) -> tuple[int, str]:
    """Finds how far the parser gets, and what it expects there."""
    padded = text + _PADDING
    try:
        pyoxigraph.Store().query(padded, base_iri=base)
    except SyntaxError as error:
        if found := _ERROR.match(error.msg):
            lines = padded.split("\n")[: int(found[1]) - 1]
            return sum(len(line) + 1 for line in lines) + int(found[2]) - 1, found[3]
    return len(padded), ""


def syntax_error(text: str, base: str, parser_message: str = "") -> QueryError:
    """Makes the error for a query that does not parse, with its line, column and cause."""
    stop, expectation = _stop(text, base)
    near = (t for t in _TOKEN.finditer(text) if t.end() >= stop - _OVERSHOOT and t.start() <= stop)
    token = next((t for t in near if not parses_to_the_end(text[: t.end()], base)), None)
    offset = token.start() if token else min(stop, len(text.rstrip()))
    if token and "Prefix not found" in expectation:
        cause = f"the prefix {token[0].partition(':')[0]}: is not declared"
    elif sentence := _SENTENCE.search(f"{expectation}, {parser_message}"):
        cause = sentence[0]
    elif token:
        cause = f"'{token[0][:40]}' is not expected here"
    else:
        cause = "it ends before it is complete"
    line_start = text.rfind("\n", 0, offset) + 1
    line, column = text.count("\n", 0, offset) + 1, offset - line_start + 1
    start = max(line_start, offset - 80)
    shown = text[start : start + 160].partition("\n")[0].replace("\t", " ").rstrip()
    return QueryError(
        f"The query is not valid SPARQL at line {line}, column {column}: {cause}.\n"
        f"  {shown}\n  {' ' * (offset - start)}^"
    )
