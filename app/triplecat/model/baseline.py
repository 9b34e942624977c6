"""A description field by field, and as digests, for telling who has changed what."""

import json
from collections import defaultdict
from dataclasses import dataclass, field

from triplecat.model.blank_nodes import digest, edges_of, fingerprints
from triplecat.model.statements import Statements, may_have_blanks
from triplecat.model.terms import Triple, is_blank

# The triples of each field, by the digests of the field and of the value.
Fields = dict[str, dict[str, Triple]]


def fields_of(statements: Statements, base: str) -> Fields:
    """A field is one property of one IRI. A blank node is a value, with all that hangs from it.

    Digests leave out `base`, so that they outlast a move to another.
    """
    prefix = f"<{base}"
    fields: Fields = defaultdict(dict)
    has_blanks = may_have_blanks(statements.text)
    edges = edges_of(Statements(statements.text.replace(prefix, "<"))) if has_blanks else {}
    for triple in statements:
        subject, predicate, value = triple
        if is_blank(subject):
            continue
        content = fingerprints(value, edges, {})[value] if is_blank(value) else value
        values = fields[digest(f"{subject} {predicate}".replace(prefix, "<"))]
        key = digest(content.replace(prefix, "<"))
        # Two blank nodes may say just the same.
        while key in values:
            key = digest(key)
        values[key] = triple
    return dict(fields)


@dataclass(frozen=True)
class Baseline:
    """What the last load gave of a description. It has digests only, and so no text to erase."""

    values: dict[str, frozenset[str]] = field(default_factory=dict)
    # Fields that a curator set, and that a load has since agreed with.
    curated: frozenset[str] = frozenset()

    @classmethod
    def of(cls, statements: Statements, base: str) -> "Baseline":
        return cls({key: frozenset(values) for key, values in fields_of(statements, base).items()})

    @classmethod
    def parse(cls, text: str) -> "Baseline":
        values, curated = json.loads(text)
        return cls({key: frozenset(each) for key, each in values.items()}, frozenset(curated))

    @property
    def text(self) -> str:
        values = {key: sorted(each) for key, each in self.values.items()}
        return json.dumps([values, sorted(self.curated)], separators=(",", ":"))

    def values_of(self, key: str) -> frozenset[str]:
        return self.values.get(key, frozenset())
