"""A decoded file, as the readers see it, and what they make of it."""

import io
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, NamedTuple

from triplecat.formats.encoding import Encoding, undecodable
from triplecat.formats.inputs import Input
from triplecat.model.description import Access, Status
from triplecat.model.errors import InputError
from triplecat.model.namespaces import abbreviate
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress, silent
from triplecat.model.statements import split_lines, triple_of
from triplecat.model.terms import plain

MAX_DAMAGED = 1000

_BLOCK = 2**18
_EXCERPT_WIDTH = 160


class RecordState(NamedTuple):
    """A record's access, status, collection and profile, where its source states them."""

    access: Access | None = None
    status: Status | None = None
    collection: str | None = None
    profile: str | None = None


class SourceHint(NamedTuple):
    """What a reader of records knows of a subject, and triples cannot say."""

    is_record: bool
    # What its IRI was minted from: empty for its content, and None if it came with an IRI.
    seed: str | None
    state: RecordState | None
    # What its source calls it.
    key: str
    # Its format is also an export format, and has no place for some fields.
    is_lossy: bool = False
    # It is a row of the catalogue's own CSV, which says just what was stored.
    is_exact: bool = False
    # The term minted for each key that it links to, and that key.
    linked_keys: tuple[tuple[str, str], ...] = ()


class SubjectBlock(NamedTuple):
    """Consecutive triples of one subject."""

    subject: str
    # N-Triples, one line for each entry of `lines`.
    text: str
    # Where the subject is introduced, and where each triple stands; 0 where it is not known.
    start: int
    lines: list[int]
    # Few sets of predicates occur, so what depends on them alone can be cached.
    predicates: frozenset[str]
    hint: SourceHint | None = None

    def without(self, predicates: Collection[str]) -> "SubjectBlock":
        """The block without the triples of these predicates."""
        entries = zip(split_lines(self.text), self.lines, strict=True)
        kept = [entry for entry in entries if triple_of(entry[0])[1] not in predicates]
        return self._replace(
            text="".join(f"{line}\n" for line, _ in kept),
            lines=[number for _, number in kept],
            predicates=self.predicates.difference(predicates),
        )


@dataclass
class Document:
    """A file with its encoding and base IRI, which collects the notes made in reading it."""

    file: Input
    encoding: str
    base: str
    notes: list[Problem] = field(default_factory=list)
    progress: Progress = silent
    # Whether a malformed IRI is mended or marked, which only a load can follow up, or is an error.
    mends_iris: bool = False
    _left_out: Counter[str] = field(default_factory=Counter)
    _tallies: dict[tuple[str, Severity], list[int]] = field(default_factory=dict)
    _for_staff: dict[tuple[str, str], None] = field(default_factory=dict)
    _kept_columns: Counter[str] = field(default_factory=Counter)
    _damaged: int = 0

    @classmethod
    def opened(cls, file: Input, encoding: Encoding, base: str) -> "Document":
        """A document that starts with a note if its encoding was only guessed."""
        document = cls(file, encoding.name, base)
        if encoding.guessed:
            document.note(
                f"Its encoding was guessed to be {encoding.name}. "
                "If letters look wrong, load it again with --encoding and the right one."
            )
        return document

    @property
    def name(self) -> str:
        return self.file.name

    def head(self, size: int = 2**16) -> str:
        """The text of the first `size` bytes."""
        text = self.file.head(size).decode(self.encoding, "ignore")
        return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")

    def blocks(self) -> Iterator[str]:
        """The text, without a byte-order mark and with Unix line ends."""
        stage, size = f"Reading {self.name}", self.file.size()
        with self._text() as text:
            block = text.read(_BLOCK).lstrip("\ufeff")
            while block:
                self.progress(stage, text.buffer.tell(), size)
                # Ending at a line's end keeps short lines whole.
                yield block + text.readline(_BLOCK)
                block = text.read(_BLOCK)

    def note(
        self, message: str, line: int | None = None, severity: Severity = Severity.WARNING
    ) -> None:
        self.notes.append(Problem(message=message, file=self.name, line=line, severity=severity))

    def damaged(self, reason: str, line: int) -> None:
        """Reports a record that cannot be read. Raises once there are too many."""
        self._damaged += 1
        if self._damaged > MAX_DAMAGED:
            raise self.error(f"Over {MAX_DAMAGED:,} records cannot be read. {reason}", line)
        self.note(f"A record cannot be read. {reason}.", line, Severity.VIOLATION)

    def leave_out(self, name: str, count: int = 1) -> None:
        """Counts values of a field that nothing maps."""
        self._left_out[name] += count

    def keep_for_staff(self, name: str, predicate: str) -> None:
        """Notes that a field of the source is read as a staff-only property."""
        self._for_staff[name, predicate] = None

    def keep_column(self, heading: str) -> None:
        """Counts a value that nothing maps, and that is kept for staff under its heading."""
        self._kept_columns[heading] += 1

    def tally(self, message: str, line: int, severity: Severity = Severity.WARNING) -> None:
        """Counts something that may happen thousands of times, to be noted once."""
        self._tallies.setdefault((message, severity), [line, 0])[1] += 1

    def close_tallies(self) -> None:
        """Turns what `tally`, `keep_for_staff` and `leave_out` have counted into notes."""
        for (message, severity), (line, count) in self._tallies.items():
            text = message + (f" ({count:,} times, first here)" if count > 1 else "")
            self.note(text if text.endswith("?") else f"{text}.", line, severity)
        if self._for_staff:
            fields = ", ".join(
                f"{name} as {abbreviate(plain(predicate))}" for name, predicate in self._for_staff
            )
            self.note(
                f"Kept for staff only: {fields}. To publish one, name its property in the setting "
                "public_fields, or give it another field in a mapping.",
                severity=Severity.INFO,
            )
        if self._kept_columns:
            counts = ", ".join(f"{name} ({n:,})" for name, n in self._kept_columns.most_common())
            self.note(
                f"Not mapped, and kept for staff only with this many values: {counts}. "
                "To publish one, put its heading in the setting public_fields. To make it a field "
                "such as creator, rename it, or start a mapping with 'triplecat mapping draft'."
            )
        if self._left_out:
            counts = ", ".join(
                f"{name} ({count:,})" for name, count in self._left_out.most_common()
            )
            self.note(f"Not mapped, and left out with this many values: {counts}.")

    def error(self, reason: str, line: int | None, column: int | None = None) -> InputError:
        """Makes an error that quotes the line."""
        excerpt = None
        if line:
            with self._text() as text:
                found = next(islice(text, line - 1, None), "")
            excerpt = _excerpt(found.lstrip("\ufeff"), column)
        return InputError(reason.rstrip(".") + ".", self.name, line or None, column, excerpt)

    @contextmanager
    def _text(self) -> Iterator["io.TextIOWrapper[IO[bytes]]"]:
        # In a file with Unix line ends, a carriage return is part of a literal.
        first_line = self.file.head(2**16).decode(self.encoding, "ignore").partition("\n")[0]
        with self.file.open() as stream:
            newline = None if "\r" in first_line else "\n"
            text = io.TextIOWrapper(stream, self.encoding, newline=newline)
            try:
                yield text
            except UnicodeError:
                raise undecodable(self.file, self.encoding) from None
            finally:
                if not stream.closed:
                    text.detach()


def _excerpt(line: str, column: int | None) -> str | None:
    start = max(0, (column or 0) - _EXCERPT_WIDTH // 2) if len(line) > _EXCERPT_WIDTH else 0
    visible = line[start : start + _EXCERPT_WIDTH].rstrip()
    shown = "".join(char if char.isprintable() else " " for char in visible)
    if not shown:
        return None
    return f"  {shown}" + (f"\n  {' ' * (column - start - 1)}^" if column else "")
