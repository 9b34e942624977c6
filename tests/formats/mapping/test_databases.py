import os
import shutil
import socket
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from tests.support.rdf import column, records
from triplecat import InputError, TriplecatError, bundled

SCRIPT = (bundled.MAPPINGS / "samples" / "pep-oral-history.sql").read_text("utf-8")


def mapping(query):
    return f'[source]\nformat = "sql"\nquery = "{query}"\n[[field]]\nto = "title"\nfrom = "t"\n'.encode()


@pytest.fixture(scope="module")
def postgresql():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if not found[-1]:
        pytest.skip("PostgreSQL is not installed")
    tools, user = Path(found[-1]).parent, "postgres" if os.geteuid() == 0 else None
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(tool, *arguments):
            command = [tools / tool, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, check=True, user=user, cwd=folder, stdout=subprocess.DEVNULL)

        run("initdb", "-A", "trust", "-U", "sample", "-E", "UTF8", "--no-locale", "--no-sync")
        run(
            "pg_ctl",
            "-w",
            "-l",
            f"{folder}/log",
            "-o",
            f"-h 127.0.0.1 -p {port} -k {folder}",
            "start",
        )
        try:
            url = f"postgresql://sample:hunter2@127.0.0.1:{port}/postgres"
            with psycopg.connect(url) as connection:
                connection.execute(SCRIPT)
            yield url
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


@pytest.fixture
def sqlite(tmp_path):
    with closing(sqlite3.connect(file := tmp_path / "archive.db")) as connection:
        connection.executescript(SCRIPT)
    return f"sqlite:///{file}"


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.getfixturevalue(request.param)


def test_a_joined_query_gives_one_record_for_each_key(catalogue, database):
    assert catalogue.load(database, mapping="pep-oral-history").added == 3
    first = records(catalogue)[0]
    assert (len(first["dc:subject"]), first["dc:relation"][0]) == (6, "Curriculum vitæ")
    assert len(column(catalogue, "SELECT ?r { ?r tc:profile ?p }")) == 2, (
        "The closed one is private."
    )


def test_a_query_is_run_as_it_is_written(catalogue, database):
    query = "SELECT forename || ' :x 100%' AS t FROM interview WHERE reference LIKE '%1'"
    catalogue.load(database, mapping=mapping(query))
    assert column(catalogue, "SELECT ?t { ?r dc:title ?t }") == ["A :x 100%"]


def test_a_query_cannot_write_and_its_error_hides_the_password(catalogue, database):
    with pytest.raises(InputError, match="The database cannot be read") as raised:
        catalogue.load(database, mapping=mapping("DELETE FROM interview RETURNING surname AS t"))
    assert "hunter2" not in str(raised.value)
    assert "interview (3 rows)" in catalogue.draft_mapping(database)


def test_a_missing_sqlite_file_is_not_created(catalogue, tmp_path):
    with pytest.raises(InputError, match="unable to open"):
        catalogue.load(f"sqlite:///{tmp_path}/none.db", mapping=mapping("SELECT 1"))
    assert not (tmp_path / "none.db").exists()


def test_a_database_needs_a_mapping(catalogue, sqlite):
    with pytest.raises(TriplecatError, match="mapping draft"):
        catalogue.load(sqlite.removeprefix("sqlite:///"))
