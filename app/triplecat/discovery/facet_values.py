"""How a facet's values are found in a record, read from a filter, and shown, by its kind."""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from urllib.parse import unquote

from triplecat.model.description import Description, collection_iri
from triplecat.model.facets import FACETS, Facet, FacetKind
from triplecat.model.labels import label_in
from triplecat.model.statements import triple_of
from triplecat.model.terms import is_absolute_iri, is_blank, literal, node, plain
from triplecat.profiles.ontology import element_of
from triplecat.profiles.registry import ProfileRegistry
from triplecat.profiles.vocabularies import concept_of, short_code

_MAX_LENGTH = 500


@lru_cache(4096)
def facets_of(predicate: str) -> tuple[Facet, ...]:
    """Finds the facets that take their values from `predicate`."""
    names = {predicate, element_of(predicate)}
    return tuple(facet for facet in FACETS.values() if names.intersection(facet.properties))


@lru_cache(50_000)
def facet_value(facet: Facet, term: str) -> str | None:
    """Gives the value under which `term` is indexed: its code if it has one, or else its text."""
    if concept := _coded_concept(facet, term):
        return short_code(concept)
    if facet.kind is FacetKind.CODE:
        return None
    return plain(term).strip()[:_MAX_LENGTH] or None


def stated_values(record: Description) -> dict[Facet, set[str]]:
    """Finds each facet's values in a record's triples. A blank node counts by its label."""
    statements = record.statements
    found = defaultdict[Facet, set[str]](set)
    for _, predicate, value in map(triple_of, statements.matching(record.term)):
        for facet in facets_of(predicate):
            for member in statements.members(value):
                term = label_in(statements, member) if is_blank(member) else member
                if term and (keyword := facet_value(facet, term)):
                    found[facet].add(keyword)
    return found


def assigned_values(facet: Facet, record: Description) -> list[str]:
    """Gives the values of a facet without properties, which the catalogue assigns to a record."""
    if facet.kind is FacetKind.PROFILE:
        return list(record.profiles)
    if facet.kind is FacetKind.COLLECTION and record.collection:
        return [record.collection]
    return []


def filter_value(facet: Facet, text: str, base: str) -> str:
    """Puts a filter's value into the form that the index has, however it was spelled."""
    text = text.encode(errors="replace").decode()
    if facet.kind is FacetKind.COLLECTION:
        return text if "://" in text else collection_iri(base, text)
    return facet_value(facet, literal(text)) or text


def value_label(
    facet: Facet, text: str, base: str, profiles: ProfileRegistry, name: Callable[[str], str | None]
) -> str:
    """Gives what a visitor is shown for a facet's value. `name` looks up the label of a term."""
    value = filter_value(facet, text, base)
    if facet.kind is FacetKind.PROFILE:
        return profiles[value].title if value in profiles else value
    term = _coded_concept(facet, literal(value))
    if not term and is_absolute_iri(value):
        term = node(value)
    label = name(term) if term else None
    return label or unquote(value.removeprefix(f"{base}collection/"))


def _coded_concept(facet: Facet, term: str) -> str | None:
    return concept_of(facet.properties[0], term) if facet.is_coded else None
