"""Brings a mirror up to the journal.

Every subject that a revision touched is removed there and sent again as the public graph has it
now. That is harmless to repeat, and nothing but the public graph is ever read.
"""

import json
import secrets
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

import pyoxigraph

from triplecat.catalogue.repository import Repository
from triplecat.model.errors import FetchError
from triplecat.model.mirrors import DEFAULT_GRAPH
from triplecat.model.namespaces import TC
from triplecat.model.progress import Progress
from triplecat.model.statements import line_of
from triplecat.model.terms import is_blank, literal, node, plain
from triplecat.sparql.external import ExternalStore, StoreRefusalError, skolem_prefix, skolemised
from triplecat.sparql.messages import JSON
from triplecat.storage.graph_names import public_graph
from triplecat.storage.key_value import StoreName
from triplecat.storage.redactions import Redactions
from triplecat.storage.typed_store import TypedStore

_REVISIONS = 200
_SUBJECTS = 50
_CHUNK_BYTES = 4 * 2**20
# Past this many revisions, and a tenth of all, a whole copy is quicker.
_LARGE_LAG = 5000


@dataclass
class MirrorState:
    """How far a mirror has followed the journal."""

    # None until it has a whole copy.
    position: int | None = None
    # The store holds one of these. If not, it has lost changes, or this is a restored catalogue.
    marks: tuple[str, ...] = ()
    # The subjects whose triples the store would not take, and what it said.
    refused: dict[str, str] = field(default_factory=dict)


class MirrorSync:
    """One attempt to bring a mirror up to the journal."""

    def __init__(self, repository: Repository, store: ExternalStore, progress: Progress) -> None:
        self._repository, self._store, self._progress = repository, store, progress
        self._base, self._mirror = repository.settings.base, store.mirror
        self._states = TypedStore(repository.journal, StoreName.MIRROR_STATES, MirrorState)
        self._state = self._states.get(self._mirror.name) or MirrorState()
        graph = (
            public_graph(self._base) if self._mirror.graph == DEFAULT_GRAPH else self._mirror.graph
        )
        self._mark_graph = f"{graph}{'-' if '#' in graph else '#'}mirror"

    def catch_up(self) -> int:
        """Sends the changes, or a whole copy if need be, and returns the position reached."""
        mark = self._mark()
        end = self._repository.graph.position
        position = self._state.position if mark in self._state.marks else None
        if position is None or end - position > max(_LARGE_LAG, end // 10):
            position, mark = self._start_afresh()
        elif self._state.refused:
            self._send(list(self._state.refused))
        while position < (end := self._repository.graph.position):
            self._progress("Mirroring", position, end)
            start, position = position, min(position + _REVISIONS, end)
            subjects = self._touched(start, position)
            if Redactions(self._repository.journal).erased_any_replaced(start):
                # An erased revision no longer tells which subjects the mirror has of it.
                position, mark = self._start_afresh()
            elif subjects:
                self._send(subjects)
                mark = self._advance(position, mark)
            else:
                self._keep(replace(self._state, position=position))
        if self._state.refused:
            subject, reason = next(iter(self._state.refused.items()))
            raise FetchError(f"The store does not take the triples of {subject}: {reason}")
        return position

    def _start_afresh(self) -> tuple[int, str]:
        """Sends a whole copy, and returns its position and its mark."""
        self._keep(MirrorState())
        position = self._copy()
        return position, self._advance(position, None)

    def _mark(self) -> str | None:
        """Reads the mark that the external store holds."""
        body = self._store.query(
            "SELECT ?mark { ?s ?p ?mark } LIMIT 1", JSON.media_type, self._mark_graph, 2**20
        )
        try:
            return next(
                (row["mark"]["value"] for row in json.loads(body)["results"]["bindings"]), None
            )
        except (ValueError, KeyError, TypeError):
            raise FetchError("The address does not answer as a SPARQL endpoint does.") from None

    def _advance(self, position: int, mark: str | None) -> str:
        """Notes `position` under a new random mark, which tells nothing of private changes."""
        fresh = secrets.token_hex(12)
        self._keep(replace(self._state, marks=(mark, fresh) if mark else ()))
        triple = line_of((node(self._mark_graph), TC.state, literal(fresh)))
        self._store.store(f"{triple}\n", self._mark_graph, replace=True)
        self._keep(replace(self._state, position=position, marks=(fresh,)))
        return fresh

    def _keep(self, state: MirrorState) -> None:
        self._states.put(self._mirror.name, state)
        self._state = state

    def _copy(self) -> int:
        """Replaces the mirror's graph with the public one, and returns that copy's position."""
        with tempfile.TemporaryDirectory(dir=self._repository.folder.scratch()) as scratch:
            dump = Path(scratch, "dump")
            with self._repository.checkpoint() as checkpoint:
                self._progress("Reading the graph", 0, None)
                pyoxigraph.Store.read_only(str(checkpoint)).dump(
                    dump,
                    pyoxigraph.RdfFormat.N_TRIPLES,
                    from_graph=pyoxigraph.DefaultGraph(),
                )
            with dump.open("rb") as file:
                size = dump.stat().st_size
                # Even an empty graph is sent, as the first chunk replaces what the store had.
                is_first = True
                while (chunk := file.read(_CHUNK_BYTES) + file.readline()) or is_first:
                    self._progress("Copying", file.tell(), size)
                    self._store.store(
                        skolemised(chunk.decode(), self._base), self._mirror.graph, replace=is_first
                    )
                    is_first = False
        return int(checkpoint.name)

    def _touched(self, start: int, end: int) -> list[str]:
        """Finds the public subjects that the revisions in a range have changed."""
        versions = self._repository.journal.versions(start, end)
        shown = (r.description for pair in versions for r in pair if r and r.description.is_public)
        return list(
            dict.fromkeys(s for description in shown for s in description.published.subjects())
        )

    def _send(self, subjects: list[str]) -> None:
        """Replaces these subjects. One that the store refuses holds up no later withdrawal."""
        refused = dict(self._state.refused)
        for batch in _batches(subjects):
            failed = {}
            if self._replace(batch):
                failed = {each: reason for each in batch if (reason := self._replace([each]))}
            refused = {each: refused[each] for each in refused if each not in batch} | failed
            # Then the fault lies with the store, and not with some values.
            if len(refused) >= _SUBJECTS:
                raise FetchError(next(reversed(refused.values())))
        if refused != self._state.refused:
            self._keep(replace(self._state, refused=refused))

    def _replace(self, subjects: list[str]) -> str | None:
        """Removes the subjects' triples and sends the new. Gives the reason for a refusal."""
        graph, prefix = self._repository.graph, skolem_prefix(self._base)
        # No writer is halfway through a change.
        with self._repository.writing():
            triples = [t for s in subjects for t in graph.triples(s, None, None, private=False)]
        iris = (prefix + s[2:] if is_blank(s) else plain(s) for s in subjects)
        self._store.forget(list(map(pyoxigraph.NamedNode, iris)))
        try:
            if text := "".join(f"{line_of(triple)}\n" for triple in triples):
                self._store.store(skolemised(text, self._base), self._mirror.graph)
        except StoreRefusalError as error:
            return str(error)
        return None


def _batches(subjects: list[str]) -> Iterator[list[str]]:
    rest = iter(subjects)
    while batch := list(islice(rest, _SUBJECTS)):
        yield batch
