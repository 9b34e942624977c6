"""Finds the passage of a record that shows best why it matched."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from triplecat.discovery.analysis import MARK, STEMMERS, UNSPACED, folded, stems
from triplecat.discovery.documents import IndexedValue, stem_languages, text_of
from triplecat.discovery.syntax import Clause
from triplecat.model.terms import in_language, is_literal

_LENGTH = 220
_LEAD = 60
_ADDRESS = re.compile(r'"https?://\S+"')
_LETTER = rf"(?!{UNSPACED.pattern})[^\W_]"
_WORD = re.compile(rf"{UNSPACED.pattern}|{_LETTER}(?:{_LETTER}|{MARK})*")


class Snippet(NamedTuple):
    """A short passage of a record, with the start and end of each matching word."""

    text: str
    highlights: list[tuple[int, int]]
    # The node that has the text, which is not the record for an instance.
    subject: str | None = None


@lru_cache(100_000)
def _forms(word: str, language: str) -> tuple[str, list[str]]:
    """Gives a word's folded form and its stems."""
    return folded(word).strip(), stems(word, language) if language in STEMMERS else []


class Highlighter:
    """Finds the words of one search in the text of its hits."""

    def __init__(self, clauses: Sequence[Clause], languages: Sequence[str]) -> None:
        self._languages = languages
        self._words = {word for clause in clauses for word in clause.words}
        self._loose = {
            c.typed or c.words[0] for c in clauses if len(c.words) == 1 and not c.is_exact
        }
        self._prefixes = tuple(clause.words[-1] for clause in clauses if clause.is_prefix)

    def snippet(self, values: Iterable[IndexedValue], title: str | None, untagged: str) -> Snippet:
        """Picks the passage that matches best, or else the start of the description.

        The `title` is passed over, since it is shown anyway.
        """
        texts = [value for value in values if is_literal(value.term) and value.term != title]
        texts = [value for value in texts if not _ADDRESS.match(value.term)]
        texts.sort(key=lambda value: value.field != "description")
        if best := self._best_match(texts, untagged):
            return best
        descriptions = (value.term for value in texts if value.field == "description")
        description = in_language(descriptions, self._languages)
        return _window(text_of(description) if description else "", [], None)

    def _best_match(self, texts: list[IndexedValue], untagged: str) -> Snippet | None:
        """Cuts a snippet from the first of the texts that have most of the words."""
        if not self._words:
            return None
        best = None
        most = 0
        for value in texts:
            text = text_of(value.term)[:20_000]
            languages = stem_languages(value.term, untagged) or [""]
            spans = sorted({span for tag in languages for span in self._spans(text, tag)})
            found = len({text[start:end].lower() for start, end in spans})
            if found > most:
                best = _window(text, spans, value.subject)
                most = found
                if most >= len(self._words):
                    break
        return best

    def _spans(self, text: str, language: str) -> list[tuple[int, int]]:
        wanted = {root for word in self._loose for root in _forms(word, language)[1]}
        spans = []
        for word in _WORD.finditer(text):
            plain_word, roots = _forms(word[0], language)
            is_typed = plain_word in self._words or plain_word.startswith(self._prefixes)
            if is_typed or not wanted.isdisjoint(roots):
                spans.append(word.span())
        return spans


def _window(text: str, spans: list[tuple[int, int]], subject: str | None) -> Snippet:
    """Cuts `text` to a snippet's length round its first match, at spaces where it can."""
    start = 0
    if spans and len(text) > _LENGTH and spans[0][0] > _LEAD:
        start = spans[0][0] - _LEAD
        space = text.find(" ", start, spans[0][0])
        if space >= 0:
            start = space + 1
    end = start + _LENGTH
    end = len(text) if end >= len(text) else max(text.rfind(" ", start, end), end - 20)
    head = "…" if start else ""
    tail = "…" if end < len(text) else ""
    shift = len(head) - start
    inside = [(first + shift, last + shift) for first, last in spans if last <= end]
    return Snippet(head + text[start:end] + tail, inside, subject)
