"""The bases that a catalogue has had. The journal knows of a new one before the settings do."""

import sqlite3

from triplecat.storage.folder import Folder
from triplecat.storage.journal import Journal
from triplecat.storage.key_value import KeyValueStore, StoreName


def former(journal: Journal) -> list[str]:
    """Lists the earlier bases, the latest first."""
    return list(KeyValueStore(journal, StoreName.BASES).get("former") or ())


def record(journal: Journal, connection: sqlite3.Connection, old: str, new: str) -> None:
    """Adds `old` to the earlier bases, within the transaction of a rebase."""
    entries = KeyValueStore(journal, StoreName.BASES)
    entries.put("former", [base for base in (old, *former(journal)) if base != new], connection)


def announce(journal: Journal, base: str) -> None:
    """Notes the base that `settle` is to write into the settings."""
    KeyValueStore(journal, StoreName.BASES).put("next", base)


def settle(journal: Journal, folder: Folder) -> None:
    """Finishes a move to a new base, if one has been announced."""
    entries = KeyValueStore(journal, StoreName.BASES)
    if base := entries.get("next"):
        folder.set_base(base)
        entries.remove("next")
