"""Reads what a visitor types. Every text is a valid search, so parsing never fails."""

import dataclasses
import re
from collections.abc import Collection
from dataclasses import dataclass

from triplecat.discovery.analysis import stems, words
from triplecat.discovery.text_fields import TEXT_FIELDS

MAX_LENGTH = 1000
MAX_CLAUSES = 24

_ALIASES = {alias: field.name for field in TEXT_FIELDS.values() for alias in field.aliases}
_TOKEN = re.compile(
    r'(-)?(?:([A-Za-z][A-Za-z0-9_]*):(?!//))?(?:["“”„«»]([^"“”„«»]*)["“”„«»]?|(\S+))'
)
# Keyboards have an apostrophe where romanised text has an ayn, an alif or a prime.
_APOSTROPHE = re.compile(r"(?<=\w)['‘’`\u02b9-\u02bf\u200c](?=\w)")
# Where Persian may be written with a non-joiner or without: after mi-, and before the plural.
_PERSIAN_JOINT = re.compile(
    r"(?:(?<=^\u0645\u06cc)|(?<=^\u0646\u0645\u06cc))(?=\w\w)|(?<=\w\w)(?=\u0647\u0627\u06cc{0,2}$)"
)


@dataclass(frozen=True)
class Clause:
    """One word, or several that must stand together."""

    words: tuple[str, ...]
    field: str | None = None
    # In quotation marks: neither stemmed nor matched by its beginning.
    is_exact: bool = False
    is_prefix: bool = False
    # The text with its accents, which the stemmers need.
    typed: str = dataclasses.field(default="", compare=False)

    def stems(self, language: str) -> list[str]:
        """Lists the stems to search for. Only a single word that is not quoted has any."""
        if len(self.words) > 1 or self.is_exact or self.is_prefix:
            return []
        return stems(self.typed or self.words[0], language)


@dataclass(frozen=True)
class ParsedQuery:
    """A search's text as clauses: those that a record must match, and those it must not."""

    # A record must match one clause of each group.
    groups: list[list[Clause]]
    excluded: list[Clause]


def parse(text: str, declared: Collection[str] = ()) -> ParsedQuery:
    """Reads words, phrases, `field:` prefixes, `OR`, a leading `-` and a trailing `*`.

    `declared` names the fields that there are beside the standard ones.
    """
    fields = _ALIASES | {name: name for name in (*TEXT_FIELDS, *declared)}
    parsed = ParsedQuery([], [])
    joins_last = False
    for token in list(_TOKEN.finditer(text[:MAX_LENGTH]))[:MAX_CLAUSES]:
        minus, name, quoted, bare = token.groups()
        if token[0] in ("OR", "AND") and parsed.groups:
            joins_last = token[0] == "OR"
            continue
        field = fields.get((name or "").lower())
        content = bare or quoted or ""
        if name and not field:
            content = f"{name} {content}"
        clause = Clause(
            tuple(words(content)),
            field,
            is_exact=bare is None,
            is_prefix=bool(bare) and bare.endswith("*"),
            typed=content,
        )
        if not clause.words:
            continue
        if minus:
            parsed.excluded.extend(_spellings(clause))
        elif joins_last:
            parsed.groups[-1].extend(_spellings(clause))
        else:
            parsed.groups.append(_spellings(clause))
        joins_last = False
    return parsed


def _spellings(clause: Clause) -> list[Clause]:
    """Lists a clause, and its other spellings where one word may be written as two."""
    typed = clause.typed
    texts = (
        _APOSTROPHE.sub("", typed),
        _APOSTROPHE.sub(" ", typed),
        _PERSIAN_JOINT.sub(" ", typed),
    )
    others = dict.fromkeys(tuple(words(text)) for text in texts if text != typed)
    others.pop(clause.words, None)
    # The others are not stemmed, or "it's" would find "it".
    return [clause, *(dataclasses.replace(clause, words=other, is_exact=True) for other in others)]
