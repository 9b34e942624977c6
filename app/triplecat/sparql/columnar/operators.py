"""SPARQL's comparisons and arithmetic, for the values that the subset covers."""

from triplecat.sparql.columnar.dates import compared_with_date
from triplecat.sparql.columnar.operands import GIVE_UP, NUMBER_TYPE, Operand, both, choice
from triplecat.sparql.columnar.terms import (
    BOOLEAN,
    DATES,
    DECIMAL,
    INTEGER,
    LANGUAGE,
    LITERALS,
    NUMBERS,
    OTHER,
    RESOURCES,
    STRING,
)

# Beyond this, an integer would not have the plain form that its tag promises.
_LARGEST = 10**18 - 1


def truth_value(sql: str) -> Operand:
    return Operand.natively(BOOLEAN, sql)


def when_bound(operands: tuple[Operand, ...], sql: str) -> str:
    """`sql`, or an error if an operand has no value."""
    return f"({choice((both(*(each.is_bound for each in operands)), sql), otherwise='NULL')})"


def same_term(a: Operand, b: Operand) -> str:
    # Two terms that are not stored have the same id, -1.
    if a.get_id and b.get_id and not (a.constant and b.constant):
        return f"({a.id} = {b.id})"
    return when_bound((a, b), f"({a.value} = {b.value} AND {a.tag} = {b.tag})")


def equal(a: Operand, b: Operand, *, in_filter: bool = False) -> str:
    """`a = b`. `in_filter` says that an error counts as false."""
    # Only itself equals one of these, though a string and an unknown datatype give an error.
    distinct = RESOURCES | {LANGUAGE} | ({STRING} if in_filter else set())
    if a.kinds <= distinct or b.kinds <= distinct:
        return same_term(a, b)
    typed = LITERALS - {LANGUAGE}
    result = choice(
        (both(a.is_of(OTHER), b.is_of(typed)), f"CAST({GIVE_UP} AS BOOLEAN)"),
        (both(b.is_of(OTHER), a.is_of(typed)), f"CAST({GIVE_UP} AS BOOLEAN)"),
        # An integer and a decimal of one value have one canonical form.
        (both(a.is_of(NUMBERS), b.is_of(NUMBERS)), f"({a.value} = {b.value})"),
        otherwise=f"({a.value} = {b.value} AND {a.tag} = {b.tag})",
    )
    return when_bound((a, b), result)


def compared(operator: str, a: Operand, b: Operand) -> str:
    """`a < b` and its like. Values of different types give an error."""
    give_up = f"CAST({GIVE_UP} AS BOOLEAN)"
    ordered = DATES | {STRING}
    by_text = [both(a.is_of(kind), b.is_of(kind)) for kind in sorted(ordered)]
    unordered = RESOURCES | {LANGUAGE, BOOLEAN}
    result = choice(
        *((condition, f"({a.value} {operator} {b.value})") for condition in by_text),
        (both(a.is_of(NUMBERS), b.is_of(NUMBERS)), f"({a.number()} {operator} {b.number()})"),
        *compared_with_date(operator, a, b),
        (both(a.is_of(OTHER), b.is_of(LITERALS)), give_up),
        (both(b.is_of(OTHER), a.is_of(LITERALS)), give_up),
        # Oxigraph orders some of these, which SPARQL does not.
        (both(a.is_of(unordered), b.is_of(unordered)), give_up),
        otherwise="NULL::BOOLEAN",
    )
    return when_bound((a, b), result)


def whole_number(operand: Operand) -> str:
    """Its value as an integer, which a decimal may be too. It gives up on fractions."""
    if operand.native and operand.kinds == {INTEGER}:
        return f"CAST({operand.native} AS HUGEINT)"
    # Dates and durations can be subtracted and added too.
    text = operand.text(NUMBERS, DATES | {OTHER})
    if DECIMAL in operand.kinds:
        text = f"CASE WHEN contains({text}, '.') THEN {GIVE_UP} ELSE {text} END"
    return f"CAST({text} AS HUGEINT)"


def checked_number(sql: str, operands: tuple[Operand, ...], *, is_decimal: bool = False) -> Operand:
    """A whole result, which is a decimal if any operand is."""
    number = f"CAST(CASE WHEN abs({sql}) > {_LARGEST} THEN {GIVE_UP} ELSE {sql} END AS BIGINT)"
    if is_decimal:
        return Operand.tagged(DECIMAL, f"CAST({number} AS VARCHAR)")
    if not any(DECIMAL in each.kinds for each in operands):
        return Operand.natively(INTEGER, number)
    cases = ((each.is_of(DECIMAL), f"'{DECIMAL}'") for each in operands)
    tag = choice(*cases, otherwise=f"'{INTEGER}'")
    return Operand.of(NUMBERS, tag, f"CAST({number} AS VARCHAR)")


def arithmetic(operator: str, a: Operand, b: Operand) -> Operand:
    """`+`, `-` or `*` of whole numbers."""
    return checked_number(f"({whole_number(a)} {operator} {whole_number(b)})", (a, b))


def quotient(dividend: str, divisor: str) -> Operand:
    """The decimal that two whole numbers give, cut off after 18 places as in Oxigraph."""
    scaled = f"(abs({dividend}) * {10**18}::HUGEINT // abs({divisor}))"
    places = f"lpad(CAST({scaled} % {10**18} AS VARCHAR), 18, '0')"
    digits = f"rtrim(rtrim(CAST({scaled} // {10**18} AS VARCHAR) || '.' || {places}, '0'), '.')"
    sign = f"CASE WHEN {dividend} * {divisor} < 0 AND {scaled} > 0 THEN '-' ELSE '' END"
    is_large = f"greatest(abs({dividend}), abs({divisor})) > {10**15}"
    cases = ((f"{divisor} = 0", "NULL"), (is_large, GIVE_UP))
    text = choice(*cases, otherwise=f"{sign} || {digits}")
    return Operand.tagged(DECIMAL, text)


def rounded(function: str, a: Operand) -> Operand:
    """`floor`, `ceil` or `round`, which keep a number's datatype."""
    number = f"CAST({a.number()} AS {NUMBER_TYPE})"
    if function == "round":
        # The engines round a negative number differently if it ends in a half.
        number = f"CASE WHEN {number} % 1 = -0.5 THEN {GIVE_UP} ELSE {number} END"
    return checked_number(f"CAST({function}({number}) AS HUGEINT)", (a,))


def absolute(a: Operand) -> Operand:
    return Operand.of(a.kinds & NUMBERS, a.tag, f"ltrim({a.text(NUMBERS, OTHER)}, '-')")


def floor_of_quotient(a: Operand, divisor: int) -> Operand:
    """`FLOOR(a / divisor)` for a positive divisor, as decades and centuries are written."""
    number = whole_number(a)
    remainder = f"(({number} % {divisor:d}) + {divisor:d}) % {divisor:d}"
    return checked_number(f"(({number} - {remainder}) // {divisor:d})", (), is_decimal=True)
