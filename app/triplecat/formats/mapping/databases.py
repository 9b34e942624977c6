"""Runs a mapping's query, in the process of whoever named the database, and keeps the rows."""

import csv
import io
import os
import re
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from triplecat.formats.document import Document
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import Input, Source
from triplecat.model.errors import InputError

if TYPE_CHECKING:
    from sqlalchemy import Connection, Engine

_SQLITE_SECONDS = 1800
_ALTERNATIVE = re.compile(r"^-- or\s*$", re.M)
_URL = re.compile(r"(?!https?:)[a-z][\w+]*://")


def is_database(source: Source) -> bool:
    """Whether a source is a SQLAlchemy URL, an SQLite file, or a script of SQL."""
    if not isinstance(source, str | os.PathLike):
        return False
    if _URL.match(name := os.fsdecode(source)):
        return True
    return os.path.isfile(name) and (  # noqa: PTH113 - never raises
        name.lower().endswith(".sql") or Input.of_file(Path(name)).head(15) == b"SQLite format 3"
    )


@contextmanager
def connected(source: str) -> Iterator[tuple["Connection", str]]:
    """A connection that cannot write, and the database's name without its password."""
    from sqlalchemy.exc import SQLAlchemyError

    name = re.sub(r"(://[^:/@]*):.*@", r"\1@", source).partition("?")[0]
    try:
        engine = _engine(source)
        try:
            with engine.connect() as connection:
                if engine.dialect.name in ("postgresql", "mysql", "mariadb"):
                    connection.exec_driver_sql("SET TRANSACTION READ ONLY")
                yield connection, name
        finally:
            engine.dispose()
    except ModuleNotFoundError as error:
        is_postgres = source.startswith("postgres")
        package = "'triplecat[postgresql]'" if is_postgres else f"the driver {error.name}"
        raise InputError(f"Reading this database needs {package}. Install it.", name) from None
    except (SQLAlchemyError, sqlite3.Error, ValueError) as error:
        reason = str(getattr(error, "orig", None) or error).strip().partition("\n")[0]
        reason = reason.replace(source, name).rstrip(".")
        raise InputError(f"The database cannot be read: {reason}.", name) from None


@contextmanager
def snapshot(source: str, query: str) -> Iterator[Input]:
    """The query's rows as a table.

    A line `-- or` parts queries for different layouts. The first that can be run counts.
    """
    with ExitStack() as stack:
        faults = []
        for each in _ALTERNATIVE.split(query):
            try:
                table = stack.enter_context(_rows(source, each))
            except InputError as fault:
                faults.append(fault)
            else:
                yield table
                return
        raise faults[0]


@contextmanager
def _rows(source: str, query: str) -> Iterator[Input]:
    with tempfile.TemporaryFile() as spool:
        with connected(source) as (connection, name):
            options = {"stream_results": True, "no_parameters": True}
            rows = connection.execution_options(**options).exec_driver_sql(query)
            text = io.TextIOWrapper(spool, "utf-8-sig", newline="")
            writer = csv.writer(text, quoting=csv.QUOTE_ALL)
            writer.writerow(rows.keys())
            writer.writerows(map(_text, row) for row in rows)
            text.detach()
        yield Input.of_stream(name, spool)


def _engine(source: str) -> "Engine":
    from sqlalchemy import create_engine, make_url

    if not _URL.match(source):
        return create_engine("sqlite://", creator=lambda: _sqlite(Path(source)))
    url = make_url(re.sub(r"^postgres(ql)?://", "postgresql+psycopg://", source))
    if url.get_backend_name() == "sqlite":
        return create_engine("sqlite://", creator=lambda: _sqlite(Path(url.database or "")))
    return create_engine(url)


def _sqlite(path: Path) -> sqlite3.Connection:
    is_script = path.suffix.lower() == ".sql"
    address = ":memory:" if is_script else f"{path.absolute().as_uri()}?mode=ro"
    connection = sqlite3.connect(address, uri=True)
    connection.text_factory = _decoded
    # An attached database would be a way to write any file.
    connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
    deadline = time.monotonic() + _SQLITE_SECONDS
    connection.set_progress_handler(lambda: time.monotonic() > deadline, 100_000)
    if is_script:
        file = Input.of_file(path)
        with closing(connection.cursor()) as cursor:
            cursor.executescript("".join(Document(file, detect(file, None).name, "").blocks()))
    return connection


def _decoded(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("windows-1252", "replace")


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return (value.astimezone(UTC) if value.tzinfo else value).isoformat().replace("+00:00", "Z")
    if isinstance(value, bytes | memoryview):
        return _decoded(bytes(value))
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
