"""One date of a phrase, such as either end of a range, and the span that it covers."""

from dataclasses import dataclass, field

from triplecat.model.dates.lexicon import WordRole
from triplecat.model.dates.spans import (
    LAST_LIKELY_YEAR,
    DateFault,
    DateSpan,
    Day,
    Precision,
    UnreadableDateError,
    day_span,
    month_end,
    months_span,
    years_span,
)
from triplecat.model.dates.tokens import NUMBERS, UNITS, DateToken

WINTER = 4
_SIZES = {
    WordRole.CENTURY: (100, Precision.CENTURY),
    WordRole.MILLENNIUM: (1000, Precision.MILLENNIUM),
}
_MAX_YEAR = 10**10


@dataclass
class DatePoint:
    """What has been said of one date. Languages order these parts as they like."""

    # The sign or word that joins it to the date before.
    link: WordRole | None = None
    numbers: list[DateToken] = field(default_factory=list)
    month: int | None = None
    season: int = 0
    parts: list[DateToken] = field(default_factory=list)
    # Units, eras and qualifiers: the roles that have no value.
    marks: set[WordRole] = field(default_factory=set)
    has_era_first: bool = False

    def add(self, token: DateToken) -> None:
        if token.role in NUMBERS or token.role is WordRole.MASKED_YEAR:
            self.numbers.append(token)
        elif token.role is WordRole.NAMED_CENTURY:
            self.numbers.append(DateToken(WordRole.NUMBER, value=token.value + 10))
            self.marks.add(WordRole.CENTURY)
        elif token.role is WordRole.MONTH:
            self.month = token.value
        elif token.role is WordRole.SEASON:
            self.season = token.value
        elif token.role is WordRole.PART:
            self.parts.append(token)
        else:
            self.marks.add(token.role)
            self.has_era_first |= token.role is WordRole.BC and not self.numbers
            if (
                self.era
                and [number.role for number in self.numbers] == [WordRole.ROMAN]
                and not self.units
            ):
                self.marks.add(WordRole.CENTURY)  # "III a.C."

    @property
    def units(self) -> set[WordRole]:
        return self.marks & UNITS

    @property
    def era(self) -> set[WordRole]:
        return self.marks & {WordRole.BC, WordRole.AD}

    @property
    def year(self) -> DateToken | None:
        """The number that cannot be a day, if there is one."""
        years = [
            number for number in self.numbers if len(number.text) > 2 and number.text.isdigit()
        ]
        years += [number for number in self.numbers if number.role is WordRole.MASKED_YEAR]
        if not years and self.era and not self.units:
            years = [number for number in self.numbers[-1:] if number.role is WordRole.NUMBER]
        return years[0] if years else None

    @property
    def is_whole(self) -> bool:
        """Whether it can be placed in time without help from its neighbours."""
        return bool(self.year or (self.numbers and self.units & _SIZES.keys()))

    @property
    def is_empty(self) -> bool:
        return not (self.numbers or self.season or self.parts) and self.month is None

    def span(self) -> DateSpan:
        if WordRole.CALENDAR in self.marks:
            raise UnreadableDateError(DateFault.OTHER_CALENDAR)
        if not self.numbers or any(number.value > _MAX_YEAR for number in self.numbers):
            raise UnreadableDateError(DateFault.UNKNOWN_FORM)
        if (
            not self.units
            and self.numbers[0].role is WordRole.ROMAN
            and self.numbers[0].text[-1] == "e"
        ):
            self.marks.add(WordRole.CENTURY)  # "fin XIXe"
        span = self._of_units() if self.units else self._of_year()
        # Records that are closed for good are given such years as 2999 and 9999.
        is_far_day = span.precision >= Precision.MONTH and span.year % 100 == 99
        if span.year > LAST_LIKELY_YEAR and WordRole.AD not in self.marks and not is_far_day:
            is_likely = span.year < 10_000 and not self.units
            raise UnreadableDateError(
                DateFault.OTHER_CALENDAR if is_likely else DateFault.UNKNOWN_FORM
            )
        if self.parts:
            span = _parts_of(span, self.parts)
        return span._replace(
            is_approximate=WordRole.CIRCA in self.marks,
            is_uncertain=WordRole.UNCERTAIN in self.marks,
        )

    def _of_units(self) -> DateSpan:
        values = [number.value for number in self.numbers]
        if self.units == {WordRole.DECADE, WordRole.CENTURY} and len(values) == 2:
            # "20er Jahre des 19. Jh."
            decade, century = values
            if decade % 10 == 0 and decade < 100 and WordRole.BC not in self.marks:
                first = (century - 1) * 100 + decade
                return years_span(first, first + 9, Precision.DECADE)
        if self.units == {WordRole.DECADE, WordRole.CENTURY}:
            self.marks.remove(WordRole.DECADE)  # "primi anni del Novecento"
        if len(values) > 1 or len(self.units) > 1 or not values[0] or self.month is not None:
            raise UnreadableDateError(DateFault.UNKNOWN_FORM)
        if WordRole.DECADE in self.marks:
            return self._of_decade(values[0])
        size, precision = _SIZES[self.units.pop()]
        last = values[0] * size
        if WordRole.BC in self.marks:
            return years_span(-last, size - last - 1, precision)
        return years_span(max(last - size, 1), last - 1, precision)

    def _of_decade(self, year: int) -> DateSpan:
        if year < 100 and not self.era:
            raise UnreadableDateError(DateFault.NO_CENTURY)
        if year % 10:
            return self._years(year, 1, Precision.YEAR)  # "les années 1914-1918"
        # "1800s" may be ten years or a hundred, and the hundred hold the ten.
        if year % 100 == 0 and year != 2000 and WordRole.TENTH not in self.marks:
            return self._years(year, 100, Precision.CENTURY)
        return self._years(year, 10, Precision.DECADE)

    def _years(self, year: int, count: int, precision: Precision) -> DateSpan:
        if WordRole.BC in self.marks:
            return years_span(1 - year - count, -year, precision)
        return years_span(year, year + count - 1, precision)

    def _of_year(self) -> DateSpan:
        year = self.year
        if not year:
            is_short = all(number.text.isdigit() for number in self.numbers)
            raise UnreadableDateError(DateFault.NO_CENTURY if is_short else DateFault.UNKNOWN_FORM)
        if year.role is WordRole.MASKED_YEAR:
            precision = Precision(Precision.YEAR + 1 - len(str(year.size)))
            return self._years(year.value, year.size, precision)
        others = [number for number in self.numbers if number is not year]
        month = self.month
        if month is None and others and others[-1].role is WordRole.ROMAN and len(others) == 2:
            month = others.pop().value
        if not year.value or len(others) > 1 or (others and month is None):
            raise UnreadableDateError(DateFault.UNKNOWN_FORM)
        if others and others[0].role is WordRole.ROMAN and others[0].value > 1:
            raise UnreadableDateError(DateFault.UNKNOWN_FORM)
        number = -year.value if WordRole.BC in self.marks else year.value
        if month is not None:
            return (
                day_span(number, month, others[0].value) if others else months_span(number, month)
            )
        if self.season:
            return months_span(number, self.season * 3, 3)
        return years_span(number, number)


def _parts_of(span: DateSpan, parts: list[DateToken]) -> DateSpan:
    """Narrows a span to its early part, its second half or the like."""
    first, last = span.filing_day, span.last or span.filing_day
    if span.precision < Precision.YEAR:
        # The first century has no year 0, but is divided as the others are.
        origin = 0 if first.year == 1 else first.year
        start, end = _share(last.year - origin + 1, parts)
        return years_span(max(origin + start, first.year), origin + end, span.precision)
    if span.precision is Precision.YEAR:
        start, end = _share(12, parts)
        return DateSpan(
            Day(first.year, start + 1, 1), month_end(first.year, end + 1), Precision.SEASON
        )
    if span.precision is Precision.MONTH:
        start, end = _share(last.day, parts)
        return span._replace(first=first._replace(day=start + 1), last=last._replace(day=end + 1))
    return span


def _share(length: int, parts: list[DateToken]) -> tuple[int, int]:
    """The first and last of `length` steps, counted from 0, that the parts cover."""
    start = min(round(length * (part.value - 1) / part.size) for part in parts)
    end = max(round(length * part.value / part.size) for part in parts)
    return start, max(start, end - 1)
