"""Chooses a reader by a file's content. Its extension only settles what the content leaves open."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import PurePath

from triplecat.formats import jsonld, rdfxml, turtle
from triplecat.formats.background import Read, read_beside
from triplecat.formats.document import Document, Passage
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import Input, unpacked
from triplecat.model.errors import InputError
from triplecat.model.problem import Problem
from triplecat.model.progress import Progress, silent
from triplecat.model.statements import Statements, may_have_blanks, split_lines


@dataclass(frozen=True)
class Reader:
    name: str
    extensions: tuple[str, ...]
    recognises: Callable[[str], bool]
    read: Read


TURTLE = Reader(
    "Turtle, N-Triples, TriG, N-Quads",
    (".ttl", ".turtle", ".nt", ".trig", ".nq", ".n3"),
    turtle.recognises,
    turtle.read,
)
READERS = (
    Reader("RDF/XML", (".rdf", ".owl"), rdfxml.recognises, rdfxml.read),
    Reader("JSON-LD", (".jsonld",), jsonld.recognises, jsonld.read),
    TURTLE,
)

_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|!--|html|[\w:.-]+\s+xmlns)", re.IGNORECASE)
_HTML = re.compile(r"<(?:!doctype\s+)?html", re.IGNORECASE)
_BLANK_LABEL = re.compile(r'^_:|(?<=> )_:(?=[^\s"]+ \.$)', re.M)


@dataclass(frozen=True)
class ReadFile:
    document: Document
    reader: Reader
    number: int

    def passages(self) -> Iterator[Passage]:
        """Blank nodes get labels that no other file of the same reading has."""
        scope = f"_:f{self.number}_"
        for passage in read_beside(self.reader.read, self.document):
            if may_have_blanks(passage.text):
                text = _BLANK_LABEL.sub(scope, passage.text)
                yield passage._replace(subject=text.partition(" ")[0], text=text)
            else:
                yield passage


def read_files(
    inputs: Iterable[Input],
    base: str,
    notes: list[Problem],
    encoding: str | None = None,
    progress: Progress = silent,
) -> Iterator[ReadFile]:
    """Each data file in `inputs`, to be read before the next is taken."""
    numbers = count()
    for given in inputs:
        for file in unpacked(given):
            try:
                document, reader = _opened(file, base, encoding)
            except InputError as error:
                if not file.incidental or _reader_by_extension(file):
                    raise
                notes.append(Problem(message=f"Passed over. {error.reason}", file=file.name))
                continue
            notes += document.notes
            document.notes, document.progress = notes, progress
            yield ReadFile(document, reader, next(numbers))


def read_graph(inputs: Iterable[Input], base: str, notes: list[Problem]) -> Statements:
    """All of `inputs` as one graph in memory."""
    passages = (passage for file in read_files(inputs, base, notes) for passage in file.passages())
    return Statements.of_lines(line for passage in passages for line in split_lines(passage.text))


def _opened(file: Input, base: str, given_encoding: str | None) -> tuple[Document, Reader]:
    if b"\0\0\0\0" in file.head(4096) or file.head(4) in (b"%PDF", b"\x89PNG"):
        raise _not_rdf("a binary file", file)
    document = Document.opened(file, detect(file, given_encoding), base)
    return document, _reader(document)


def _reader(document: Document) -> Reader:
    head, file = document.head(), document.file
    if reader := next((reader for reader in READERS if reader.recognises(head)), None):
        return reader
    if _MARKUP.match(head):
        if _reader_by_extension(file) is READERS[0] and "RDF" in head:
            return READERS[0]
        raise _not_rdf("a web page" if _HTML.search(head) else "XML, but not RDF/XML", file)
    if reader := _reader_by_extension(file):
        return reader if head.strip() else TURTLE
    if file.incidental:
        raise _not_rdf("not RDF", file)
    # Turtle's parser says best where other text goes wrong.
    return TURTLE


def _reader_by_extension(file: Input) -> Reader | None:
    suffixes = PurePath(file.name.lower()).suffixes[-2:]
    return next((r for r in READERS if any(suffix in r.extensions for suffix in suffixes)), None)


def _not_rdf(what: str, file: Input) -> InputError:
    known = ", ".join(reader.name for reader in READERS)
    return InputError(f"It is {what}. Triplecat reads {known}.", file.name)
