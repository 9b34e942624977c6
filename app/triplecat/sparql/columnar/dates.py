"""Dates that are not in a plain form, such as those with a time zone, where the text is enough."""

from triplecat.model.namespaces import XSD
from triplecat.model.terms import plain
from triplecat.sparql.columnar.operands import GIVE_UP, Operand, both, choice
from triplecat.sparql.columnar.terms import DATE, DATES, INTEGER, OTHER, PLAIN_FORMS

_DAY = PLAIN_FORMS[DATE][1]
_TIME = r"T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]{1,9})?"
_ZONE = "(Z|[+-](0[0-9]|1[0-3]):[0-5][0-9])?"
_MONTH = "[1-9][0-9]{3}-(0[1-9]|1[0-2])"
# Time zones cannot change the order of two dates that are further apart.
_DOUBTFUL_DAYS = 2


def date_part(a: Operand, start: int, length: int) -> Operand:
    """The year, month or day at that place in the text, if it has one."""
    is_month = _has_form(a, XSD.gYearMonth, _MONTH + _ZONE)
    text = choice(
        (a.is_of(DATES), a.value),
        (_has_day(a), a.value),
        (is_month, a.value),
        (a.is_of(OTHER), a.giving_up()),
        otherwise="NULL::VARCHAR",
    )
    # The text of a month may go on with a time zone, where that of a day has the day.
    digits = f"regexp_extract({text}, '^[0-9]{{4}}(-[0-9]{{2}}(-[0-9]{{2}}($|[^:]))?)?')"
    part = f"nullif(substr({digits}, {start:d}, {length:d}), '')"
    return Operand.natively(INTEGER, f"CAST({part} AS BIGINT)")


def compared_with_date(operator: str, a: Operand, b: Operand) -> list[tuple[str, str]]:
    """The cases of `a < b` and its like in which one is a plain date and the other is `OTHER`."""
    days = [f"try_cast(left({each.value}, 10) AS DATE)" for each in (a, b)]
    is_apart = f"abs({days[0]} - {days[1]}) > {_DOUBTFUL_DAYS}"
    cases = []
    for date, other in ((a, b), (b, a)):
        for kind in sorted(DATES):
            result = choice(
                (f"{other.tag} != '{OTHER}{PLAIN_FORMS[kind][0]}'", "NULL::BOOLEAN"),
                (both(_has_day(other), is_apart), f"({days[0]} {operator} {days[1]})"),
                otherwise=f"CAST({GIVE_UP} AS BOOLEAN)",
            )
            cases.append((both(date.is_of(kind), other.is_of(OTHER)), result))
    return cases


def _has_day(a: Operand) -> str:
    """Whether it is a well-formed date, or date and time, among the `OTHER` values."""
    is_date = _has_form(a, XSD.date, _DAY + _ZONE)
    is_instant = _has_form(a, XSD.dateTime, _DAY + _TIME + _ZONE)
    is_real = f"try_cast(left({a.value}, 10) AS DATE) IS NOT NULL"
    return both(a.is_of(OTHER), f"({is_date} OR {is_instant})", is_real)


def _has_form(a: Operand, datatype: str, form: str) -> str:
    is_typed = f"{a.tag} = '{OTHER}{plain(datatype)}'"
    return both(a.is_of(OTHER), is_typed, f"regexp_full_match({a.value}, '{form}')")
