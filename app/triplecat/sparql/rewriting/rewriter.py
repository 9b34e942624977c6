"""Makes of a query the plain SPARQL that an engine runs. Runs only in a worker."""

from collections.abc import Callable, Iterable
from functools import cache

from pyoxigraph import Literal, NamedNode

from triplecat.model.errors import QueryError, QueryLimitError
from triplecat.model.namespaces import SKOS, XSD
from triplecat.model.terms import plain
from triplecat.sparql.messages import Query, TextHits, TextSearch
from triplecat.sparql.rewriting.outline import (
    TEXT_HOST,
    QueryOutline,
    Replacement,
    TextPattern,
    outline_of,
)
from triplecat.sparql.syntax_errors import parses_to_the_end, syntax_error

MAX_TEXT_PATTERNS = 10
_FLOAT = NamedNode(plain(XSD.float))


class QueryRewriter:
    """One query, with what it needs from the search index and from the value lists."""

    def __init__(self, query: Query, base: str) -> None:
        self._query = query
        is_plain = not query.infer and TEXT_HOST not in query.text
        self._outline = QueryOutline() if is_plain else _checked_outline(query.text, base)
        if len(self._outline.text_patterns) > MAX_TEXT_PATTERNS:
            raise QueryLimitError(
                f"A query can have {MAX_TEXT_PATTERNS} text:query patterns. "
                "Join their words with OR."
            )

    @property
    def searches(self) -> frozenset[TextSearch]:
        return frozenset(pattern.search for pattern in self._outline.text_patterns)

    @property
    def reads_list_labels(self) -> bool:
        predicates = (predicate for _, predicate in self._outline.predicates)
        return self._query.infer and SKOS.prefLabel in predicates

    def rewritten(self, hits: TextHits, is_stored: Callable[[str], bool]) -> str:
        """The text to run. `is_stored` says whether a triple that it may see has a predicate."""
        text = self._query.text
        replacements = [_as_values(pattern, hits) for pattern in self._outline.text_patterns]
        if self._query.infer:
            replacements += self._inferred(cache(is_stored))
        return _replaced(text, replacements + self._outline.preparations) if replacements else text

    def _inferred(self, is_stored: Callable[[str], bool]) -> Iterable[Replacement]:
        # The ontology is slow to import, and most queries never need it.
        from triplecat.sparql.rewriting.inference import inferred_path

        for token, predicate in self._outline.predicates:
            if path := inferred_path(predicate, is_stored):
                yield Replacement(token.start, token.end, path)


def _checked_outline(text: str, base: str) -> QueryOutline:
    if not parses_to_the_end(text, base):
        raise syntax_error(text, base)
    try:
        return outline_of(text, base)
    except RecursionError:
        raise QueryError("The query is nested too deeply.") from None
    except (SyntaxError, ValueError):
        raise syntax_error(text, base) from None


def _as_values(pattern: TextPattern, hits: TextHits) -> Replacement:
    variables, found = pattern.variables, hits[pattern.search]
    if len(variables) == 1:
        rows = [f"({NamedNode(iri)})" for iri, _ in found]
    else:
        rows = [f"({NamedNode(iri)} {Literal(f'{s:.7g}', datatype=_FLOAT)})" for iri, s in found]
    heading = f"VALUES ({' '.join(variables)})"
    if rows:
        values = f" {heading} {{ {' '.join(rows)} }} "
    else:
        # Over VALUES with no row, Oxigraph gives no row for COUNT, where 0 is right.
        unbound = " ".join("UNDEF" for _ in variables)
        values = f" {{ {heading} {{ ({unbound}) }} FILTER(isIRI({variables[0]})) }} "
    return Replacement(pattern.block_start, pattern.block_start, values)


def _replaced(text: str, replacements: list[Replacement]) -> str:
    pieces, position = [], 0
    for replacement in sorted(replacements):
        pieces += [text[position : replacement.start], replacement.text]
        position = replacement.end
    return "".join([*pieces, text[position:]])
