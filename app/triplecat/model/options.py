"""The choices that a load offers, the same in Python, on the command line and over HTTP."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, TypeVar

from triplecat.model.description import Access, Status
from triplecat.model.errors import UsageError

_NOT_CHOSEN = (Access.EMBARGOED, Access.HELD)
_SURROGATE = r"[\ud800-\udfff]"
_Choice = TypeVar("_Choice", bound=StrEnum)


class ShaclEngine(StrEnum):
    """A library that validates with SHACL."""

    SHACL = "shacl"
    PYSHACL = "pyshacl"


@dataclass(frozen=True, kw_only=True)
class LoadOptions:
    """The options of a load. One left at None keeps what is stored, so no reload publishes."""

    profile: str | None = None
    collection: str | None = None
    # The text of a mapping, and the name of its file.
    mapping: str | None = None
    mapping_name: str | None = None
    # Each is FIELD=VALUE.
    set: tuple[str, ...] = ()
    link_subjects: str | None = None
    access: Access | None = None
    status: Status | None = None
    skip_invalid: bool = False
    drafts: bool = False
    replace: bool = False
    fill: bool = False
    dry_run: bool = False
    encoding: str | None = None
    engine: ShaclEngine | None = None
    shacl_report: bool = False

    def __post_init__(self) -> None:
        if self.skip_invalid and self.drafts:
            raise UsageError("Invalid records are either skipped or kept as drafts; choose one.")
        # An embargo follows from a record's date, and cannot be chosen.
        choice(Access, self.access)
        for setting in self.set:
            name, _, value = setting.partition("=")
            if not name.strip() or not value.strip() or re.search(_SURROGATE, setting):
                raise UsageError(f"'{setting}' is not FIELD=VALUE, such as dc:language=en.")
        if self.collection is not None and not is_name(self.collection):
            raise UsageError("The collection's name is empty, or is not plain text.")

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "LoadOptions":
        """Makes options of plain values, in which choices are spelled as a user may type them."""
        kinds = {"access": Access, "status": Status, "engine": ShaclEngine}
        chosen: dict[str, Any] = {
            name: choice(kind, values.get(name)) for name, kind in kinds.items()
        }
        chosen["set"] = tuple(values.get("set", ()))
        return cls(**values | chosen)

    @property
    def constants(self) -> list[tuple[str, str]]:
        """The field and the value of each entry of `set`."""
        pairs = (setting.partition("=") for setting in self.set)
        return [(name.strip(), value.strip()) for name, _, value in pairs]


def is_name(text: str) -> bool:
    """Says whether the text is not blank, and has no control or broken characters."""
    return bool(text.strip()) and not re.search(r"[\x00-\x1f\ud800-\udfff]", text)


def choice(kind: type[_Choice], text: str | None) -> _Choice | None:
    """The member of `kind` that `text` names, with spaces or hyphens, in any case."""
    if text is None:
        return None
    offered = {member.value: member for member in kind if member not in _NOT_CHOSEN}
    if found := offered.get(text.strip().lower().replace(" ", "-").replace("_", "-")):
        return found
    name, choices = kind.__name__.lower(), ", ".join(offered)
    raise UsageError(f"'{text}' is not a known {name}. Choose from: {choices}.")
