"""Finds where a record is: in its own values, on its parts, and on the places it links to."""

from collections.abc import Callable, Iterator

from triplecat.model.dcmi_syntax import Box
from triplecat.model.namespaces import DC, DCTERMS, EDM, RDF, Namespace
from triplecat.model.places.coordinates import GEOSPARQL, read_place, read_point
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import datatype_of, is_iri, is_literal, plain

_WGS84 = Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")
_SCHEMAS = (Namespace("http://schema.org/"), Namespace("https://schema.org/"))

# Each property for a latitude, with that for its longitude.
AXES = {_WGS84.lat: _WGS84.long} | {schema.latitude: schema.longitude for schema in _SCHEMAS}
_SCHEMA_NAMES = ("geo", "location", "contentLocation", "locationCreated", "spatialCoverage")
# The properties whose value is a place, in words or as a node.
PLACE_PROPERTIES = frozenset(
    {DC.coverage, DCTERMS.coverage, DCTERMS.spatial, EDM.happenedAt}
    | {_WGS84.location, _WGS84.geometry, _WGS84.lat_long}
    | {GEOSPARQL.hasGeometry, GEOSPARQL.hasDefaultGeometry, GEOSPARQL.hasCentroid, GEOSPARQL.asWKT}
    | {"<http://www.w3.org/ns/dcat#centroid>", "<http://www.w3.org/ns/locn#geometry>"}
    | {"<http://www.georss.org/georss/point>"}
    | {schema[name] for schema in _SCHEMAS for name in _SCHEMA_NAMES}
)
# From a record to a place, to its geometry, and one more for a list or a wrapping node.
_MAX_DEPTH = 3


def points_of(
    subject: str,
    statements: Statements,
    look_up: Callable[[str], Statements | None],
    is_place: Callable[[str], bool] = PLACE_PROPERTIES.__contains__,
) -> list[Box]:
    """Lists the points and boxes of a record, each once, those in its own statements first.

    `look_up` gives the statements of a linked IRI's term. `is_place` can name further properties,
    such as a profile's refinements of `dc:coverage`.
    """
    holders = [subject, *statements.parts(subject)]
    waiting = [(holder, statements, 0) for holder in holders]
    seen = set(holders)
    boxes: list[Box | None] = []
    while waiting:
        holder, known, depth = waiting.pop(0)
        for predicate, value in _place_values(holder, known, is_place):
            if predicate in AXES:
                boxes.append(_stated_point(holder, predicate, known))
            elif is_literal(value):
                boxes.append(read_place(plain(value), datatype_of(value)))
            elif value.startswith("<geo:"):
                boxes.append(read_place(plain(value)))
            elif not is_iri(value) and (text := known.value(value, RDF.value)):
                boxes.append(read_place(plain(text), datatype_of(text)))
            if is_literal(value) or value in seen or depth == _MAX_DEPTH:
                continue
            seen.add(value)
            if known.matching(value):
                waiting.append((value, known, depth + 1))
            elif is_iri(value) and (linked := look_up(value)):
                waiting.append((value, linked, depth + 1))
    return list(dict.fromkeys(filter(None, boxes)))


def _place_values(
    holder: str, statements: Statements, is_place: Callable[[str], bool]
) -> Iterator[tuple[str, str]]:
    for _, predicate, value in map(triple_of, statements.matching(holder)):
        if predicate in AXES or predicate in PLACE_PROPERTIES or is_place(predicate):
            for member in statements.members(value):
                yield predicate, member


def _stated_point(holder: str, latitude: str, statements: Statements) -> Box | None:
    """Reads a node's latitude and longitude. Several of both cannot be paired."""
    norths = statements.objects(holder, latitude)
    easts = statements.objects(holder, AXES[latitude])
    if not norths or not easts:
        return None
    first = read_point(plain(norths[0]), plain(easts[0]))
    last = read_point(plain(norths[-1]), plain(easts[-1]))
    # Merged sources give one place with more or fewer decimals.
    if first and last and max(abs(first.north - last.north), abs(first.east - last.east)) < 0.1:
        return first
    return None
