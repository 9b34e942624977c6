"""What follows from a record and is never typed in."""

from collections.abc import Iterator
from datetime import UTC, datetime

from triplecat.model.dcmi_syntax import span_of, year_in
from triplecat.model.description import Description
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, DCTERMS, TC
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import is_blank, is_literal, plain
from triplecat.profiles.ontology import element_of
from triplecat.profiles.registry import ProfileRegistry

_TELLING_DATES = (DCTERMS.created, DC.date, DCTERMS.date, DCTERMS.issued)


def telling_date(subject: str, statements: Statements) -> str | None:
    """Of the dates that have a year, the one that says most about the resource."""
    for value in _dates(subject, statements):
        date = label_in(statements, value) if is_blank(value) else value
        if date and is_literal(date) and year_in(text := plain(date)):
            return text
    return None


def _dates(subject: str, statements: Statements) -> Iterator[str]:
    for predicate in _TELLING_DATES:
        yield from statements.objects(subject, predicate)
    triples = map(triple_of, statements.matching(subject))
    yield from (value for _, predicate, value in triples if element_of(predicate) == DC.date)


def year_of(subject: str, statements: Statements) -> str | None:
    return year_in(telling_date(subject, statements) or "")


def is_expired(record: Description, library: ProfileRegistry) -> bool:
    """Whether every date until which its profile holds it to be current has passed."""
    predicates = [p for name in record.profiles for p in library[name].annotation(TC.expiresWith)]
    values = [value for p in predicates for value in record.statements.objects(record.term, p)]
    ends = [span.end if (span := span_of(plain(value))) else None for value in values]
    return bool(ends) and all(end and end < datetime.now(UTC) for end in ends)
