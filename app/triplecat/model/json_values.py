"""Converts between typed values and the dicts and lists of JSON."""

from typing import Any, TypeVar

import msgspec

from triplecat.model.errors import UsageError

_Value = TypeVar("_Value")


def to_json(value: object) -> Any:
    """Turns structs, dataclasses and enumerations into what `json.dumps` takes."""
    return msgspec.to_builtins(value, enc_hook=_plain_text)


def checked(kind: type[_Value], given: object, subject: str) -> _Value:
    """Makes a `kind` of a caller's JSON, of which `subject` is the name in a message.

    Raises `UsageError` for a field that is missing, unknown or of the wrong type, at any depth.
    """
    try:
        value = msgspec.convert(given, kind)
        _refuse_unknown_fields(given, to_json(value), "$")
    except msgspec.ValidationError as error:
        raise UsageError(f"{subject} are wrong: {error}.") from None
    except UnicodeEncodeError:
        raise UsageError(f"{subject} are wrong: one is not valid Unicode text.") from None
    return value


def _refuse_unknown_fields(given: object, understood: Any, path: str) -> None:
    # msgspec can forbid unknown fields only in its own structs, and the model has dataclasses.
    if isinstance(given, dict):
        for name, value in given.items():
            if name not in understood:
                raise msgspec.ValidationError(
                    f"Object contains unknown field {name!a} - at `{path}`"
                )
            _refuse_unknown_fields(value, understood[name], f"{path}.{name}")
    elif isinstance(given, list):
        for index, (value, known) in enumerate(zip(given, understood, strict=False)):
            _refuse_unknown_fields(value, known, f"{path}[{index}]")


def _plain_text(value: object) -> str:
    # Such as rdflib's URIRef.
    if isinstance(value, str):
        return str.__str__(value)
    raise UsageError(f"A value of the type {type(value).__name__} cannot be sent as JSON.")
