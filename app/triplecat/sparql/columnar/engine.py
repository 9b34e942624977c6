"""Answers a query from the columnar copy, if it can do so exactly."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb
import pyoxigraph

from triplecat.sparql.columnar.algebra import SelectClause, UnsupportedError
from triplecat.sparql.columnar.compiler import QueryCompiler
from triplecat.sparql.columnar.database import ColumnarDatabase
from triplecat.sparql.columnar.expressions import aggregates_in
from triplecat.sparql.columnar.relations import SqlBuilder
from triplecat.sparql.columnar.terms import written
from triplecat.sparql.columnar.translation import translate
from triplecat.sparql.messages import ColumnarState
from triplecat.storage.settings import Settings

# Of a worker's memory. The rest is for Python, the result and Oxigraph.
_MEMORY_SHARE = 0.55
# Of the time limit, for a query whose first rows Oxigraph can give without finding the rest.
_PATIENCE_SHARE = 0.1
_ROWS_AT_ONCE = 2048
_PARAMETER = re.compile(r"\$(p\d+)::")


class ColumnarEngine:
    """Compiles queries to SQL, and runs them on a columnar copy that it keeps open."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._database: ColumnarDatabase | None = None

    def close(self) -> None:
        """Gives DuckDB's memory back. The next query opens the copy again."""
        if self._database:
            self._database.close()
            self._database = None

    def solve(
        self, store: pyoxigraph.Store, state: ColumnarState, text: str, *, with_labels: bool = False
    ) -> pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean:
        """The answer that `store` would give. It raises `UnsupportedError` if that is in doubt."""
        base = self._settings.base
        # Oxigraph is the parser of record, and has the order of the variables of `SELECT *`.
        empty = pyoxigraph.Store().query(text, base_iri=base)
        variables = [each.value for each in getattr(empty, "variables", ())]
        try:
            query, is_ask = translate(text, base)
            database = self._opened(state)
            database.follow(store, state.changed, with_labels=with_labels)
            builder = SqlBuilder(database)
            sql = QueryCompiler(builder).table(query, variables)
            parameters = {name: builder.parameters[name] for name in _PARAMETER.findall(sql)}
            with self._patience(database, query, is_ask=is_ask):
                cursor = database.connection.execute(
                    f"{sql} LIMIT 1" if is_ask else sql, parameters
                )
                table = _as_boolean(cursor) if is_ask else self._as_tsv(cursor, variables)
        except (RecursionError, ValueError, SyntaxError) as error:
            raise UnsupportedError("a query that is nested too deeply, or an odd term") from error
        except duckdb.Error as error:
            raise UnsupportedError(str(error).partition("\n")[0]) from error
        return pyoxigraph.parse_query_results(table, pyoxigraph.QueryResultsFormat.TSV)

    def _opened(self, state: ColumnarState) -> ColumnarDatabase:
        if not self._database or self._database.path != state.path:
            self.close()
            memory_mb = int(self._settings.sparql_memory_mb * _MEMORY_SHARE)
            self._database = ColumnarDatabase(state.path, memory_mb)
        return self._database

    @contextmanager
    def _patience(
        self, database: ColumnarDatabase, query: SelectClause, *, is_ask: bool
    ) -> Iterator[None]:
        """Soon interrupts a query that wants any few rows, of which DuckDB would find all."""
        is_grouped = query.group_by or any(aggregates_in(e) for e, _ in query.projection or ())
        if not (is_ask or query.limit is not None) or query.order_by or is_grouped:
            yield
            return
        seconds = self._settings.sparql_timeout * _PATIENCE_SHARE
        timer = threading.Timer(seconds, database.connection.interrupt)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()

    def _as_tsv(self, cursor: duckdb.DuckDBPyConnection, variables: list[str]) -> bytes:
        """The rows in a syntax that Oxigraph reads, so that it can write them in any other."""
        pieces = ["\t".join(f"?{name}" for name in variables).encode() + b"\n"]
        size = 0
        while rows := cursor.fetchmany(_ROWS_AT_ONCE):
            lines = ("\t".join(map(written, row[::2], row[1::2])) + "\n" for row in rows)
            pieces.append("".join(lines).encode())
            size += len(pieces[-1])
            if size > self._settings.sparql_result_mb * 2**20:
                raise UnsupportedError("a result that is near the size limit, or over it")
        return b"".join(pieces)


def _as_boolean(cursor: duckdb.DuckDBPyConnection) -> bytes:
    return b"true" if cursor.fetchall() else b"false"
