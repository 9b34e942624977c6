"""Every current description in Oxigraph, kept in step with the journal."""

import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import pyoxigraph
from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, RdfFormat

from triplecat.model.blank_nodes import SHARED
from triplecat.model.description import Revision
from triplecat.model.namespaces import TC
from triplecat.model.progress import Progress, tracked
from triplecat.model.statements import Statements, line_of, may_have_blanks, split_lines
from triplecat.model.terms import Triple, is_blank, is_literal
from triplecat.storage.derived import DerivedStore, Disagreement
from triplecat.storage.folder import Folder
from triplecat.storage.graph_names import LIST_LABELS, PRIVATE
from triplecat.storage.journal import Journal
from triplecat.storage.oxigraph import OxigraphStore

# Kept in the store itself, so that it can never be ahead of the triples after a crash.
_STATE = NamedNode(TC.iri + "state")
_VERSION = NamedNode(TC.iri + "version")

# Bytes of N-Quads. Below this, a transaction is quicker than writing new table files.
_BULK_FROM = 2**18
# By whether there are blank nodes. Without, it bounds the loader's memory; with, it bounds how
# long `bulk_extend` keeps the interpreter's lock from the threads that serve pages.
_BULK_UNTIL = {False: 48 * 2**20, True: 2 * 2**20}
_LOADERS = 3


class AddedTriples(NamedTuple):
    """What the graph holds of a revision beside its statements, and the version of that rule."""

    version: int
    of: Callable[[Revision], list[Triple]]


class Graph(DerivedStore):
    """The current triples: public ones in the default graph, and all others in `PRIVATE`."""

    title = "graph"

    def __init__(self, folder: Folder, journal: Journal, added: AddedTriples) -> None:
        self._oxigraph = OxigraphStore(self.path_in(folder))
        self._folder = folder
        self._journal = journal
        self._added = added
        self._version = Quad(_STATE, _VERSION, Literal(added.version), _STATE)
        # Those that `keep_list_labels` was given since the graph was opened.
        self.list_labels = Statements()
        with self._oxigraph.used():
            self.position = _position_of(self._store)

    @classmethod
    def path_in(cls, folder: Folder) -> Path:
        return folder.graph

    @classmethod
    def stored_position(cls, folder: Folder) -> int | None:
        if not folder.graph.exists():
            return 0
        try:
            return _position_of(pyoxigraph.Store.read_only(str(folder.graph)))
        except (OSError, RuntimeError):
            return None

    @property
    def _store(self) -> pyoxigraph.Store:
        return self._oxigraph.store

    @property
    def is_outdated(self) -> bool:
        """Whether it was made under another version of the added triples, so must be remade."""
        with self._oxigraph.used():
            return self._version not in self._store and any(True for _ in self._store)

    def keep_list_labels(self, labels: Statements) -> None:
        """Makes these the triples of `LIST_LABELS`."""
        wanted = set(_parsed(_in_graph(labels.text, LIST_LABELS).encode()))

        def exchange() -> None:
            stored = set(self._store.quads_for_pattern(None, None, None, LIST_LABELS))
            for quad in stored - wanted:
                self._store.remove(quad)
            self._store.extend(wanted - stored)

        self._oxigraph.write(exchange)
        self.list_labels = labels

    def close(self) -> None:
        self._oxigraph.close()

    def checkpoint(self, path: Path) -> None:
        """Makes a hard-linked copy of the store at `path`."""
        self._oxigraph.checkpoint(path)

    def catch_up(self, progress: Progress) -> None:
        self._oxigraph.write(lambda: self._catch_up(self._journal, progress))

    def remake(self, progress: Progress) -> None:
        # Oxigraph never forgets a string, even when it compacts, so a new store takes its place.
        with tempfile.TemporaryDirectory(dir=self._folder.scratch()) as scratch:
            draft = Folder(Path(scratch))
            with closing(Graph(draft, self._journal, self._added)) as graph:
                graph.catch_up(progress)
                graph.keep_list_labels(self.list_labels)

            def exchange() -> None:
                self.discard(self._folder)
                draft.graph.rename(self._folder.graph)

            self._oxigraph.replace_files(exchange)
            self.position = graph.position

    def _catch_up(self, journal: Journal, progress: Progress) -> None:
        if journal.position and not self.position:
            end = journal.position
            self._store.add(self._version)
            self._add(tracked(journal.live_in_order(), progress, "Indexing", end))
            self._mark(end)
        for end in journal.change_ends(self.position):
            start = self.position
            # All removals come first: a subject may move between two descriptions of one change.
            self._remove(tracked(journal.replacements(start, end), progress, "Replacing", None))
            self._add(tracked(journal.between(start, end), progress, "Indexing", end - start))
            self._mark(end)

    def _mark(self, position: int) -> None:
        old_marks = _marks(self._store)
        self._store.add(Quad(_STATE, _STATE, Literal(str(position)), _STATE))
        for mark in old_marks:
            self._store.remove(mark)
        self.position = position

    def compare(self, progress: Progress) -> Iterator[Disagreement]:
        revisions = tracked(self._journal.current(private=True), progress, "Comparing", None)
        with self._oxigraph.used():
            lacking, surplus = self._compare(revisions)
        for iri in lacking:
            yield Disagreement(iri, "The graph lacks triples that the journal has.")
        if surplus:
            yield Disagreement(None, f"The graph has {surplus:,} triples that the journal has not.")

    def _compare(self, revisions: Iterable[Revision]) -> tuple[list[str], int]:
        """Finds the IRIs whose triples the graph lacks, and counts those it has beyond these."""
        lacking: dict[str, None] = {}
        shared: set[Quad] = set()
        present = 0
        for revision in revisions:
            # A store of its own gives each literal the form that it has in this one.
            expected = pyoxigraph.Store()
            expected.extend(_parsed(self._n_quads(revision).encode()))
            for quad in expected:
                if quad not in self._store:
                    lacking[revision.description.iri] = None
                elif str(quad.subject).startswith(SHARED):
                    shared.add(quad)
                else:
                    present += 1
        apart = sum(
            1
            for graph in (_STATE, LIST_LABELS)
            for _ in self._store.quads_for_pattern(None, None, None, graph)
        )
        return list(lacking), len(self._store) - apart - present - len(shared)

    def triples(
        self, subject: str | None, predicate: str | None, value: str | None, *, private: bool
    ) -> Iterator[Triple]:
        """The triples that match; `subject` and `value` are IRIs or blank nodes."""
        if any(term and is_literal(term) for term in (subject, value)):
            return
        pattern = (_node(subject), NamedNode(predicate[1:-1]) if predicate else None, _node(value))
        with self._oxigraph.used():
            for graph in (DefaultGraph(), PRIVATE) if private else (DefaultGraph(),):
                for quad in self._store.quads_for_pattern(*pattern, graph):
                    yield str(quad.subject), str(quad.predicate), str(quad.object)

    def roots_of(self, node: str, *, private: bool) -> set[str]:
        """The subjects from which `node` hangs: itself, unless it is a blank node in use."""
        roots = set()
        seen, waiting = {node}, [node]
        while waiting:
            current = waiting.pop()
            links = self.triples(None, None, current, private=private) if is_blank(current) else ()
            parents = {subject for subject, _, _ in links}
            if not parents:
                roots.add(current)
            waiting += parents - seen
            seen |= parents
        return roots

    def has_private(self) -> bool:
        """Whether anything is hidden from visitors: a description, or a staff-only field."""
        with self._oxigraph.used():
            return any(True for _ in self._store.quads_for_pattern(None, None, None, PRIVATE))

    def linking(self, term: str, *, in_public: bool) -> Iterator[str]:
        """The subjects that have `term` as a value: in public, or else only for staff."""
        graph = DefaultGraph() if in_public else PRIVATE
        with self._oxigraph.used():
            for quad in self._store.quads_for_pattern(None, None, _node(term), graph):
                yield str(quad.subject)

    def _n_quads(self, revision: Revision) -> str:
        """The revision's triples, each in the graph of those who may see it."""
        description = revision.description
        own = "".join(f"{line_of(triple)}\n" for triple in self._added.of(revision))
        if not description.is_public:
            return _in_graph(description.queryable.text + own, PRIVATE)
        published = description.published
        if not description.staff_only:
            return published.text + own
        for_staff = Statements.of_lines(set(description.queryable.lines) - set(published.lines))
        return published.text + own + _in_graph(for_staff.text, PRIVATE)

    def _remove(self, replacements: Iterable[tuple[Revision, Revision]]) -> None:
        shared: set[Quad] = set()
        for older, newer in replacements:
            stale = set(split_lines(self._n_quads(older))) - set(split_lines(self._n_quads(newer)))
            for quad in _parsed("".join(f"{line}\n" for line in stale).encode()):
                if str(quad.subject).startswith(SHARED):
                    shared.add(quad)
                else:
                    self._store.remove(quad)
        for quad in [quad for quad in shared if not self._is_held(quad)]:
            self._store.remove(quad)

    def _is_held(self, quad: Quad) -> bool:
        """Whether some description still leads to the shared node that `quad` is about."""
        seen, waiting = {quad.subject}, [quad.subject]
        while waiting:
            for link in self._store.quads_for_pattern(None, None, waiting.pop(), quad.graph_name):
                if not str(link.subject).startswith(SHARED):
                    return True
                if link.subject not in seen:
                    seen.add(link.subject)
                    waiting.append(link.subject)
        return False

    def _add(self, revisions: Iterable[Revision]) -> None:
        with ThreadPoolExecutor(_LOADERS) as loaders:
            running: deque[Future[None]] = deque()
            for batch in self._batches(revisions):
                if len(running) == _LOADERS:
                    running.popleft().result()
                running.append(loaders.submit(self._insert, *batch))
            for loader in running:
                loader.result()

    def _batches(self, revisions: Iterable[Revision]) -> Iterator[tuple[bytes, bool]]:
        """Yields N-Quads in batches. Those with blank nodes are apart, as they load more slowly."""
        batches: dict[bool, list[bytes]] = {True: [], False: []}
        sizes = {True: 0, False: 0}
        for revision in revisions:
            text = self._n_quads(revision)
            quads = text.encode()
            has_blanks = may_have_blanks(text)
            batches[has_blanks].append(quads)
            sizes[has_blanks] += len(quads)
            if sizes[has_blanks] >= _BULK_UNTIL[has_blanks]:
                yield b"".join(batches[has_blanks]), has_blanks
                batches[has_blanks], sizes[has_blanks] = [], 0
        for has_blanks, batch in batches.items():
            # What is left is shared between two loaders, if it is enough to be worth it.
            middle = len(batch) // 2 if sizes[has_blanks] > 8 * _BULK_FROM else 0
            for half in (batch[:middle], batch[middle:]):
                if half:
                    yield b"".join(half), has_blanks

    def _insert(self, n_quads: bytes, has_blanks: bool) -> None:
        if len(n_quads) < _BULK_FROM:
            self._store.extend(_parsed(n_quads))
        elif has_blanks:
            # `bulk_load` renames blank nodes, and a renamed one could never be removed.
            self._store.bulk_extend(_parsed(n_quads))
        else:
            self._store.bulk_load(n_quads, RdfFormat.N_QUADS, lenient=True)


def _marks(store: pyoxigraph.Store) -> list[Quad]:
    """The quads that state the position. After a crash there may be two."""
    return list(store.quads_for_pattern(_STATE, _STATE, None, _STATE))


def _position_of(store: pyoxigraph.Store) -> int:
    return max((int(str(mark.object).strip('"')) for mark in _marks(store)), default=0)


def _node(term: str | None) -> NamedNode | BlankNode | None:
    if term is None:
        return None
    return BlankNode(term[2:]) if is_blank(term) else NamedNode(term[1:-1])


def _in_graph(n_triples: str, graph: NamedNode) -> str:
    return n_triples.replace(" .\n", f" {graph} .\n")


def _parsed(n_quads: bytes) -> Iterator[Quad]:
    return pyoxigraph.parse(n_quads, RdfFormat.N_QUADS, lenient=True)
