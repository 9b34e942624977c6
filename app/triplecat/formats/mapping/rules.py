"""What a mapping says: where the records are, and where each field's values come from."""

from dataclasses import dataclass, field
from enum import StrEnum


class SourceFormat(StrEnum):
    """The kinds of source that a mapping can read."""

    XML = "xml"
    HTML = "html"
    TABLE = "table"
    MARC = "marc"
    SQL = "sql"


@dataclass(frozen=True, kw_only=True)
class MappingRule:
    """How one field gets its values. The steps are taken in the order in which they stand."""

    to: str
    line: int
    constants: tuple[str, ...] = ()
    # A path whose elements are taken one at a time, with `sources` read from each.
    each: str | None = None
    sources: tuple[str, ...] = ()
    split: str | None = None
    table: dict[str, str] = field(default_factory=dict)
    dates: tuple[str, ...] = ()
    years: bool = False
    join: str | None = None
    first: bool = False
    # Gives the SHA-1 of the value, of which Europeana made its URIs.
    is_hashed: bool = False
    template: str | None = None
    language: str | None = None
    link: bool = False
    staff_only: bool = False


@dataclass(frozen=True, kw_only=True)
class Mapping:
    """A parsed mapping: where a source's records are, and the rules for their fields."""

    name: str
    format: SourceFormat
    rules: tuple[MappingRule, ...]
    # The path of the records' elements, or the SQL query.
    record: str = ""
    key: str | None = None
    # Whether neighbouring rows with one key are one record.
    group: bool = False
    profile: str | None = None
    usual_class: str | None = None
    language: str | None = None
    # Whether a shipped mapping is tried on XML that no reader knows.
    automatic: bool = False
