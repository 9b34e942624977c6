"""Reads a point or a box from text. Numbers that might be something else are no place."""

import re
from itertools import pairwise

from triplecat.model.dcmi_syntax import Box, box_of
from triplecat.model.namespaces import Namespace

GEOSPARQL = Namespace("http://www.opengis.net/ont/geosparql#")

_MAX_LENGTH = 500
_DIGIT = re.compile(r"[0-9]")
_SYMBOLS = str.maketrans(
    dict.fromkeys("º˚⁰", "°")
    | dict.fromkeys("′’‘´`ʹʼ", "'")
    | dict.fromkeys("″”“ʺ", '"')
    | dict.fromkeys("−–—", "-")
)
_UNIT_WORDS = {
    re.compile(r"(?<=\d) ?deg(?:rees?)?\b\.?", re.I): "°",
    re.compile(r"(?<=\d) ?min(?:utes?)?\b\.?", re.I): "'",
    re.compile(r"(?<=\d) ?sec(?:onds?)?\b\.?|''", re.I): '"',
}
_DUTCH_SIDES = {"NB": "N", "ZB": "S", "OL": "E", "WL": "W"}
_DUTCH_SIDE = re.compile(r"(?<=[\d°'\"]) ?(N\.?B|Z\.?B|O\.?L|W\.?L)\b\.?")
_LETTER_UNITS = re.compile(r"(?<=\d)d ?(\d+)m(?: ?([\d.]+)s)?")

_SIGNED = r"[-+]?\d+(?:\.\d+)?"
_GEO_URI = re.compile(rf"geo:({_SIGNED}),({_SIGNED})(?:,{_SIGNED})?([;?].*)?", re.I)
_ISO_6709 = re.compile(r"([-+]\d\d\.\d+)([-+]\d{3}\.\d+)(?:[-+][\d.]+)?/?")
_WKT_NUMBER = rf"{_SIGNED}(?:e[-+]?\d+)?"
_WKT_POINT = re.compile(
    rf"(?:<(\S+)> ?|(SRID=\d+); ?)?POINT ?(?:ZM?|M)? ?"
    rf"\( ?({_WKT_NUMBER}) ({_WKT_NUMBER})(?: {_WKT_NUMBER}){{0,2}} ?\)",
    re.I,
)
_LONGITUDE_FIRST = re.compile(r"|SRID=4326|.*[/:]CRS:?84h?", re.I)
# EPSG defines its axes in this order, and GeoSPARQL follows it.
_LATITUDE_FIRST = re.compile(r".*EPSG[/:][\d.]*[/:]?(?<![\d.])(?:4326|4979|4258)", re.I)

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_PART = r"\d{1,2}(?:[.,]\d+)?"
_MARKED = rf"{_NUMBER} ?°(?: ?{_PART} ?'(?: ?{_PART}(?: ?\")?)?| ?{_PART})?"
_ANGLE = rf"(?:{_MARKED}|\d{{1,3}}(?:[ :]\d\d?)?[ :]{_PART}|{_NUMBER})"
_SIDE = r"(?:[NSEW]|(?i:north|south|east|west))"
_START = r"(?:(?<![\w°'\"])(?<!\d[.,:])|(?<=[\d°'\"][NSEW]))"
_END = r"(?![\w°]|[.,:]\d)"
_SIDED = (
    re.compile(rf"{_START}(?P<angle>{_ANGLE}) ?(?P<side>{_SIDE})(?![^\W\d])"),
    re.compile(rf"(?<![^\W\d])(?P<side>{_SIDE}) ?(?P<angle>{_ANGLE})"),
)
_BETWEEN_SIDED = re.compile(r"[-.,;/ ]*(?:(?:and|by|to|lat\w*|lon\w*)[.,:= ]*)*", re.I)
_LABELLED = {
    axis: re.compile(rf"\b(?:{names})\.?\"? ?[:=]? ?([-+]?(?:{_MARKED}|{_NUMBER})){_END}", re.I)
    for axis, names in {"north": "lat|latitude", "east": "lon|long|lng|longitude"}.items()
}
_PAIRS = tuple(
    re.compile(rf"{_START}(?<![-+])([-+]?{angle})(?:{separator})([-+]?{angle}){_END}")
    for angle, separator in (
        (_MARKED, " ?[,;/] ?| "),
        (r"\d{1,3}\.\d+", " ?[,;/] ?| "),
        (r"\d{1,3},\d\d+", " ?[;/] ?|,? "),
    )
)
_MONTH_AND_YEAR = re.compile(r"(?:0?[1-9]|1[0-2])\.(?:1[5-9]|20)\d\d")
_DOI = re.compile(r"10\.\d{4,}/")
_THOUSANDS = re.compile(r"[1-9]\d*,\d\d0")
_SET_OFF_BEFORE = re.compile(r"(?:^|[,;:(\[|@]| -) ?$")
_SET_OFF_AFTER = re.compile(r"\.?$| ?[,;:()\[\]|]| - ")


def read_place(text: str, datatype: str | None = None) -> Box | None:
    """Reads the point or box that `text` gives, or None. A point is a box without extent.

    `datatype` is the term for the literal's datatype, if it has one.
    """
    if not _DIGIT.search(text):
        return None
    if "=" in text and re.search(r"\bnorth(?:limit)?\s*=", text):
        return box_of(text)
    if len(text) > _MAX_LENGTH:
        return None
    text = " ".join(text.split())
    if datatype == GEOSPARQL.wktLiteral or re.match(r"(?i)(?:\S+[>;] ?)?POINT ?[ZM]* ?\(", text):
        return _wkt_point(text)
    if text.lower().startswith("geo:"):
        return _geo_uri(text)
    if found := _ISO_6709.fullmatch(text):
        return _point(float(found[1]), float(found[2]))
    text = _with_plain_symbols(text)
    for pattern in _SIDED:
        if box := _sided(text, list(pattern.finditer(text))):
            return box
    return _labelled(text) or _pair(text)


def read_point(latitude: str, longitude: str) -> Box | None:
    """Reads a point from two values that are known to be its latitude and its longitude."""
    return _point(_coordinate(latitude, "NS"), _coordinate(longitude, "EW"))


def _coordinate(text: str, sides: str) -> float | None:
    text = _with_plain_symbols(" ".join(text.split()))
    for pattern in _SIDED:
        if (found := pattern.fullmatch(text)) and found["side"][0].upper() in sides:
            return _sided_degrees(found)
    if re.fullmatch(rf"[-+]?{_ANGLE}", text):
        return _degrees(text)
    try:
        return float(text)
    except ValueError:
        return None


def _with_plain_symbols(text: str) -> str:
    text = text.translate(_SYMBOLS)
    for pattern, symbol in _UNIT_WORDS.items():
        text = pattern.sub(symbol, text)
    text = _DUTCH_SIDE.sub(lambda side: _DUTCH_SIDES[side[1].replace(".", "")], text)
    return _LETTER_UNITS.sub(r"°\1'\2", text)


def _point(north: float | None, east: float | None) -> Box | None:
    if north is None or east is None or not (abs(north) <= 90 and abs(east) <= 180):
        return None
    return Box(east, north, east, north)


def _degrees(angle: str) -> float | None:
    """Adds up degrees, minutes and seconds. Only the last of them may have a fraction."""
    parts = [float(part.replace(",", ".")) for part in re.findall(r"\d+(?:[.,]\d+)?", angle)]
    if any(part >= 60 for part in parts[1:]) or not all(p.is_integer() for p in parts[:-1]):
        return None
    degrees = sum(part / 60.0**place for place, part in enumerate(parts))
    return -degrees if angle.startswith("-") else degrees


def _wkt_point(text: str) -> Box | None:
    if not (found := _WKT_POINT.fullmatch(text)):
        return None
    system = found[1] or found[2] or ""
    if _LONGITUDE_FIRST.fullmatch(system):
        return _point(float(found[4]), float(found[3]))
    return _point(float(found[3]), float(found[4])) if _LATITUDE_FIRST.fullmatch(system) else None


def _geo_uri(text: str) -> Box | None:
    found = _GEO_URI.fullmatch(text)
    # With a query, as in `geo:0,0?q=Oslo`, the numbers only say where to look.
    if not found or re.search(r";crs=(?!wgs84\b)|[?&]q=", found[3] or "", re.I):
        return None
    return _point(float(found[1]), float(found[2]))


def _sided_degrees(found: re.Match[str]) -> float | None:
    degrees = _degrees(found["angle"])
    return -degrees if degrees and found["side"][0].upper() in "SW" else degrees


def _sided(text: str, angles: list[re.Match[str]]) -> Box | None:
    """Reads two angles with N, S, E or W as a point, and four, as maps have them, as a box."""
    if len(angles) not in (2, 4):
        return None
    gaps = [text[one.end() : other.start()] for one, other in pairwise(angles)]
    before, after = text[: angles[0].start()], text[angles[-1].end() :]
    if not all(map(_BETWEEN_SIDED.fullmatch, gaps)) or re.match(r"\w", after):
        return None
    # A minus sign beside a side contradicts it or repeats it, and there is no telling which.
    if before.endswith("-") or (len(angles) == 2 and re.fullmatch(r".*[ ,;]-", gaps[0])):
        return None
    # Whole numbers may name roads, postal districts or the squares of a grid: "N1, E8".
    are_whole = all(angle["angle"].isdigit() for angle in angles)
    if are_whole and (before or after or text[0].isalpha()):
        return None
    norths = [_sided_degrees(angle) for angle in angles if angle["side"][0].upper() in "NS"]
    easts = [_sided_degrees(angle) for angle in angles if angle["side"][0].upper() in "EW"]
    if len(norths) != len(easts):
        return None
    first, last = _point(norths[0], easts[0]), _point(norths[-1], easts[-1])
    if not first or not last:
        return None
    west, east = first.west, last.east
    # Map cataloguers name the west first, also across the 180th meridian. Others may not.
    if 0 < west - east < 180:
        west, east = east, west
    return Box(west, min(first.south, last.south), east, max(first.north, last.north))


def _labelled(text: str) -> Box | None:
    norths, easts = _LABELLED["north"].findall(text), _LABELLED["east"].findall(text)
    if len(norths) != 1 or len(easts) != 1 or any(side.search(text) for side in _SIDED):
        return None
    return _point(_degrees(norths[0]), _degrees(easts[0]))


def _pair(text: str) -> Box | None:
    """Reads a latitude and a longitude that nothing but their form marks as such."""
    found = next(filter(None, (pattern.search(text) for pattern in _PAIRS)), None)
    if not found or _DOI.match(found[0]):
        return None
    numbers = found.groups()
    before, after = text[: found.start()], text[found.end() :]
    if re.search(r"\d[.,]\d|°|\b[NSEWO]\b(?![.'])|(?i:\bl(?:on|ng)g?\b\W*lat)", before + after):
        return None
    if any(all(map(form.fullmatch, numbers)) for form in (_MONTH_AND_YEAR, _THOUSANDS)):
        return None
    # What follows in lower case is a unit or the rest of a sentence.
    if not _SET_OFF_AFTER.match(after) and not after.lstrip()[:1].isupper():
        return None
    if "°" not in found[0] and not _stands_apart(numbers, before, after):
        return None
    return _point(_degrees(numbers[0]), _degrees(numbers[1]))


def _stands_apart(numbers: tuple[str, ...], before: str, after: str) -> bool:
    """Whether decimals are set off from a name, or too exact for "Rooms 1.12, 1.14"."""
    if _SET_OFF_BEFORE.search(before) and _SET_OFF_AFTER.match(after):
        return True
    north, east = (re.split("[.,]", number) for number in numbers)
    decimals = min(len(north[1]), len(east[1]))
    return decimals > 2 or (decimals == 2 and north[0] != east[0])
