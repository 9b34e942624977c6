"""Converts to and from rdflib's terms, keeping literals spelled as they are."""

import logging
from collections.abc import Iterable

import rdflib

from triplecat.model.terms import Triple, datatype_of, is_blank, is_iri, language_of, literal, plain

# rdflib logs a traceback for each ill-typed literal, and validation reports those properly.
logging.getLogger("rdflib.term").addFilter(lambda entry: "Failed to convert" not in str(entry.msg))


def rdflib_term(term: str) -> rdflib.term.Identifier:
    if is_iri(term):
        return rdflib.URIRef(plain(term))
    if is_blank(term):
        return rdflib.BNode(term[2:])
    datatype = datatype_of(term)
    return rdflib.Literal(
        plain(term), language_of(term), datatype and plain(datatype), normalize=False
    )


def to_rdflib(triples: Iterable[Triple]) -> rdflib.Graph:
    graph = rdflib.Graph()
    for subject, predicate, value in triples:
        graph.add((rdflib_term(subject), rdflib_term(predicate), rdflib_term(value)))
    return graph


def from_rdflib(term: rdflib.term.Node) -> str:
    if isinstance(term, rdflib.Literal):
        return literal(str(term), term.language, f"<{term.datatype}>" if term.datatype else "")
    return f"_:{term}" if isinstance(term, rdflib.BNode) else f"<{term}>"
