"""Chooses a MARC record's dates from those of its imprint and the coded one in field 008."""

import re
from collections.abc import Iterator

from triplecat.formats.source_record import SourceValue
from triplecat.model.dates import DateSpan, read_date
from triplecat.model.namespaces import DC

_CODED_YEAR = re.compile(r"[12]\d[\du]{2}", re.ASCII)
# The types of date in 008/06 whose second year ends a range.
_RANGES = ("d", "i", "k", "m", "q")
# By how many years the common era is ahead of calendars whose years could pass for its own.
_CALENDAR_OFFSETS = (
    range(560, 2000),  # Islamic, Persian and Bengali years, and the eras of East Asia
    range(78, 80),  # Saka
    range(-57, -55),  # Vikram
    range(-544, -541),  # Buddhist
)
_ETHIOPIAN_OFFSET = range(7, 9)


def dated(
    imprint: list[SourceValue], in_original_script: list[SourceValue], fixed: str, line: int
) -> Iterator[SourceValue]:
    """The record's dates, and a note of each date of the imprint that gave way to another.

    `fixed` is field 008, and `line` is the record's.
    """
    given = [*imprint, *in_original_script]
    kept = [value for value in imprint if _span(value.text, fixed)]
    kept = kept or [value for value in in_original_script if _span(value.text, fixed)]
    if not kept and (coded := _coded_date(fixed)):
        kept = [SourceValue(DC.date, coded, line)]
    kept = kept or imprint or in_original_script
    yield from kept
    texts = {value.text.replace(" ", "") for value in kept}
    for value in given:
        if value.text.replace(" ", "") not in texts and not read_date(value.text).is_undated:
            yield value._replace(predicate=DC.description, text=f"Date in imprint: {value.text}")


def _span(text: str, fixed: str) -> DateSpan | None:
    """The span of an imprint's date, unless it is in doubt or 008 shows another calendar."""
    span, fault = read_date(text)
    if fault or not span:
        return None
    if not re.fullmatch(r"[12][0-9]{3}", fixed[7:11]):
        return span
    offset = int(fixed[7:11]) - span.year
    is_ethiopian = fixed[15:18] == "et " and offset in _ETHIOPIAN_OFFSET
    is_other = is_ethiopian or any(offset in offsets for offsets in _CALENDAR_OFFSETS)
    return None if is_other else span


def _coded_date(fixed: str) -> str | None:
    """The date in field 008, as EDTF."""
    kind, first, last = fixed[6:7], fixed[7:11], fixed[11:15]
    if not _CODED_YEAR.fullmatch(first):
        return None
    is_range = kind in _RANGES and _CODED_YEAR.fullmatch(last) and last > first
    return (f"{first}/{last}" if is_range else first).replace("u", "X")
