"""Makes a DCMI Point of a latitude and a longitude that a source has apart."""

import re

LATITUDE, LONGITUDE = {"latitude", "lat"}, {"longitude", "long", "lon", "lng"}


def point_at(north: str, east: str) -> str | None:
    """The DCMI Point at these decimal degrees, or None if either is no number."""
    degrees = [text.strip().replace(",", ".").replace("\u2212", "-") for text in (north, east)]
    if all(re.fullmatch(r"[+-]?[0-9]+(\.[0-9]+)?", text) for text in degrees):
        return "north={}; east={}".format(*degrees)
    return None
