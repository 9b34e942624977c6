"""The triples of a load, sorted by subject on disk, so that neither order nor size matters."""

import re
import sqlite3
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import lru_cache
from typing import NamedTuple

from triplecat.formats.document import SubjectBlock
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import Statements, line_of, may_have_blanks, split_lines, triple_of
from triplecat.model.terms import is_blank, node

_BLANK_VALUE = re.compile(r'> (_:[^\s"]+) \.$', re.M)
_TABLES = (
    "CREATE TABLE block (subject TEXT, file INTEGER, start INTEGER, lines BLOB, text TEXT)",
    "CREATE TABLE link (blank TEXT, parent TEXT, PRIMARY KEY (blank, parent)) WITHOUT ROWID",
)
_INDEXES = (
    "CREATE INDEX block_by_subject ON block (subject)",
    "CREATE INDEX link_by_parent ON link (parent)",
)
# "`" is the character after "_".
_BLANK_SUBJECTS = "SELECT subject FROM block WHERE subject >= '_' AND subject < '`'"


class Place(NamedTuple):
    """Where in a load's files something stands."""

    file: str | None = None
    line: int | None = None
    # Of the triple that stands there, if it is the one that was looked for.
    predicate: str | None = None


@contextmanager
def scratch_database() -> Iterator[sqlite3.Connection]:
    """In memory while small, then in a temporary file that not even `kill -9` leaves behind."""
    with closing(sqlite3.connect("", isolation_level=None)) as connection:
        connection.executescript(
            "PRAGMA page_size = 16384; PRAGMA cache_size = -32768; PRAGMA journal_mode = OFF;"
        )
        # One transaction that never commits: ending one after each statement is slow.
        connection.execute("BEGIN")
        yield connection


class Staging:
    """The blocks of triples that a load has read, by subject, with their files and lines."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self.files: list[str] = []
        self._places = lru_cache(16)(self._index)
        for table in _TABLES:
            database.execute(table)

    def add(self, file: str, blocks: Iterable[SubjectBlock]) -> None:
        self.files.append(file)
        for block in blocks:
            self.insert(len(self.files) - 1, block)

    def insert(self, file: int, block: SubjectBlock) -> None:
        run, subject, text = self._database.execute, block.subject, block.text
        row = (subject, file, block.start, array("I", block.lines).tobytes(), text)
        run("INSERT INTO block VALUES (?, ?, ?, ?, ?)", row)
        for blank in _blank_values(text):
            run("INSERT OR IGNORE INTO link VALUES (?, ?)", (blank, subject))

    def take(self, subject: str) -> list[tuple[int, SubjectBlock]]:
        """Removes a subject's blocks, and gives each with the number of its file."""
        self._database.execute("DELETE FROM link WHERE parent = ?", (subject,))
        query = "DELETE FROM block WHERE subject = ? RETURNING file, text, start, lines"
        return [
            (file, SubjectBlock(subject, text, start, list(array("I", lines)), frozenset()))
            for file, text, start, lines in self._database.execute(query, (subject,))
        ]

    def finish(self) -> None:
        for index in _INDEXES:
            self._database.execute(index)

    def files_with_triples(self) -> list[str]:
        rows = self._database.execute("SELECT DISTINCT file FROM block")
        return [self.files[number] for (number,) in rows]

    def count_iris(self) -> int:
        query = "SELECT count(DISTINCT subject) FROM block WHERE subject < '_'"
        return int(self._database.execute(query).fetchone()[0])

    def iris(self) -> Iterator[tuple[str, int]]:
        """Each subject that is an IRI, and the number of its blocks."""
        query = "SELECT subject, count(*) FROM block WHERE subject < '_' GROUP BY subject"
        return self._database.execute(query)

    def described(self, subject: str) -> tuple[Statements, set[int]]:
        """The triples of `subject` and of all that hangs from it, and the files that have them."""
        nodes, seen = [subject], {subject}
        texts, files = [], set()
        for current in nodes:
            rows = self._database.execute(
                "SELECT file, text FROM block WHERE subject = ?", (current,)
            )
            for file, text in rows:
                files.add(file)
                texts.append(text)
                for blank in _blank_values(text):
                    if blank not in seen:
                        seen.add(blank)
                        nodes.append(blank)
        return Statements.of_lines(split_lines("".join(texts))), files

    def about(self, subject: str) -> Statements:
        return self.described(subject)[0]

    def texts(self) -> Iterator[str]:
        return (row[0] for row in self._database.execute("SELECT text FROM block"))

    def unlinked_blanks(self) -> list[str]:
        query = f"{_BLANK_SUBJECTS} AND subject NOT IN (SELECT blank FROM link) ORDER BY rowid"
        return list(dict.fromkeys(row[0] for row in self._database.execute(query)))

    def blanks_in_cycles(self) -> list[str]:
        """Blank subjects that neither an IRI nor an unlinked blank node leads to."""
        query = f"""
            WITH RECURSIVE reached (node) AS (
                SELECT blank FROM link WHERE parent NOT IN (SELECT blank FROM link)
                UNION SELECT blank FROM link JOIN reached ON parent = node
            )
            {_BLANK_SUBJECTS} AND subject IN (SELECT blank FROM link)
            AND subject NOT IN (SELECT node FROM reached) ORDER BY rowid
        """
        return list(dict.fromkeys(row[0] for row in self._database.execute(query)))

    def blanks_with_several_parents(self) -> list[str]:
        query = "SELECT blank FROM link GROUP BY blank HAVING count(*) > 1"
        return [row[0] for row in self._database.execute(query)]

    def parents(self, blank: str) -> list[str]:
        rows = self._database.execute("SELECT parent FROM link WHERE blank = ?", (blank,))
        return [row[0] for row in rows]

    def rename(self, blank: str, iri: str) -> None:
        """Gives a staged subject another term, also where other blocks link to a blank one."""
        run = self._database.execute
        self._places.cache_clear()
        for subject in {blank, *self.parents(blank)}:
            rows = run("SELECT rowid, text FROM block WHERE subject = ?", (subject,)).fetchall()
            for rowid, text in rows:
                triples = (
                    (iri if s == blank else s, p, iri if v == blank else v)
                    for s, p, v in map(triple_of, split_lines(text))
                )
                renamed = "".join(f"{line_of(triple)}\n" for triple in triples)
                row = (renamed.partition(" ")[0], renamed, rowid)
                run("UPDATE block SET subject = ?, text = ? WHERE rowid = ?", row)
        run("DELETE FROM link WHERE blank = ?", (blank,))
        run("UPDATE OR IGNORE link SET parent = ? WHERE parent = ?", (iri, blank))

    def rename_records(self, new_terms: Mapping[str, str]) -> None:
        """Gives records other IRIs, all at once, as subjects and wherever blocks link to them."""
        run = self._database.execute
        self._places.cache_clear()
        for (rowid,) in run("SELECT rowid FROM block").fetchall():
            (text,) = run("SELECT text FROM block WHERE rowid = ?", (rowid,)).fetchone()
            triples = map(triple_of, split_lines(text))
            renamed = "".join(
                f"{line_of((new_terms.get(s, s), p, new_terms.get(v, v)))}\n" for s, p, v in triples
            )
            if renamed != text:
                row = (renamed.partition(" ")[0], renamed, rowid)
                run("UPDATE block SET subject = ?, text = ? WHERE rowid = ?", row)
        links = [link for link in run("SELECT blank, parent FROM link") if link[1] in new_terms]
        self._database.executemany("DELETE FROM link WHERE blank = ? AND parent = ?", links)
        moved = ((blank, new_terms[parent]) for blank, parent in links)
        self._database.executemany("INSERT OR IGNORE INTO link VALUES (?, ?)", moved)

    def replace_text(self, subject: str, predicates: Sequence[str], old: str, new: str) -> None:
        """Changes the text of a subject's literal. Neither text may need escaping."""
        query = "UPDATE block SET text = replace(text, ?, ?) WHERE subject = ?"
        self._places.cache_clear()
        for predicate in predicates:
            start = f"{subject} {predicate} "
            self._database.execute(query, (f'{start}"{old}"', f'{start}"{new}"', subject))

    def place(
        self, subject: str, predicates: Sequence[str] = (), value: str | None = None
    ) -> Place:
        """Where a triple of `subject` or of its blank nodes stands, or else where it starts."""
        start, places = self._places(subject)
        # Blank nodes have been given new labels since they were staged.
        wanted = "_" if value and is_blank(value) else value
        return next((places[p, wanted] for p in predicates if (p, wanted) in places), start)

    def problem(self, iri: str, message: str, severity: Severity = Severity.WARNING) -> Problem:
        """A problem of `iri`, at the place where it starts."""
        file, line, _ = self.place(node(iri))
        return Problem(record=iri, message=message, severity=severity, file=file, line=line)

    def _index(self, subject: str) -> tuple[Place, dict[tuple[str, str | None], Place]]:
        """Where `subject` starts, and its triples by predicate and value, or by predicate alone."""
        query = "SELECT file, start, lines, text FROM block WHERE subject = ? ORDER BY rowid"
        start, nodes, seen = Place(), [subject], {subject}
        places: dict[tuple[str, str | None], Place] = {}
        for current in nodes:
            for file, first_line, numbers, text in self._database.execute(query, (current,)):
                start = start if start.file else Place(self.files[file], first_line or None)
                for number, line in zip(array("I", numbers), split_lines(text), strict=True):
                    _, predicate, value = triple_of(line)
                    place = Place(self.files[file], number or None, predicate)
                    places.setdefault((predicate, "_" if is_blank(value) else value), place)
                    if current == subject:
                        places.setdefault((predicate, None), place)
                    if is_blank(value) and value not in seen:
                        seen.add(value)
                        nodes.append(value)
        return start, places


def _blank_values(text: str) -> list[str]:
    return _BLANK_VALUE.findall(text) if may_have_blanks(text) else []
