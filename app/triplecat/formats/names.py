"""Forms of a name in which spellings of it can be compared."""

import re
import unicodedata


def key_of(name: str) -> str:
    """A form of a name for comparing, without case, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", name).lower()
    return "".join(filter(str.isalnum, letters))


def keys_of(names: str) -> frozenset[str]:
    """The keys of names that have spaces between them."""
    return frozenset(map(key_of, names.split()))


def words_of(name: str) -> list[str]:
    """The keys of the words in a name, which may be written in camelCase."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", name))
    return [key_of(word) for word in re.findall(r"[^\W_]+", spaced)]
