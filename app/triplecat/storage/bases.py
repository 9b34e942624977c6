"""The bases that a catalogue has had. The journal knows of a new one before the settings do."""

import sqlite3

from triplecat.storage.folder import Folder
from triplecat.storage.journal import Journal
from triplecat.storage.key_value import KeyValueStore


def former(journal: Journal) -> list[str]:
    """The latest first."""
    return list(KeyValueStore(journal, "bases").get("former") or ())


def record(journal: Journal, connection: sqlite3.Connection, old: str, new: str) -> None:
    shelf = KeyValueStore(journal, "bases")
    shelf.put("former", [base for base in (old, *former(journal)) if base != new], connection)


def announce(journal: Journal, base: str) -> None:
    KeyValueStore(journal, "bases").put("next", base)


def settle(journal: Journal, folder: Folder) -> None:
    """Finishes a move to a new base."""
    shelf = KeyValueStore(journal, "bases")
    if base := shelf.get("next"):
        folder.set_base(base)
        shelf.remove("next")
