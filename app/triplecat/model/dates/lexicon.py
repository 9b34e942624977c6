"""The words of dates in every language, from words.toml, and the roles that each can play."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum, auto
from functools import cache
from importlib.resources import files


class WordRole(StrEnum):
    """What a word or sign does in a date."""

    NUMBER = auto()
    ROMAN = auto()
    ORDINAL = auto()
    MONTH = auto()
    SEASON = auto()
    DECADE = auto()
    CENTURY = auto()
    MILLENNIUM = auto()
    NAMED_DECADE = auto()
    NAMED_CENTURY = auto()
    MASKED_YEAR = auto()
    EITHER_ORDER = auto()
    EARLY = auto()
    MID = auto()
    LATE = auto()
    LAST = auto()
    HALF = auto()
    THIRD = auto()
    QUARTER = auto()
    TENTH = auto()
    PART = auto()
    BC = auto()
    AD = auto()
    CALENDAR = auto()
    CIRCA = auto()
    UNCERTAIN = auto()
    COPYRIGHT = auto()
    BEFORE = auto()
    AFTER = auto()
    FROM = auto()
    DASH = auto()
    SLASH = auto()
    TO = auto()
    COMMA = auto()
    FILLER = auto()
    AND = auto()
    OR = auto()
    PRESENT = auto()
    OPENING = auto()
    CLOSING = auto()
    CORRECTION = auto()
    LABEL = auto()
    STYLE = auto()
    UNDATED = auto()
    UNKNOWN = auto()


Lexicon = dict[tuple[str, ...], dict[WordRole, int]]

# A run of digits, a run of letters, or one sign. Full stops, colons and quotes only part them.
PIECE = re.compile(r"[0-9]+|[^\W\d_]+|[^\s.:'\"°*_]")
_SIGNS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("’‘`´΄ʹʹ′ʼ“”«»", "'")
    | {"،": ",", "ø": "o", "æ": "ae", "ł": "l"}
)


def folded(text: str) -> str:
    """The text without case, accents or invisible marks, and with plain digits and dashes."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_SIGNS)).casefold()
    return "".join(
        str(unicodedata.decimal(letter, letter))
        for letter in letters
        if unicodedata.category(letter) not in ("Mn", "Cf")
    )


def lexicon(language: str) -> Lexicon:
    """Each phrase's roles, with their values. The start of a longer phrase has no roles."""
    return _lexicon(language if language in _tables() else "")


@cache
def _tables() -> dict[str, dict[str, str | list[str]]]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


@cache
def _lexicon(language: str) -> Lexicon:
    words: Lexicon = defaultdict(dict, {(",",): {WordRole.COMMA: 0}})
    for code in sorted(_tables(), key=lambda code: code != language):
        for phrase, role, value in _entries(_tables()[code]):
            is_contrary = role in (WordRole.BC, WordRole.AD) and words[phrase].keys() & {
                WordRole.BC,
                WordRole.AD,
            }
            if not is_contrary:
                words[phrase].setdefault(role, value)
    for short, month in _short_months(words):
        if not words[short,]:
            words[short,][WordRole.MONTH] = month
    for phrase in list(words):
        for length in range(1, len(phrase)):
            words.setdefault(phrase[:length], {})
    return dict(words)


def _entries(table: dict[str, str | list[str]]) -> Iterator[tuple[tuple[str, ...], WordRole, int]]:
    for role, given in table.items():
        for value, spellings in enumerate([given] if isinstance(given, str) else given, 1):
            for spelling in filter(None, folded(spellings).split(", ")):
                pieces = tuple(PIECE.findall(spelling))
                yield pieces, WordRole(role), value
                if "." in spelling:
                    yield ("".join(pieces),), WordRole(role), value
                if "-" in pieces[1:]:
                    yield tuple(piece for piece in pieces if piece != "-"), WordRole(role), value


def _short_months(words: Lexicon) -> list[tuple[str, int]]:
    """The beginnings of months' names that fit one month only."""
    months = defaultdict(set)
    for (name, *_), roles in words.items():
        if WordRole.MONTH in roles:
            for length in range(3, len(name)):
                months[name[:length]].add(roles[WordRole.MONTH])
    return [(short, numbers.pop()) for short, numbers in months.items() if len(numbers) == 1]
