"""Reads a large file in a second process, while the first takes in what has been read."""

import io
import os
from collections.abc import Callable, Iterator
from itertools import islice

from triplecat.formats.document import Document, SubjectBlock
from triplecat.formats.inputs import Input
from triplecat.model.errors import InputError
from triplecat.subprocesses import Subprocess, connection_to_parent

Read = Callable[[Document], Iterator[SubjectBlock]]

# Bytes. Below this, starting a process costs more than it saves.
WORTHWHILE_SIZE = 4 * 2**20
_BATCH = 32


def read_in_background(read: Read, document: Document) -> Iterator[SubjectBlock]:
    """Gives what `read(document)` gives, from a second process if the file is large.

    `read` must be a function of a module, so that it can be pickled.
    """
    is_large = document.file.size() >= WORTHWHILE_SIZE
    with document.file.open() as stream:
        if is_large and not isinstance(stream, io.BytesIO):
            stream.flush()
            yield from _from_child(read, document, stream.fileno())
            return
    yield from read(document)


def _from_child(read: Read, document: Document, descriptor: int) -> Iterator[SubjectBlock]:
    child = Subprocess(__name__, [descriptor])
    try:
        settings = (document.encoding, document.base, document.mends_iris)
        child.connection.send((read, descriptor, document.name, *settings))
        while True:
            kind, content = child.connection.recv()
            if kind == "blocks":
                yield from map(SubjectBlock._make, content)
            elif kind == "progress":
                document.progress(*content)
            elif kind == "error":
                raise content
            else:
                document.notes += content
                return
    except (EOFError, ConnectionError):
        cause = child.stop().rpartition("\n")[2] or f"status {child.process.returncode}"
        raise InputError(f"The process reading it ended ({cause}).", document.name) from None
    finally:
        child.stop()


def main() -> None:
    """Runs in the second process: reads the file, and sends its blocks to the parent."""
    parent = connection_to_parent()
    read, descriptor, name, encoding, base, mends_iris = parent.recv()
    document = Document(Input.of_stream(name, os.fdopen(descriptor, "rb")), encoding, base)
    document.mends_iris = mends_iris
    document.progress = lambda *step: parent.send(("progress", step))
    try:
        blocks = read(document)
        # Plain tuples pickle several times faster.
        while batch := list(map(tuple, islice(blocks, _BATCH))):
            parent.send(("blocks", batch))
        parent.send(("notes", document.notes))
    except InputError as error:
        parent.send(("error", error))


if __name__ == "__main__":
    main()
