"""A worker's connection to the columnar copy, brought up to the checkpoint that it queries."""

import os
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain

import duckdb
import pyoxigraph
from pyoxigraph import BlankNode, DefaultGraph, NamedNode

from triplecat.model.namespaces import TC
from triplecat.model.terms import is_blank
from triplecat.sparql.columnar.algebra import Constant
from triplecat.sparql.columnar.tables import KINDS, LOCKED_DOWN, SPLIT_LINES, tagged_terms
from triplecat.sparql.columnar.terms import Kinds
from triplecat.storage.graph_names import LIST_LABELS

_THREADS = 4
_CACHED_IDS = 10_000
# On tables of narrow rows these cost more than they save.
_UNHELPFUL_OPTIMIZERS = "compressed_materialization,late_materialization"

_CURRENT_TRIPLES = "SELECT * FROM triple WHERE s NOT IN (SELECT id FROM stale)"
_NEW_TRIPLES = "SELECT * EXCLUDE (is_label) FROM new_triple"
_CHANGED_TERMS = "(SELECT * FROM term UNION ALL SELECT id, tag, value FROM new_term)"


class ColumnarDatabase:
    """The copy's file, which is read-only, and in memory the subjects that have changed since."""

    def __init__(self, path: str, memory_mb: int) -> None:
        self.path = path
        limits: dict[str, str | int] = {
            "memory_limit": f"{memory_mb}MiB",
            "threads": min(_THREADS, os.cpu_count() or 1),
            "disabled_optimizers": _UNHELPFUL_OPTIMIZERS,
        }
        self.connection = duckdb.connect(path, read_only=True, config={**limits, **LOCKED_DOWN})
        self.triples = "triple"
        self.terms = "term"
        self._stored_kinds = self._kinds_in("SELECT * FROM kind")
        self._kinds = self._stored_kinds
        self._stored_id = lru_cache(_CACHED_IDS)(self._look_up)
        self._new_ids: dict[str, int] = {}
        self._store: pyoxigraph.Store | None = None
        # Whether the tables in memory hold the labels of the value lists, and whether they show.
        self._has_labels = self._shows_labels = False

    def close(self) -> None:
        self.connection.close()

    def follow(
        self, store: pyoxigraph.Store, changed: Sequence[str], *, with_labels: bool = False
    ) -> None:
        """Makes the tables equal to `store`, in which only these subjects differ from the file.

        `with_labels` joins the labels of the value lists to its default graph.
        """
        if store is not self._store or (with_labels and not self._has_labels):
            self._store = None
            self._has_labels = with_labels
            if changed or with_labels:
                self._take_in(store, changed)
            else:
                self._kinds, self._new_ids = self._stored_kinds, {}
            self._store = store
        self._shows_labels = with_labels
        stored = _CURRENT_TRIPLES if changed else "SELECT * FROM triple"
        new = _NEW_TRIPLES if with_labels else f"{_NEW_TRIPLES} WHERE NOT is_label"
        if changed or with_labels:
            self.triples, self.terms = f"({stored} UNION ALL {new})", _CHANGED_TERMS
        else:
            self.triples, self.terms = "triple", "term"

    def id_of(self, constant: Constant) -> int | None:
        # A term that only hidden labels have is in no table that the query reads.
        new_id = self._new_ids.get(constant.n_triples) if self.terms != "term" else None
        return new_id or self._stored_id(constant.n_triples)

    def kinds_of(self, predicate: int | None) -> Kinds:
        if predicate is None:
            return frozenset[str]().union(*self._kinds.values())
        return self._kinds.get(predicate, frozenset())

    def is_node(self, constant: Constant) -> bool:
        assert self._store is not None
        line = f"<urn:s> <urn:p> {constant.n_triples} ."
        (triple,) = pyoxigraph.parse(line, pyoxigraph.RdfFormat.N_TRIPLES)
        term = triple.object
        graphs = (DefaultGraph(), LIST_LABELS) if self._shows_labels else (DefaultGraph(),)
        found = [self._store.quads_for_pattern(None, None, term, graph) for graph in graphs]
        if isinstance(term, NamedNode | BlankNode):
            found += [self._store.quads_for_pattern(term, None, None, graph) for graph in graphs]
        return any(True for quads in found for _ in quads)

    def _look_up(self, term: str) -> int | None:
        query = "SELECT id FROM lookup WHERE digest = md5_number(?::VARCHAR)"
        row = self.connection.execute(query, [term]).fetchone()
        return row[0] if row else None

    def _kinds_in(self, query: str) -> dict[int, Kinds]:
        return {p: frozenset(kinds) for p, kinds in self.connection.execute(query).fetchall()}

    def _take_in(self, store: pyoxigraph.Store, changed: Sequence[str]) -> None:
        run = self.connection.execute
        found = [_about(store, subject) for subject in changed]
        if self._has_labels:
            found.append(store.quads_for_pattern(None, None, None, LIST_LABELS))
        triples = (quad.triple for quad in chain.from_iterable(found))
        n_triples = pyoxigraph.serialize(triples, format=pyoxigraph.RdfFormat.N_TRIPLES) or b""
        lines = "(SELECT unnest(string_split(?, chr(10))) AS line) WHERE line != ''"
        run(
            f"CREATE OR REPLACE TEMP TABLE source AS {SPLIT_LINES} FROM {lines}",
            [n_triples.decode()],
        )
        run(
            f"""CREATE OR REPLACE TEMP TABLE stale AS SELECT id FROM lookup
            WHERE digest IN (SELECT md5_number(line) FROM {lines})""",
            ["\n".join(changed)],
        )
        used = """
            SELECT term, id, id IS NULL AS is_new
            FROM (SELECT DISTINCT unnest([s, p, o]) AS term FROM source)
            LEFT JOIN lookup ON digest = md5_number(term)
        """
        run(f"""
            CREATE OR REPLACE TEMP TABLE used AS SELECT * REPLACE (CAST(coalesce(
                id, (SELECT count(*) FROM term) + row_number() OVER (ORDER BY term)
            ) AS INTEGER) AS id) FROM ({tagged_terms(used)})
        """)
        run("CREATE OR REPLACE TEMP TABLE new_term AS SELECT * FROM used WHERE is_new")
        run(
            """
            CREATE OR REPLACE TEMP TABLE new_triple AS
            SELECT p.id AS p, s.id AS s, o.id AS o, o.tag, o.value, source.p = ? AS is_label
            FROM source
            JOIN used p ON p.term = source.p JOIN used s ON s.term = source.s
            JOIN used o ON o.term = source.o
        """,
            [TC.listLabel],
        )
        self._new_ids = dict(run("SELECT term, id FROM new_term").fetchall())
        added = self._kinds_in(KINDS.format(triples="new_triple"))
        self._kinds = self._stored_kinds | {
            p: kinds | self._stored_kinds.get(p, frozenset()) for p, kinds in added.items()
        }


def _about(store: pyoxigraph.Store, subject: str) -> Iterator[pyoxigraph.Quad]:
    term = BlankNode(subject[2:]) if is_blank(subject) else NamedNode(subject[1:-1])
    return store.quads_for_pattern(term, None, None, DefaultGraph())
