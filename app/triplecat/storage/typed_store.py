"""Key-value entries that are read and written as values of one type."""

import sqlite3
from typing import Generic, TypeVar

import msgspec

from triplecat.model.errors import CatalogueError
from triplecat.storage.journal import Journal
from triplecat.storage.key_value import KeyValueStore, StoreName

_Value = TypeVar("_Value")


class TypedStore(Generic[_Value]):
    """A key-value store whose JSON is converted to and from a type that msgspec knows."""

    def __init__(self, journal: Journal, name: StoreName, value_type: type[_Value]) -> None:
        self._entries = KeyValueStore(journal, name)
        self._name = name
        self._type = value_type

    def get(self, key: str) -> _Value | None:
        stored = self._entries.get(key)
        return None if stored is None else self._converted(key, stored)

    def all(self) -> dict[str, _Value]:
        return {key: self._converted(key, stored) for key, stored in self._entries.all().items()}

    def put(self, key: str, value: _Value, within: sqlite3.Connection | None = None) -> None:
        """Stores `value`, at once or `within` a transaction that is under way."""
        self._entries.put(key, msgspec.to_builtins(value), within)

    def remove(self, key: str) -> None:
        self._entries.remove(key)

    def _converted(self, key: str, stored: object) -> _Value:
        try:
            return msgspec.convert(stored, self._type)
        except msgspec.ValidationError as error:
            raise CatalogueError(
                f"The journal's entry '{key}' among its {self._name} cannot be read: {error}."
            ) from None
