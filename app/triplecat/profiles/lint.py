"""Finds the places where shapes check less than their author may think."""

from collections.abc import Iterator
from difflib import get_close_matches

from triplecat.model.errors import UsageError
from triplecat.model.namespaces import OWL, RDF, RDFS, SH, abbreviate, local_name
from triplecat.model.terms import is_iri, plain
from triplecat.profiles.shapes import Shapes

_TAKE_A_LIST = (SH["in"], SH.languageIn, SH["and"], SH["or"], SH.xone, SH.ignoredProperties)


def lint_shapes(shapes: Shapes) -> Iterator[tuple[str, str | None]]:
    """Yields each warning with the value it concerns. Raises for shapes that have no meaning."""
    graph = shapes.graph
    for parameter in _TAKE_A_LIST:
        for _, head in graph.pairs(parameter):
            if head != RDF.nil and not graph.value(head, RDF.first):
                name = abbreviate(plain(parameter))
                raise UsageError(f"{name} takes a list in round brackets, not {head}.")
    for _, imported in graph.pairs(OWL.imports):
        if not graph.matching(imported):
            yield "What it imports is not fetched. Give that file too.", plain(imported)
    for shape in sorted(shapes.undefined_properties):
        iri = plain(shape) if is_iri(Shapes.original(shape)) else None
        yield "A property shape has no sh:path, and checks nothing.", iri
    targeted = {target for shape in shapes.all for _, target in shapes.targets(shape)}
    for subclass, superclass in graph.pairs(RDFS.subClassOf):
        if superclass in targeted and subclass not in targeted:
            message = "A subclass is targeted only once its rdfs:subClassOf is loaded as data."
            yield message, plain(subclass)
    yield from _unknown_terms({predicate for _, predicate, _ in graph if predicate in SH})


def _unknown_terms(used: set[str]) -> Iterator[tuple[str, str | None]]:
    from rdflib.namespace import SH as DEFINED

    names = [*map(local_name, dir(DEFINED)), "and", "class", "in", "not", "or"]
    known = {name.lower(): name for name in names if name[0].islower()}
    for name in sorted(local_name(plain(predicate)) for predicate in used):
        if name in ("target", "rule", "js", "expression"):
            yield f"sh:{name} is not part of SHACL Core, and is ignored.", None
        elif name not in known.values():
            hint = "".join(
                f" Did you mean sh:{known[n]}?"
                for n in get_close_matches(name.lower(), known, 1, 0.8)
            )
            yield f"sh:{name} is not a term of SHACL, and checks nothing.{hint}", None
