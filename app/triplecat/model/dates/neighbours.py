"""How two neighbouring points of a phrase bear on each other."""

from triplecat.model.dates.lexicon import WordRole
from triplecat.model.dates.points import DatePoint
from triplecat.model.dates.tokens import DateToken

RANGE_LINKS = frozenset({WordRole.DASH, WordRole.SLASH, WordRole.TO})
# Until then, the English year began on 25 March.
_LAST_DUAL_YEAR = 1752


def complete_from_later(point: DatePoint, later: DatePoint) -> None:
    year = later.year
    if point.numbers and not point.is_whole:
        point.marks |= later.units - {WordRole.DECADE}
    if not point.era and not (point.year and later.link is WordRole.COMMA):
        is_year = not later.units and later.month is None and not later.season
        if WordRole.BC in later.marks or point.is_whole or is_year or later.units:
            point.marks |= later.era
    if WordRole.CALENDAR in later.marks and later.link in RANGE_LINKS:
        point.marks.add(WordRole.CALENDAR)
    if point.is_whole or not later.is_whole:
        return
    if not point.numbers and point.month is None and not point.season:
        # "early to mid 19th century"
        point.numbers = list(later.numbers)
        point.month = later.month
        point.marks |= later.units
    elif year and (point.month is not None or point.season or later.month is not None):
        if point.month is None and not point.season:
            point.month = later.month
        # "December-January 1900" starts in the year before.
        if point.month and later.month and point.month > later.month and not later.era:
            year = year._replace(value=year.value - 1)
        point.numbers.append(year)
    elif year and year.value < 1000 and len(point.numbers) == 1 and later.link in RANGE_LINKS:
        point.marks.add(WordRole.AD)  # "50-150"


def is_dual_year(point: DatePoint, earlier: DatePoint, year: DateToken) -> bool:
    """Whether `point` is the New Style year of a date such as "12 Feb 1701/2"."""
    if point.link is not WordRole.SLASH or not is_bare(point) or earlier.month not in (1, 2, 3):
        return False
    ending = point.numbers[0].text
    return year.value < _LAST_DUAL_YEAR and str(year.value + 1).endswith(ending)


def is_decade_of(point: DatePoint, earlier: DatePoint) -> bool:
    """Whether `point` is a decade of the century before it, as in "sec. XX, anni '30"."""
    is_decade = point.units == {WordRole.DECADE} and len(point.numbers) == 1 and not point.year
    return is_decade and point.link is WordRole.COMMA and earlier.units == {WordRole.CENTURY}


def is_equivalent(first: DatePoint, second: DatePoint) -> bool:
    """Whether an Islamic year is followed by its Gregorian one, as in "1276 / 1859"."""
    if second.link is not WordRole.SLASH or not (first.year and second.year):
        return False
    is_marked = WordRole.CALENDAR in first.marks and WordRole.CALENDAR not in second.marks
    return is_marked or is_islamic_year(first.year.value, second.year.value)


def is_islamic_year(year: int, gregorian: int) -> bool:
    """Whether `year` of the Hijra, by the moon or by the sun, falls in the Gregorian year."""
    return abs(year * 0.970229 + 621.57 - gregorian) < 1.5 or gregorian - year in (621, 622)


def lengthened(year: DateToken, short: DateToken) -> int:
    """The year with its last digits replaced by those of `short`."""
    return year.value - year.value % int(10 ** len(short.text)) + short.value


def is_short_year(point: DatePoint) -> bool:
    return WordRole.AD in point.marks and is_bare(point) and point.numbers[0].value < 100


def is_bare(point: DatePoint) -> bool:
    return len(point.numbers) == 1 and point.month is None and not (point.season or point.units)
