"""Profiles and vocabularies as people read them."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class FieldSummary:
    """One field of a profile."""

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
    """A rule of a profile, by the message that it gives."""

    severity: str
    message: str


@dataclass(frozen=True)
class VocabularySummary:
    """A shipped vocabulary as it is listed."""

    name: str
    title: str
    iri: str
    concepts: int
    is_starter: bool


@dataclass(frozen=True, kw_only=True)
class ProfileSummary:
    """A profile's description, fields and rules."""

    name: str
    title: str
    description: str
    shipped: bool
    targets: list[str]
    fields: list[FieldSummary]
    rules: list[RuleSummary]
    # The shapes, in Turtle.
    turtle: str
