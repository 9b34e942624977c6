"""A profile as people read it."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Field:
    name: str
    # In SPARQL's path syntax, with well-known prefixes.
    path: str
    # "required", "expected" or "optional".
    obligation: str
    repeatable: bool
    description: str
    group: str


@dataclass(frozen=True, kw_only=True)
class ProfileSummary:
    name: str
    title: str
    description: str
    shipped: bool
    targets: list[str]
    fields: list[Field]
    # The shapes, in Turtle.
    turtle: str

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "ProfileSummary":
        values["fields"] = [Field(**field) for field in values["fields"]]
        return cls(**values)
