"""Reads files as triples, each with the reader of its format."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count

from triplecat.formats.background import Read, read_in_background
from triplecat.formats.detection import Importer, is_named_as_rdf, open_document
from triplecat.formats.document import Document, SubjectBlock
from triplecat.formats.inputs import Input, unpacked
from triplecat.model.errors import InputError
from triplecat.model.problem import Problem
from triplecat.model.progress import Progress, silent
from triplecat.model.statements import Statements, may_have_blanks, split_lines

_BLANK_LABEL = re.compile(r'^_:|(?<=> )_:(?=[^\s"]+ \.$)', re.M)


@dataclass(frozen=True)
class ReadFile:
    """One file of a load, with the reader that was chosen for it."""

    document: Document
    read: Read
    number: int

    def blocks(self) -> Iterator[SubjectBlock]:
        """The file's triples, with blank node labels that no other file of the load has."""
        scope = f"_:f{self.number}_"
        for block in read_in_background(self.read, self.document):
            if may_have_blanks(block.text):
                text = _BLANK_LABEL.sub(scope, block.text)
                yield block._replace(subject=text.partition(" ")[0], text=text)
            else:
                yield block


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
                document, read = open_document(file, base, encoding, importer)
            except InputError as error:
                if not file.incidental or is_named_as_rdf(file):
                    raise
                notes.append(Problem(message=f"Passed over. {error.reason}", file=file.name))
                continue
            notes += document.notes
            document.notes, document.progress = notes, progress
            document.mends_iris = importer is not None
            yield ReadFile(document, read, next(numbers))


def read_graph(inputs: Iterable[Input], base: str, notes: list[Problem]) -> Statements:
    """All of `inputs` as one graph in memory."""
    blocks = (block for file in read_files(inputs, base, notes) for block in file.blocks())
    return Statements.of_lines(line for block in blocks for line in split_lines(block.text))
