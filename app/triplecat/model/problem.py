"""What a curator is told about a record or a file."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any


class Severity(StrEnum):
    """How grave a problem is, in SHACL's terms."""

    VIOLATION = "violation"
    WARNING = "warning"
    INFO = "info"


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    """One finding. Only a violation keeps a record out."""

    record: str | None = None
    property: str | None = None
    value: str | None = None
    severity: Severity = Severity.WARNING
    message: str
    file: str | None = None
    line: int | None = None

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Problem":
        return cls(**{**fields, "severity": Severity(fields["severity"])})


def counted(number: int, singular: str, plural: str = "") -> str:
    """Writes a number with its noun, such as "1,200 records"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"
