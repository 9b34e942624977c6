"""Reads the named parts of DCMI's Period, Point and Box, which the shapes check for form."""

from typing import NamedTuple


class Box(NamedTuple):
    """An area between two meridians and two parallels, in degrees. A point has no extent."""

    west: float
    south: float
    east: float
    north: float

    def without_wrapping(self) -> list["Box"]:
        """Splits the box in two if it crosses the 180th meridian."""
        if self.west <= self.east:
            return [self]
        return [self._replace(east=180.0), self._replace(west=-180.0)]


def box_of(text: str) -> Box | None:
    """Reads the area of a DCMI Point or Box that is given in degrees."""
    parts = components(text)
    if "projection" in parts or "degrees" not in parts.get("units", "degrees"):
        return None
    names = ("east", "north") * 2 if "north" in parts else [f"{side}limit" for side in Box._fields]
    try:
        box = Box(*(float(parts[name]) for name in names))
    except (KeyError, ValueError):
        return None
    is_on_earth = -90 <= box.south <= box.north <= 90 and max(abs(box.west), abs(box.east)) <= 180
    return box if is_on_earth else None


def components(text: str) -> dict[str, str]:
    """Splits a string such as `start=1929; end=1939` into its named parts."""
    pairs = (part.partition("=") for part in text.split(";"))
    return {name.strip(): value.strip() for name, sign, value in pairs if sign}
