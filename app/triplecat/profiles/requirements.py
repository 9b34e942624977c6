"""Puts a shape's constraints into words, for shapes that carry no message of their own."""

from collections.abc import Iterable

from triplecat.model.namespaces import RDF, RDFS, SH, XSD, abbreviate
from triplecat.model.terms import is_iri, plain
from triplecat.profiles import paths
from triplecat.profiles.shapes import Shapes

_LISTED = 12
_DEPTH = 3
_DATATYPES = {
    RDF.langString: "text with a language tag",
    XSD.string: "text without a language tag",
    XSD.boolean: "true or false (xsd:boolean)",
    XSD.date: "a date such as 1970-04-30 (xsd:date)",
    XSD.dateTime: "a date and time such as 1970-04-30T12:00:00Z (xsd:dateTime)",
    XSD.decimal: "a decimal number (xsd:decimal)",
    XSD.gYear: "a year such as 1970 (xsd:gYear)",
    XSD.gYearMonth: "a month such as 1970-04 (xsd:gYearMonth)",
    XSD.integer: "a whole number (xsd:integer)",
}
_NODE_KINDS = {
    SH.IRI: "an IRI",
    SH.Literal: "a literal, not a link",
    SH.BlankNode: "a blank node",
    SH.BlankNodeOrIRI: "an IRI or a blank node, not text",
    SH.BlankNodeOrLiteral: "a literal or a blank node",
    SH.IRIOrLiteral: "an IRI or a literal",
}
_PHRASES = {
    SH["class"]: "be a resource of the type {}",
    SH.minLength: "be at least {} characters long",
    SH.maxLength: "be at most {} characters long",
    SH.minInclusive: "be at least {}",
    SH.maxInclusive: "be at most {}",
    SH.minExclusive: "be more than {}",
    SH.maxExclusive: "be less than {}",
    SH.pattern: "match the pattern {}",
    SH.hasValue: "include {}",
    SH.equals: "have the same values as {}",
    SH.disjoint: "share no value with {}",
    SH.lessThan: "be less than {}",
    SH.lessThanOrEquals: "be at most {}",
    SH.minCount: "have at least {} values",
    SH.maxCount: "have at most {} value(s)",
}
_LOGIC = {SH["or"]: ("", ", or "), SH["and"]: ("", ", and "), SH.xone: ("either ", ", or ")}
PARAMETERS = (
    *(SH.datatype, SH.nodeKind, SH["in"], SH.languageIn, SH.uniqueLang, SH.node, SH["not"]),
    *(SH.qualifiedMinCount, SH.qualifiedMaxCount, *_PHRASES, *_LOGIC),
)


def requirement(shapes: Shapes, shape: str, parameter: str, depth: int = 0) -> str:
    """Words what one parameter of `shape` asks, to follow "must". Empty if it asks nothing."""
    values = shapes.graph.objects(shape, parameter)
    return ", and ".join(_phrase(shapes, shape, parameter, value, depth) for value in values)


def _phrase(shapes: Shapes, shape: str, parameter: str, value: str, depth: int) -> str:
    graph = shapes.graph
    if parameter in _PHRASES:
        return _PHRASES[parameter].format(_shown(value))
    if parameter == SH.datatype:
        return "be " + _DATATYPES.get(value, f"a value of the type {_shown(value)}")
    if parameter == SH.nodeKind:
        return "be " + _NODE_KINDS.get(value, _shown(value))
    if parameter == SH["in"]:
        return "be one of " + _listed(graph.items(value))
    if parameter == SH.languageIn:
        return "be in one of the languages " + _listed(graph.items(value))
    if parameter == SH.uniqueLang:
        return "have only one value in each language"
    if parameter in _LOGIC:
        opening, separator = _LOGIC[parameter]
        return opening + separator.join(_whole(shapes, m, depth + 1) for m in graph.items(value))
    if parameter in (SH.qualifiedMinCount, SH.qualifiedMaxCount):
        bound = "least" if parameter == SH.qualifiedMinCount else "most"
        wanted = _whole(shapes, graph.value(shape, SH.qualifiedValueShape) or shape, depth + 1)
        return f"have at {bound} {_shown(value)} of its values {wanted}"
    return ("not " if parameter == SH["not"] else "") + _whole(shapes, value, depth + 1)


def _whole(shapes: Shapes, shape: str, depth: int) -> str:
    name = shapes.text(shape, RDFS.label) or _shown(Shapes.original(shape))
    by_name = "meet its other rules" if name.startswith("_:") else f"meet the rules for {name}"
    properties = shapes.graph.objects(shape, SH.property)
    if depth > _DEPTH or len(properties) > _DEPTH:
        return by_name
    path = shapes.path(shape)
    asked = [p for p in PARAMETERS if not (path and p == SH.minCount)]
    parts = list(filter(None, (requirement(shapes, shape, p, depth) for p in asked)))
    parts += [_whole(shapes, inner, depth + 1) for inner in properties]
    if path:
        verb = "have" if shapes.number(shape, SH.minCount) else "have only"
        condition = f" that can {' and '.join(parts)}" if parts else ""
        return f"{verb} {paths.written(path)}{condition}"
    return " and ".join(parts) or by_name


def _shown(term: str) -> str:
    return abbreviate(plain(term)) if is_iri(term) else plain(term)


def _listed(terms: Iterable[str]) -> str:
    shown = [_shown(term) for term in terms]
    more = f" and {len(shown) - _LISTED:,} more" if len(shown) > _LISTED else ""
    return ", ".join(shown[:_LISTED]) + more
