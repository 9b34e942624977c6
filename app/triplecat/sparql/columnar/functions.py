"""The functions of SPARQL that the subset covers, each from operands to an operand."""

import re
from collections.abc import Callable

from triplecat.model.namespaces import RDF, XSD
from triplecat.model.terms import plain
from triplecat.sparql.columnar.algebra import UnsupportedError
from triplecat.sparql.columnar.dates import date_part
from triplecat.sparql.columnar.letter_case import lower_case, upper_case
from triplecat.sparql.columnar.operands import GIVE_UP, UNBOUND, Operand, both, choice
from triplecat.sparql.columnar.operators import (
    absolute,
    arithmetic,
    checked_number,
    compared,
    equal,
    quotient,
    rounded,
    same_term,
    truth_value,
    when_bound,
    whole_number,
)
from triplecat.sparql.columnar.terms import (
    BLANK,
    BOOLEAN,
    DECIMAL,
    INTEGER,
    IRI,
    LANGUAGE,
    LITERALS,
    NUMBERS,
    OTHER,
    PLAIN_FORMS,
    STRING,
    TEXTS,
)

# What means the same to Oxigraph and to DuckDB. `\s`, `\w` and `\b` do not, beyond ASCII.
_PORTABLE_PATTERN = re.compile(
    r"""(?x)(
        [^\\\[\](){}*+?] | \\[.\\\[\](){}*+?^$|] | \((?!\?) | \) | (?<=[^(|^*+?{}])[*+?]
        | (?<=[^(|^*+?{}])\{\d{1,2}(,\d{0,2})?\} | \[\^?(\w-\w|[\w .,;:'/\#@!])+\]
    )*"""
)
# Unicode's white space and word characters, which are DuckDB's `\s` and `\w` only within ASCII.
_WORD = r"\p{L}\p{M}\p{Nd}\p{Pc}"
_CLASSES = {r"\d": r"\p{Nd}", r"\s": r"[\t-\r\x{85}\p{Z}]", r"\w": f"[{_WORD}]"}
# The rare word characters that `_WORD` leaves out, and what DuckDB's Unicode does not know.
_DOUBTFUL_IN_WORDS = (
    r"[\x{200c}\x{200d}\x{24b6}-\x{24e9}\x{1f130}-\x{1f189}]"
    rf"|[^{_WORD}\p{{No}}\p{{P}}\p{{S}}\p{{Z}}\p{{Cc}}\p{{Cf}}]"
)
_WORDS = r"[^\W_]+( [^\W_]+)*"
# Beside a letter, `\b` only asks that no word character be on its other side.
_WHOLE_WORDS = re.compile(rf"(\\b)?({_WORDS}|\({_WORDS}(\|{_WORDS})*\))(\\b)?")


def _is_kind(*kinds: str) -> Callable[[Operand], Operand]:
    return lambda a: truth_value(when_bound((a,), a.is_of(kinds)))


def _is_numeric(a: Operand) -> Operand:
    known = choice((a.is_of(OTHER), f"CAST({GIVE_UP} AS BOOLEAN)"), otherwise=a.is_of(NUMBERS))
    return truth_value(when_bound((a,), known))


def _lang(a: Operand) -> Operand:
    cases = ((a.is_of(LANGUAGE), f"substr({a.tag}, 2)"), (a.is_of(LITERALS), "''"))
    return Operand.tagged(STRING, when_bound((a,), choice(*cases, otherwise="NULL::VARCHAR")))


def _datatype(a: Operand) -> Operand:
    names = {tag: datatype for tag, (datatype, _) in PLAIN_FORMS.items()}
    names |= {STRING: plain(XSD.string), LANGUAGE: plain(RDF.langString)}
    cases = [(a.is_of(tag), f"'{datatype}'") for tag, datatype in names.items()]
    cases.append((a.is_of(OTHER), f"substr({a.tag}, 2)"))
    return Operand.tagged(IRI, when_bound((a,), choice(*cases, otherwise="NULL::VARCHAR")))


def _lang_matches(tag: Operand, wanted: Operand) -> Operand:
    language_range = _fixed_text(wanted).lower()
    if not re.fullmatch(r"\*|[a-z]+(-[a-z0-9]+)*", language_range):
        raise UnsupportedError("an unusual language range")
    text = tag.text(STRING)
    if language_range == "*":
        return truth_value(f"{text} != ''")
    ascii_text = f"CASE WHEN strlen({text}) > length({text}) THEN {GIVE_UP} ELSE {text} END"
    return truth_value(f"starts_with(lower({ascii_text}) || '-', lower({wanted.value}) || '-')")


def _compatible(a: Operand, b: Operand) -> str:
    """Whether two texts may be compared: the second has no language, or that of the first."""
    second = choice((b.is_of(STRING), "TRUE"), otherwise=f"({a.tag} = {b.tag})")
    return both(a.is_of(TEXTS), second)


def _text_test(function: str) -> Callable[[Operand, Operand], Operand]:
    def test(a: Operand, b: Operand) -> Operand:
        found = f"{function}({a.value}, {b.value})"
        return truth_value(choice((_compatible(a, b), found), otherwise="NULL::BOOLEAN"))

    return test


def _split(is_before: bool) -> Callable[[Operand, Operand], Operand]:
    def part(a: Operand, b: Operand) -> Operand:
        at = f"strpos({a.value}, {b.value})"
        before, after = f"left({a.value}, {at} - 1)", f"substr({a.value}, {at} + length({b.value}))"
        found = f"CASE WHEN {at} = 0 THEN '' ELSE {before if is_before else after} END"
        value = choice((_compatible(a, b), found), otherwise="NULL::VARCHAR")
        tag = f"CASE WHEN {at} = 0 THEN '{STRING}' ELSE {a.tag} END"
        return Operand.of(a.kinds & TEXTS | {STRING}, tag, value)

    return part


def _substring(a: Operand, start: Operand, length: Operand | None = None) -> Operand:
    bounds = [fixed_count(start), *([fixed_count(length)] if length else [])]
    value = f"substr({a.text(TEXTS)}, {', '.join(map(str, bounds))})"
    return Operand.of(a.kinds & TEXTS, a.tag, value)


def _concat(*parts: Operand) -> Operand:
    if not parts:
        raise UnsupportedError("CONCAT of nothing")
    value = f"({' || '.join(part.text(TEXTS) for part in parts)})"
    agree = both(*(f"{part.tag} = {parts[0].tag}" for part in parts))
    tag = f"CASE WHEN {agree} THEN {parts[0].tag} ELSE '{STRING}' END"
    return Operand.of(parts[0].kinds & TEXTS | {STRING}, tag, value)


def _pattern(pattern: Operand, flags: Operand | None) -> tuple[str, str]:
    """SQL for a regular expression, and DuckDB's option for its flags."""
    text, options = _fixed_text(pattern), _fixed_text(flags) if flags else ""
    plain_text, sql = text, pattern.value
    if "\\b" in text and _WHOLE_WORDS.fullmatch(text) and _is_alphabetic(text):
        plain_text = text.replace("\\b", "")
        before = f"(?:^|[^{_WORD}])" if text.startswith("\\b") else ""
        after = f"(?:$|[^{_WORD}])" if text.endswith("\\b") else ""
        sql = f"('{before}' || replace({sql}, '\\b', '') || '{after}')"
    for escape, characters in _CLASSES.items():
        if escape in text and "\\\\" not in text:
            # Between brackets, only `\d` can be spelled out. No portable class has a `~`.
            plain_text = plain_text.replace(escape, "0" if escape == "\\d" else "~")
            sql = f"replace({sql}, '{escape}', '{characters}')"
    is_portable = len(text) < 200 and _PORTABLE_PATTERN.fullmatch(plain_text)
    # The engines' tables of letter case are of different versions of Unicode.
    is_cased_alike = not options or max(text, default="") <= "\u052f"
    if options not in ("", "i") or not (is_portable and is_cased_alike):
        raise UnsupportedError("a regular expression that the engines may read differently")
    return sql, options or "c"


def _is_alphabetic(pattern: str) -> bool:
    """Python takes fractions and the like for word characters, which Oxigraph does not."""
    return all(each.isascii() or each.isalpha() for each in pattern)


def _searched(a: Operand, pattern: Operand) -> str:
    """The text that a pattern is matched to. It gives up if the engines may differ on its words."""
    text = a.text(TEXTS)
    if not re.search(r"\\[wb]", _fixed_text(pattern)):
        return text
    return (
        f"CASE WHEN regexp_matches({text}, '{_DOUBTFUL_IN_WORDS}') THEN {GIVE_UP} ELSE {text} END"
    )


def _regex(a: Operand, pattern: Operand, flags: Operand | None = None) -> Operand:
    sql, option = _pattern(pattern, flags)
    return truth_value(f"regexp_matches({_searched(a, pattern)}, {sql}, '{option}')")


def _replace(a: Operand, pattern: Operand, new: Operand, flags: Operand | None = None) -> Operand:
    sql, option = _pattern(pattern, flags)
    written = _fixed_text(pattern)
    # The engines differ on a match of nothing, and on what a repeated group holds.
    if re.search(r"[?|{]|\\b", written):
        raise UnsupportedError("REPLACE with a pattern that may match nothing")
    groups = 0 if re.search(r"\)[*+]|\\\(", written) else min(written.count("("), 9)
    if re.search(rf"\\|\$(?![0-{groups}](?!\w))", _fixed_text(new)):
        raise UnsupportedError("REPLACE with an escape, or with an unusual group")
    text, replacement = _searched(a, pattern), f"replace({new.value}, '$', '\\')"
    replaced = f"regexp_replace({text}, {sql}, {replacement}, 'g{option}')"
    value = f"CASE WHEN regexp_matches('', {sql}) THEN {GIVE_UP} ELSE {replaced} END"
    return Operand.of(a.kinds & TEXTS, a.tag, value)


def _first_of(cases: list[tuple[str, Operand]]) -> Operand:
    """The operand of the first condition that holds, and else an error."""
    kinds = frozenset[str]().union(*(operand.kinds for _, operand in cases))
    tag = choice(*((test, operand.tag) for test, operand in cases), otherwise=UNBOUND.tag)
    value = choice(*((test, operand.value) for test, operand in cases), otherwise=UNBOUND.value)
    return Operand.of(kinds, tag, value)


def _as_integer(a: Operand) -> Operand:
    text = a.text({STRING, INTEGER}, {DECIMAL, BOOLEAN, OTHER})
    return Operand.natively(
        INTEGER,
        f"CASE WHEN regexp_full_match({text}, '[+-]?[0-9]{{1,18}}') THEN CAST({text} AS BIGINT) "
        f"WHEN regexp_full_match({text}, '[+-]?[0-9]+') THEN {GIVE_UP} END",
    )


def _fixed_text(operand: Operand) -> str:
    if not operand.constant or operand.constant.term.tag != STRING:
        raise UnsupportedError("a pattern or a language range that is not written out")
    return operand.constant.term.value


def fixed_count(operand: Operand) -> int:
    term = operand.constant and operand.constant.term
    if not (term and term.tag == INTEGER and 0 < int(term.value) < 10**9):
        raise UnsupportedError("a position or a divisor that is not a small positive integer")
    return int(term.value)


FUNCTIONS: dict[str, Callable[..., Operand]] = {
    "!": lambda a: truth_value(f"NOT {a.truth()}"),
    "&&": lambda a, b: truth_value(f"{a.truth()} AND {b.truth()}"),
    "||": lambda a, b: truth_value(f"{a.truth()} OR {b.truth()}"),
    "=": lambda a, b: truth_value(equal(a, b)),
    "!=": lambda a, b: truth_value(f"NOT {equal(a, b)}"),
    "<": lambda a, b: truth_value(compared("<", a, b)),
    ">": lambda a, b: truth_value(compared(">", a, b)),
    "<=": lambda a, b: truth_value(compared("<=", a, b)),
    ">=": lambda a, b: truth_value(compared(">=", a, b)),
    "+": lambda a, b: arithmetic("+", a, b),
    "-": lambda a, b: arithmetic("-", a, b),
    "*": lambda a, b: arithmetic("*", a, b),
    "/": lambda a, b: quotient(whole_number(a), whole_number(b)),
    "NEGATE": lambda a: checked_number(f"(-{whole_number(a)})", (a,)),
    "BOUND": lambda a: truth_value(a.is_bound),
    "SAMETERM": lambda a, b: truth_value(same_term(a, b)),
    "ISIRI": _is_kind(IRI),
    "ISURI": _is_kind(IRI),
    "ISBLANK": _is_kind(BLANK),
    "ISLITERAL": _is_kind(*LITERALS),
    "ISNUMERIC": _is_numeric,
    "STR": lambda a: Operand.tagged(STRING, a.text(LITERALS | {IRI})),
    "LANG": _lang,
    "DATATYPE": _datatype,
    "LANGMATCHES": _lang_matches,
    "CONTAINS": _text_test("contains"),
    "STRSTARTS": _text_test("starts_with"),
    "STRENDS": _text_test("ends_with"),
    "STRBEFORE": _split(is_before=True),
    "STRAFTER": _split(is_before=False),
    "LCASE": lower_case,
    "UCASE": upper_case,
    "STRLEN": lambda a: Operand.natively(INTEGER, f"length({a.text(TEXTS)})"),
    "SUBSTR": _substring,
    "CONCAT": _concat,
    "REGEX": _regex,
    "REPLACE": _replace,
    "IF": lambda test, a, b: _first_of([(test.truth(), a), (f"NOT {test.truth()}", b)]),
    "COALESCE": lambda *choices: _first_of([(each.is_bound, each) for each in choices]),
    "YEAR": lambda a: date_part(a, 1, 4),
    "MONTH": lambda a: date_part(a, 6, 2),
    "DAY": lambda a: date_part(a, 9, 2),
    "FLOOR": lambda a: rounded("floor", a),
    "CEIL": lambda a: rounded("ceil", a),
    "ROUND": lambda a: rounded("round", a),
    "ABS": absolute,
    plain(XSD.integer): _as_integer,
}
