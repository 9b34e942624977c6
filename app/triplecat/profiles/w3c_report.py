"""The validation report as SHACL defines it (https://www.w3.org/TR/shacl/#validation-report)."""

from collections.abc import Iterator, Sequence

from triplecat.formats.rdf.writer import TURTLE, write
from triplecat.model.namespaces import RDF, SH
from triplecat.model.statements import line_of
from triplecat.model.terms import Triple, literal
from triplecat.profiles.engines.finding import Finding
from triplecat.profiles.messages import message_of
from triplecat.profiles.paths import as_triples
from triplecat.profiles.shapes import Shapes


def w3c_report(findings: Sequence[tuple[Shapes, Finding]]) -> str:
    """Writes the report in Turtle. By the standard, a warning too makes `sh:conforms` false."""
    report = "_:report"
    triples = [
        (report, RDF.type, SH.ValidationReport),
        (report, SH.conforms, literal(not findings)),
    ]
    triples += [(report, SH.result, f"_:result{n}") for n in range(len(findings))]
    for number, (shapes, finding) in enumerate(findings):
        triples += _result(f"_:result{number}", shapes, finding)
    return write("".join(f"{line_of(triple)}\n" for triple in triples), TURTLE).decode()


def _result(result: str, shapes: Shapes, finding: Finding) -> Iterator[Triple]:
    yield result, RDF.type, SH.ValidationResult
    yield result, SH.focusNode, finding.focus
    yield result, SH.resultSeverity, finding.severity
    yield result, SH.sourceConstraintComponent, finding.component
    yield result, SH.sourceShape, Shapes.original(finding.shape)
    if finding.value:
        yield result, SH.value, finding.value
    written = shapes.graph.objects(finding.shape, SH.message)
    for message in written or [literal(message_of(shapes, finding))]:
        yield result, SH.resultMessage, message
    if path := finding.predicate or shapes.path(finding.shape):
        node, spelled = as_triples(path, f"{result}_path")
        yield result, SH.resultPath, node
        yield from spelled
