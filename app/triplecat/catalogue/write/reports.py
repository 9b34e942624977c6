"""Words a review's outcome for the curator: problems with their places, counts, and rejects."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.review import Review
from triplecat.catalogue.write.staging import Place
from triplecat.formats.rdf.writer import TURTLE, prefixes_in, turtle_body, turtle_prefixes, write
from triplecat.model.blank_nodes import without_repeats
from triplecat.model.namespaces import SH
from triplecat.model.problem import Problem, Severity
from triplecat.model.report import Report
from triplecat.model.terms import is_iri, node, plain
from triplecat.profiles.engines.finding import Finding
from triplecat.profiles.messages import predicates_of, problem_of
from triplecat.profiles.shapes import Shapes

# Finds a subject's triple with one of the predicates and the value.
Locator = Callable[[str, Sequence[str], str | None], Place]

_PREVIEWED = 5
_SEVERITY_ORDER = list(Severity)


def nowhere(subject: str, predicates: Sequence[str], value: str | None) -> Place:
    """The `Locator` for a change that came from no file."""
    return Place()


def located(shapes: Shapes, finding: Finding, record: str, locate: Locator) -> Problem:
    is_missing = finding.component == SH.MinCountConstraintComponent
    predicates = () if is_missing else predicates_of(shapes, finding)
    place = locate(finding.focus, predicates, finding.value)
    if not place.file:
        place = locate(node(record), () if is_iri(finding.focus) else predicates, finding.value)
    problem = problem_of(shapes, finding, record)
    used = plain(place.predicate) if place.predicate and finding.value else problem.property
    return replace(problem, property=used, file=place.file, line=place.line)


def problems_of(review: Review, locate: Locator) -> Iterator[Problem]:
    """All that the review has to say, each at its place in the input."""
    for note in review.notes:
        file, line, _ = locate(node(note.record), (), None) if note.record else Place()
        yield replace(note, file=file, line=line)
    for iri in list(review.findings):
        findings = review.findings_on(iri)
        yield from dict.fromkeys(located(*entry, iri, locate) for entry in findings)
    for breakage in review.breakages:
        causes = ", ".join(breakage.causes[:3]) + (" and others" if breakage.causes[3:] else "")
        file, line, _ = locate(node(breakage.causes[0]), (), None)
        for shapes, finding in breakage.findings:
            problem = problem_of(shapes, finding, breakage.iri)
            message = f"The change to {causes} would break this public record: {problem.message}"
            yield replace(problem, message=message, file=file, line=line)
    for iri in review.withdrawn:
        file, line, _ = locate(node(iri), (), None)
        message = "It was public, and as a draft it is now withdrawn."
        yield Problem(record=iri, message=message, file=file, line=line)
    for iri, cause in review.dragged.items():
        if not review.findings.get(iri):
            file, line, _ = locate(node(iri), (), None)
            message = f"It can only be stored together with {cause}, which was rejected."
            yield Problem(
                record=iri, severity=Severity.VIOLATION, message=message, file=file, line=line
            )


def in_reading_order(problems: list[Problem]) -> list[Problem]:
    def order(p: Problem) -> tuple[int, str, int, str, str, str]:
        severity = _SEVERITY_ORDER.index(p.severity)
        return severity, p.file or "", p.line or 0, p.record or "", p.message, p.value or ""

    return sorted(problems, key=order)


def counts_of(changeset: Changeset, damaged: int = 0, *, rest_is_stored: bool) -> Report:
    """Without `rest_is_stored`, one rejection means that nothing is added or replaced."""
    report, tallies = Report(), changeset.tallies()
    report.rejected = damaged + sum(tally.count for tally in tallies if tally.rejected)
    report.read = damaged + sum(
        tally.count for tally in tallies if tally.is_record and tally.is_incoming
    )
    is_stored = rest_is_stored or not report.rejected
    for tally in (tally for tally in tallies if tally.is_incoming and not tally.rejected):
        changed = tally.count if is_stored and tally.is_change else 0
        if not tally.is_record:
            report.others_changed += changed
            continue
        report.drafts += tally.count if tally.draft and is_stored else 0
        report.unchanged += 0 if tally.is_change else tally.count
        report.replaced += changed if tally.was_stored else 0
        report.added += 0 if tally.was_stored else changed
    return report


def preview(changeset: Changeset) -> str:
    text = "".join(record.statements.text for record in changeset.first_records(_PREVIEWED))
    return write(text, TURTLE).decode()


def rejected_turtle(changeset: Changeset, problems: list[Problem]) -> str:
    """The rejected descriptions, each under its violations, ready to be mended and loaded."""
    rejected = list(changeset.rejected())
    remarks: dict[str | None, list[str]] = defaultdict(list)
    for problem in problems:
        if problem.severity is Severity.VIOLATION:
            found = f" Found: {problem.value}" if problem.value else ""
            remarks[problem.record].append("# " + " ".join(f"{problem.message}{found}".split()))
    texts = list(without_repeats(description.statements for description in rejected))
    prefixes = prefixes_in("".join(texts))
    entries = (
        "\n".join(["", *remarks[description.iri], turtle_body(text, prefixes)])
        for description, text in zip(rejected, texts, strict=True)
    )
    return turtle_prefixes(prefixes) + "".join(entries)
