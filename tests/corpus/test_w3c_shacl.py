"""The W3C SHACL core suite (https://w3c.github.io/data-shapes/data-shapes-test-suite/)."""

from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
import rdflib
from click.testing import CliRunner
from rdflib import RDF, SH

from triplecat.cli import triplecat
from triplecat.cli.target import Target

MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
SHT = rdflib.Namespace("http://www.w3.org/ns/shacl-test#")
COMPARED = (SH.focusNode, SH.resultPath, SH.value, SH.sourceShape, SH.resultSeverity)
COMPARED += (SH.sourceConstraintComponent,)

# By engine and test, why it is left out. Each must still fail, or it comes off the list.
SKIPPED = {
    "shacl": {},
    "pyshacl": {"property/uniqueLang-002": 'It takes "1"^^xsd:boolean for true; SHACL does not.'},
}


def path_of(iri):
    return Path(unquote(urlsplit(iri).path))


def cases(manifest):
    graph = rdflib.Graph().parse(manifest)
    for included in graph.objects(None, MF.include):
        yield from cases(path_of(included))
    for case in graph.subjects(RDF.type, SHT.Validate):
        yield f"{manifest.parent.name}/{manifest.stem}", graph, case


def outcome(graph, report):
    """The verdict and its results. Blank nodes count as equal, but paths by their structure."""

    def shown(node, is_path):
        if not isinstance(node, rdflib.BNode):
            return node
        return frozenset((p, shown(o, True)) for p, o in graph.predicate_objects(node) if is_path)

    results = Counter(
        tuple(shown(graph.value(result, p), p == SH.resultPath) for p in COMPARED)
        for result in graph.objects(report, SH.result)
    )
    return graph.value(report, SH.conforms).value, results


@pytest.mark.parametrize("engine", SKIPPED)
def test_the_core_suite_through_validate(corpus, tmp_path, engine):
    pytest.importorskip(engine, reason="the engine has no wheel for this machine")
    failed, total, written = set(), 0, tmp_path / "report.ttl"
    for name, graph, case in cases(corpus / "w3c" / "shacl" / "core" / "manifest.ttl"):
        action = graph.value(case, MF.action)
        data, shapes = (path_of(graph.value(action, p)) for p in (SHT.dataGraph, SHT.shapesGraph))
        arguments = ["-C", tmp_path / "none", "validate", data, "--shapes", shapes]
        arguments += ["--engine", engine, "--report", written]
        CliRunner().invoke(
            triplecat, list(map(str, arguments)), obj=Target(), catch_exceptions=False
        )
        report = rdflib.Graph().parse(written)
        found = outcome(report, report.value(None, RDF.type, SH.ValidationReport))
        total += 1
        if found != outcome(graph, graph.value(case, MF.result)):
            failed.add(name)
    assert (total, failed) == (98, set(SKIPPED[engine]))
