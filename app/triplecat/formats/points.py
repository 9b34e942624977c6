"""Makes a DCMI Point of a latitude and a longitude that a source has apart."""

import re

from triplecat.model.places.coordinates import read_point

LATITUDE, LONGITUDE = {"latitude", "lat"}, {"longitude", "long", "lon", "lng"}


def point_at(north: str, east: str) -> str | None:
    """The DCMI Point at these coordinates, or None. Decimal degrees stay as they are spelled."""
    degrees = [text.strip().replace(",", ".").replace("\u2212", "-") for text in (north, east)]
    if all(re.fullmatch(r"[+-]?[0-9]+(\.[0-9]+)?", text) for text in degrees):
        return "north={}; east={}".format(*degrees)
    point = read_point(north, east)
    return f"north={point.north:.6f}; east={point.east:.6f}" if point else None
