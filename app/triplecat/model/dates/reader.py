"""Tries the ways of reading a date, the quickest first."""

import re
from functools import lru_cache

from triplecat.model.dates.brackets import without_brackets
from triplecat.model.dates.grammar import read_phrase
from triplecat.model.dates.spans import (
    LAST_LIKELY_YEAR,
    DateFault,
    DateReading,
    DateSpan,
    UnreadableDateError,
)
from triplecat.model.dates.standards import between, period_parts, standard_span
from triplecat.model.dates.tokens import tokenise

# No date is longer. The limit bounds the work for each value, and the size of the cache.
MAX_LENGTH = 300
_DATE_TYPES = re.compile(r"[#/](gYear|gYearMonth|date|dateTime|dateTimeStamp|EDTF[\w-]*)>?$")
_PLACEHOLDER = re.compile(r"0+([-/.]0+)*|9999|X{4}(-[\dX]{2})*|[\W_]*", re.ASCII)
_SERIAL_NUMBER = re.compile(r"[1-9]\d{4}([.,]\d+)?", re.ASCII)
_EXPONENT = re.compile(r"-?\d+([.,]\d+)?[Ee][+-]?\d+", re.ASCII)
_W3CDTF = re.compile(r"(?!0000)\d{4}(-(0[1-9]|1[0-2])(-(?!00)\d\d(T.+)?)?)?", re.ASCII)
_OPENAIRE_EMBARGO = "info:eu-repo/date/embargoEnd/"


def read_date(text: str, datatype: str | None = None, language: str | None = None) -> DateReading:
    """Reads any text as a date, and never raises.

    A date `datatype` (an IRI of XSD or EDTF) vouches for forms that are otherwise in doubt, such
    as the year `79`. The `language` tag decides only words on which languages disagree.
    """
    if len(text) > MAX_LENGTH:
        return DateReading(fault=DateFault.UNKNOWN_FORM)
    return _read(text, datatype or "", language or "")


def read_w3cdtf(text: str) -> DateReading:
    """Reads only a W3CDTF date of any year, or a range or DCMI Period of such dates.

    It is for a date on which something depends, such as the end of an embargo.
    """
    if parts := period_parts(text):
        ends = [parts.get("start", ""), parts.get("end", "")]
    else:
        ends = [end.strip() for end in text.split("/", 1)]
    stated = [end for end in ends if end not in ("", "..")]
    if not stated or not all(map(_W3CDTF.fullmatch, stated)):
        return DateReading(fault=DateFault.UNKNOWN_FORM)
    try:
        span = standard_span("/".join(ends), is_typed=True)
    except UnreadableDateError as error:
        return DateReading(fault=error.fault)
    return DateReading(span) if span else DateReading(fault=DateFault.UNKNOWN_FORM)


@lru_cache(2**15)
def _read(text: str, datatype: str, language: str) -> DateReading:
    text = text.strip().removeprefix(_OPENAIRE_EMBARGO)
    is_typed = bool(datatype and _DATE_TYPES.search(datatype))
    try:
        if "=" in text and (parts := period_parts(text)):
            return _period(parts, language)
        return _date(text, is_typed, language)
    except UnreadableDateError as error:
        return DateReading(fault=error.fault)


def _date(text: str, is_typed: bool, language: str) -> DateReading:
    if text.isascii() and _PLACEHOLDER.fullmatch(text) and not (is_typed and text.isdigit()):
        return DateReading()
    if not text:
        return DateReading()
    if span := standard_span(text, is_typed):
        if not is_typed and text.isdigit() and span.year > LAST_LIKELY_YEAR:
            return DateReading(fault=DateFault.OTHER_CALENDAR)
        return DateReading(span)
    if _SERIAL_NUMBER.fullmatch(text):
        return DateReading(fault=DateFault.SERIAL_NUMBER)
    if _EXPONENT.fullmatch(text):
        return DateReading(fault=DateFault.EXPONENT)
    tokens = tokenise(text, language.partition("-")[0].lower())
    # Words such as "soon" or "Monday" are passed over beside a date, and are none by themselves.
    if not tokens and any(map(str.isalpha, text)):
        return DateReading(fault=DateFault.UNKNOWN_FORM)
    return read_phrase(without_brackets(tokens))


def _period(parts: dict[str, str], language: str) -> DateReading:
    """A DCMI Period. One with neither start nor end is read by its name."""
    if not parts.get("start") and not parts.get("end"):
        return _date(parts.get("name", ""), False, language)
    if "geolog" in parts.get("scheme", "").lower():
        return DateReading(fault=DateFault.OTHER_CALENDAR)
    ends: list[DateSpan | None] = []
    for name in ("start", "end"):
        reading = _date(parts.get(name, ""), True, language)
        if reading.fault:
            return DateReading(fault=reading.fault)
        ends.append(reading.span)
    span = between(*ends)
    if span and not (span.first or span.last):
        return DateReading(fault=DateFault.UNKNOWN_FORM)
    return DateReading(span)
