"""Validates with pySHACL, the reference engine."""

import logging
import warnings

import pyshacl
import rdflib
from rdflib import SH

from triplecat.formats.rdf.rdflib_graphs import from_rdflib, to_rdflib
from triplecat.model.statements import Statements, split_lines, triple_of
from triplecat.profiles.engines.finding import Finding, unusable


class ReferenceValidator:
    """Validates N-Triples against one set of shapes, with pySHACL."""

    def __init__(self, shapes: Statements) -> None:
        self._shapes = shapes
        # pySHACL prints each error before raising it, through a handler it adds on every call.
        logging.getLogger("pyshacl-validate").disabled = True

    def __call__(self, data: str) -> list[Finding]:
        try:
            with warnings.catch_warnings(action="ignore"):
                _, report, _ = pyshacl.validate(
                    to_rdflib(map(triple_of, split_lines(data))),
                    shacl_graph=to_rdflib(self._shapes),
                    inplace=True,
                    max_validation_depth=100,
                )
        except Exception as error:  # For a faulty SPARQL constraint, it raises just this class.
            raise unusable(error) from None
        if isinstance(report, Exception):
            raise unusable(report)
        return [_finding(report, result) for result in report.objects(None, SH.result)]


def _finding(report: rdflib.Graph, result: rdflib.term.Node) -> Finding:
    def term(predicate: rdflib.URIRef) -> str:
        found = report.value(result, predicate)
        return "" if found is None else from_rdflib(found)

    path, message = term(SH.resultPath), report.value(result, SH.resultMessage)
    return Finding(
        term(SH.focusNode),
        term(SH.value) or None,
        term(SH.sourceShape),
        term(SH.sourceConstraintComponent),
        term(SH.resultSeverity),
        path if path.startswith("<") else None,
        None if message is None else str(message),
    )
