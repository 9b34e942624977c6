"""Cuts a query into tokens, and resolves its names."""

import re
from enum import StrEnum
from typing import NamedTuple

import pyoxigraph

from triplecat.model.errors import QueryError


def _or_beyond_ascii(members: str) -> str:
    """A character class of these members, and of every character that is not ASCII.

    It lists what it leaves out, because a wide range takes milliseconds to compile.
    """
    allowed = re.compile(f"[{members}]")
    left_out = "".join(each for each in map(chr, range(128)) if not allowed.match(each))
    return f"[^{re.escape(left_out)}]"


_LETTER = _or_beyond_ascii(r"\w")
_LETTER_OR_DASH = _or_beyond_ascii(r"\w-")
_LOCAL = "(?:" + _or_beyond_ascii(r"\w:%") + r"|\\.)"
_IRI = r"""<[^<>"{}|^`\x00-\x20]*+>"""
_SPACE = r"(?:[ \t\r\n]++|\#[^\r\n]*+)*+"
_PREFIX = "(?:" + _or_beyond_ascii("A-Za-z") + _or_beyond_ascii(r"\w.-") + "*+)?"
_KEYWORD = r"(?i:FILTER|BIND|GRAPH|SERVICE|SILENT|VALUES|SELECT|CONSTRUCT|true|false)"
_SKIPPED = re.compile(_SPACE)
_DECLARATION = re.compile(
    rf"{_SPACE}(?i:BASE|PREFIX{_SPACE}(?P<prefix>{_PREFIX}):){_SPACE}(?P<iri>{_IRI})"
)
_TOKEN = re.compile(
    rf"(?P<iri>{_IRI})"
    r'''|(?P<string>"""(?:[^"\\]++|\\.|"(?!""))*+"""|"(?:[^"\\]++|\\.)*+"'''
    r"""|'''(?:[^'\\]++|\\.|'(?!''))*+'''|'(?:[^'\\]++|\\.)*+')"""
    rf"|(?P<variable>[?$]{_LETTER}+)"
    rf"|(?P<blank>_:{_LETTER}(?:\.*{_LETTER_OR_DASH})*)"
    rf"|(?P<name>{_PREFIX}:(?:{_LOCAL}(?:\.*(?:{_LOCAL}|-))*)?)"
    r"|(?P<number>[+-]?(?:\d*\.\d+|\d+\.(?=[eE][+-]?\d)|\d+)(?:[eE][+-]?\d+)?)"
    r"|(?P<language>@[A-Za-z0-9-]+)"
    rf"|(?P<word>{_KEYWORD}|[A-Za-z]\w*)"
    r"|(?P<mark>\^\^|.)|(?P<end>\Z)",
    re.S,
)
# Oxigraph needs no space after a keyword, so `a:Book` is two tokens unless `a:` is declared.
_JOINED_KEYWORD = re.compile(rf"(?P<word>{_KEYWORD}|a|[A-Za-z]+)")


class TokenKind(StrEnum):
    """What a token is. A name has a prefix, and a word is a keyword or a function."""

    IRI = "iri"
    STRING = "string"
    VARIABLE = "variable"
    BLANK = "blank"
    NAME = "name"
    NUMBER = "number"
    LANGUAGE = "language"
    WORD = "word"
    MARK = "mark"
    END = "end"


class QueryToken(NamedTuple):
    """A token of a query, with its place in the text."""

    kind: TokenKind
    text: str
    start: int
    end: int

    @property
    def symbol(self) -> str:
        """A keyword in capitals, or a punctuation mark. Any other token has none."""
        return self.text.upper() if self.kind in (TokenKind.WORD, TokenKind.MARK) else ""


class TokenStream:
    """The tokens after a query's prologue, one at a time. `next` is the one not yet taken."""

    def __init__(self, text: str, base: str) -> None:
        self._text = text
        self._base = base
        self._prefixes: dict[str, str] = {}
        position = 0
        while declared := _DECLARATION.match(text, position):
            iri = self._value(declared["iri"])
            if declared["prefix"] is None:
                self._base = iri
            else:
                self._prefixes[declared["prefix"]] = iri
            position = declared.end()
        self.next = self._token_at(position)

    def take(self) -> QueryToken:
        token = self.next
        if token.kind is TokenKind.END:
            raise self.error(token, "The query ends before it is complete")
        self.next = self._token_at(token.end)
        return token

    def take_if(self, *symbols: str) -> QueryToken | None:
        return self.take() if self.next.symbol in symbols else None

    def take_less_than(self) -> None:
        """Takes only the `<` of what looks like an IRI, as in `?a<?b&&?c>?d`."""
        self.next = self._token_at(self.next.start + 1)

    def value_of(self, token: QueryToken) -> str:
        """The full IRI that an IRI or a name stands for, or the text of a string."""
        if token.kind is not TokenKind.NAME:
            return self._value(token.text)
        prefix, _, local = token.text.partition(":")
        if prefix not in self._prefixes:
            raise self.error(token, f"The prefix {prefix}: is not declared")
        return self._prefixes[prefix] + local.replace("\\", "")

    def error(self, token: QueryToken, cause: str) -> QueryError:
        line = self._text.count("\n", 0, token.start) + 1
        column = token.start - self._text.rfind("\n", 0, token.start)
        return QueryError(f"At line {line}, column {column}: {cause}.")

    def _value(self, written: str) -> str:
        """Has Oxigraph undo escapes and resolve against the base, as Turtle does both alike."""
        line = f"<urn:s> <urn:p> {written} ."
        (triple,) = pyoxigraph.parse(line, pyoxigraph.RdfFormat.TURTLE, base_iri=self._base)
        assert not isinstance(triple.object, pyoxigraph.Triple)
        return str(triple.object.value)

    def _token_at(self, position: int) -> QueryToken:
        space = _SKIPPED.match(self._text, position)
        found = space and _TOKEN.match(self._text, space.end())
        assert found
        if found["name"] and found["name"].partition(":")[0] not in self._prefixes:
            found = _JOINED_KEYWORD.match(self._text, found.start()) or found
        return QueryToken(TokenKind(found.lastgroup or ""), found[0], *found.span())


def without_comments(text: str) -> str:
    """The query without its comments, as far as they can be told from the tokens alone."""
    pieces, position = [], 0
    while (gap := _SKIPPED.match(text, position)) and (token := _TOKEN.match(text, gap.end())):
        pieces += ["\n" if "#" in gap[0] else gap[0], token[0]]
        position = token.end()
        # What looks like an IRI with a quote in it may be a `<` and the start of a string.
        if not token[0] or "'" in (token["iri"] or ""):
            break
    return "".join(pieces) + text[position:]
