"""A user's saved searches and lists of records."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field

from triplecat.model.errors import UsageError
from triplecat.storage.journal import Journal
from triplecat.storage.key_value import KeyValueStore

STORE_NAME = "saved"
_MAX_CHARACTERS = 500_000
_lock = threading.Lock()


@dataclass
class SavedItems:
    """The searches and the lists of records that one user has saved."""

    # Query strings, and lists of IRIs, by name.
    searches: dict[str, str] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)


def read(journal: Journal, user: str) -> SavedItems:
    """Reads a user's saved items."""
    return SavedItems(**KeyValueStore(journal, STORE_NAME).get(user) or {})


@contextmanager
def edit(journal: Journal, user: str) -> Iterator[SavedItems]:
    """Yields a user's saved items, and stores them as the block leaves them."""
    with _lock:
        items = read(journal, user)
        yield items
        if len(str(items)) > _MAX_CHARACTERS:
            raise UsageError("There is no room for more. Remove a search or a list first.")
        KeyValueStore(journal, STORE_NAME).put(user, asdict(items))
