"""What follows from a record and is never typed in."""

from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from functools import lru_cache
from typing import NamedTuple

from triplecat.model.dates import DateReading, DateSpan, Precision, read_date
from triplecat.model.dates.spans import cover
from triplecat.model.description import Description
from triplecat.model.labels import LABEL_PROPERTIES
from triplecat.model.namespaces import DC, DCTERMS, EDM, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import datatype_of, is_iri, is_literal, language_of, literal, plain
from triplecat.profiles.registry import ProfileRegistry

# The most telling first. Left out are the dates on which a system took a record in or changed it.
_TELLING_DATES = (
    DCTERMS.created,
    DC.date,
    DCTERMS.date,
    DCTERMS.issued,
    DCTERMS.dateCopyrighted,
    DCTERMS.available,
    DCTERMS.valid,
)
ACCESSION_DATES = (DCTERMS.dateAccepted, DCTERMS.dateSubmitted)
PERIOD_PROPERTIES = (DCTERMS.temporal, DC.coverage, DCTERMS.coverage)
# What a node says of the time that it stands for.
TIME_SPAN_PROPERTIES = (EDM.begin, EDM.end, *LABEL_PROPERTIES)

# Gives the statements of a resource that is described apart from the record, if there are any.
LookUp = Callable[[str], Statements | None]


class RecordDate(NamedTuple):
    """The date that a record is filed under: its text as given, and the span that it covers."""

    text: str
    span: DateSpan


def date_of(
    subject: str, statements: Statements, look_up: LookUp | None = None
) -> RecordDate | None:
    """Of the dates that can be read, finds the one that says most about the resource."""
    for predicate in _TELLING_DATES:
        values = statements.objects(subject, predicate)
        if not values or (predicate == DCTERMS.available and _is_accessioned(subject, statements)):
            continue
        if len(values) == 1 and is_literal(values[0]):
            date = _record_date(values[0])
        else:
            date = _most_telling(_literals(values, statements, look_up))
        if date:
            return date
    return None


def periods_of(
    subject: str, statements: Statements, look_up: LookUp | None = None
) -> list[DateSpan]:
    """Lists the periods that the resource covers."""
    spans = (
        period_in(predicate, value)
        for predicate in PERIOD_PROPERTIES
        for value in _literals(statements.objects(subject, predicate), statements, look_up)
    )
    return list(dict.fromkeys(filter(None, spans)))


def period_in(predicate: str, value: str) -> DateSpan | None:
    """Reads one value of `PERIOD_PROPERTIES`. Coverage may be a place, so must be wholly a date."""
    span, fault = _reading(value)
    return span if predicate == DCTERMS.temporal or not fault else None


def year_of(subject: str, statements: Statements) -> str | None:
    """The year that the record is filed under, in four digits or more: `0850`, `-1200`."""
    date = date_of(subject, statements)
    if not date:
        return None
    year = date.span.year
    return f"-{-year:04}" if year < 0 else f"{year:04}"


def is_expired(record: Description, library: ProfileRegistry) -> bool:
    """Whether every date until which its profile holds it to be current has passed."""
    predicates = [p for name in record.profiles for p in library[name].annotation(TC.expiresWith)]
    values = [value for p in predicates for value in record.statements.objects(record.term, p)]
    spans = [_reading(value).span for value in _literals(values, record.statements)]
    now = datetime.now(UTC)
    return bool(spans) and all(span and span.end and span.end < now for span in spans)


def _is_accessioned(subject: str, statements: Statements) -> bool:
    """Whether a repository took it in. It then says "available" of its own copy."""
    return any(statements.objects(subject, predicate) for predicate in ACCESSION_DATES)


def _literals(
    values: Iterable[str], statements: Statements, look_up: LookUp | None = None
) -> Iterator[str]:
    """Gives each value as a literal. A node stands for its beginning and end, or its label."""
    for value in values:
        if is_literal(value):
            yield value
        elif found := _time_span(value, statements):
            yield found
        elif look_up and is_iri(value):
            described = look_up(value)
            if described and (found := _time_span(value, described)):
                yield found


def _time_span(node: str, statements: Statements) -> str | None:
    """Gives a node's limits, or else the label that is read best as a date, or a lone limit."""
    if limits := _limits(node, statements):
        return limits
    values = (
        v for p in (*LABEL_PROPERTIES, EDM.begin, EDM.end) for v in statements.objects(node, p)
    )
    dates = [value for value in values if is_literal(value) and _reading(value).span]
    return min(dates, key=lambda date: _reading(date).fault is not None, default=None)


def _limits(node: str, statements: Statements) -> str | None:
    """Writes a node's `edm:begin` and `edm:end` as a DCMI Period, if they make one."""
    begin, end = (statements.value(node, predicate) for predicate in (EDM.begin, EDM.end))
    if not (begin and end):
        return None
    period = literal(f"start={plain(begin)}; end={plain(end)}")
    return period if _reading(period).span else None


def _reading(value: str) -> DateReading:
    return read_date(plain(value), datatype_of(value), language_of(value))


@lru_cache(2**15)
def _record_date(value: str) -> RecordDate | None:
    text = plain(value)
    span = read_date(text, datatype_of(value), language_of(value)).span
    return RecordDate(text, span) if span else None


def _most_telling(literals: Iterable[str]) -> RecordDate | None:
    """Picks the earliest of one property's dates, with any run of years that follows on from it.

    A time of day comes last, since in simple Dublin Core that is how an accession looks.
    """
    dates = list(filter(None, map(_record_date, literals)))
    if not dates:
        return None
    dates.sort(key=lambda date: (date.span.precision is Precision.TIME, date.span.filing_day))
    text, span = dates[0]
    for _, later in dates[1:]:
        is_closed = span.first and later.first and later.last
        is_in_years = max(span.precision, later.precision) <= Precision.YEAR
        if is_closed and is_in_years and span.last and later.year <= span.last.year + 1:
            span = cover([span, later])
    return RecordDate(text, span)
