"""Chooses a reader by a file's content. Its extension only settles what the content leaves open."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import PurePath

from triplecat.formats.background import Read, read_beside
from triplecat.formats.document import Document, SubjectBlock
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import Input, unpacked
from triplecat.formats.rdf import jsonld, rdfxml, turtle
from triplecat.model.errors import InputError
from triplecat.model.problem import Problem
from triplecat.model.progress import Progress, silent
from triplecat.model.statements import Statements, may_have_blanks, split_lines


@dataclass(frozen=True)
class RdfParser:
    name: str
    extensions: tuple[str, ...]
    recognises: Callable[[str], bool]
    read: Read


TURTLE = RdfParser(
    "Turtle, N-Triples, TriG, N-Quads",
    (".ttl", ".turtle", ".nt", ".trig", ".nq", ".n3"),
    turtle.recognises,
    turtle.read,
)
RDF_XML = RdfParser("RDF/XML", (".rdf", ".owl"), rdfxml.recognises, rdfxml.read)
READERS = (RDF_XML, RdfParser("JSON-LD", (".jsonld",), jsonld.recognises, jsonld.read), TURTLE)

# Given a document and the RDF reader that recognises it, if any, gives a reader of its records.
# A binary file's document has no encoding but one that was asked for.
Importer = Callable[[Document, RdfParser | None, bool], Read | None]

_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|!--|html|[\w:.-]+\s+xmlns)", re.I)
_HTML = re.compile(r"<(?:!doctype\s+)?html", re.IGNORECASE)
_BLANK_LABEL = re.compile(r'^_:|(?<=> )_:(?=[^\s"]+ \.$)', re.M)
_BINARY = (b"%PDF", b"\x89PNG", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xd8\xff", b"GIF8")


@dataclass(frozen=True)
class ReadFile:
    document: Document
    read: Read
    number: int

    def passages(self) -> Iterator[SubjectBlock]:
        """Blank nodes get labels that no other file of the same reading has."""
        scope = f"_:f{self.number}_"
        for passage in read_beside(self.read, self.document):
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
    importer: Importer | None = None,
) -> Iterator[ReadFile]:
    """Each data file in `inputs`, to be read before the next is taken."""
    numbers = count()
    for given in inputs:
        for file in unpacked(given):
            try:
                document, read = _opened(file, base, encoding, importer)
            except InputError as error:
                if not file.incidental or _reader_by_extension(file):
                    raise
                notes.append(Problem(message=f"Passed over. {error.reason}", file=file.name))
                continue
            notes += document.notes
            document.notes, document.progress = notes, progress
            yield ReadFile(document, read, next(numbers))


def read_graph(inputs: Iterable[Input], base: str, notes: list[Problem]) -> Statements:
    """All of `inputs` as one graph in memory."""
    passages = (passage for file in read_files(inputs, base, notes) for passage in file.passages())
    return Statements.of_lines(line for passage in passages for line in split_lines(passage.text))


def _opened(
    file: Input, base: str, encoding: str | None, importer: Importer | None
) -> tuple[Document, Read]:
    start = file.head(4096)
    is_binary = b"\0\0\0\0" in start or start.startswith(_BINARY)
    is_coded = is_binary or bool(re.match(rb"[^<@#]{24}\d{12}", start.lstrip()))
    document = Document(file, encoding or "", base)
    if is_coded and importer and (read := importer(document, None, True)):
        return document, read
    if is_binary:
        raise _unknown("a binary file", file, importer)
    document = Document.opened(file, detect(file, encoding), base)
    head = document.head()
    reader = next((reader for reader in READERS if reader.recognises(head)), None)
    if importer and (read := importer(document, reader, False)):
        return document, read
    return document, (reader or _likeliest(document, head, importer)).read


def _likeliest(document: Document, head: str, importer: Importer | None) -> RdfParser:
    file = document.file
    if _MARKUP.match(head) or turtle.is_bare_xml(head):
        if _reader_by_extension(file) is RDF_XML and "RDF" in head:
            return RDF_XML
        other = "XML of no known format" if importer else "XML, but not RDF/XML"
        raise _unknown("a web page" if _HTML.search(head) else other, file, importer)
    if reader := _reader_by_extension(file):
        return reader if head.strip() else TURTLE
    if file.incidental:
        raise _unknown("of no known format" if importer else "not RDF", file, importer)
    # Turtle's parser says best where other text goes wrong.
    return TURTLE


def _reader_by_extension(file: Input) -> RdfParser | None:
    suffixes = PurePath(file.name.lower()).suffixes[-2:]
    return next((r for r in READERS if any(suffix in r.extensions for suffix in suffixes)), None)


def _unknown(what: str, file: Input, importer: Importer | None) -> InputError:
    if not importer:
        advice = f"Here Triplecat reads {', '.join(reader.name for reader in READERS)}."
    elif "binary" in what:
        advice = "Of those, Triplecat reads MARC and workbooks, and databases with --mapping."
    else:
        advice = "To read it through a mapping, start with 'triplecat mapping draft'."
    return InputError(f"It is {what}. {advice}", file.name)
