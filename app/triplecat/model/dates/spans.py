"""What a date is read into: a span of days, or the reason why there is none.

A year keeps the number that was written: 1200 BC and `-1200` are both -1200. ISO 8601 counts a
year 0 and so calls that year -1199, but nobody searches for it by that number.
"""

from calendar import isleap
from collections.abc import Sequence
from datetime import MAXYEAR, MINYEAR, UTC, datetime
from enum import Enum, IntEnum
from typing import NamedTuple

# A later year with nothing to vouch for it is of another calendar, or a slip.
LAST_LIKELY_YEAR = 2200
_MONTH_LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


class Precision(IntEnum):
    """The unit in which a date is stated. A finer one is greater."""

    MILLENNIUM = 1
    CENTURY = 2
    DECADE = 3
    YEAR = 4
    SEASON = 5
    MONTH = 6
    DAY = 7
    TIME = 8


class DateFault(Enum):
    """Why a date was not read, or not wholly. Each value ends the sentence "This date ..."."""

    DAY_OR_MONTH = "could have either its day or its month first"
    MONTH_OR_RANGE = "could be a month or a range of years"
    NO_CENTURY = "does not say which century it is in"
    NO_ERA = "does not say whether it ends BC or AD"
    SERIAL_NUMBER = "looks like a spreadsheet's serial number"
    EXPONENT = "is a number that a spreadsheet has put in exponent form"
    OTHER_CALENDAR = "seems to be in another calendar"
    NO_SUCH_DAY = "names a day or month that does not exist"
    REVERSED = "ends before it starts"
    PARTLY_READ = "has words that were not understood"
    UNKNOWN_FORM = "is not in a known form"


class UnreadableDateError(ValueError):
    """Ends the reading of a date. It does not leave this package."""

    def __init__(self, fault: DateFault) -> None:
        super().__init__(fault.value)
        self.fault = fault


class Day(NamedTuple):
    """A day of the Gregorian calendar, in a year of any size and sign."""

    year: int
    month: int
    day: int

    @property
    def key(self) -> int:
        """A number that sorts as the days do: 19140728 for 28 July 1914."""
        return self.year * 10_000 + self.month * 100 + self.day

    def isoformat(self) -> str:
        return f"{_year_text(self.year)}-{self.month:02}-{self.day:02}"


class DateSpan(NamedTuple):
    """The days that a date covers, both ends included. One end, never both, may be open (None)."""

    first: Day | None
    last: Day | None
    precision: Precision
    is_approximate: bool = False
    is_uncertain: bool = False
    # Where an end has a time of day. A time without a zone is taken as UTC.
    first_moment: datetime | None = None
    last_moment: datetime | None = None

    @property
    def filing_day(self) -> Day:
        """The day to sort by: the first, or the last if the start is open."""
        day = self.first or self.last
        if day is None:
            raise ValueError("A span needs one end")
        return day

    @property
    def year(self) -> int:
        """The year to file under."""
        return self.filing_day.year

    @property
    def start(self) -> datetime | None:
        """The first moment, held within the years that `datetime` has."""
        if self.first_moment or not self.first:
            return self.first_moment
        return _moment(self.first, 0, 0, 0)

    @property
    def end(self) -> datetime | None:
        """The last second, held within the years that `datetime` has."""
        if self.last_moment or not self.last:
            return self.last_moment
        return _moment(self.last, 23, 59, 59)

    def overlaps(self, first_year: int | None, last_year: int | None) -> bool:
        """Whether any of the span lies in these years. None is an open end."""
        if self.last and first_year is not None and self.last.year < first_year:
            return False
        return not (self.first and last_year is not None and self.first.year > last_year)

    def edtf(self) -> str:
        """The shortest EDTF that covers the same days."""
        mark = "~" if self.is_approximate else ""
        if self.is_uncertain:
            mark = "%" if self.is_approximate else "?"
        first, last = self.first, self.last
        unit = Precision.DAY
        if (not first or first.day == 1) and (not last or last == month_end(*last[:2])):
            unit = Precision.MONTH
            if (not first or first.month == 1) and (not last or last.month == 12):
                unit = Precision.YEAR
        if self.precision >= Precision.DAY:
            unit = Precision.DAY
        opening, closing = (_edtf(day, unit) + mark if day else ".." for day in (first, last))
        if first and last and unit is Precision.YEAR and 0 < first.year < 10_000:
            for digits in (1, 2):
                size = 10**digits
                if first.year % size == 0 and last.year == first.year + size - 1:
                    return _year_text(first.year)[:-digits] + "X" * digits + mark
        return opening if opening == closing else f"{opening}/{closing}"


class DateReading(NamedTuple):
    """The outcome of reading a date. With both a span and a fault, the span is what is certain."""

    span: DateSpan | None = None
    fault: DateFault | None = None

    @property
    def is_undated(self) -> bool:
        """Whether the text says that there is no date, as "n.d." does."""
        return self.span is None and self.fault is None


def month_end(year: int, month: int) -> Day:
    return Day(year, month, 29 if month == 2 and isleap(year) else _MONTH_LENGTHS[month - 1])


def years_span(first: int, last: int, precision: Precision = Precision.YEAR) -> DateSpan:
    return DateSpan(Day(first, 1, 1), Day(last, 12, 31), precision)


def months_span(year: int, month: int, count: int = 1) -> DateSpan:
    """A month, or a season of `count` months, which may run into the next year."""
    if not 1 <= month <= 12:
        raise UnreadableDateError(DateFault.NO_SUCH_DAY)
    years_on, last_month = divmod(month + count - 2, 12)
    precision = Precision.MONTH if count == 1 else Precision.SEASON
    return DateSpan(Day(year, month, 1), month_end(year + years_on, last_month + 1), precision)


def day_span(year: int, month: int, day: int) -> DateSpan:
    if not (1 <= month <= 12 and 1 <= day <= month_end(year, month).day):
        raise UnreadableDateError(DateFault.NO_SUCH_DAY)
    only = Day(year, month, day)
    return DateSpan(only, only, Precision.DAY)


def cover(spans: Sequence[DateSpan]) -> DateSpan:
    """The least span that holds all of `spans`, none of which has an open end."""
    earliest = min(spans, key=lambda span: span.filing_day)
    latest = max(reversed(spans), key=lambda span: span.last or span.filing_day)
    return DateSpan(
        earliest.first,
        latest.last,
        min(span.precision for span in spans),
        any(span.is_approximate for span in spans),
        any(span.is_uncertain for span in spans),
        earliest.first_moment,
        latest.last_moment,
    )


def check_order(opening: DateSpan, closing: DateSpan) -> None:
    """Raises if a range from `opening` to `closing` would end before it starts."""
    if opening.first_moment and closing.last_moment:
        is_reversed = opening.first_moment > closing.last_moment
    else:
        is_reversed = opening.filing_day > (closing.last or closing.filing_day)
    if is_reversed:
        raise UnreadableDateError(DateFault.REVERSED)


def _moment(day: Day, hour: int, minute: int, second: int) -> datetime:
    if day.year < MINYEAR:
        return datetime.min.replace(tzinfo=UTC)
    if day.year > MAXYEAR:
        return datetime.max.replace(tzinfo=UTC)
    return datetime(*day, hour, minute, second, tzinfo=UTC)


def _year_text(year: int) -> str:
    return f"-{-year:04}" if year < 0 else f"{year:04}"


def _edtf(day: Day, unit: Precision) -> str:
    if unit is Precision.YEAR:
        return f"Y{day.year}" if abs(day.year) > 9999 else _year_text(day.year)
    return day.isoformat() if unit is Precision.DAY else day.isoformat()[:-3]
