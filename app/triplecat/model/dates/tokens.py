"""Cuts the text of a date into tokens, and gives each the one role that it has in its place."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from triplecat.model.dates.lexicon import PIECE, Lexicon, WordRole, folded, lexicon
from triplecat.model.dates.spans import DateFault, UnreadableDateError


class DateToken(NamedTuple):
    """A number, phrase or sign in a date."""

    role: WordRole
    text: str = ""
    value: int = 0
    # Of a part, how many make the whole; of a masked year, how many years it may be.
    size: int = 0
    # Whether nothing parts it from the token before.
    is_joined: bool = False


class _Word(NamedTuple):
    text: str
    roles: dict[WordRole, int]
    is_joined: bool = False
    size: int = 0


UNITS = frozenset({WordRole.DECADE, WordRole.CENTURY, WordRole.MILLENNIUM})
NUMBERS = frozenset({WordRole.NUMBER, WordRole.ROMAN})
_FRACTIONS = {WordRole.HALF: 2, WordRole.THIRD: 3, WordRole.QUARTER: 4, WordRole.TENTH: 10}
_THIRDS = {WordRole.EARLY: 1, WordRole.MID: 2, WordRole.LATE: 3}
_BESIDE_NUMBER = {WordRole.CENTURY, WordRole.MILLENNIUM, *_FRACTIONS}
_AFTER_NUMBER = {
    *_BESIDE_NUMBER,
    WordRole.DASH,
    WordRole.SLASH,
    WordRole.AND,
    WordRole.BC,
    WordRole.AD,
}
_PREFERENCE = {role: place for place, role in enumerate(WordRole)}
_NOTHING = _Word("", {})
_HIGHEST_CENTURY = 21

_NUMERALS = {"i": 1, "j": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
_ROMAN_YEAR = re.compile(r"mm?(cm|cd|d?c{0,4})(xc|xl|l?x{0,4})(ix|iv|v?i{0,4}j?)")
_SMALL_ROMAN = re.compile(r"(?=[xvi])(x{0,2}(?:ix|iv|v?i{0,4}))(e|er|eme|ieme|me|o|a|th)?")
# Figures that mean something only as a whole. They are tried before the text is cut into pieces.
_FIGURES = re.compile(
    r"""
    (?P<time>t?\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:\ ?[ap]\.?m\b)?
        (?:\ ?(?:z|utc?|gmt|[ecmp][sd]t|[ce]es?t)\b)?(?:\ ?[+-]\d\d:?\d\d\b)?)
    | (?P<year_first>\d{4}(?P<a>[-/.])(?:\d\d?|[a-z]{3,9})(?P=a)\d\d?(?!\d))
    | (?P<year_last>\d\d?(?P<b>[-/.])\ ?(?:\d\d?|[a-z]{1,9})(?P=b)\ ?\d{4}(?!\d))
    | (?P<no_century>\d\d?(?P<c>[-/.])(?:\d\d?|[a-z]{3})(?P=c)\d\d(?![\d/.-]))
    | (?P<month_first>(?:0?[1-9]|1[0-2])[/.][12]\d{3}(?!\d)|0[1-9]-[12]\d{3}(?!\d))
    | (?P<month_last>[12]\d{3}\.(?:0?[1-9]|1[0-2])(?![\d.]))
    | (?P<compact>(?:1\d|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?!\d))
    | (?P<thousands>\d{1,3}(?:[,.\ ]000|[,.]\d[05]0)+(?!\d))
    | (?P<masked>(?:[12][-ux?_]{3}|(?:1\d|20)(?:[-ux?_*.]{2}|-\ -)|\d{3}[ux_*]
        | (?:1[4-9]\d|20[0-2])(?:[-?]|\.(?=[\]?])))(?!\ ?\d|[a-z])|(?:1\d|20)(?:uu|xx|--(?=-)))
    | (?P<hundreds>'[2-9]00(?!\d))
    | (?P<roman>m(?:[\ .]{0,2}[mdclxvij]){1,16}\b)
    | (?P<piece>"""
    + PIECE.pattern
    + ")",
    re.VERBOSE,
)
_SUPPLIED_DIGITS = re.compile(
    r"(?<![\d\[])(?:\[(\d{1,3})\]([\d-]{1,3})|(\d{1,3})\[([\d?-]{1,3})\])(?!\d)"
)
_TOLERANCE = re.compile(r"(?<![\d,.])(\d{3,5}) ?(?:±|\+/?-) ?(\d{1,3})(?!\d)")
_EQUALS_RANGE = re.compile(r"(?<!\d)(\d{3,4})((?:\[\w+\])*)=(?=(\d{3,4})(?!\d))")
# The years of the Hijra are further than this from the Gregorian ones.
_LONGEST_EQUALS_RANGE = 500


def tokenise(text: str, language: str) -> list[DateToken]:
    words = lexicon(language)
    plain = _with_plain_signs(folded(text))
    found = list(_phrases(list(_pieces(plain, words)), words))
    tokens: list[DateToken] = []
    for place, word in enumerate(found):
        preceding = found[place - 1] if place else _NOTHING
        following = found[place + 1] if place + 1 < len(found) else _NOTHING
        previous = tokens[-1] if tokens else DateToken(WordRole.COMMA)
        role = _role(word, previous, preceding, following)
        if role in _FRACTIONS and _counts(previous, role):
            size = _FRACTIONS[role]
            number = size if previous.role is WordRole.LAST else previous.value
            tokens[-1] = DateToken(WordRole.PART, word.text, number, size)
            _share_fraction(tokens)
        elif role is WordRole.NAMED_DECADE:
            tens = word.roles[role] * 10
            tokens += [DateToken(WordRole.NUMBER, str(tens), tens), DateToken(WordRole.DECADE)]
        elif role in _THIRDS or role is WordRole.HALF:
            # A half with no number, as in "metà del sec. XV", is the middle.
            tokens.append(DateToken(WordRole.PART, word.text, _THIRDS.get(role, 2), 3))
        elif role not in (WordRole.ORDINAL, WordRole.FILLER):
            value = word.roles.get(role, 0)
            tokens.append(DateToken(role, word.text, value, word.size, word.is_joined))
    return tokens


def _with_plain_signs(text: str) -> str:
    """Rewrites the signs whose meaning depends on the figures round them."""
    text = _SUPPLIED_DIGITS.sub(_whole_year, text)
    text = _TOLERANCE.sub(_outer_years, text)
    text = _EQUALS_RANGE.sub(_with_dash, text)
    # In a pair they are brackets.
    if text.startswith("<") and ">" not in text:
        return f"ante {text[1:]}"
    return f"post {text[1:]}" if text.startswith(">") else text


def _outer_years(found: re.Match[str]) -> str:
    """Writes "1540±9" as its two ends, in a list, since their order depends on the era."""
    year, margin = int(found[1]), int(found[2])
    return f"{year - margin:03} & {year + margin}" if margin < year else found[0]


def _with_dash(found: re.Match[str]) -> str:
    """Spanish museums write a range as "1801=1900". In "1374=1995" the years are the same."""
    is_range = abs(int(found[3]) - int(found[1])) < _LONGEST_EQUALS_RANGE
    return f"{found[1]}{found[2]}-" if is_range else found[0]


def _share_fraction(tokens: list[DateToken]) -> None:
    """Makes a quarter of the "1st" in "1st-2nd quarter", where `tokens` end with the second."""
    if len(tokens) < 3:
        return
    first, link, part = tokens[-3:]
    is_linked = link.role in (WordRole.DASH, WordRole.SLASH, WordRole.TO, WordRole.AND, WordRole.OR)
    # In "siglo I - 2a mitad del siglo II" it is a century.
    has_unit = len(tokens) > 3 and tokens[-4].role in UNITS and first.role is WordRole.ROMAN
    if is_linked and first.role in NUMBERS and 0 < first.value < part.value and not has_unit:
        tokens[-3:] = [part._replace(value=first.value), part]


def _whole_year(found: re.Match[str]) -> str:
    """Takes the brackets from a year of which some digits were supplied, as in 18[93]."""
    year = "".join(filter(None, found.groups()))
    return year if len(year.rstrip("?")) == 4 or len(year) == 4 else found[0]


def _pieces(text: str, words: Lexicon) -> Iterator[_Word]:
    """Figures with their roles, and single words as yet without."""
    end = 0
    while found := _FIGURES.search(text, end):
        kind = found.lastgroup or "piece"
        figures = None if kind == "piece" else _figures(kind, found[0], words)
        if figures is None:
            found = PIECE.search(text, found.start()) or found
            figures = [_number(found[0]) if found[0].isdecimal() else _Word(found[0], {})]
        is_joined = end > 0 and found.start() == end
        yield from (figure._replace(is_joined=is_joined) for figure in figures)
        end = found.end()


def _figures(kind: str, text: str, words: Lexicon) -> list[_Word] | None:
    """The words that a match of `_FIGURES` stands for, or None if it only looked like one."""
    fields = re.split(r"[-/.] ?", text)
    digits = re.sub(r"\D", "", text)
    match kind:
        case "year_first":
            return _day(fields[0], fields[1], fields[2], words)
        case "compact":
            return _day(text[:4], text[4:6], text[6:], words)
        case "year_last":
            return _day_in_either_order(fields[0], fields[1], fields[2], words)
        case "no_century":
            raise UnreadableDateError(DateFault.NO_CENTURY)
        case "month_first" | "month_last":
            month, year = sorted(fields, key=len)
            return [_Word(month, {WordRole.MONTH: int(month)}), _number(year)]
        case "thousands":
            return [_number(digits)]
        case "masked":
            size = 10 ** (4 - len(digits))
            return [_Word(text, {WordRole.MASKED_YEAR: int(digits) * size}, size=size)]
        case "hundreds":
            return [_Word(text, {WordRole.NAMED_CENTURY: int(text[1]) + 1})]
        case "roman":
            numeral = re.sub("[ .]", "", text)
            return [_number(str(_roman(numeral)))] if _ROMAN_YEAR.fullmatch(numeral) else None
    return []


def _number(digits: str) -> _Word:
    return _Word(digits, {WordRole.NUMBER: int(digits)})


def _roman(numeral: str) -> int:
    values = [_NUMERALS[letter] for letter in numeral]
    pairs = zip(values, [*values[1:], 0], strict=True)
    return sum(-value if value < following else value for value, following in pairs)


def _day(year: str, month: str, day: str, words: Lexicon) -> list[_Word] | None:
    if month.isdecimal():
        number = int(month)
    elif not month.strip("xvi"):
        number = _roman(month)
    elif not (number := words.get((month,), {}).get(WordRole.MONTH, 0)):
        return None
    if not int(day):
        return (
            [_Word(month, {WordRole.MONTH: number}), _number(year)] if number else [_number(year)]
        )
    return [_number(day), _Word(month, {WordRole.MONTH: number}), _number(year)]


def _day_in_either_order(first: str, second: str, year: str, words: Lexicon) -> list[_Word] | None:
    if second.isdecimal() and int(first) != int(second) and 0 < int(first) <= 12:
        if int(second) <= 12:
            return [_Word("", {WordRole.EITHER_ORDER: 0}), _number(year)]
        return _day(year, first, second, words)
    return _day(year, second, first, words)


def _phrases(pieces: list[_Word], words: Lexicon) -> Iterator[_Word]:
    """Joins pieces into the longest phrases that the lexicon has."""
    place = 0
    while place < len(pieces):
        word = pieces[place]
        length = 1
        if not word.roles:
            length, roles = _longest_phrase(pieces, place, words)
            if length == 1 and (found := _SMALL_ROMAN.fullmatch(word.text)):
                roles = {WordRole.ROMAN: _roman(found[1])} | roles
            text = " ".join(piece.text for piece in pieces[place : place + length])
            word = _Word(text, roles or {WordRole.UNKNOWN: 0}, word.is_joined)
        yield word
        place += length


def _longest_phrase(
    pieces: list[_Word], start: int, words: Lexicon
) -> tuple[int, dict[WordRole, int]]:
    longest: tuple[int, dict[WordRole, int]] = (1, {})
    phrase: tuple[str, ...] = ()
    for end in range(start + 1, len(pieces) + 1):
        text = pieces[end - 1].text
        if text == "-" and phrase[-1:] == ("j",):
            continue  # av. J.-C.
        phrase += (text,)
        if phrase not in words:
            break
        # In "de 1890 a c. 1900", "a c." is no era.
        is_circa = text == "c" and end < len(pieces) and WordRole.NUMBER in pieces[end].roles
        if words[phrase] and not (is_circa and start and phrase == ("a", "c")):
            longest = (end - start, words[phrase])
    return longest


def _counts(token: DateToken, fraction: WordRole) -> bool:
    """Whether `token` can say which half, third, quarter or tenth is meant."""
    is_number = token.role in NUMBERS and 1 <= token.value <= _FRACTIONS[fraction]
    return is_number or token.role is WordRole.LAST


def _role(word: _Word, previous: DateToken, preceding: _Word, following: _Word) -> WordRole:
    """Chooses among a word's roles by its neighbours. `previous` is the last token that counts."""
    roles = word.roles
    if WordRole.MONTH in roles and WordRole.FILLER in roles:
        # "3. des. 1900" is Norwegian, but "Ende des 19. Jh." has no month.
        is_in_day = (
            previous.role is WordRole.NUMBER and following.roles.get(WordRole.NUMBER, 0) > 99
        )
        return WordRole.MONTH if is_in_day else WordRole.FILLER
    if len(roles) == 1:
        return next(iter(roles))
    after_number = previous.role in NUMBERS
    is_suffix = after_number and not preceding.roles.keys().isdisjoint(NUMBERS)
    next_number = following.roles.get(WordRole.NUMBER, 0)
    fraction = next((role for role in roles if role in _FRACTIONS), None)
    if fraction and _counts(previous, fraction):
        return fraction
    ends_decade = is_suffix and previous.role is WordRole.NUMBER and previous.value % 10 == 0
    if (
        WordRole.DECADE in roles
        and ends_decade
        and (word.is_joined or previous.value > _HIGHEST_CENTURY)
    ):
        return WordRole.DECADE
    ends_ordinal = is_suffix and previous.value <= 31
    leads_unit = following.roles.keys() & _BESIDE_NUMBER and WordRole.ROMAN not in following.roles
    if WordRole.ORDINAL in roles and ends_ordinal and (word.is_joined or leads_unit):
        return WordRole.ORDINAL
    if word.text == "c" and following.is_joined and next_number >= 1000:
        return WordRole.COPYRIGHT
    if WordRole.CENTURY in roles:
        is_beside = after_number and previous.value <= _HIGHEST_CENTURY
        # "C19" is a century, and "c. 19 BC" a year.
        is_prefix = following.is_joined or WordRole.CIRCA not in roles
        leads_number = is_prefix and 0 < next_number <= _HIGHEST_CENTURY
        if is_beside or leads_number or WordRole.ROMAN in following.roles:
            return WordRole.CENTURY
    if WordRole.LAST in roles and following.roles.keys() & _FRACTIONS:
        return WordRole.LAST
    if number := next((role for role in roles if role in NUMBERS), None):
        is_counted = following.roles.keys() & _AFTER_NUMBER
        if is_counted or previous.role in UNITS or not following.roles:
            return number
    if word.text == "av" and following.roles:
        return WordRole.FILLER if previous.role is WordRole.PART else WordRole.BEFORE
    if word.text == "+" and following.roles:
        return WordRole.AND
    if WordRole.CALENDAR in roles and after_number:
        return WordRole.CALENDAR
    if WordRole.UNDATED in roles and not (preceding.roles or following.roles):
        return WordRole.UNDATED
    if after_number and previous.value >= 100 and next_number >= 100:
        # Between two years, the Dutch "en" and "of" are not the French and English ones.
        for role in (WordRole.AND, WordRole.OR):
            if role in roles:
                return role
    if WordRole.FILLER in roles and (
        previous.role is WordRole.PART or (word.text == "in" and following.roles)
    ):
        return WordRole.FILLER
    if (
        word.text in ("v", "i")
        and previous.role in (WordRole.DASH, WordRole.SLASH)
        and not next_number
    ):
        return WordRole.ROMAN
    others = roles.keys() - {WordRole.ORDINAL, WordRole.CALENDAR, *NUMBERS, *_FRACTIONS}
    if WordRole.CIRCA in others:
        return WordRole.CIRCA
    return min(others or roles, key=_PREFERENCE.__getitem__)
