"""How a facet's values are found in a record, read from a filter, and shown, by its kind."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from urllib.parse import unquote

from triplecat.discovery.layout import IndexLayout
from triplecat.model.description import Description, collection_iri
from triplecat.model.facets import Facet, FacetKind
from triplecat.model.labels import label_in
from triplecat.model.namespaces import PREFIXES, RDF, RDFS, words_of
from triplecat.model.statements import triple_of
from triplecat.model.terms import is_absolute_iri, is_blank, literal, node, plain
from triplecat.profiles.ontology import ontology
from triplecat.profiles.registry import ProfileRegistry
from triplecat.profiles.vocabularies import concept_of, short_code

_MAX_LENGTH = 500


@lru_cache(50_000)
def facet_value(facet: Facet, term: str) -> str | None:
    """Gives the value under which `term` is indexed: its code if it has one, or else its text."""
    if concept := _coded_concept(facet, term):
        return short_code(concept)
    if facet.kind is FacetKind.CLASS:
        return _class_value(plain(term).strip()[:_MAX_LENGTH]) or None
    if facet.kind is FacetKind.CODE:
        return None
    return plain(term).strip()[:_MAX_LENGTH] or None


def stated_terms(record: Description) -> Iterator[tuple[str, str]]:
    """Lists a record's own properties with their values. A blank node counts by its label."""
    statements = record.statements
    for _, predicate, value in map(triple_of, statements.matching(record.term)):
        for member in statements.members(value):
            if term := label_in(statements, member) if is_blank(member) else member:
                yield predicate, term


def stated_values(record: Description, layout: IndexLayout) -> dict[str, set[str]]:
    """Finds each facet's values in a record's triples, by the facet's name."""
    found = defaultdict[str, set[str]](set)
    for predicate, term in stated_terms(record):
        for facet in layout.facets_of(predicate):
            if keyword := facet_value(facet, term):
                found[facet.name].add(keyword)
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
    if facet.kind is FacetKind.CLASS:
        label = name(node(value)) if is_absolute_iri(value) else _class_labels().get(value)
        return label or words_of(value or text)
    term = _coded_concept(facet, literal(value))
    if not term and is_absolute_iri(value):
        term = node(value)
    label = name(term) if term else None
    return label or unquote(value.removeprefix(f"{base}collection/"))


def _class_value(text: str) -> str:
    """Gives the short name of a shipped class or a mere word, and the IRI of any other class."""
    prefix, colon, name = text.partition(":")
    iri = f"{PREFIXES[prefix]}{name}" if colon and prefix in PREFIXES else text
    is_foreign = colon and not ontology().matching(f"<{iri}>")
    return iri if is_foreign or not iri else _short_name(iri)


def _short_name(iri: str) -> str:
    """Makes `news` of `tc:NewsItem` and of `omni:News`, and `opinion-letter` of its class."""
    return "-".join(words_of(iri).lower().split()).removesuffix("-item")


@cache
def _class_labels() -> dict[str, str]:
    classes = (term for term, kind in ontology().pairs(RDF.type) if kind == RDFS.Class)
    return {
        _short_name(plain(c)): plain(label) for c in classes if (label := label_in(ontology(), c))
    }


def _coded_concept(facet: Facet, term: str) -> str | None:
    return concept_of(facet.properties[0], term) if facet.is_coded else None
