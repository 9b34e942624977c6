"""Matches a phrase whose last word is given only by its beginning."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from tantivy import Occur, Query, Schema, Searcher

# Tantivy's phrase prefix query passes over all words after this many, and does not say so.
_MAX_FOR_PREFIX_QUERY = 50
# Its regular-expression phrase query refuses more than 16,384.
_MAX_FOR_PATTERN = 16_000


def phrase_with_prefix(
    schema: Schema, searcher: Searcher, field: str, leading: Sequence[str], prefix: str
) -> Query:
    """Matches the `leading` words, followed by any word that begins with `prefix`."""
    completions = sorted(word for word, _ in searcher.terms_with_prefix(field, prefix))
    if len(completions) <= _MAX_FOR_PREFIX_QUERY:
        return Query.phrase_prefix_query(schema, field, [*leading, prefix])
    phrases = (
        Query.regex_phrase_query(schema, field, [*map(_escaped, leading), pattern])
        for pattern in _patterns(prefix, completions)
    )
    return Query.boolean_query([(Occur.Should, phrase) for phrase in phrases])


def _patterns(prefix: str, completions: list[str]) -> Iterator[str]:
    """Gives patterns that together match the sorted `completions`, and none too many of them."""
    if len(completions) <= _MAX_FOR_PATTERN:
        yield f"{_escaped(prefix)}.*"
        return
    for longer, words in groupby(completions, lambda word: word[: len(prefix) + 1]):
        if longer == prefix:
            yield _escaped(prefix)
        else:
            yield from _patterns(longer, list(words))


def _escaped(word: str) -> str:
    return "".join(f"\\x{{{ord(character):x}}}" for character in word)
