"""Reads the forms that standards define: W3CDTF, XSD, EDTF levels 0 to 2, and DCMI Period."""

import re
from datetime import UTC, datetime, timedelta

from triplecat.model.dates.spans import (
    DateFault,
    DateSpan,
    Day,
    Precision,
    UnreadableDateError,
    check_order,
    cover,
    day_span,
    month_end,
    months_span,
    years_span,
)
from triplecat.model.dcmi_syntax import components

_ZONE = r"Z|[+-]\d\d:\d\d"
_DAY = re.compile(
    r"(-\d{1,12}|\+?\d{3,12})-(\d\d?)-(\d\d?)"
    r"(?:(?:T| (?=\d\d:))(\d\d(?::?\d\d(?::?\d\d(?:[.,]\d+)?)?)?)"
    rf" ?({_ZONE}|[+-]\d\d(?:\d\d)?)?|{_ZONE})?",
    re.ASCII,
)
_YEAR_OR_MONTH = re.compile(rf"(-\d{{4,12}}|\d{{4}})(?:-(\d\d))?(?:{_ZONE})?", re.ASCII)
# A month without its zero. Before 2000, or if it names the next year, this is a short range.
_RECENT_MONTH = re.compile(r"(2[01]\d\d)-([1-9])", re.ASCII)
_TYPED_YEAR = re.compile(rf"([+-]?\d{{1,12}})(?:-(0[1-9]|1[0-2]))?(?:{_ZONE})?", re.ASCII)
_LONG_YEAR = re.compile(r"(?:Y|(?=\d{4}S))(-?\d{1,12})(?:E(\d\d?))?(?:S([1-9]\d?))?", re.ASCII)
_MASKED = re.compile(r"(-?)(\d[\dX]{3})(?:-([\dX]{2})(?:-([\dX]{2}))?)?", re.ASCII)
_QUALIFIER = re.compile(r"(?:^|(?<=-))[?~%](?=[\dX-])|(?<=[\dX])[?~%](?=-|$)", re.ASCII)
# Older than the universe, and small enough for `Day.key` to fit 64 bits.
_MAX_YEAR = 10**12
# EDTF's divisions of a year, each with its first month and its number of months.
_DIVISIONS = {21: (3, 3), 22: (6, 3), 23: (9, 3), 24: (12, 3)}  # seasons
_DIVISIONS |= {25: (3, 3), 26: (6, 3), 27: (9, 3), 28: (12, 3)}  # northern seasons
_DIVISIONS |= {29: (9, 3), 30: (12, 3), 31: (3, 3), 32: (6, 3)}  # southern seasons
_DIVISIONS |= {33: (1, 3), 34: (4, 3), 35: (7, 3), 36: (10, 3)}  # quarters
_DIVISIONS |= {37: (1, 4), 38: (5, 4), 39: (9, 4), 40: (1, 6), 41: (7, 6)}  # thirds and halves


def standard_span(text: str, is_typed: bool) -> DateSpan | None:
    """The span of a date in a standard form, or None if it has another form.

    `is_typed` says that a datatype vouches for the form, so that `79` is a year.
    """
    if is_typed and (found := _TYPED_YEAR.fullmatch(text)):
        year = int(found[1])
        return months_span(year, int(found[2])) if found[2] else years_span(year, year)
    if text[0] + text[-1] in ("[]", "{}") and ("," in text or ".." in text or text[0] == "{"):
        return _set(text[1:-1], is_typed)
    opening, slash, closing = text.partition("/")
    if slash:
        # Two years with spaces round the slash are a cataloguer's, and may be of two calendars.
        if "-" in text:
            return _interval(opening.strip(), closing.strip(), is_typed)
        return _interval(opening, closing, is_typed)
    return _date(text, is_typed)


def period_parts(text: str) -> dict[str, str]:
    """The named parts of a DCMI Period, such as `start=1929; end=1939`."""
    parts = {name.lower(): value for name, value in components(text).items()}
    return parts if parts.keys() & {"start", "end", "name"} else {}


def between(opening: DateSpan | None, closing: DateSpan | None) -> DateSpan | None:
    """The span from the start of one date to the end of another. None is an open end."""
    if opening and closing:
        check_order(opening, closing)
        return cover([opening, closing])._replace(
            first=opening.first,
            last=closing.last,
            first_moment=opening.first_moment,
            last_moment=closing.last_moment,
        )
    if opening:
        return opening._replace(last=None, last_moment=None)
    return closing._replace(first=None, first_moment=None) if closing else None


def _interval(opening: str, closing: str, is_typed: bool) -> DateSpan | None:
    ends = []
    for text in (opening, closing):
        span = _date(text, is_typed)
        if not span and text not in ("", "..", "open", "unknown"):
            return None
        ends.append(span)
    return between(*ends)


def _set(text: str, is_typed: bool) -> DateSpan | None:
    members = [member.strip() for member in text.split(",")]
    spans = []
    for member in members:
        ends = [_date(end, is_typed) for end in member.split("..", 1) if end]
        if not ends or not ends[0] or not ends[-1]:
            return None
        check_order(ends[0], ends[-1])
        spans += [ends[0], ends[-1]]
    whole = cover(spans)
    return between(
        None if members[0].startswith("..") else whole,
        None if members[-1].endswith("..") else whole,
    )


def _date(text: str, is_typed: bool) -> DateSpan | None:
    if found := _DAY.fullmatch(text):
        return _day(found)
    if found := _YEAR_OR_MONTH.fullmatch(text):
        year = int(found[1])
        return _division(year, int(found[2]), is_typed) if found[2] else years_span(year, year)
    if (found := _RECENT_MONTH.fullmatch(text)) and int(found[2]) != int(found[1]) % 10 + 1:
        return months_span(int(found[1]), int(found[2]))
    if found := _LONG_YEAR.fullmatch(text):
        return _long_year(int(found[1]) * 10 ** int(found[2] or 0), int(found[3] or 0))
    if found := _MASKED.fullmatch(text):
        return _masked(found)
    if text.startswith("?-") and not is_typed:
        return None  # A cataloguer's "?-1850" has an unknown start, and is not BC.
    bare = _QUALIFIER.sub("", text)
    if bare == text or not (span := _date(bare, is_typed)):
        return None
    return span._replace(
        is_approximate="~" in text or "%" in text, is_uncertain="?" in text or "%" in text
    )


def _day(found: re.Match[str]) -> DateSpan:
    year, month, day = int(found[1]), int(found[2]), int(found[3])
    if day == 0:
        # Databases fill what is not known with zeros.
        return months_span(year, month) if month else years_span(year, year)
    span = day_span(year, month, day)
    if not found[4] or not 1 < year < 9999:
        return span
    is_midnight = found[4].startswith("24:00")
    clock = "00:00" if is_midnight else found[4]
    try:
        moment = datetime.fromisoformat(f"{year:04}-{month:02}-{day:02}T{clock}{found[5] or ''}")
    except ValueError:
        raise UnreadableDateError(DateFault.UNKNOWN_FORM) from None
    if is_midnight:
        moment += timedelta(days=1)
    if not moment.tzinfo:
        moment = moment.replace(tzinfo=UTC)
    return DateSpan(span.first, span.last, Precision.TIME, False, False, moment, moment)


def _division(year: int, code: int, is_typed: bool) -> DateSpan | None:
    """A month or one of EDTF's divisions of a year. None for a short range, such as 1920-21."""
    if 1 <= code <= 12:
        return months_span(year, code)
    years_on = code - year % 100
    is_range = years_on == 1 or (years_on > 0 and year < 2000)
    if code not in _DIVISIONS or (is_range and not is_typed):
        return None
    return months_span(year, *_DIVISIONS[code])


def _long_year(year: int, significant_digits: int) -> DateSpan:
    if abs(year) >= _MAX_YEAR:
        raise UnreadableDateError(DateFault.UNKNOWN_FORM)
    if not significant_digits:
        return years_span(year, year)
    size = 10 ** max(len(str(abs(year))) - significant_digits, 0)
    low = abs(year) // size * size
    high = low + size - 1
    span = years_span(-high, -low) if year < 0 else years_span(low, high)
    return span._replace(is_approximate=True)


def _masked(found: re.Match[str]) -> DateSpan | None:
    """A date with X for digits: from the first day that fits to the last."""
    sign, year, month, day = found.groups()
    first, last = sorted(int(sign + year.replace("X", digit)) for digit in "09")
    if not month:
        precision = Precision(Precision.YEAR - len(year) + len(year.rstrip("X")))
        return years_span(first, last, precision)
    months = _fitting(month, 12)
    if not months:
        if day or "X" in month or int(month) not in _DIVISIONS:
            return None
        return cover([months_span(end, *_DIVISIONS[int(month)]) for end in (first, last)])
    days = [
        Day(end, number, day_number)
        for end in (first, last)
        for number in months
        for day_number in _fitting(day or "XX", month_end(end, number).day)
    ]
    if not days:
        raise UnreadableDateError(DateFault.NO_SUCH_DAY)
    precision = Precision.YEAR if "X" in year + month else Precision.MONTH
    return DateSpan(days[0], days[-1], precision)


def _fitting(mask: str, highest: int) -> list[int]:
    tens, units = tuple(mask)
    return [
        number
        for number in range(1, highest + 1)
        if tens in ("X", str(number // 10)) and units in ("X", str(number % 10))
    ]
