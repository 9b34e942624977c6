"""Profiles and vocabularies as people read them."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class FieldSummary:
    name: str
    # In SPARQL's path syntax, with well-known prefixes.
    path: str
    # "required", "expected" or "optional".
    obligation: str
    repeatable: bool
    description: str
    group: str


@dataclass(frozen=True)
class RuleSummary:
    severity: str
    message: str


@dataclass(frozen=True)
class VocabularySummary:
    name: str
    title: str
    iri: str
    concepts: int
    is_starter: bool


@dataclass(frozen=True, kw_only=True)
class ProfileSummary:
    name: str
    title: str
    description: str
    shipped: bool
    targets: list[str]
    fields: list[FieldSummary]
    rules: list[RuleSummary]
    # The shapes, in Turtle.
    turtle: str

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "ProfileSummary":
        values["fields"] = [FieldSummary(**field) for field in values["fields"]]
        values["rules"] = [RuleSummary(**rule) for rule in values["rules"]]
        return cls(**values)
