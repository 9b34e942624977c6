"""The few rules that SHACL Core cannot state, which a shape asks for with `tc:check`."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from triplecat.model.dates import DateFault, read_date, read_w3cdtf
from triplecat.model.dcmi_syntax import components
from triplecat.model.namespaces import DC, DCTERMS, SH, TC
from triplecat.model.terms import datatype_of, is_literal, language_of, literal, plain
from triplecat.profiles import paths
from triplecat.profiles.engines.finding import Finding
from triplecat.profiles.shapes import Shapes
from triplecat.profiles.vocabularies import meaning_of

# ISO 639's codes for no language, several, or an unknown one.
_NO_SINGLE_LANGUAGE = ("zxx", "mul", "und", "mis")


class _Case(NamedTuple):
    shapes: Shapes
    rule: str
    focus: str
    values: list[str]
    step: paths.Stepper

    def own(self, *predicates: str) -> list[tuple[str, str]]:
        return [(p, value) for p in predicates for value in self.step(self.focus, p, False)]


# Each gives the offending values, or None where the fault is a lack.
def _ordered_limits(case: _Case) -> list[str | None]:
    return [v for v in case.values if is_literal(v) and _has_reversed_limits(plain(v))]


def _has_reversed_limits(text: str) -> bool:
    """Whether a period ends before it starts, or a box has its south above its north.

    West may be east of east: such a box crosses the 180th meridian.
    """
    if "/" not in text and "=" not in text:
        return False
    if read_w3cdtf(text).fault is DateFault.REVERSED:
        return True
    parts = components(text)
    try:
        return float(parts["southlimit"]) > float(parts["northlimit"])
    except (KeyError, ValueError):
        return False


def _readable_date(case: _Case) -> list[str | None]:
    return [value for value in case.values if is_literal(value) and _date_fault(value)]


def _date_fault(value: str) -> str | None:
    """Says why a literal cannot be read as a date, unless that is for another rule to say."""
    text = plain(value)
    fault = read_date(text, datatype_of(value), language_of(value)).fault
    if not fault or components(text).keys() & {"start", "end"} or _has_reversed_limits(text):
        return None
    return f"This value {fault.value}."


def _in_own_language(case: _Case) -> list[str | None]:
    def meaning(code: str) -> str:
        return meaning_of(DC.language, literal(code))

    own = {meaning_of(*pair) for pair in case.own(DC.language, DCTERMS.language)}
    tags = [language_of(value) for value in case.values]
    if not own or None in tags or not own.isdisjoint(map(meaning, _NO_SINGLE_LANGUAGE)):
        return []
    return [None] if own.isdisjoint(map(meaning, filter(None, tags))) else []


def _disjoint_in_meaning(case: _Case) -> list[str | None]:
    others = case.own(*case.shapes.graph.objects(case.rule, SH.disjoint))
    # The engine reports those that are the same term.
    differing = set(case.values) - {other for _, other in others}
    return [v for v in differing if any(meaning_of(p, v) == meaning_of(p, o) for p, o in others)]


def _shared_with_own(case: _Case) -> list[str | None]:
    own = {value for _, value in case.own(*case.shapes.graph.objects(case.rule, TC.about))}
    return [None] if own and own.isdisjoint(case.values) else []


CHECKS: dict[str, Callable[[_Case], list[str | None]]] = {
    TC.orderedLimits: _ordered_limits,
    TC.readableDate: _readable_date,
    TC.inOwnLanguage: _in_own_language,
    TC.disjointInMeaning: _disjoint_in_meaning,
    TC.sharedWithOwn: _shared_with_own,
}


def checked(shapes: Shapes, shape: str, focus: str, step: paths.Stepper) -> Iterator[Finding]:
    """Runs the checks on the property shapes of `shape`. A field without values passes them."""
    for rule, check in shapes.checks.get(shape, ()):
        path = shapes.path(rule)
        if path and check in CHECKS and (values := paths.follow(path, [focus], step)):
            severity = shapes.graph.value(rule, SH.severity) or SH.Violation
            predicate = path if isinstance(path, str) else None
            for value in CHECKS[check](_Case(shapes, rule, focus, values, step)):
                cause = _date_fault(value) if value and check == TC.readableDate else None
                yield Finding(focus, value, rule, check, severity, predicate, cause)
