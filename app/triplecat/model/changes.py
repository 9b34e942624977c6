"""Changes as curators see them: in a list, and before they are made."""

from dataclasses import dataclass
from enum import StrEnum


@dataclass(frozen=True, kw_only=True)
class ChangeSummary:
    """One change to the catalogue. `added`, `changed` and `deleted` count records."""

    id: int
    time: str
    # Such as load, harvest, edit, update, delete or undo.
    action: str
    actor: str
    # The files of a load, or the id of the change that an undo reverses.
    source: str
    added: int
    changed: int
    deleted: int
    # Descriptions of vocabulary and context.
    others: int
    # The latest undo of it.
    undone_by: int | None


class EffectKind(StrEnum):
    """What a change does that a curator may regret."""

    # A field loses all its values, or a record is deleted.
    LOST = "lost"
    # A field's values give way to others.
    OVERWRITTEN = "overwritten"
    # What was hidden becomes public.
    REVEALED = "revealed"
    # A new record is public at once.
    PUBLISHED = "published"
    WITHDRAWN = "withdrawn"


@dataclass(frozen=True, kw_only=True)
class Effect:
    """What a change would do to one description, or to one of its fields."""

    kind: EffectKind
    record: str
    title: str | None = None
    property: str | None = None
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()
