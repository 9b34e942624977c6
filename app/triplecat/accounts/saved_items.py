"""A user's saved searches and lists of records."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field

from triplecat.model.errors import UsageError
from triplecat.storage.journal import Journal
from triplecat.storage.key_value import KeyValueStore

SHELF = "saved"
_MAX_CHARACTERS = 500_000
_lock = threading.Lock()


@dataclass
class SavedItems:
    # Query strings, and lists of IRIs, by name.
    searches: dict[str, str] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)


def kept_by(journal: Journal, user: str) -> SavedItems:
    return SavedItems(**KeyValueStore(journal, SHELF).get(user) or {})


@contextmanager
def changing(journal: Journal, user: str) -> Iterator[SavedItems]:
    with _lock:
        yield (kept := kept_by(journal, user))
        if len(str(kept)) > _MAX_CHARACTERS:
            raise UsageError("There is no room for more. Remove a search or a list first.")
        KeyValueStore(journal, SHELF).put(user, asdict(kept))
