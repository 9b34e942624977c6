"""Turns an engine's findings into problems that a curator can act on."""

import re

from triplecat.model.namespaces import RDFS, SH, TC, abbreviate, local_name, words_of
from triplecat.model.problem import Problem, Severity, counted
from triplecat.model.terms import is_blank, language_of, plain
from triplecat.profiles import paths
from triplecat.profiles.engines.finding import Finding
from triplecat.profiles.requirements import PARAMETERS, requirement
from triplecat.profiles.shapes import Shapes

_PLACEHOLDER = re.compile(r"\{[$?](this|value)\}")


def severity_of(term: str | None) -> Severity:
    """Reads a `sh:severity`. One that SHACL does not define is a violation, like the default."""
    return {SH.Warning: Severity.WARNING, SH.Info: Severity.INFO}.get(
        term or "", Severity.VIOLATION
    )


def field_name(shapes: Shapes, shape: str, path: paths.Path) -> str:
    """Names a field by its shape's name or label, or else by its path."""
    if name := shapes.text(shape, SH.name, RDFS.label):
        return name[:1].upper() + name[1:]
    if isinstance(path, str) or path.operator is paths.Operator.ALTERNATIVE:
        names = dict.fromkeys(words_of(plain(p)) for p in paths.leading_predicates(path))
        return " or ".join(names)
    return paths.written(path)


def predicates_of(shapes: Shapes, finding: Finding) -> list[str]:
    """Lists the properties that a finding is about."""
    if about := shapes.graph.objects(finding.shape, TC.about):
        return about
    if finding.predicate:
        return [finding.predicate]
    path = shapes.path(finding.shape)
    return paths.leading_predicates(path) if path else []


def problem_of(shapes: Shapes, finding: Finding, record: str) -> Problem:
    """Turns a finding into a problem of `record`."""
    predicates = predicates_of(shapes, finding)
    value = finding.value
    shows_value = value and not is_blank(value) and (predicates or plain(value) != record)
    return Problem(
        record=record,
        property=plain(predicates[0]) if predicates else None,
        value=plain(value) if value and shows_value else None,
        severity=severity_of(finding.severity),
        message=message_of(shapes, finding),
    )


def message_of(shapes: Shapes, finding: Finding) -> str:
    """Gives the shape's own message for a finding, or else words one from its constraint."""
    if written := shapes.text(finding.shape, SH.message):
        terms = {"this": finding.focus, "value": finding.value or finding.focus}
        message = _PLACEHOLDER.sub(lambda found: plain(terms[found[1]]), written)
        # The message of a `tc:check` names a cause, which the shape cannot know.
        has_cause = finding.message and finding.component in TC
        return f"{finding.message} {message}" if has_cause else message
    shape = finding.shape
    is_violation = severity_of(finding.severity) is Severity.VIOLATION
    component = local_name(plain(finding.component)).removesuffix("ConstraintComponent")
    parameter = SH[component[:1].lower() + component[1:]]
    path = shapes.path(shape)
    name = field_name(shapes, shape, path) if path else "It"
    if parameter == SH.closed and finding.predicate:
        return f"{abbreviate(plain(finding.predicate))} is not a property that the profile allows."
    verb = "must" if is_violation else "should"
    limit = int(shapes.number(shape, parameter) or 0) if component.endswith("Count") else 0
    if parameter == SH.minCount and limit == 1:
        return f"{name} is {'required' if is_violation else 'expected'}."
    if parameter == SH.maxCount:
        return f"{name} {verb} have at most {counted(limit, 'value')}."
    if finding.component in SH and parameter in PARAMETERS:
        tag = parameter == SH["in"] and language_of(finding.value or "_")
        remark = f" This value has the language tag {tag}." if tag else ""
        return f"{name} {verb} {requirement(shapes, shape, parameter)}.{remark}"
    return finding.message or f"{name} breaks the rule {component}."
