"""What a mapping says: where the records are, and where each field's values come from."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

# In a table, any other value. As a replacement, the value itself.
ANY = "*"
# The field that is a record's own IRI.
IRI = "iri"


class SourceFormat(StrEnum):
    """The kinds of source that a mapping can read."""

    XML = "xml"
    HTML = "html"
    JSON = "json"
    TABLE = "table"
    MARC = "marc"
    SQL = "sql"

    @property
    def has_elements(self) -> bool:
        """Whether its records are trees, and its paths XPath."""
        return self in (SourceFormat.XML, SourceFormat.HTML, SourceFormat.JSON)


class Condition(NamedTuple):
    """What must, or must not, be at a path."""

    path: str
    # In lower case. None is any value but "false".
    values: frozenset[str] | None
    is_negated: bool


@dataclass(frozen=True, kw_only=True)
class MappingRule:
    """How one field gets its values. The steps are taken in the order in which they stand."""

    to: str
    line: int
    label: str = ""
    constants: tuple[str, ...] = ()
    # A path whose elements are taken one at a time, with `sources` read from each.
    each: str | None = None
    conditions: tuple[Condition, ...] = ()
    sources: tuple[str, ...] = ()
    # Patterns of headings.
    columns: tuple[str, ...] = ()
    html: bool = False
    split: tuple[str, ...] = ()
    # Paths whose value chooses the field among `choices`, whose keys are in lower case.
    by: tuple[str, ...] = ()
    choices: dict[str, str] = field(default_factory=dict)
    # Patterns that take a part out of each value at `by`, and out of each value.
    extract_by: tuple[str, ...] = ()
    extract: tuple[str, ...] = ()
    trim: str = ""
    table: dict[str, str] = field(default_factory=dict)
    dates: tuple[str, ...] = ()
    years: bool = False
    join: str | None = None
    first: bool = False
    # Gives the SHA-1 of the value, of which Europeana made its URIs.
    is_hashed: bool = False
    template: str | None = None
    language: str | None = None
    language_from: str | None = None
    link: bool = False
    links_by_key: bool = False
    # Whether it gives way to the values that earlier rules gave the field.
    otherwise: bool = False
    optional: bool = False
    staff_only: bool = False

    @property
    def fields(self) -> list[str]:
        """The names of the fields that it may fill."""
        return list(filter(None, self.choices.values())) if self.by else [self.to]

    @property
    def paths(self) -> list[str]:
        """Every path that it looks up in a record or in one of `each`."""
        tested = (condition.path for condition in self.conditions)
        return [*self.sources, *self.by, *tested, *filter(None, [self.language_from])]

    @property
    def source_name(self) -> str:
        """What to call its source in a report."""
        name = self.label or self.each or ", ".join((*self.sources, *self.columns))
        return name if 0 < len(name) < 60 else f"the mapping's field in line {self.line}"


class Recognition(NamedTuple):
    """How a shipped mapping's files are known: by their columns, keys or child elements."""

    has: tuple[str, ...] = ()
    any: tuple[str, ...] = ()
    lacks: tuple[str, ...] = ()
    # Patterns of which the name of a table's file fits one.
    files: tuple[str, ...] = ()
    # A part of the namespace of an XML record.
    namespace: str = ""
    # XPath, from a record.
    when: str = ""
    # The highest is tried first.
    priority: int = 0


class Scheme(NamedTuple):
    """The concept scheme of a mapping that makes concepts. The file's name is its usual title."""

    title: str = ""
    iri: str = ""
    # The headings of the columns that are the levels of its hierarchy.
    levels: tuple[str, ...] = ()
    # The words by which the names of its files differ, if it comes in several.
    file_words: tuple[str, ...] = ()
    # Whether the rows only add to the concepts of another file.
    adds: bool = False


@dataclass(frozen=True, kw_only=True)
class Mapping:
    """A parsed mapping: where a source's records are, and the rules for their fields."""

    name: str
    format: SourceFormat
    rules: tuple[MappingRule, ...]
    # The paths of the records' elements, or the SQL query.
    records: tuple[str, ...] = ()
    # The first element at these paths is the one that a record's fields are read from.
    within: tuple[str, ...] = ()
    # The paths of elements whose text is a note for staff, and which no rule sees.
    internal: tuple[str, ...] = ()
    conditions: tuple[Condition, ...] = ()
    # The first of these paths that has a value gives the key, after that of `scope`.
    keys: tuple[str, ...] = ()
    scope: tuple[str, ...] = ()
    # Whether neighbouring rows with one key are one record.
    group: bool = False
    # The paths of records inside records, and the fields for their parent and their place in it.
    nested: tuple[str, ...] = ()
    parent: str = "dcterms:isPartOf"
    position: str = "http://schema.org/position"
    # Texts that stand for no value.
    empty: frozenset[str] = frozenset()
    ignored: tuple[str, ...] = ()
    # Columns that are kept for staff under their headings, whatever those seem to say.
    staff_columns: tuple[str, ...] = ()
    # Whether what no rule names is read by its heading.
    others: bool = False
    optional: bool = False
    profile: str | None = None
    usual_class: str | None = None
    language: str | None = None
    scheme: Scheme | None = None
    recognition: Recognition | None = None

    @property
    def record(self) -> str:
        """The SQL query, or the paths of the records as one."""
        return " | ".join(self.records)
