"""The simple Dublin Core view of a description: the fifteen elements, with text as values."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from triplecat.catalogue.view import CatalogueView
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, RDF
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import is_blank, is_literal, literal, plain
from triplecat.profiles.ontology import element_of
from triplecat.profiles.vocabularies import concept_of, short_code

# Their best practice is a code, and for the others an identifier; all else is better named.
_CONTROLLED = (DC.format, DC.language, DC.type, DC.rights)
_IDENTIFIED = (DC.identifier, DC.relation, DC.rights, DC.source)


Label = Callable[[str], str | None]


def simple_dc(subjects: list[str], statements: Statements, reader: CatalogueView) -> Statements:
    return Statements.of(
        (subject, element, text)
        for subject in subjects
        for element, text in simple_values(subject, statements, reader.label)
    )


def simple_values(subject: str, statements: Statements, label: Label) -> Iterator[tuple[str, str]]:
    for _, predicate, value in map(triple_of, statements.matching(subject)):
        if element := element_of(predicate):
            for member in statements.members(value):
                if text := as_text(element, member, statements, label):
                    yield element, text


def as_text(element: str, value: str, statements: Statements, label: Label) -> str | None:
    """The literal that stands for `value` under `element`."""
    if element in _CONTROLLED and (code := _code(element, value)):
        return code
    if is_literal(value):
        return value if value.endswith('"') or not value.endswith(">") else literal(plain(value))
    if is_blank(value):
        return label_in(statements, value) or statements.value(value, RDF.value)
    if element in _IDENTIFIED:
        return literal(plain(value))
    return label_in(statements, value) or label(value) or literal(plain(value))


@lru_cache(10_000)
def _code(element: str, value: str) -> str | None:
    concept = concept_of(element, value)
    return concept and literal(plain(concept) if element == DC.rights else short_code(concept))
