"""Finds the predicates and the text searches in a query's patterns.

It follows only as much of the grammar as tells a predicate from any other term. Whether the query
is valid is for Oxigraph to say.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from triplecat.model.terms import node
from triplecat.sparql.messages import TextSearch
from triplecat.sparql.rewriting.tokens import QueryToken, TokenKind, TokenStream

TEXT_HOST = "jena.apache.org"
_TEXT_QUERY = f"<http://{TEXT_HOST}/text#query>"
_FORMS = 'Write ?s text:query "words", or (?s ?score) text:query ("words" 100)'
_NAMES = (TokenKind.IRI, TokenKind.NAME)
_BOOLEANS = ("TRUE", "FALSE")
_BRACKETS = ("(", ")")


class Replacement(NamedTuple):
    """Text that takes the place of a stretch of the query, which may be empty."""

    start: int
    end: int
    text: str = ""


class TextPattern(NamedTuple):
    """A `text:query` pattern: what it searches for, and the variables for a record and a score."""

    search: TextSearch
    variables: list[str]
    # Where its run of triples begins. VALUES within the run would part the uses of a blank node.
    block_start: int


@dataclass
class QueryOutline:
    """The places in a query that may be rewritten. None is in a template or in SERVICE."""

    # Each constant predicate, also within a path, with its term.
    predicates: list[tuple[QueryToken, str]] = field(default_factory=list)
    text_patterns: list[TextPattern] = field(default_factory=list)
    # What any rewriting needs: the text patterns go, and `CONSTRUCT WHERE` gets its template.
    preparations: list[Replacement] = field(default_factory=list)


def outline_of(text: str, base: str) -> QueryOutline:
    """Reads a query. Raises `QueryError` for a form of `text:query` that is not supported."""
    reader = _OutlineReader(text, base)
    reader.clauses()
    return reader.outline


class _OutlineReader:
    def __init__(self, text: str, base: str) -> None:
        self.outline = QueryOutline()
        self._text = text
        self._tokens = TokenStream(text, base)
        self._is_ignored = False

    def clauses(self) -> None:
        """Reads a query, or a subquery up to its closing brace."""
        tokens = self._tokens
        while tokens.next.kind is not TokenKind.END and tokens.next.symbol != "}":
            token = tokens.take()
            match token.symbol:
                case "(":
                    self._expression()
                case "{":
                    self._group()
                case "VALUES":
                    self._values()
                case "CONSTRUCT":
                    self._construct(token)

    def _construct(self, keyword: QueryToken) -> None:
        if self._tokens.take_if("{"):
            self._ignored_group()
            return
        start = self._skip_to("{").start
        template = self._text[start : self._group().end]
        if self.outline.text_patterns:
            raise self._tokens.error(keyword, "With text:query, CONSTRUCT needs its own template")
        self.outline.preparations.append(Replacement(keyword.end, keyword.end, f" {template} "))

    def _skip_to(self, *symbols: str) -> QueryToken:
        while not (token := self._tokens.take_if(*symbols)):
            self._tokens.take()
        return token

    def _values(self) -> None:
        self._skip_to("}")

    def _ignored_group(self) -> None:
        was_ignored = self._is_ignored
        self._is_ignored = True
        self._group()
        self._is_ignored = was_ignored

    def _group(self) -> QueryToken:
        """Reads from after an opening brace, and gives the closing one."""
        tokens = self._tokens
        block_start = None
        while not (closing := tokens.take_if("}")):
            token = tokens.next
            if token.symbol == "SELECT":
                self.clauses()
            elif tokens.take_if("FILTER"):
                self._constraint()
            elif token.symbol == "{" or _is_keyword(token):
                self._other_pattern()
                block_start = None
            elif not tokens.take_if("."):
                block_start = block_start or token.start
                self._triples(block_start)
        return closing

    def _other_pattern(self) -> None:
        match self._tokens.take().symbol:
            case "{":
                self._group()
            case "BIND":
                self._constraint()
            case "VALUES":
                self._values()
            case "GRAPH":
                self._tokens.take()
            case "SERVICE":
                self._skip_to("{")
                self._ignored_group()

    def _constraint(self) -> None:
        if self._skip_to("(", "{").symbol == "(":
            self._expression()
        else:
            self._group()

    def _expression(self) -> None:
        """Reads from after an opening bracket to its closing one."""
        tokens = self._tokens
        depth = 1
        follows_operand = False
        while depth:
            if follows_operand and tokens.next.kind is TokenKind.IRI:
                tokens.take_less_than()
                follows_operand = False
                continue
            token = tokens.take()
            follows_operand = token.symbol in ("", ")", *_BOOLEANS)
            if token.symbol == "{":
                self._group()
            elif token.symbol == "(":
                depth += 1
            elif token.symbol == ")":
                depth -= 1

    def _triples(self, block_start: int) -> None:
        """Reads one subject with its properties."""
        tokens = self._tokens
        subject = self._term()
        searched, has_others = [], False
        while self._has_verb():
            verb = tokens.next
            if self._is_text_query(verb):
                tokens.take()
                self._text_patterns(verb, subject, block_start)
                self._skip_semicolons()
                searched.append(Replacement(verb.start, tokens.next.start))
            else:
                self._property()
                has_others = True
        if searched and not has_others:
            tokens.take_if(".")
            searched = [Replacement(subject[0].start, tokens.next.start, " ")]
        self.outline.preparations += searched

    def _has_verb(self) -> bool:
        token = self._tokens.next
        return token.kind in (*_NAMES, TokenKind.VARIABLE) or token.text in ("a", "^", "!", "(")

    def _property(self) -> None:
        """Reads a predicate or path with its objects."""
        self._path()
        self._term()
        while self._tokens.take_if(","):
            self._term()
        self._skip_semicolons()

    def _skip_semicolons(self) -> None:
        while self._tokens.take_if(";"):
            pass

    def _path(self) -> None:
        self._step()
        while self._tokens.take_if("/", "|"):
            self._step()

    def _step(self) -> None:
        tokens = self._tokens
        tokens.take_if("^")
        if tokens.take_if("!"):
            # A negated set names what is stored, and may hold no path.
            tokens.take_if("^")
            if tokens.take().symbol == "(":
                self._skip_to(")")
        elif tokens.take_if("("):
            self._path()
            tokens.take()
        elif self._is_text_query(token := tokens.take()):
            raise tokens.error(token, f"text:query cannot be in a path or in [ ]. {_FORMS}")
        elif token.kind in _NAMES and not self._is_ignored:
            self.outline.predicates.append((token, node(tokens.value_of(token))))
        tokens.take_if("*", "+", "?")

    def _term(self) -> list[QueryToken]:
        """Reads a subject or an object, and gives its tokens, less those within [ ]."""
        tokens = self._tokens
        found = [tokens.take()]
        if found[0].symbol == "[":
            while self._has_verb():
                self._property()
            tokens.take()
        elif found[0].symbol == "(":
            while tokens.next.symbol != ")":
                found += self._term()
            found.append(tokens.take())
        elif found[0].symbol not in ("", *_BOOLEANS):
            cause = f"'{found[0].text}' cannot be used with infer or text:query"
            raise tokens.error(found[0], cause)
        elif tokens.next.kind is TokenKind.LANGUAGE or tokens.take_if("^^"):
            found.append(tokens.take())
        return found

    def _is_text_query(self, token: QueryToken) -> bool:
        if self._is_ignored or token.kind not in _NAMES:
            return False
        return node(self._tokens.value_of(token)) == _TEXT_QUERY

    def _text_patterns(self, verb: QueryToken, subject: list[QueryToken], block_start: int) -> None:
        tokens = self._tokens
        members = [token for token in subject if token.symbol not in _BRACKETS]
        variables = [f"?{token.text[1:]}" for token in members if token.kind is TokenKind.VARIABLE]
        if not 1 <= len(set(variables)) == len(members) <= 2:
            cause = "text:query binds one variable to a record, and at most one other to its score"
            raise tokens.error(subject[0], f"{cause}. {_FORMS}")
        if tokens.next.symbol in ("/", "|", "*", "+", "?"):
            raise tokens.error(verb, f"text:query cannot be in a path. {_FORMS}")
        while True:
            search = self._search(self._term())
            self.outline.text_patterns.append(TextPattern(search, variables, block_start))
            if not tokens.take_if(","):
                return

    def _search(self, written: list[QueryToken]) -> TextSearch:
        members = [token for token in written if token.symbol not in _BRACKETS]
        kinds = [token.kind for token in members]
        match kinds:
            case [TokenKind.STRING]:
                return TextSearch(self._tokens.value_of(members[0]), None)
            case [TokenKind.STRING, TokenKind.NUMBER] if members[1].text.isdecimal():
                return TextSearch(self._tokens.value_of(members[0]), int(members[1].text))
            case [TokenKind.IRI | TokenKind.NAME, *_]:
                cause = 'text:query takes no property. Name a field in the text, as "title:oak"'
            case _ if TokenKind.VARIABLE in kinds:
                cause = f"text:query takes no variable as its text or its limit. {_FORMS}"
            case _:
                cause = (
                    "text:query takes a string with no language or datatype, "
                    f"and at most a whole number as its limit. {_FORMS}"
                )
        raise self._tokens.error(written[0], cause)


def _is_keyword(token: QueryToken) -> bool:
    return token.kind is TokenKind.WORD and token.symbol not in _BOOLEANS
