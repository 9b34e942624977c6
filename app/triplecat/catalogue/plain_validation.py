"""Validates files against a shapes file just as SHACL says: one data graph, and no catalogue."""

from collections import defaultdict
from collections.abc import Sequence

from triplecat.catalogue.write import reports
from triplecat.catalogue.write.staging import Staging, scratch_database
from triplecat.catalogue.write.validation import is_violation
from triplecat.formats.inputs import Input
from triplecat.formats.registry import read_files
from triplecat.model.namespaces import RDFS
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.model.statements import Statements, split_lines
from triplecat.model.terms import is_blank, plain
from triplecat.profiles.checks import checked
from triplecat.profiles.parser import read_profile
from triplecat.profiles.paths import within
from triplecat.profiles.targets import Targets
from triplecat.profiles.w3c_report import w3c_report


def validate_against(
    shapes: Sequence[Input],
    inputs: Sequence[Input],
    base: str,
    options: LoadOptions,
    progress: Progress,
) -> Report:
    """`read` counts the nodes that the shapes target, and `rejected` those with a violation."""
    notes: list[Problem] = []
    profile = read_profile("shapes", shapes, base, notes, options.engine)
    with scratch_database() as database:
        staging = Staging(database)
        for file in read_files(inputs, base, notes, options.encoding, progress):
            staging.add(file.document.name, file.blocks())
        staging.finish()
        data = Statements.of_lines(line for text in staging.texts() for line in split_lines(text))
        focus = Targets.of(profile.shapes, data.pairs(RDFS.subClassOf)).focus_in_graph(data)
        if not focus:
            notes.append(Problem(message="It targets nothing in the data.", file=shapes[0].name))
        progress("Validating", 0, None)
        findings = profile.validate(focus, [data.text], options.engine)
        findings += [f for target in focus for f in checked(profile.shapes, *target, within(data))]
        blocking: dict[str, bool] = defaultdict(bool)
        for finding in findings:
            record = _record_of(finding.focus, staging)
            blocking[record] |= is_violation(finding)
            notes.append(reports.located(profile.shapes, finding, plain(record), staging.place))
        report = Report(
            read=len({_record_of(node, staging) for _, node in focus}),
            rejected=sum(blocking.values()),
            problems=reports.in_reading_order(notes),
        )
    if options.shacl_report:
        report.shacl_report = w3c_report([(profile.shapes, finding) for finding in findings])
    return report


def _record_of(node: str, staging: Staging) -> str:
    """The subject that `node` hangs from, which a curator can find in the file."""
    seen = {node}
    while is_blank(node) and (parents := set(staging.parents(node)) - seen):
        seen.add(node := min(parents))
    return node
