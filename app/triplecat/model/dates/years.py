"""A date to the year, as lists, timelines and citations show it."""

from collections.abc import Callable
from dataclasses import dataclass

from triplecat.model.dates.spans import DateSpan

# An earlier year is given its era, without which it would not look like a year.
_FIRST_PLAIN_YEAR = 1000


@dataclass(frozen=True)
class Years:
    """The first and last year of a date. An open end is None, and a year BC is negative."""

    first: int | None
    last: int | None
    is_approximate: bool = False
    is_uncertain: bool = False

    @classmethod
    def of(cls, span: DateSpan) -> "Years":
        first, last = (day.year if day else None for day in (span.first, span.last))
        return cls(first, last, span.is_approximate, span.is_uncertain)

    def label(self, _: Callable[[str], str] = str) -> str:
        """Writes them for people, as "ca. 1850" or "1200 BC". `_` translates."""
        text = _range([year for year in (self.first, self.last) if year is not None], _)
        if self.is_uncertain:
            text += "?"
        if self.is_approximate:
            text = _("ca. %(date)s") % {"date": text}
        if self.first is None:
            return _("before %(date)s") % {"date": text}
        if self.last is None:
            return _("after %(date)s") % {"date": text}
        return text


def _range(years: list[int], _: Callable[[str], str]) -> str:
    first, last = years[0], years[-1]
    if first < 0 <= last:
        return f"{_range([first], _)}–{_('AD %(years)s') % {'years': last}}"
    numbers = "–".join(str(abs(year)) for year in dict.fromkeys(years))
    if last < 0:
        return _("%(years)s BC") % {"years": numbers}
    if last < _FIRST_PLAIN_YEAR:
        return _("AD %(years)s") % {"years": numbers}
    return numbers
