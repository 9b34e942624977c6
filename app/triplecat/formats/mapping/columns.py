"""Finds the columns that a mapping names, by their headings or by patterns."""

import re
from collections.abc import Callable, Iterable, Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import NamedTuple

from triplecat.formats.names import key_of

_ANY_LANGUAGE = "{language}"
_LANGUAGE = re.compile(r"(.+?)\s?[\[(@_ .:-]([a-z]{2,3}(?:[-_][A-Z][A-Za-z]{1,3})?|[A-Z]{2})[\])]?")
# As headings, these are likelier to be a number or a scope note.
_NO_LANGUAGES = ("id", "no", "nr", "sn")
_LONGEST_HEADING = 300


class Column(NamedTuple):
    """The place of a column, and the language that its heading names."""

    place: int
    language: str | None = None


def columns_named(name: str, headings: Sequence[str]) -> list[Column]:
    """The columns that a name means. `Date` and `Date*` differ where a table has both."""
    alike = [at for at, heading in enumerate(headings) if key_of(heading) == key_of(name)]
    exact = [at for at in alike if headings[at].casefold() == name.casefold()]
    return [Column(at) for at in exact or alike]


def columns_like(pattern: str, headings: Sequence[str]) -> list[Column]:
    """The columns that fit a pattern, in which `*` is any text. It may end in `{language}`."""
    stem = pattern.removesuffix(_ANY_LANGUAGE)
    if not stem:
        return [Column(at, text) for at, text in enumerate(headings) if _is_language(text)]
    columns = []
    for at, heading in enumerate(headings):
        marked = _LANGUAGE.fullmatch(heading[:_LONGEST_HEADING]) if stem != pattern else None
        if (
            marked
            and marked[2].lower() not in ("id", "uri", "url", "iri")
            and _fits(marked[1], stem)
        ):
            columns.append(Column(at, marked[2]))
        elif _fits(heading, stem):
            columns.append(Column(at))
    return columns


def places_like(patterns: Iterable[str], headings: Sequence[str]) -> set[int]:
    return {column.place for pattern in patterns for column in columns_like(pattern, headings)}


def last_named(patterns: Iterable[str], headings: Sequence[str]) -> list[int]:
    """The places of the columns that fit. Of several with one name, only the last does."""
    places = {key_of(headings[at]): at for at in sorted(places_like(patterns, headings))}
    return sorted(places.values())


def scoring(patterns: Iterable[str]) -> Callable[[list[str]], int]:
    """Makes a function that quickly counts the cells of a row that are, or start, such headings."""
    stems = {
        key_of(re.split(r"[*{]", each)[0]): bool(re.search(r"[*{]", each)) for each in patterns
    }
    starts = tuple(stem for stem, is_open in stems.items() if stem and is_open)

    def score(cells: list[str]) -> int:
        keys = {key_of(cell) for cell in set(cells) if 0 < len(cell) < 40}
        return sum(bool(key) and (key in stems or key.startswith(starts)) for key in keys)

    return score


def _is_language(heading: str) -> bool:
    if not re.fullmatch(r"[a-z]{2}(-[A-Z]{2})?", heading) or heading in _NO_LANGUAGES:
        return False
    from babel import localedata

    return localedata.exists(heading[:2])


@lru_cache(8192)
def _fits(heading: str, pattern: str) -> bool:
    keys = "*".join(map(key_of, pattern.split("*")))
    return bool(heading) and fnmatchcase(key_of(heading[:_LONGEST_HEADING]), keys)
