"""Writes a date as W3CDTF where it is plainly one month, day or moment.

`model.dates` says which day is meant. The patterns here only choose the spellings that lose
nothing by being rewritten, and take off the weekday and the time.
"""

import re
from datetime import datetime
from functools import cache, lru_cache

from triplecat.model.dates import DateFault, Precision, read_date

_DAY_IN_FIGURES = re.compile(
    r"(?P<day>\d{4}([-/.])\d\d?\2\d\d?\.?|(?:1\d|20)\d{6}\.?|\d\d?([-/.]) ?\d\d?\3 ?\d{4})"
    r"(?:[T ]\s*(?P<hour>\d\d?):?(?P<minute>\d\d)(?::?(?P<second>\d\d)(?P<fraction>[.,]\d+)?)?"
    r"\s*(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)
_MONTH_IN_FIGURES = re.compile(r"[12]\d{3}[-/][1-9]|\d\d?[/.][12]\d{3}", re.ASCII)
_NAMED = re.compile(
    r"(?:[^\W\d]+\.?,?\s+(?=\d|[^\W\d]+\.?\s+\d\d?\D))?"
    r"(?:(?P<before>\d\d?)(?:\.|st|nd|rd|th|er)?[\s-]+(?:de |of )?)?"
    r"(?P<month>[^\W\d]{3,})\.?,?[\s-]+(?:(?P<after>\d\d?)(?:st|nd|rd|th)?,?\s+)?(?:de )?"
    r"(?P<year>[0-9]{4})(?:,?\s+(?P<time>\d\d?:\d\d.*))?"
)
_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d))? ?([AP]M)? ?(?:(?:GMT|UTC)?([+-]\d\d):?(\d\d)|([A-Z]{1,4}))?"
    r"(?: \([\w ]+\))?",
    re.ASCII | re.IGNORECASE,
)
# Hours from UTC: RFC 822's names, and Europe's that mean one thing only.
_ZONES = {"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_ZONES |= {"EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8}
_MAX_LENGTH = 100
_RFC_822 = re.compile(r"((?:\w{3}, )?\d\d? [A-Za-z]{3} )(\d\d)( \d\d:\d\d.*)", re.ASCII)
_ZONELESS = re.compile(r"(\d{4}-\d\d-\d\d)T[\d:.]+")
_LOCALES = ("en", "da", "de", "el", "es", "fr", "it", "nb", "nl", "pt", "ru", "sv")


@lru_cache(4096)
def normalised(text: str) -> str:
    """The date as W3CDTF, or `text` itself if it is not plainly one date."""
    if len(text) > _MAX_LENGTH:
        return text
    if found := _DAY_IN_FIGURES.fullmatch(text):
        return _with_time(found) or text
    if _MONTH_IN_FIGURES.fullmatch(text):
        return _written(text, Precision.MONTH) or text
    return _with_month_name(text) or text


def is_ambiguous(text: str) -> bool:
    """Whether day and month could be either way round, or the century is missing."""
    return read_date(text).fault in (DateFault.DAY_OR_MONTH, DateFault.NO_CENTURY)


def day_if_zoneless(text: str) -> str:
    """Cuts a time without a zone to its day, since W3CDTF has no such time."""
    found = _ZONELESS.fullmatch(text)
    return found[1] if found else text


def with_century(text: str) -> str:
    """Gives four digits to the two-digit year of an RSS date, by the rule of RFC 2822."""
    if found := _RFC_822.fullmatch(text):
        return f"{found[1]}{'20' if int(found[2]) < 50 else '19'}{found[2]}{found[3]}"
    return text


def by_pattern(text: str, pattern: str) -> str | None:
    """Reads a date with `strptime`, and writes it as precisely as the pattern allows."""
    try:
        moment = datetime.strptime(text, pattern)
    except ValueError:
        return None
    if "%H" in pattern or "%I" in pattern:
        return moment.isoformat().replace("+00:00", "Z")
    day = moment.date().isoformat()
    if re.search("%[dj]", pattern):
        return day
    return day[:7] if re.search("%[mbB]", pattern) else day[:4]


def _written(text: str, precision: Precision) -> str | None:
    """The one day or month that a text is read as, if there is no doubt of it."""
    span, fault = read_date(text)
    if fault or not (span and span.first and span.last) or span.precision is not precision:
        return None
    written = span.edtf()
    return written if re.fullmatch(r"\d{4}(-\d\d){1,2}", written) else None


def _with_time(found: re.Match[str]) -> str | None:
    if not (text := _written(found["day"], Precision.DAY)):
        return None
    hour, minute, second, fraction, zone = found.group(
        "hour", "minute", "second", "fraction", "zone"
    )
    if hour is None:
        return text
    if int(hour) > 23 or int(minute) > 59:
        return None
    if zone and zone[0] in "+-":
        zone = f"{zone[:3]}:{zone[3:].lstrip(':') or '00'}"
    elif zone:
        zone = "Z"
    seconds = f":{second}{(fraction or '').replace(',', '.')}" if second else ""
    return f"{text}T{hour:0>2}:{minute}{seconds}{zone or ''}"


def _with_month_name(text: str) -> str | None:
    found = _NAMED.fullmatch(text)
    if not found or (found["before"] and found["after"]):
        return None
    day = found["before"] or found["after"]
    lead = text[: found.start("before" if found["before"] else "month")].strip(" .,")
    # "before 3 May 1900" is not that day.
    is_weekday = lead.casefold() in _weekdays() or (found["time"] and "," in text[: len(lead) + 2])
    if lead and not is_weekday:
        return None
    precision = Precision.DAY if day else Precision.MONTH
    written = _written(f"{day or ''} {found['month']} {found['year']}", precision)
    if not written or not found["time"]:
        return written
    clock = _clock(found["time"])
    return f"{written}T{clock}" if day and clock else None


def _clock(text: str) -> str | None:
    """A time of day as W3CDTF. A zone whose name is not known is left off."""
    if not (found := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second, half, zone_hours, zone_minutes, name = found.groups()
    hours = int(hour)
    if half:
        hours = hours % 12 + (12 if half.upper() == "PM" else 0)
    if hours > 23 or int(minute) > 59:
        return None
    offset = _ZONES.get((name or "").upper())
    zone = f"{offset:+03}:00" if offset is not None else ""
    zone = f"{zone_hours}:{zone_minutes}" if zone_hours else zone
    return f"{hours:02}:{minute}:{second or '00'}{'Z' if zone[1:] == '00:00' else zone}"


@cache
def _weekdays() -> set[str]:
    from babel.dates import get_day_names

    names = (n for locale in _LOCALES for n in get_day_names("wide", locale=locale).values())
    return {name.casefold()[:length] for name in names for length in (3, None)}
