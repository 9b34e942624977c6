"""Both engines on one small graph, without a catalogue around them."""

from collections import Counter

import duckdb
import pyoxigraph

from tests.support.rdf import BASE
from triplecat.sparql.columnar.engine import ColumnarEngine
from triplecat.sparql.columnar.tables import fill
from triplecat.sparql.messages import ColumnarState
from triplecat.storage.settings import Settings

N_TRIPLES = pyoxigraph.RdfFormat.N_TRIPLES


class Engines:
    """`store` in Oxigraph and in DuckDB, whose file is made from `earlier` if that is given."""

    def __init__(self, folder, store, earlier=None, base=BASE):
        self.store = store
        dump, path = folder / "graph.nt", str(folder / "graph.duckdb")
        source = store if earlier is None else earlier
        source.dump(dump, N_TRIPLES, from_graph=pyoxigraph.DefaultGraph())
        with duckdb.connect(path, config={"threads": 1}) as connection:
            fill(connection, str(dump))
        changed = sorted({str(quad.subject) for quad in set(store) ^ set(source)})
        self.state = ColumnarState(path, tuple(changed))
        self.engine = ColumnarEngine(Settings(base=base))
        self.base = base

    def oxigraph(self, text):
        return rows_of(self.store.query(text, base_iri=self.base))

    def duckdb(self, text):
        return rows_of(self.engine.solve(self.store, self.state, text))


def rows_of(result):
    if isinstance(result, pyoxigraph.QueryBoolean):
        return [bool(result)]
    names = [variable.value for variable in result.variables]
    return [tuple((name, str(row[name])) for name in names) for row in result]


def bag(rows):
    return Counter(rows)
