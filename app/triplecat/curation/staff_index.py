"""The words of every field of every record, hidden ones too. Only the workbench reads it."""

import sqlite3
import threading
from collections.abc import Iterator
from pathlib import Path

from triplecat.catalogue.repository import Repository
from triplecat.discovery.analysis import folded
from triplecat.discovery.syntax import Clause, parse
from triplecat.model.description import Description, Revision
from triplecat.model.errors import CatalogueError
from triplecat.model.labels import LABEL_PROPERTIES
from triplecat.model.namespaces import DC, DCTERMS, RDF, SKOS, local_name
from triplecat.model.progress import Progress, silent
from triplecat.model.terms import is_iri, is_literal, plain
from triplecat.storage.derived import DerivedStore, Disagreement
from triplecat.storage.folder import Folder

# A row of `word` or `link` belongs to a revision, and counts while `head` has its position.
_SCHEMA = """
    PRAGMA synchronous = OFF;
    PRAGMA journal_mode = MEMORY;
    CREATE TABLE head (position INTEGER PRIMARY KEY, iri TEXT UNIQUE, is_record INTEGER);
    CREATE TABLE link (target TEXT, source INTEGER, PRIMARY KEY (target, source)) WITHOUT ROWID;
    CREATE VIRTUAL TABLE word USING fts5(
        text, content = '', columnsize = 0, tokenize = 'unicode61 remove_diacritics 0'
    );
"""
_MATCHING = """
    WITH found AS (SELECT head.* FROM word JOIN head ON position = word.rowid WHERE word MATCH ?)
    SELECT iri FROM found WHERE is_record
    UNION ALL
    SELECT head.iri FROM found
    CROSS JOIN link ON target = found.iri CROSS JOIN head ON head.position = source
    WHERE NOT found.is_record
"""
# A word that nobody types, so that a phrase does not run from one value into the next.
_BETWEEN_VALUES = " \ue000 "
_LABELS = {*LABEL_PROPERTIES, SKOS.altLabel, SKOS.hiddenLabel, SKOS.notation}
_IDENTIFIERS = (DC.identifier, DCTERMS.identifier)


class StaffIndex(DerivedStore):
    """A full-text index in a scratch file, which lasts while the catalogue is open.

    It is made at the first search and catches up at each later one, so a load never waits for it.
    """

    title = "index for staff"

    def __init__(self, repository: Repository) -> None:
        self._journal = repository.journal
        self._path = self.path_in(repository.folder)
        self._lock = threading.RLock()
        self._connection: sqlite3.Connection | None = None
        self.position = 0

    @classmethod
    def path_in(cls, folder: Folder) -> Path:
        return folder.scratch() / "staff-index.sqlite"

    @classmethod
    def stored_position(cls, folder: Folder) -> int:
        """Nothing of it outlasts the open catalogue."""
        return 0

    def matching(self, text: str) -> set[str]:
        """Finds the records that have, or link to a label that has, each word or its beginning."""
        query = parse(text)
        if not query.groups:
            return set()
        with self._lock:
            connection = self.catch_up(silent)
            found = [_with_any(connection, group) for group in query.groups]
            return set.intersection(*found) - _with_any(connection, query.excluded)

    def catch_up(self, progress: Progress) -> sqlite3.Connection:
        with self._lock:
            end = self._journal.position
            try:
                connection = self._connection or self._created()
                with connection:
                    for revision in self._revisions_until(end):
                        _take_in(connection, revision)
            except (OSError, sqlite3.Error) as error:
                self.close()
                raise CatalogueError(f"{self._path} cannot be written: {error}.") from None
            self.position = end
            return connection

    def remake(self, progress: Progress) -> None:
        """Removes the file. The next search makes it again."""
        self.close()

    def compare(self, progress: Progress) -> Iterator[Disagreement]:
        with self._lock:
            indexed = dict(self.catch_up(progress).execute("SELECT iri, position FROM head"))
        live = {r.description.iri: r.position for r in self._journal.current(private=True)}
        for iri in dict(indexed.items() ^ live.items()):
            yield Disagreement(iri, f"The {self.title} does not have it as it is stored.")

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = None
            self.position = 0
            self._path.unlink(missing_ok=True)

    def _created(self) -> sqlite3.Connection:
        self._connection = sqlite3.connect(self._path, check_same_thread=False)
        self._connection.executescript(_SCHEMA)
        return self._connection

    def _revisions_until(self, end: int) -> Iterator[Revision]:
        if not self.position:
            return self._journal.current(private=True)
        return (newer for _, newer in self._journal.versions(self.position, end))


def _take_in(connection: sqlite3.Connection, revision: Revision) -> None:
    description, position = revision.description, revision.position
    # What was stored while all were being read comes a second time.
    newer = "SELECT 1 FROM head WHERE iri = ? AND position >= ?"
    if connection.execute(newer, (description.iri, position)).fetchone():
        return
    connection.execute("DELETE FROM head WHERE iri = ?", (description.iri,))
    if not description.statements:
        return
    texts, links = _texts_and_links(description)
    head = (position, description.iri, description.is_record)
    connection.execute("INSERT INTO head VALUES (?, ?, ?)", head)
    text = _BETWEEN_VALUES.join(map(folded, texts))
    connection.execute("INSERT INTO word (rowid, text) VALUES (?, ?)", (position, text))
    pairs = ((target, position) for target in links)
    connection.executemany("INSERT OR IGNORE INTO link VALUES (?, ?)", pairs)


def _texts_and_links(description: Description) -> tuple[list[str], list[str]]:
    """Lists all of a record's values and links, and of anything else only the labels."""
    if not description.is_record:
        return [plain(v) for _, p, v in description.statements if p in _LABELS], []
    texts, links = [], []
    for _, predicate, value in description.statements:
        if is_literal(value) or predicate in _IDENTIFIERS:
            texts.append(plain(value))
        elif is_iri(value) and predicate != RDF.type:
            links.append(plain(value))
            texts.append(local_name(plain(value)))
    return texts, links


def _with_any(connection: sqlite3.Connection, clauses: list[Clause]) -> set[str]:
    return {
        iri for clause in clauses for (iri,) in connection.execute(_MATCHING, [_phrase(clause)])
    }


def _phrase(clause: Clause) -> str:
    """Writes a clause for FTS5. Its words have only letters and digits, so none ends the quotes."""
    is_whole = clause.is_exact and not clause.is_prefix
    return f'"{" ".join(clause.words)}"' + ("" if is_whole else " *")
