"""The simple Dublin Core view of a description: the fifteen elements, with text as values."""

from collections.abc import Iterator

from triplecat.catalogue.reading import Reader
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, RDF
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import Triple, is_blank, is_iri, is_literal, literal, plain
from triplecat.profiles.ontology import element_of
from triplecat.profiles.vocabularies import concept_of, short_code

# Their best practice is a code, and for the others an identifier; all else is better named.
_CODED = (DC.format, DC.language, DC.type)
_IDENTIFIED = (DC.identifier, DC.relation, DC.rights, DC.source)


def simple_dc(subjects: list[str], statements: Statements, reader: Reader) -> Statements:
    return Statements.of(t for subject in subjects for t in _triples(subject, statements, reader))


def _triples(subject: str, statements: Statements, reader: Reader) -> Iterator[Triple]:
    for _, predicate, value in map(triple_of, statements.matching(subject)):
        if element := element_of(predicate):
            texts = (
                _text(element, member, statements, reader) for member in statements.members(value)
            )
            yield from ((subject, element, text) for text in texts if text)


def _text(element: str, value: str, statements: Statements, reader: Reader) -> str | None:
    if element in _CODED and (concept := concept_of(element, value)):
        return literal(short_code(concept))
    if element == DC.rights and (concept := concept_of(element, value)):
        return literal(plain(concept))
    if is_literal(value):
        return value if value.endswith('"') or not value.endswith(">") else literal(plain(value))
    if is_blank(value):
        return label_in(statements, value) or statements.value(value, RDF.value)
    if is_iri(value) and element in _IDENTIFIED:
        return literal(plain(value))
    return label_in(statements, value) or reader.label(value) or literal(plain(value))
