"""A query's answer as an rdflib result."""

import json
from typing import Any

from rdflib import BNode, Literal, URIRef, Variable
from rdflib.query import Result
from rdflib.term import Identifier

from triplecat.formats.rdf.rdflib_graphs import to_rdflib
from triplecat.model.statements import split_lines, triple_of
from triplecat.sparql.messages import JSON, Answer


def result_of(answer: Answer) -> Result:
    """Converts an answer in SPARQL JSON or N-Triples."""
    if answer.media_type != JSON.media_type:
        result = Result("CONSTRUCT")
        result.graph = to_rdflib(map(triple_of, split_lines(answer.body.decode())))
        return result
    content = json.loads(answer.body)
    if "boolean" in content:
        result = Result("ASK")
        result.askAnswer = content["boolean"]
        return result
    result = Result("SELECT")
    result.vars = [Variable(name) for name in content["head"]["vars"]]
    result.bindings = [
        {Variable(name): _term(value) for name, value in row.items()}
        for row in content["results"]["bindings"]
    ]
    return result


def _term(value: dict[str, Any]) -> Identifier:
    if value["type"] == "literal":
        return Literal(
            value["value"], value.get("xml:lang"), value.get("datatype"), normalize=False
        )
    return URIRef(value["value"]) if value["type"] == "uri" else BNode(str(value["value"]))
