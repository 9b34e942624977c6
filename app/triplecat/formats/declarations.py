"""The kinds of declaration that an input format can have. `input_formats.py` lists the formats."""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from triplecat.formats.background import Read
from triplecat.formats.document import Document
from triplecat.formats.mapping.rules import Mapping
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml.stream import Element, opening


@dataclass(frozen=True)
class ReadOptions:
    """What a load tells a reader of records, beside the file."""

    # The imposed profile's properties, by the `key_of` their names.
    own_names: dict[str, str]
    mapping: Mapping | None = None
    # The classes and properties by which the catalogue's profiles claim records in RDF.
    targets: frozenset[str] = frozenset()
    # Whether the load's profile is one for concepts, so that any table is a thesaurus.
    is_for_vocabulary: bool = False


# It must be a function of a module, since a large file is read in another process.
ReadRecords = Callable[[Document, ReadOptions], Iterator[SourceRecord]]


@dataclass
class FileProbe:
    """A file whose format is being worked out, with the views of it that recognisers share."""

    document: Document
    options: ReadOptions
    # A binary file is not decoded, so it has no `head` and no `root`.
    is_binary: bool = False

    @cached_property
    def head(self) -> str:
        """The text of the first 64 kB."""
        return "" if self.is_binary else self.document.head()

    @cached_property
    def root(self) -> Element | None:
        """The XML tree of the head, or None if the file is not XML."""
        return opening(self.document) if self.head.lstrip().startswith("<") else None


@dataclass(frozen=True)
class _Declaration:
    name: str
    _: KW_ONLY
    # In lower case, with the dot. They count only if no format recognises the content.
    extensions: tuple[str, ...] = ()
    # Whether it is tried on the undecoded bytes of a binary file, and not on text.
    is_binary: bool = False
    # Whether files of other formats may pass for it, so that it is tried after those.
    is_generic: bool = False


@dataclass(frozen=True)
class RdfParser(_Declaration):
    """An RDF syntax. It is recognised by the head of the text, and its reader gives triples."""

    recognises: Callable[[str], bool]
    read: Read


@dataclass(frozen=True)
class RecordFormat(_Declaration):
    """A format whose reader takes a whole file and gives its records."""

    recognises: Callable[[FileProbe], bool]
    read: ReadRecords


@dataclass(frozen=True)
class XmlFormat(_Declaration):
    """A format whose records are XML elements: alone, in any wrapper, or in OAI-PMH responses."""

    # Whether a whole element is one of its records.
    recognises: Callable[[Element], bool]
    read: Callable[[Element, Document], Iterator[SourceRecord]]
    # The names of its records' elements, if a file's head may not show them all.
    element_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class RefusedFormat(_Declaration):
    """A format that is not read, and is recognised so that the error can name it."""

    recognises: Callable[[FileProbe], bool]
    # A sentence that says what to do instead.
    advice: str


InputFormat = RdfParser | RecordFormat | XmlFormat | RefusedFormat
