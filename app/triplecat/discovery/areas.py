"""Finds records by their places: those in an area, and those nearest to a point."""

from math import asin, cos, degrees, pi, radians, sin, sqrt

from tantivy import DocAddress, FieldType, Occur, Query, Searcher

from triplecat.discovery.schemas import PLACE_SLOTS, RECORDS
from triplecat.model.dcmi_syntax import Box
from triplecat.model.search import WORLD, Point

_EARTH_RADIUS_KM = 6371.0
# The last takes in the whole earth.
_RADII_KM = (2, 8, 32, 128, 512, 2048, 8192, 32768)


def placed_within(area: Box) -> Query:
    """Matches the records with a place that overlaps `area`."""
    boxes = area.without_wrapping()
    slots = (_overlapping(box, slot) for box in boxes for slot in range(PLACE_SLOTS))
    return Query.boolean_query([(Occur.Should, query) for query in slots])


def nearest(searcher: Searcher, query: Query, point: Point, count: int) -> list[DocAddress]:
    """Lists the first `count` matches by distance. Those without a place come last.

    It looks in ever wider circles, so that only the records near the point are measured.
    """
    found: list[DocAddress] = []
    for radius in _RADII_KM:
        inside = query.and_must_match(placed_within(_around(point, radius)))
        total: int = searcher.search(inside, 1, True, "position").count  # type: ignore[attr-defined]
        if total >= count or radius == _RADII_KM[-1]:
            addresses = _newest(searcher, inside, total)
            measured = zip(_distances(searcher, addresses, point), addresses, strict=True)
            ranked = sorted(measured, key=lambda entry: entry[0])
            found = [address for (distance, _), address in ranked if distance <= radius]
            if len(found) >= count:
                return found[:count]
    unplaced = query.and_must_not_match(placed_within(WORLD))
    return found + _newest(searcher, unplaced, count - len(found))


def distance_km(point: Point, box: Box) -> float:
    """Measures along the earth's surface to the edge of `box`, or gives 0 from inside it."""
    if any(part.west <= point.east <= part.east for part in box.without_wrapping()):
        gap = 0.0
    else:
        gap = min((box.west - point.east) % 360, (point.east - box.east) % 360)
    north = radians(max(box.south, min(point.north, box.north)))
    origin = radians(point.north)
    haversine = (
        sin((north - origin) / 2) ** 2 + cos(origin) * cos(north) * sin(radians(gap) / 2) ** 2
    )
    return 2 * _EARTH_RADIUS_KM * asin(min(1, sqrt(haversine)))


def _newest(searcher: Searcher, query: Query, count: int) -> list[DocAddress]:
    hits = searcher.search(query, count, False, "position").hits if count else []
    return [address for _, address in hits]


def _distances(
    searcher: Searcher, addresses: list[DocAddress], point: Point
) -> list[tuple[float, float]]:
    """Gives the distance of each record's nearest place, and its size: the smaller comes first."""
    places: list[list[Box]] = [[] for _ in addresses]
    for slot in range(PLACE_SLOTS):
        sides = (searcher.fast_field_values(f"{side}{slot}", addresses) for side in Box._fields)
        for boxes, limits in zip(places, zip(*sides, strict=True), strict=True):
            if limits[0] is not None:
                boxes.append(Box._make(limits))
    return [min((distance_km(point, box), _size(box)) for box in boxes) for boxes in places]


def _size(box: Box) -> float:
    return box.east - box.west + box.north - box.south


def _around(point: Point, radius_km: float) -> Box:
    """Gives a box that holds the circle around `point`."""
    angle = radius_km / _EARTH_RADIUS_KM
    south, north = point.north - degrees(angle), point.north + degrees(angle)
    if abs(radians(point.north)) + angle >= pi / 2:
        return Box(-180.0, max(south, -90.0), 180.0, min(north, 90.0))
    reach = degrees(asin(sin(angle) / cos(radians(point.north))))
    west, east = ((point.east + side + 180) % 360 - 180 for side in (-reach, reach))
    return Box(west, south, east, north)


def _overlapping(box: Box, slot: int) -> Query:
    bounds = {
        "west": (-180.0, box.east),
        "east": (box.west, 180.0),
        "south": (-90.0, box.north),
        "north": (box.south, 90.0),
    }
    ranges = (
        Query.range_query(RECORDS, f"{side}{slot}", FieldType.Float, low, high)
        for side, (low, high) in bounds.items()
    )
    return Query.boolean_query([(Occur.Must, query) for query in ranges])
