"""The tables of the columnar copy, and the SQL that fills them from N-Triples.

`triple` repeats each object's tag and value, so that a filter on a literal needs no join. It is
sorted by predicate and object, so that DuckDB reads only the blocks that a pattern can match.
"""

from typing import TYPE_CHECKING

from triplecat.sparql.columnar.terms import TAG_SQL, VALUE_SQL

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

# Splits the column `line`. Only an object can have spaces in it.
SPLIT_LINES = """
    SELECT split_part(line, ' ', 1) AS s, split_part(line, ' ', 2) AS p,
        line[length(split_part(line, ' ', 1)) + length(split_part(line, ' ', 2)) + 3:-3] AS o
"""
KINDS = "SELECT p, list(DISTINCT tag[1]) FROM {triples} GROUP BY p"
# DuckDB may touch no file but its database, and no network.
LOCKED_DOWN: dict[str, str | bool | int | float | list[str]] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "allow_community_extensions": False,
    "python_enable_replacements": False,
    "temp_directory": "",
    "lock_configuration": True,
}


def tagged_terms(source: str) -> str:
    """SQL that gives the rows of `source` the tag and the value of their column `term`."""
    return f"SELECT *, {TAG_SQL} AS tag FROM (SELECT *, {VALUE_SQL} AS value FROM ({source}))"


def fill(connection: "DuckDBPyConnection", n_triples: str) -> None:
    """Makes the tables from a file of N-Triples, whose terms are as Oxigraph stores them."""
    run = connection.execute
    # No line of N-Triples has a bare control character, so each is one cell.
    lines = """read_csv(
        $path, columns = {'line': 'VARCHAR'}, delim = '\x01', quote = '', escape = '',
        header = false, auto_detect = false, new_line = '\\n', max_line_size = 17000000,
        buffer_size = 34000000
    )"""
    run(f"CREATE TEMP TABLE source AS {SPLIT_LINES} FROM {lines}", {"path": n_triples})
    # Terms of one predicate get neighbouring ids, so that looking some up reads few blocks.
    numbered = """
        SELECT CAST(row_number() OVER (ORDER BY place, md5_number(term)) AS INTEGER) AS id, term
        FROM (
            SELECT term, min(place) AS place FROM (
                SELECT o AS term, hash(p) | 2 AS place FROM source
                UNION ALL SELECT s, 1 FROM source UNION ALL SELECT p, 0 FROM source
            ) GROUP BY term
        )
    """
    run(f"CREATE TEMP TABLE numbered AS {tagged_terms(numbered)}")
    run("CREATE TABLE term AS SELECT id, tag, value FROM numbered ORDER BY id")
    run("CREATE TABLE lookup AS SELECT md5_number(term) AS digest, id FROM numbered ORDER BY 1")
    run("""
        CREATE TABLE triple AS SELECT p.id AS p, s.id AS s, o.id AS o, o.tag, o.value
        FROM source JOIN (SELECT id, term FROM numbered WHERE tag = 'I') p ON p.term = source.p
        JOIN (SELECT id, term FROM numbered WHERE tag IN ('I', 'B')) s ON s.term = source.s
        JOIN numbered o ON o.term = source.o ORDER BY 1, 3, 2
    """)
    run(f"CREATE TABLE kind AS {KINDS.format(triples='triple')}")
