"""Decides what a bracket in a date is: supplied words, a remark, or the date that counts."""

from triplecat.model.dates.grammar import FIGURES, LINKS, read_phrase
from triplecat.model.dates.lexicon import WordRole
from triplecat.model.dates.neighbours import RANGE_LINKS, is_islamic_year
from triplecat.model.dates.spans import DateFault, DateSpan
from triplecat.model.dates.tokens import DateToken

_QUALIFIERS = {
    WordRole.UNCERTAIN,
    WordRole.CIRCA,
    WordRole.BC,
    WordRole.AD,
    WordRole.BEFORE,
    WordRole.AFTER,
    WordRole.PART,
}
_NOT_A_DATE = {WordRole.UNKNOWN, WordRole.LABEL, WordRole.COPYRIGHT}


def without_brackets(tokens: list[DateToken]) -> list[DateToken]:
    """The tokens that state the date."""
    settled: list[DateToken] = []
    outside: list[DateToken] = []
    place = 0
    while place < len(tokens):
        token = tokens[place]
        place += 1
        if token.role is WordRole.CLOSING:
            continue
        if token.role not in (WordRole.OPENING, WordRole.CORRECTION):
            outside.append(token)
            continue
        end = _closing(tokens, place)
        inside = [
            each
            for each in tokens[place:end]
            if each.role not in (WordRole.OPENING, WordRole.CLOSING)
        ]
        is_corrected = token.role is WordRole.CORRECTION or _has(inside[:1], {WordRole.CORRECTION})
        if not outside and not settled and not is_corrected:
            continue  # The whole date, or its start, was supplied.
        inside = [each for each in inside if each.role is not WordRole.CORRECTION]
        if settled and _has(outside[:1], LINKS):
            settled.append(outside.pop(0))
        chosen = _choose(outside, inside, token.text == "[", is_corrected)
        is_named_period = chosen is inside and not settled and not is_corrected
        if is_named_period and (closer := _date_within(inside, tokens[end + 1 :])):
            return closer
        if chosen is None:
            outside += inside
        else:
            settled += chosen
            outside = []
        place = end
    return settled + outside


def _date_within(period: list[DateToken], rest: list[DateToken]) -> list[DateToken] | None:
    """The closer date that follows a period, as in "Edo period (1615-1868), 18th century"."""
    if not _has(rest[:1], {WordRole.COMMA}):
        return None
    closer = without_brackets(rest[1:])
    outer, inner = read_phrase(period).span, read_phrase(closer)
    if not (outer and inner.span) or inner.fault:
        return None
    # A century may reach beyond the period at one end.
    last_year = outer.last.year if outer.last else None
    return closer if inner.span.overlaps(outer.year, last_year) else None


def _closing(tokens: list[DateToken], start: int) -> int:
    depth = 1
    for place in range(start, len(tokens)):
        if tokens[place].role is WordRole.OPENING:
            depth += 1
        elif tokens[place].role is WordRole.CLOSING:
            depth -= 1
            if not depth:
                return place
    return len(tokens)


def _has(tokens: list[DateToken], roles: set[WordRole] | frozenset[WordRole]) -> bool:
    return any(token.role in roles for token in tokens)


def _choose(
    outside: list[DateToken], inside: list[DateToken], is_square: bool, is_corrected: bool
) -> list[DateToken] | None:
    """Chooses between a bracket and what stands before it. None if they are one phrase."""
    if all(token.role in _QUALIFIERS for token in inside):
        return None
    stated, bracketed = read_phrase(outside), read_phrase(inside)
    if not bracketed.span:
        if (
            stated.span
            and not _has(outside[-1:], RANGE_LINKS)
            and not _has(inside, {WordRole.MONTH})
        ):
            return outside
        return outside if _has(inside, _NOT_A_DATE) else None
    if is_corrected:
        links = [place for place, token in enumerate(outside) if token.role in RANGE_LINKS]
        is_last_only = links and stated.span and not _has(inside, RANGE_LINKS)
        if is_last_only and stated.span and abs(stated.span.year - bracketed.span.year) < 75:
            return outside[: links[-1] + 1] + inside
        return inside
    if not stated.span or stated.fault is DateFault.PARTLY_READ:
        whole = read_phrase(outside + inside)
        is_one_phrase = whole.span and not whole.fault and stated.fault is not DateFault.REVERSED
        if is_one_phrase or not outside:
            return None
        return inside if _has(inside, FIGURES) else outside
    if _has(outside[-1:], LINKS) and not _has(inside, RANGE_LINKS):
        return None
    if _has(inside, _NOT_A_DATE):
        return outside
    year, other = stated.span.year, bracketed.span.year
    if is_islamic_year(other, year) or other < 1000 <= year:
        return outside
    is_gregorian = is_square or is_islamic_year(year, other) or _has(inside, {WordRole.AD})
    return inside if is_gregorian or _holds(stated.span, bracketed.span) else outside


def _holds(outer: DateSpan, inner: DateSpan) -> bool:
    if not (outer.first and outer.last and inner.first and inner.last):
        return False
    return outer.first <= inner.first and inner.last <= outer.last
