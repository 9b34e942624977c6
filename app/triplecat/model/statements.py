"""An immutable set of triples, held as sorted N-Triples lines."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator

from triplecat.model.namespaces import RDF
from triplecat.model.terms import Triple, is_blank


def line_of(triple: Triple) -> str:
    return f"{triple[0]} {triple[1]} {triple[2]} ."


def triple_of(line: str) -> Triple:
    subject, predicate, rest = line.split(" ", 2)
    return subject, predicate, rest[:-2]


def split_lines(text: str) -> list[str]:
    # Not `splitlines`, which also breaks at characters that a literal may hold unescaped.
    return text.split("\n")[:-1]


def may_have_blanks(text: str) -> bool:
    # A search for one character is forty times quicker, and mostly settles it.
    return "_" in text and "_:" in text


class Statements:
    """Equal sets have equal `text`, and a subject's lines are found by bisection."""

    __slots__ = ("_lines", "text")

    def __init__(self, text: str = "") -> None:
        self.text = text
        self._lines: list[str] | None = None

    @classmethod
    def of_lines(cls, lines: Iterable[str]) -> "Statements":
        # Unlike a set, a dict keeps the runs that are in order already, which sort quickly.
        ordered = sorted(dict.fromkeys(lines))
        statements = cls("\n".join(ordered) + "\n" if ordered else "")
        statements._lines = ordered
        return statements

    @classmethod
    def of(cls, triples: Iterable[Triple]) -> "Statements":
        return cls.of_lines(map(line_of, triples))

    @property
    def lines(self) -> list[str]:
        if self._lines is None:
            self._lines = split_lines(self.text)
        return self._lines

    def __iter__(self) -> Iterator[Triple]:
        return map(triple_of, self.lines)

    def __len__(self) -> int:
        return self.text.count("\n") if self._lines is None else len(self._lines)

    def __bool__(self) -> bool:
        return bool(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Statements) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __or__(self, other: "Statements") -> "Statements":
        return Statements.of_lines(self.lines + other.lines)

    def matching(self, subject: str, predicate: str | None = None) -> list[str]:
        prefix = f"{subject} {predicate}" if predicate else subject
        lines = self.lines
        # "!" is the character after the space that ends a term.
        return lines[bisect_left(lines, prefix + " ") : bisect_left(lines, prefix + "!")]

    def objects(self, subject: str, predicate: str) -> list[str]:
        prefix, lines = f"{subject} {predicate} ", self._lines or self.lines
        at, found = bisect_left(lines, prefix), []
        while at < len(lines) and lines[at].startswith(prefix):
            found.append(lines[at][len(prefix) : -2])
            at += 1
        return found

    def value(self, subject: str, predicate: str) -> str | None:
        return next(iter(self.objects(subject, predicate)), None)

    def pairs(self, predicate: str) -> list[tuple[str, str]]:
        """Every (subject, object) that `predicate` links."""
        if predicate not in self.text:
            return []
        triples = (triple_of(line) for line in self.lines if predicate in line)
        return [(subject, value) for subject, found, value in triples if found == predicate]

    def subjects(self) -> list[str]:
        found, lines, at = [], self.lines, 0
        while at < len(lines):
            found.append(lines[at].partition(" ")[0])
            at = bisect_left(lines, found[-1] + "!", at)
        return found

    def parts(self, subject: str) -> list[str]:
        """The subjects other than `subject`."""
        lines, prefix = self._lines or self.lines, subject + " "
        if lines and lines[0].startswith(prefix) and lines[-1].startswith(prefix):
            return []
        return [other for other in self.subjects() if other != subject]

    def items(self, head: str) -> list[str]:
        """The members of an RDF list. A list that loops ends where it meets itself."""
        members, seen = [], set()
        cell: str | None = head
        while cell and cell not in seen:
            seen.add(cell)
            members += self.objects(cell, RDF.first)
            cell = self.value(cell, RDF.rest)
        return members

    def members(self, value: str) -> list[str]:
        """What a value stands for: the members of a list or container in order, or itself."""
        if not is_blank(value):
            return [value]
        if self.value(value, RDF.first):
            return self.items(value)
        start = RDF["_"][:-1]
        triples = (triple_of(line) for line in self.matching(value))
        numbered = [(p[len(start) : -1], member) for _, p, member in triples if p.startswith(start)]
        return [m for _, m in sorted(numbered, key=lambda entry: (len(entry[0]), entry))] or [value]

    def about(self, subjects: Iterable[str]) -> "Statements":
        """The triples of `subjects`, with the blank nodes that hang from them."""
        waiting = list(subjects)
        seen, lines = set(waiting), []
        while waiting:
            for line in self.matching(waiting.pop()):
                lines.append(line)
                value = triple_of(line)[2]
                if is_blank(value) and value not in seen:
                    seen.add(value)
                    waiting.append(value)
        return Statements.of_lines(lines)

    def reached_from(self, terms: Iterable[str]) -> set[str]:
        """`terms`, and all that these triples lead to from them."""
        waiting = list(terms)
        seen = set(waiting)
        while waiting:
            values = {triple_of(line)[2] for line in self.matching(waiting.pop())}
            waiting += values - seen
            seen |= values
        return seen

    def without_orphans(self) -> "Statements":
        """These triples, less those of blank nodes that hang from no IRI."""
        return self.without(())

    def without(self, subjects: Collection[str]) -> "Statements":
        """These triples, less those of `subjects` and of the blank nodes that only they held."""
        return self.about(s for s in self.subjects() if not is_blank(s) and s not in subjects)
