"""Reads what a visitor types. Every text is a valid search, so parsing never fails."""

import re
from dataclasses import dataclass

from triplecat.discovery.analysis import words
from triplecat.discovery.text_fields import TEXT_FIELDS

MAX_LENGTH = 1000
MAX_CLAUSES = 24

_ALIASES = {alias: field.name for field in TEXT_FIELDS.values() for alias in field.aliases}
_TOKEN = re.compile(r'(-)?(?:([A-Za-z]+):(?!//))?(?:["“”„«»]([^"“”„«»]*)["“”„«»]?|(\S+))')


@dataclass(frozen=True)
class Clause:
    """One word, or several that must stand together."""

    words: tuple[str, ...]
    field: str | None = None
    # In quotation marks: neither stemmed nor matched by its beginning.
    is_exact: bool = False
    is_prefix: bool = False


@dataclass(frozen=True)
class ParsedQuery:
    """A search's text as clauses: those that a record must match, and those it must not."""

    # A record must match one clause of each group.
    groups: list[list[Clause]]
    excluded: list[Clause]


def parse(text: str) -> ParsedQuery:
    """Reads words, phrases, `field:` prefixes, `OR`, a leading `-` and a trailing `*`."""
    parsed = ParsedQuery([], [])
    joins_last = False
    for token in list(_TOKEN.finditer(text[:MAX_LENGTH]))[:MAX_CLAUSES]:
        minus, name, quoted, bare = token.groups()
        if token[0] in ("OR", "AND") and parsed.groups:
            joins_last = token[0] == "OR"
            continue
        field = _ALIASES.get((name or "").lower(), (name or "").lower())
        content = bare or quoted or ""
        if name and field not in TEXT_FIELDS:
            content = f"{name} {content}"
        clause = Clause(
            tuple(words(content)),
            field if field in TEXT_FIELDS else None,
            is_exact=bare is None,
            is_prefix=bool(bare) and bare.endswith("*"),
        )
        if not clause.words:
            continue
        if minus:
            parsed.excluded.append(clause)
        elif joins_last:
            parsed.groups[-1].append(clause)
        else:
            parsed.groups.append([clause])
        joins_last = False
    return parsed
