"""Reads a phrase of tokens: one date, a range or a list, with any remark after it.

    phrase = [unknown words] point {link point} [remark]
    link   = dash | slash | to | and | or | comma
    point  = numbers, a month or season, a unit, a part, an era and qualifiers, in any order

What one point leaves out it takes from its neighbour: "March-May 1857", "1760-65", "300-200 BC".
"""

from itertools import pairwise, takewhile

from triplecat.model.dates.lexicon import WordRole
from triplecat.model.dates.neighbours import (
    RANGE_LINKS,
    complete_from_later,
    is_bare,
    is_decade_of,
    is_dual_year,
    is_equivalent,
    is_short_year,
    lengthened,
)
from triplecat.model.dates.points import WINTER, DatePoint
from triplecat.model.dates.spans import (
    DateFault,
    DateReading,
    DateSpan,
    Precision,
    UnreadableDateError,
    check_order,
    cover,
)
from triplecat.model.dates.tokens import NUMBERS, UNITS, DateToken

LINKS = RANGE_LINKS | {WordRole.AND, WordRole.OR, WordRole.COMMA}
FIGURES = NUMBERS | {WordRole.MASKED_YEAR, WordRole.NAMED_CENTURY}
_STRANGE = {
    WordRole.UNKNOWN,
    WordRole.THIRD,
    WordRole.QUARTER,
    WordRole.TENTH,
    WordRole.ORDINAL,
    WordRole.CORRECTION,
    WordRole.STYLE,
}

_SUFFIXES = UNITS | {WordRole.BC, WordRole.AD, WordRole.CALENDAR}
# A shorter word that is not known may be the sign of an era or a calendar.
_SHORTEST_REMARK = 4
# The most years by which a short year may pass into the next century, as in 1895-15.
_LONGEST_CARRY = 30
_END = DateToken(WordRole.COMMA)


def read_phrase(tokens: list[DateToken]) -> DateReading:
    """Reads tokens that have no brackets among them."""
    roles = {token.role for token in tokens}
    if roles.isdisjoint(FIGURES):
        is_undated = WordRole.UNDATED in roles or roles <= {WordRole.UNCERTAIN, WordRole.DASH}
        return DateReading(fault=None if is_undated else DateFault.UNKNOWN_FORM)
    try:
        return _Phrase(tokens).read()
    except UnreadableDateError as error:
        return DateReading(fault=error.fault)


def _is_year(token: DateToken) -> bool:
    return token.role is WordRole.MASKED_YEAR or (
        token.role is WordRole.NUMBER and token.value >= 100
    )


class _Phrase:
    def __init__(self, tokens: list[DateToken]) -> None:
        self._tokens = tokens
        self._points = [DatePoint()]
        self._fault: DateFault | None = None

    def read(self) -> DateReading:
        for place, token in enumerate(self._tokens):
            if not self._take(token, self._tokens[place + 1 :]):
                break
        self._repeat_across_eras()
        points = [point for point in self._points if not point.is_empty]
        if not points:
            raise UnreadableDateError(DateFault.UNKNOWN_FORM)
        for later, earlier in pairwise(reversed(points)):
            complete_from_later(earlier, later)
        kept = points[:1]
        for point in points[1:]:
            if self._complete_from_earlier(point, kept[-1]):
                kept.append(point)
        if len(kept) > 1 and is_equivalent(kept[0], kept[1]):
            del kept[0]
        span = self._span(kept)
        if self._fault is DateFault.PARTLY_READ and _is_weak(span, kept):
            raise UnreadableDateError(DateFault.UNKNOWN_FORM)
        if any(WordRole.EITHER_ORDER in point.marks for point in kept):
            self._fault = DateFault.DAY_OR_MONTH
        return DateReading(span, self._fault)

    def _take(self, token: DateToken, rest: list[DateToken]) -> bool:
        """Adds a token to the points. Returns False where the date ends and a remark begins."""
        point = self._points[-1]
        if token.role is WordRole.COMMA and self._is_strange_number():
            self._points = [DatePoint()]
        elif token.role in LINKS:
            self._link(token, rest)
        elif token.role is WordRole.STYLE and point.units and (rest or [_END])[0].role in LINKS:
            self._points = [DatePoint()]  # "18th century style" does not say when it was made.
        elif token.role is WordRole.BEFORE and point.is_whole and rest and rest[0].role in _STRANGE:
            # "5th century before ..." may go on to name an era.
            raise UnreadableDateError(DateFault.UNKNOWN_FORM)
        elif token.role in _STRANGE:
            return self._pass_over(token)
        elif token.role in (WordRole.LABEL, WordRole.COPYRIGHT):
            # "1923, printed 1970s" is of 1923, but "active 1645-died 1679" is a range.
            if point.link is WordRole.COMMA and not rest and self._points[0].is_whole:
                self._points.pop()  # "1962, 1971 printing"
            return not self._has_date() or (point.is_empty and point.link in RANGE_LINKS)
        elif _starts_another(point, token, rest):
            self._points.append(DatePoint(WordRole.COMMA))
            self._points[-1].add(token)
        else:
            point.add(token)
            if token.role is WordRole.DECADE and not point.numbers:
                # "década de 1900" is ten years, where "1900s" may be a hundred.
                point.marks.add(WordRole.TENTH)
        return True

    def _repeat_across_eras(self) -> None:
        """Gives its century to the end of "1st century BC/AD"."""
        first, last = self._points[0], self._points[-1]
        if last.is_empty and WordRole.AD in last.marks and WordRole.BC in first.marks:
            last.numbers = list(first.numbers)
            last.marks |= first.units

    def _has_date(self) -> bool:
        return any(point.is_whole for point in self._points)

    def _is_strange_number(self) -> bool:
        """Whether all so far is unknown words and their numbers, as in "Dynasty 18"."""
        return bool(self._fault) and not self._points[-1].month and not self._has_date()

    def _pass_over(self, token: DateToken) -> bool:
        point = self._points[-1]
        if not self._has_date():
            if any(each.numbers for each in self._points):
                self._points = [DatePoint()]
            self._fault = DateFault.PARTLY_READ
            return True
        if point.is_whole and len(token.text) < _SHORTEST_REMARK and token.text.isalpha():
            raise UnreadableDateError(DateFault.UNKNOWN_FORM)
        if point.numbers or point.link in RANGE_LINKS:
            self._fault = DateFault.PARTLY_READ
        if not point.is_whole:
            self._points.pop()
        return False

    def _link(self, token: DateToken, rest: list[DateToken]) -> None:
        point = self._points[-1]
        following = rest[0] if rest else _END
        if point.is_empty:
            is_sign = token.role is WordRole.DASH and following.role is WordRole.NUMBER
            if is_sign and following.is_joined and not point.marks - {WordRole.CIRCA}:
                point.marks.add(WordRole.BC)
            elif token.role in RANGE_LINKS and len(self._points) == 1:
                # "a finales del siglo XV" has no open start, as "bis 1900" and "?-1900" have.
                is_open = (
                    following.role not in (WordRole.PART, WordRole.UNKNOWN) and not self._fault
                )
                if is_open and point.marks <= {WordRole.UNCERTAIN}:
                    point.marks.add(WordRole.BEFORE)
        elif not _is_within(point, token, following, rest):
            self._points.append(DatePoint(token.role))

    def _complete_from_earlier(self, point: DatePoint, earlier: DatePoint) -> bool:
        """Fills in what a point leaves out. Returns False if it was part of the earlier one."""
        year = earlier.year
        if not point.numbers and point.month is None and not point.season:
            earlier.parts += point.parts
            return False
        if year and is_dual_year(point, earlier, year):
            earlier.numbers[earlier.numbers.index(year)] = year._replace(value=year.value + 1)
            return False
        if is_decade_of(point, earlier):
            earlier.numbers.insert(0, point.numbers[0])
            earlier.parts += point.parts
            earlier.marks |= point.marks
            return False
        if not point.units and not point.year and earlier.units - {WordRole.DECADE}:
            point.marks |= earlier.units
        elif year and not point.year and not point.units - {WordRole.DECADE}:
            is_day = earlier.month is not None and len(earlier.numbers) == 2
            if point.month is not None or point.season or is_day:
                if point.month is None and not point.season:
                    point.month = earlier.month
                point.numbers.append(year)
            elif len(point.numbers) == 1 and not self._lengthen(point, earlier, year):
                return False
        elif point.year and len(point.numbers) == 2 and point.month is None:
            point.month = earlier.month  # "May 3-5, 1900"
        elif (
            year and year.value >= 100 and is_short_year(point) and WordRole.BC not in earlier.marks
        ):
            return self._lengthen(point, earlier, year)  # "1250-57 AD"
        elif year and point.year and WordRole.BC in point.marks and len(point.numbers) == 1:
            longer = lengthened(year, point.year)  # "1390-52 BC"
            if year.value >= 1000 and 0 < year.value - longer < 100 and len(point.year.text) < 3:
                point.numbers = [point.year._replace(text=str(longer), value=longer)]
        if WordRole.BC in earlier.marks and not point.era and earlier.numbers and point.numbers:
            if earlier.has_era_first:
                point.marks.add(WordRole.BC)
            elif (
                point.numbers[-1].value < earlier.numbers[-1].value
                and point.link is not WordRole.TO
            ):
                is_signed = self._tokens[0].role is WordRole.DASH
                if not is_signed:
                    raise UnreadableDateError(DateFault.NO_ERA)
        if WordRole.TENTH in earlier.marks and point.link in RANGE_LINKS and is_bare(point):
            point.marks.add(WordRole.DECADE)  # "années 1950 à 1960"
        if WordRole.DECADE in point.marks and year and year.value % 100:
            point.marks.add(WordRole.TENTH)  # "1890s-1900s"
        is_next_year = year and point.year and point.year.value == year.value + 1
        return not (earlier.season == WINTER and is_next_year and is_bare(point))

    def _lengthen(self, point: DatePoint, earlier: DatePoint, year: DateToken) -> bool:
        """Reads the end of "1760-65". Returns False if it is a month, as in "circa 1838-02"."""
        short = point.numbers[0]
        if short.role is not WordRole.NUMBER or WordRole.BC in earlier.marks:
            return True
        longer = lengthened(year, short)
        may_be_month = 1 <= short.value <= 12 and is_bare(earlier) and is_bare(point)
        may_be_month &= point.link in (WordRole.DASH, WordRole.SLASH)
        # Nobody writes "um 1900/10" of a month.
        is_in_doubt = point.link is WordRole.SLASH and WordRole.CIRCA not in earlier.marks
        if longer <= year.value:
            if may_be_month:
                earlier.month = short.value
                earlier.marks |= point.marks
                return False
            carried = longer + 10 ** len(short.text)
            if carried - year.value <= _LONGEST_CARRY:
                longer = carried
        elif may_be_month and is_in_doubt and longer > year.value + 1:
            self._fault = DateFault.MONTH_OR_RANGE
        point.numbers = [short._replace(text=f"{longer:03}", value=longer)]
        return True

    def _span(self, points: list[DatePoint]) -> DateSpan:
        spans = [point.span() for point in points]
        for place, point in enumerate(points[1:], 1):
            if point.link in (WordRole.DASH, WordRole.TO) or (
                point.link is WordRole.SLASH and len(spans) == 2
            ):
                check_order(spans[place - 1], spans[place])
        span = cover(spans)
        marks = {mark for point in self._points for mark in point.marks}
        span = span._replace(
            is_approximate=WordRole.CIRCA in marks,
            is_uncertain=WordRole.UNCERTAIN in marks or any(p.link is WordRole.OR for p in points),
        )
        tail = self._points[-1]
        if tail.is_empty and tail.link in RANGE_LINKS:
            return span._replace(last=None)
        if WordRole.BEFORE in marks and WordRole.AFTER in marks:
            return span
        is_one_date = len(points) == 1 or points[1].link is WordRole.SLASH
        if WordRole.BEFORE in marks and is_one_date:
            return span._replace(first=None)
        # "from the 19th century" says when a thing is from, not when it began.
        is_start = WordRole.FROM in marks and len(points) == 1 and not points[0].units
        if is_start or (WordRole.AFTER in marks and is_one_date):
            return span._replace(last=None)
        # "1742-after 1828" ends some time after 1828, not never.
        return (
            span._replace(is_approximate=True)
            if marks & {WordRole.BEFORE, WordRole.AFTER}
            else span
        )


def _is_within(
    point: DatePoint, link: DateToken, following: DateToken, rest: list[DateToken]
) -> bool:
    """Whether a dash or comma stands inside one date, and so links nothing."""
    if link.role is WordRole.DASH:
        if following.role in UNITS and point.numbers and not point.units:
            return True  # "13th-century", "1800-talet"
        if not point.numbers and following.role in FIGURES | {WordRole.MONTH}:
            return _is_year(following) or not (point.month or point.season)
        return False
    if link.role is not WordRole.COMMA:
        return False
    if not point.is_whole:
        return _is_year(following) or following.role in UNITS  # "May 3, 1900"
    clause = list(takewhile(lambda token: token.role not in LINKS, rest))
    roles = {token.role for token in clause}
    if any(map(_is_year, clause)) or roles & (UNITS | _STRANGE | {WordRole.NAMED_CENTURY}):
        return False
    adds_month = WordRole.MONTH in roles and point.month is None  # "1900, 3 May"
    return adds_month or (bool(roles) and roles.isdisjoint({WordRole.MONTH, *NUMBERS}))


def _starts_another(point: DatePoint, token: DateToken, rest: list[DateToken]) -> bool:
    """Whether a token after a whole date begins the next, as in "um 1900 Ende 19. Jh."."""
    if token.role is WordRole.MONTH and point.month:
        return True
    if not point.is_whole or token.role in _SUFFIXES or token.role is WordRole.UNCERTAIN:
        return False
    if WordRole.DECADE in point.marks and not point.year and len(point.numbers) == 1:
        return False
    clause = [token, *takewhile(lambda each: each.role not in LINKS | _STRANGE, rest)]
    clause = list(takewhile(lambda each: each.role is not WordRole.LABEL, clause))
    has_unit = any(each.role in UNITS for each in clause)
    return any(map(_is_year, clause)) or (has_unit and any(each.role in NUMBERS for each in clause))


def _is_weak(span: DateSpan, points: list[DatePoint]) -> bool:
    """Whether a number among unknown words could as well be a shelfmark or a regnal year."""
    is_plain = span.precision is Precision.YEAR and not any(point.era for point in points)
    return is_plain and span.year < 1000
