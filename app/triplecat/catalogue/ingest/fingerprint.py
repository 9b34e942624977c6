"""What tells one record from another when neither has an IRI to go by."""

import re
import unicodedata
from dataclasses import dataclass
from hashlib import blake2b

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from triplecat.formats.tabular.cells import as_text
from triplecat.model.namespaces import DC, DCTERMS, RDF
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import is_blank, plain

_TITLES = (DC.title, DCTERMS.title)
IDENTIFIERS = (DC.identifier, DCTERMS.identifier)
_WORD = re.compile(r"\w+")
_DIGITS = re.compile(r"\d+")
_ISSN = re.compile(r"(?i)(?:urn:issn:|[ep]?-?issn:? *)?(\d{4})-(\d{3}[\dx])")
_ROMAN = re.compile(r"[ivxlcdm]+")
# Such as an address, a DOI, an ISBN or a UUID, which no two institutions use for two things.
_GLOBAL = re.compile(r"://|^urn:|^10\.\d{4,}/|(?:[\da-f][ -]?){12}")
_PLACEHOLDERS = {"", "untitled", "no title", "sans titre", "ohne titel", "zonder titel"}
_PLACEHOLDERS |= {"sin título", "senza titolo", "sem título"}
# Of a long value, the start is enough to know it again.
_COMPARED_LENGTH = 300
_SHORTEST_MISSPELT_WORD = 4


@dataclass(frozen=True, slots=True)
class Fingerprint:
    """A record's title, identifiers and other values, blind to case, punctuation and fields.

    Fields do not count, since a column may be read as another property from one load to the next.
    """

    title: str
    identifiers: frozenset[str]
    values: frozenset[str]

    @classmethod
    def of(cls, subject: str, statements: Statements) -> "Fingerprint":
        titles, identifiers, values = [], set(), set()
        for _, predicate, value in map(triple_of, statements.matching(subject)):
            if predicate == RDF.type or is_blank(value):
                continue
            text = plain(value)
            if predicate in _TITLES:
                titles.append(_folded(text))
            elif predicate in IDENTIFIERS and not is_issn(text):
                identifiers.add(text.strip())
            else:
                values.add(_folded(text))
        return cls(min(titles, default=""), frozenset(identifiers), frozenset(values - {""}))

    @property
    def has_real_title(self) -> bool:
        return self.title not in _PLACEHOLDERS

    def keys(self, seed: str = "") -> list[int]:
        """Digests by which to find it again, when an identifier, its title or the rest is kept."""
        texts = [f"id {text}" for text in self.identifiers]
        if seed and seed not in self.identifiers and not is_issn(seed):
            texts.append(f"id {seed}")
        texts.append(f"title {self.title}")
        if self.values and not self.identifiers:
            texts.append("values " + "\n".join(sorted(self.values)))
        return list(map(key_of, texts))

    def agreement(self, other: "Fingerprint") -> float | None:
        """The share of the fewer values that the other has too, or None if one has no values."""
        if not (self.values and other.values):
            return None
        return len(self.values & other.values) / min(len(self.values), len(other.values))

    def title_likeness(self, other: "Fingerprint") -> float:
        """From 0 to 1. A title is much like one that adds a few words to it."""
        if not (self.has_real_title and other.has_real_title):
            return 0
        is_extended = any(
            f" {one} " in f" {two} "
            for one, two in ((self.title, other.title), (other.title, self.title))
        )
        return max(fuzz.ratio(self.title, other.title) / 100, 0.8 if is_extended else 0)

    def likeness(self, other: "Fingerprint") -> float:
        """From 0 to 2, for choosing the likeliest of several."""
        return fuzz.ratio(self.title, other.title) / 100 + (self.agreement(other) or 0)

    def resembles(self, other: "Fingerprint") -> bool:
        """Whether two records with one identifier may well be one, corrected."""
        agreement = self.agreement(other)
        if not (self.has_real_title or other.has_real_title):
            return agreement is None or agreement >= 0.5
        return self.title_likeness(other) >= 0.6 or (agreement or 0) > 0.5

    def says_the_same_as(self, other: "Fingerprint") -> bool:
        """Whether nothing but their identifiers may differ."""
        return self.title == other.title and self.values == other.values

    def has_same_numbers(self, other: "Fingerprint") -> bool:
        return _DIGITS.findall(self.title) == _DIGITS.findall(other.title)

    def has_title_of(self, other: "Fingerprint", typos: int) -> bool:
        """Whether the titles differ by no more than that many slips of the keyboard.

        "Map A" is no slip for "Map B", nor one number for another.
        """
        if self.title == other.title:
            return True
        if OSA.distance(self.title, other.title) > typos or not self.has_same_numbers(other):
            return False
        words, other_words = set(self.title.split()), set(other.title.split())
        if sorted(self.title) == sorted(other.title) and len(words ^ other_words) > 0:
            return not any(map(_ROMAN.fullmatch, words ^ other_words))
        longest = max(words ^ other_words, key=len, default="")
        return len(longest) >= _SHORTEST_MISSPELT_WORD and not _ROMAN.fullmatch(longest)

    def differs_by_a_typo(self, other: "Fingerprint") -> bool:
        """Whether one is the other with a word mended, or with more columns."""
        own, others = self.values - other.values, other.values - self.values
        own, others = _unsplit(own, others), _unsplit(others, own)
        if self.title != other.title:
            return self.has_title_of(other, 1) and not (own and others)
        if not (own and others):
            return bool(self.values & other.values) or self.has_real_title
        if len(own) == len(others) == 1:
            one, two = min(own), min(others)
            return OSA.distance(one, two) <= 2 and _DIGITS.findall(one) == _DIGITS.findall(two)
        return False


def record_keys(subject: str, statements: Statements, seed: str) -> list[int]:
    """Gives a record's `Fingerprint.keys`. With an identifier, its other values are not read."""
    naming = (line for p in (*_TITLES, *IDENTIFIERS) for line in statements.matching(subject, p))
    fingerprint = Fingerprint.of(subject, Statements.of_lines(naming))
    if not fingerprint.identifiers:
        fingerprint = Fingerprint.of(subject, statements)
    return fingerprint.keys(seed)


def _unsplit(values: frozenset[str], others: frozenset[str]) -> frozenset[str]:
    """The values that are not lists which the other record has split into its own."""

    def is_list(value: str) -> bool:
        parts = (other for other in others if f" {other} " in f" {value} ")
        return set(" ".join(parts).split()) == set(value.split())

    return frozenset(value for value in values if not is_list(value))


def key_of(text: str) -> int:
    digest = blake2b(text.encode(errors="replace"), digest_size=7).digest()
    return int.from_bytes(digest)


def is_issn(text: str) -> bool:
    """Whether it is an ISSN, which names a journal and none of its articles."""
    found = _ISSN.fullmatch(text.strip()) if "-" in text else None
    if not found:
        return False
    digits = (10 if digit in "xX" else int(digit) for digit in found[1] + found[2])
    return sum(digit * (8 - place) for place, digit in enumerate(digits)) % 11 == 0


def is_global(identifier: str) -> bool:
    return bool(_GLOBAL.search(identifier.lower()))


def _folded(text: str) -> str:
    start = as_text(text)[:_COMPARED_LENGTH]
    start = start if start.isascii() else unicodedata.normalize("NFKC", start)
    return " ".join(_WORD.findall(start.casefold()))
