"""Validates with the Rust engine `shacl`."""

import re

import shacl

from triplecat.model.namespaces import SH
from triplecat.model.statements import Statements
from triplecat.model.terms import is_blank
from triplecat.profiles.engines.finding import Finding, unusable

_PREDICATE = re.compile(r"<[^<>]*>")
_LABEL = "<urn:triplecat:label:"
_NAMES = "<urn:triplecat:names>"
# The engine renames blank nodes. This shape reports each under its new name, beside its old one.
_LABEL_SHAPE = "<urn:triplecat:labels>"
_LABEL_RULE = Statements.of(
    [
        (_LABEL_SHAPE, SH.targetSubjectsOf, _NAMES),
        (_LABEL_SHAPE, SH.path, _NAMES),
        (_LABEL_SHAPE, SH.nodeKind, SH.IRI),
    ]
)
_BLANK_NODE = re.compile(r'^_:\S+|(?<=> )_:[^\s"]+(?= \.$)', re.M)


class FastValidator:
    """Validates N-Triples against one set of shapes, with the Rust engine `shacl`."""

    def __init__(self, shapes: Statements) -> None:
        try:
            self._shapes = shacl.Shapes.from_text(shapes.text + _LABEL_RULE.text, "ntriples")
        except ValueError as error:
            raise unusable(error) from None

    def __call__(self, data: str) -> list[Finding]:
        findings = self._findings(data)
        if not any(is_blank(f.focus) or (f.value and is_blank(f.value)) for f in findings):
            return findings
        naming = (f"{_LABEL}{b[2:]}> {_NAMES} {b} .\n" for b in set(_BLANK_NODE.findall(data)))
        findings = self._findings(data + "".join(naming))
        labels = {f.value: f"_:{f.focus[len(_LABEL) : -1]}" for f in findings if _is_label(f)}
        return [
            f._replace(focus=labels.get(f.focus, f.focus), value=labels.get(f.value, f.value))
            for f in findings
            if not _is_label(f)
        ]

    def _findings(self, data: str) -> list[Finding]:
        try:
            results = self._shapes.validate_text(data, "ntriples").results
        except ValueError as error:
            raise unusable(error) from None
        return [
            Finding(
                result.focus_node,
                result.value,
                result.source_shape or "",
                f"<{result.component_iri}>",
                f"<{result.severity_iri}>",
                result.path if _PREDICATE.fullmatch(result.path or "") else None,
                result.message,
            )
            for result in results
        ]


def _is_label(finding: Finding) -> bool:
    return finding.shape == _LABEL_SHAPE
