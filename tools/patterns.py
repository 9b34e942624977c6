"""The regular expressions of the shipped shapes, built from named parts.

They keep to what XPath, Python and Rust all read alike: no look-around, no `\\d`, no lazy groups.
"""

from collections.abc import Iterable
from itertools import groupby

_YEAR = "[0-9]{4}"
_MONTH = "(0[1-9]|1[0-2])"
_MONTH_AND_DAY = f"({_MONTH}-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
_LEAP_YEAR = "([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
_DAY = f"({_YEAR}-{_MONTH_AND_DAY}|{_LEAP_YEAR}-02-29)"
_CLOCK = "([01][0-9]|2[0-3]):[0-5][0-9]"
_TIME = f"{_CLOCK}(:[0-5][0-9]([.][0-9]+)?)?"
_ZONE = f"(Z|[+-]{_CLOCK})"

W3CDTF = f"({_YEAR}(-{_MONTH})?|{_DAY}(T{_TIME}{_ZONE})?)"
UTC_DATE = f"{_YEAR}(-{_MONTH})?|{_DAY}(T{_TIME}(Z|[+-]00:00))?"
# Also XML Schema's spellings: a year before the common era, and a zone that is optional.
_LOOSE_DATE = f"-?({_YEAR}(-{_MONTH})?|{_DAY}([T ]{_TIME})?){_ZONE}?"
READABLE_DATE = f"{_LOOSE_DATE}(\\s*[/–-]\\s*{_LOOSE_DATE}|/([.][.])?)?|([.][.])?/{_LOOSE_DATE}"


def whole(pattern: str) -> str:
    """Anchors a pattern to the whole text."""
    # Python's `$` also matches before a final newline; allowing spaces makes the engines agree.
    return f"^\\s*({pattern})\\s*$"


def components(*alternatives: str) -> str:
    """A DCSV string (`name=value; name=value`) made only of these components."""
    return f"((({'|'.join(alternatives)})\\s*(;\\s*|$))+)"


def component(name: str, value: str = "[^;]*") -> str:
    """Matches one `name=value` of a DCSV string."""
    return f"({name})\\s*=\\s*({value})"


def having(name: str) -> str:
    """Matches a DCSV string that has a component so named."""
    return f"(^|;)\\s*({name})\\s*="


_ANY_PERIOD = components(component("start|end|name"))
_OTHER_SCHEME = components(component("scheme", "([^Ww;\\s]|[Ww][^3;])[^;]*"))
# Under another scheme than W3CDTF, such as the geological timescale, the limits may be any text.
PERIOD = (
    components(
        component("start|end", f"-?{W3CDTF}"), component("name"), component("scheme", "[Ww]3[^;]*")
    )
    + f"|{_ANY_PERIOD}?{_OTHER_SCHEME}{_ANY_PERIOD}?"
)

_NUMBER = "[+-]?[0-9]+([.][0-9]+)?"
_LATITUDE = "[+-]?(90([.]0+)?|0?[0-8]?[0-9]([.][0-9]+)?)"
_LONGITUDE = "[+-]?(180([.]0+)?|(1[0-7][0-9]|0?[0-9]?[0-9])([.][0-9]+)?)"


def _place(north: str, east: str, height: str) -> str:
    """In degrees unless it names other units or UTM, when any number will do."""
    common = (component(height, _NUMBER), component("name|zunits"))
    degrees = (component(north, _LATITUDE), component(east, _LONGITUDE))
    anywhere = (component(f"{north}|{east}", _NUMBER), component("projection"))
    numbers = components(*common, *anywhere)
    projected = components(
        component("projection", "UTM[^;]*"), component("units", "k?m|met(re|er)s|feet")
    )
    in_degrees = components(
        *common, *degrees, component("projection"), component("units", "[^;]*degrees")
    )
    return f"{in_degrees}|{numbers}?{projected}{numbers}?"


POINT = _place("north", "east", "elevation")
BOX = _place("northlimit|southlimit", "westlimit|eastlimit", "uplimit|downlimit")


def any_of(words: Iterable[str]) -> str:
    """Matches exactly these words of letters, sharing their common beginnings."""
    ordered = sorted(set(words))
    branches: list[str] = []
    endings = ""
    for letter, group in groupby(filter(None, ordered), lambda word: word[0]):
        rest = any_of(word[1:] for word in group)
        if rest:
            branches.append(letter + rest)
        else:
            endings += letter
    if endings:
        branches.append(f"[{endings}]" if len(endings) > 1 else endings)
    if not branches:
        return ""
    is_optional = "" in ordered
    quantifier = "?" if is_optional else ""
    if len(branches) == 1 and (endings or not is_optional):
        return branches[0] + quantifier
    return f"({'|'.join(branches)})" + quantifier
