"""Every current description in Oxigraph, kept in step with the journal."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import pyoxigraph
from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, RdfFormat

from triplecat.model.blank_nodes import SHARED
from triplecat.model.description import Revision
from triplecat.model.namespaces import TC
from triplecat.model.progress import Progress, tracked
from triplecat.model.statements import line_of, split_lines
from triplecat.model.terms import Triple, is_blank, is_literal
from triplecat.storage.graph_names import PRIVATE
from triplecat.storage.journal import Journal

# Kept in the store itself, so that it can never be ahead of the triples after a crash.
_STATE = NamedNode(TC.iri + "state")

# Characters of N-Triples. Below the first, a transaction is quicker than writing new table files;
# the second bounds the memory that the bulk loader takes.
_BULK_FROM = 2**18
_BULK_UNTIL = 64 * 2**20


class Graph:
    """Public descriptions are in the default graph, and all others in `PRIVATE`."""

    def __init__(self, path: Path, base: str) -> None:
        self._store = pyoxigraph.Store(path)
        self._base = base
        marks = self._store.quads_for_pattern(_STATE, _STATE, None, _STATE)
        self.position = max((int(str(mark.object).strip('"')) for mark in marks), default=0)

    def close(self) -> None:
        self._store.flush()
        del self._store

    def checkpoint(self, path: Path) -> None:
        self._store.backup(path)

    def catch_up(self, journal: Journal, progress: Progress) -> None:
        """Applies what the journal has beyond `position`. Safe to repeat after a crash."""
        for end in journal.change_ends(self.position):
            start = self.position
            # All removals come first: a subject may move between two descriptions of one change.
            self._remove(tracked(journal.replacements(start, end), progress, "Replacing", None))
            self._add(tracked(journal.between(start, end), progress, "Indexing", end - start))
            old_marks = list(self._store.quads_for_pattern(_STATE, _STATE, None, _STATE))
            self._store.add(Quad(_STATE, _STATE, Literal(str(end)), _STATE))
            for mark in old_marks:
                self._store.remove(mark)
            self.position = end

    def triples(
        self, subject: str | None, predicate: str | None, value: str | None, *, private: bool
    ) -> Iterator[Triple]:
        """The triples that match; `subject` and `value` are IRIs or blank nodes."""
        if any(term and is_literal(term) for term in (subject, value)):
            return
        pattern = (_node(subject), NamedNode(predicate[1:-1]) if predicate else None, _node(value))
        for graph in (DefaultGraph(), PRIVATE) if private else (DefaultGraph(),):
            for quad in self._store.quads_for_pattern(*pattern, graph):
                yield str(quad.subject), str(quad.predicate), str(quad.object)

    def roots_of(self, node: str, *, private: bool) -> set[str]:
        """The subjects from which `node` hangs: itself, unless it is a blank node in use."""
        roots, seen, waiting = set(), {node}, [node]
        while waiting:
            current = waiting.pop()
            links = self.triples(None, None, current, private=private) if is_blank(current) else ()
            parents = {subject for subject, _, _ in links}
            if not parents:
                roots.add(current)
            waiting += parents - seen
            seen |= parents
        return roots

    def _text(self, revision: Revision) -> str:
        own = "".join(f"{line_of(triple)}\n" for triple in revision.catalogue_triples(self._base))
        return revision.description.statements.text + own

    def _remove(self, replacements: Iterable[tuple[Revision, Revision]]) -> None:
        shared: set[Quad] = set()
        for older, newer in replacements:
            is_public = older.description.is_public
            stale = set(split_lines(self._text(older)))
            if newer.description.is_public == is_public:
                stale -= set(split_lines(self._text(newer)))
            for quad in _quads("".join(f"{line}\n" for line in stale), is_public):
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
        texts: dict[bool, list[str]] = {True: [], False: []}
        size = 0
        for revision in revisions:
            texts[revision.description.is_public].append(text := self._text(revision))
            size += len(text)
            if size >= _BULK_UNTIL:
                self._insert(texts, size)
                texts, size = {True: [], False: []}, 0
        self._insert(texts, size)

    def _insert(self, texts: dict[bool, list[str]], size: int) -> None:
        # `load` and `bulk_load` rename blank nodes, and a renamed one could never be removed.
        quads = chain.from_iterable(_quads("".join(t), public) for public, t in texts.items())
        if size >= _BULK_FROM:
            self._store.bulk_extend(quads)
        else:
            self._store.extend(quads)


def _node(term: str | None) -> NamedNode | BlankNode | None:
    if term is None:
        return None
    return BlankNode(term[2:]) if is_blank(term) else NamedNode(term[1:-1])


def _quads(n_triples: str, is_public: bool) -> Iterator[Quad]:
    if not is_public:
        n_triples = n_triples.replace(" .\n", f" {PRIVATE} .\n")
    return pyoxigraph.parse(n_triples.encode(), RdfFormat.N_QUADS, lenient=True)
