"""A record as its source has it, before its values are normalised and it is given an IRI."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from triplecat.formats.document import RecordState
from triplecat.formats.privacy.access_words import MarkRule


class Fidelity(Enum):
    """How closely a record's values must keep the spelling of their source."""

    # Values are brought to their usual form.
    TIDY = auto()
    # The format is one that is written too, so a value that is good as it is stays so.
    FAITHFUL = auto()
    # Nothing is changed.
    EXACT = auto()


class SourceValue(NamedTuple):
    """One value of a record as its source spells it, with its property and line."""

    predicate: str
    text: str
    line: int
    language: str | None = None
    is_link: bool = False
    datatype: str | None = None


class SourceMark(NamedTuple):
    """A value that may say who can see its record, with its field's name and how to read it."""

    name: str
    text: str
    line: int
    rule: MarkRule


@dataclass(slots=True)
class SourceRecord:
    """One record as a reader gives it."""

    line: int
    values: list[SourceValue] = field(default_factory=list)
    # What the source knows it by. Without one, its identifiers serve, or else its content.
    key: str = ""
    # An IRI, which may be relative, or a blank node's label.
    iri: str | None = None
    # The class by which the format's usual profile targets it.
    usual_class: str | None = None
    fidelity: Fidelity = Fidelity.TIDY
    # False for what is classified as any RDF is.
    is_record: bool = True
    state: RecordState | None = None
    marks: list[SourceMark] = field(default_factory=list)
    # More triples, of any subject.
    n_triples: str = ""
    # Links to other records of its source. The text of each is that record's key.
    key_links: list[SourceValue] = field(default_factory=list)
    # Whether it stands inside another record.
    is_nested: bool = False

    def has(self, *predicates: str) -> bool:
        return any(value.predicate in predicates for value in self.values)
