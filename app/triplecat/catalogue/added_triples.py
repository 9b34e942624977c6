"""What the catalogue says of a description in the graph, so that SPARQL can filter on it."""

import re
from functools import partial

from triplecat.model.dates.years import Years
from triplecat.model.description import Revision
from triplecat.model.namespaces import TC, XSD
from triplecat.model.places import points_of
from triplecat.model.places.located import AXES, PLACE_PROPERTIES
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, is_iri, plain
from triplecat.profiles.derived import date_of
from triplecat.storage.graph import AddedTriples

# Raise it whenever the same revision would get other triples, as when a date or a place is read
# differently. The graph finds a revision's stale triples by working them out again.
VERSION = 1

# A latitude, or a place that is a geo: IRI, a blank node or text with a digit. Most descriptions
# have none of these, which one search settles.
_LATITUDES = "|".join(re.escape(plain(term)) for term in AXES)
_PLACES = "|".join(re.escape(plain(term)) for term in PLACE_PROPERTIES)
_SIGN_OF_POINT = re.compile(rf' <(?:{_LATITUDES}|(?:{_PLACES})> (?:<geo:|_:|".*\d))')


def added_triples(base: str) -> AddedTriples:
    """The rule by which the graph of a catalogue with this base adds to each revision."""
    return AddedTriples(VERSION, partial(_added_to, base=base))


def year_triples(subject: str, statements: Statements) -> list[Triple]:
    """The first and last year of the date that a record is filed under. An open end has none."""
    date = date_of(subject, statements)
    if not date:
        return []
    years = Years.of(date.span)
    return [
        (subject, predicate, f'"{year}"^^{XSD.integer}')
        for predicate, year in ((TC.startYear, years.first), (TC.endYear, years.last))
        if year is not None
    ]


def point_triples(subject: str, statements: Statements) -> list[Triple]:
    """The first point in a description's own statements. Of several, no query could pair them.

    A linked place has its point itself, so that it changes and is hidden with that place.
    """
    if not _SIGN_OF_POINT.search(statements.text):
        return []
    for box in points_of(subject, statements, lambda _: None):
        if box.west == box.east and box.south == box.north:
            return [
                (subject, TC.latitude, _decimal(box.north)),
                (subject, TC.longitude, _decimal(box.east)),
            ]
    return []


def _added_to(revision: Revision, base: str) -> list[Triple]:
    description = revision.description
    subject, published = description.term, description.published
    triples = revision.catalogue_triples(base)
    if description.is_record:
        triples += year_triples(subject, published)
    if is_iri(subject):
        triples += point_triples(subject, published)
    return triples


def _decimal(degrees: float) -> str:
    """Writes degrees in the canonical form, which has no exponent and no negative zero."""
    digits = f"{degrees:z.10f}".rstrip("0").removesuffix(".")
    return f'"{digits}"^^{XSD.decimal}'
