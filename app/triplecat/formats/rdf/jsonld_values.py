"""Takes stray keys out of JSON-LD's value, list and set objects.

JSON-LD ignores a key that its context does not define. Oxigraph's parser goes by an object's first
key instead: after a stray one it takes a value for a node and drops its text, and a later one
is an error.
"""

import json
from dataclasses import dataclass

_HOLDERS = {"@value", "@list", "@set"}


class _Number(str):
    """A number, as it was spelled."""


@dataclass
class _Object:
    """A JSON object, in which a key may come twice."""

    members: list[tuple[str, object]]


def without_stray_keys(text: str) -> tuple[str, set[str]]:
    """The JSON without such keys, and those keys. With none, it is `text` itself."""
    if not any(keyword in text for keyword in _HOLDERS):
        return text, set()
    try:
        tree = json.loads(text, object_pairs_hook=_Object, parse_float=_Number, parse_int=_Number)
    except ValueError:
        # The parser of JSON-LD says what is wrong.
        return text, set()
    strays: set[str] = set()
    _prune(tree, {}, strays)
    return (_written(tree) if strays else text), strays


def _prune(value: object, keywords: dict[str, str], strays: set[str]) -> None:
    """`keywords` has the keyword that each alias means, and `@json` for a term of that type."""
    if isinstance(value, list):
        for entry in value:
            _prune(entry, keywords, strays)
    elif isinstance(value, _Object):
        for key, content in value.members:
            if key == "@context":
                keywords = _with_context(keywords, content)
        meanings = {key: keywords.get(key, key) for key, _ in value.members}
        if not _HOLDERS.isdisjoint(meanings.values()):
            unwanted = {k for k, meaning in meanings.items() if meaning[:1] != "@"}
            unwanted |= meanings.keys() & {"@annotation"}
            strays |= unwanted
            value.members = [member for member in value.members if member[0] not in unwanted]
        for key, content in value.members:
            if meanings[key] not in ("@context", "@value", "@json"):
                _prune(content, keywords, strays)


def _with_context(keywords: dict[str, str], context: object) -> dict[str, str]:
    if isinstance(context, list):
        for each in context:
            keywords = _with_context(keywords, each)
        return keywords
    if not isinstance(context, _Object):
        return {}
    keywords = dict(keywords)
    for term, definition in context.members:
        details = dict(definition.members) if isinstance(definition, _Object) else {}
        meaning = "@json" if details.get("@type") == "@json" else details.get("@id", definition)
        if isinstance(meaning, str) and meaning.startswith("@"):
            keywords[term] = meaning
        else:
            keywords.pop(term, None)
    return keywords


def _written(value: object) -> str:
    if isinstance(value, _Object):
        members = [f"{json.dumps(key)}:{_written(content)}" for key, content in value.members]
        return "{" + ",".join(members) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_written, value)) + "]"
    return value if isinstance(value, _Number) else json.dumps(value)
