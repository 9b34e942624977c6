"""The process that makes the columnar copy of one checkpoint. Run it as a module."""

import os
from pathlib import Path

import duckdb
import pyoxigraph

from triplecat.sparql.columnar.tables import fill
from triplecat.subprocesses import connection_to_parent

# Beyond this, DuckDB sorts in the scratch folder.
_MEMORY = "1500MiB"


def build(checkpoint: str, target: Path) -> None:
    """Writes the public graph to `target`, and uses the folder of that for its scratch files."""
    dump = target.with_suffix(".nt")
    # From Oxigraph and not from the journal, so that literals are in the form that queries see.
    pyoxigraph.Store.read_only(checkpoint).dump(
        dump, pyoxigraph.RdfFormat.N_TRIPLES, from_graph=pyoxigraph.DefaultGraph()
    )
    settings: dict[str, str | bool | int | float | list[str]] = {
        "memory_limit": _MEMORY,
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
    }
    with duckdb.connect(target, config=settings) as connection:
        fill(connection, str(dump))


def main() -> None:
    # Pages and queries come first when the cores are few.
    os.nice(10)
    connection = connection_to_parent()
    checkpoint, target = connection.recv()
    build(checkpoint, target)
    connection.send(None)


if __name__ == "__main__":
    main()
