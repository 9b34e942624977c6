"""Writing while a server runs: by HTTP, by the command line, and from Python."""

import json
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.support.processes import eventually, serving
from tests.support.rdf import BASE, BOOK_SHAPES, column, exported, graph, sparql, turtle
from triplecat import Catalogue, InputError, QueryError, RefusedError, TriplecatError

BOOKS = turtle(":good a :Book ; dc:title 'Good' .\n:bad a :Book .")
COUNT = sparql("SELECT (COUNT(*) AS ?n) { ?s dc:title ?t }")


def count(server):
    return int(server.ask(COUNT).json()["results"]["bindings"][0]["n"]["value"])


def test_commands_go_through_the_running_server(server, cli):
    cli("profile", "add", cli.file("book.ttl", turtle(BOOK_SHAPES)))
    assert count(server) == 0
    loaded = cli("load", cli.file("books.ttl", BOOKS), "--skip-invalid", status=1)
    assert "books.ttl:2" in loaded.stderr
    assert "bad" in (cli.cwd / "books.rejected.ttl").read_text()
    assert count(server) == 1
    assert cli("query", COUNT, "--format", "csv").stdout.split() == ["n", "1"]
    cli("delete", BASE + "good")
    assert count(server) == 0
    assert "served already" in cli("serve", "--port", "0", status=2).stderr


def test_the_api_answers_as_the_command_does(server, cli):
    server.owner.post("/api/profiles?name=book", content=turtle(BOOK_SHAPES))
    printed = json.loads(cli("load", cli.file("books.ttl", BOOKS), "--json", status=1).stdout)
    refused = server.owner.post("/api/load", files={"file": ("books.ttl", BOOKS)})
    assert (refused.status_code, refused.headers["Content-Type"]) == (
        422,
        "application/problem+json",
    )
    assert printed.items() <= refused.json().items()
    assert (
        server.owner.post("/api/validate", files={"file": ("books.ttl", BOOKS)}).json() == printed
    )
    assert server.owner.post("/data?default&skip-invalid", content=BOOKS).json()["added"] == 1
    assert server.owner.post("/api/load?acess=private", content=BOOKS).status_code == 400
    assert server.owner.post("/api/load", content=b"<a> <b>").json()["line"] == 1


def test_python_works_alike_by_url(server, tmp_path):
    remote = Catalogue(url=server.url, token=server.token)
    (files := tmp_path / "files").mkdir()
    (files / "a.ttl").write_bytes(data := turtle(":a dc:title 'line\u2028break' ; :n 01 ."))
    (files / "notes.txt").write_text("Not data.")
    assert remote.load(files, access="private", collection="Kept").added == 1
    assert remote.export() == ""
    assert exported(remote, collection="Kept", include_private=True) == graph(data)
    assert column(remote, "SELECT ?n { :a :n ?n }", include_private=True) == ["1"]
    assert remote.profile("dc").fields[0].name == "Title"
    with pytest.raises(RefusedError) as refusal:
        remote.load(turtle(":b dc:date '1900' ."), profile="dc")
    assert refusal.value.report.violations[0].message == "Title is required."
    with pytest.raises(InputError, match="line 2, column"):
        remote.load(b"<a> <b> <c> .\n<a> ?")
    with pytest.raises(QueryError):
        remote.query("SELECT")
    with pytest.raises(TriplecatError, match="token"):
        Catalogue(url=server.url).load(data)


def test_a_query_during_a_load_sees_all_of_it_or_none(server):
    data = turtle("".join(f":r{n} dc:title 'T' ; :p [ :q {n} ] .\n" for n in range(4000)))
    seen = {count(server)}
    with ThreadPoolExecutor() as pool:
        loading = pool.submit(server.load, data)
        while not loading.done():
            seen.add(count(server))
    assert loading.result()["added"] == 4000
    assert seen | {count(server)} == {0, 4000}


def test_a_load_whose_client_leaves_is_cancelled(server):
    def interrupt(stage, done, total):
        if stage != "Sending":
            raise KeyboardInterrupt

    data = turtle("".join(f":r{n} dc:title 'T' ; :p [ :q {n} ] .\n" for n in range(20_000)))
    with pytest.raises(KeyboardInterrupt):
        Catalogue(url=server.url, token=server.token, progress=interrupt).load(data)
    server.load(turtle(":a dc:title 'Waits for its turn' ."))
    assert count(server) == 1


def test_kill_9_of_the_server_loses_nothing_and_frees_the_folder(server, folder):
    server.load(turtle(":a dc:title 'A' ."))
    assert count(server) == 1
    family = psutil.Process(server.process.pid).children(recursive=True)
    server.process.kill()
    assert column(Catalogue(folder), "SELECT ?t { ?s dc:title ?t }") == ["A"]
    eventually(lambda: not any(p.is_running() and p.status() != "zombie" for p in family))


def test_a_port_in_use_is_refused(server, cli):
    cli("-C", "other", "init")
    refused = cli("-C", "other", "serve", "--port", server.anonymous.base_url.port, status=2)
    assert "already in use" in refused.stderr


def test_the_demo_serves_samples_and_keeps_some_private(folder):
    with serving(folder, "demo") as server:
        public = count(server)
        everything = server.owner.get("/sparql", params={"query": COUNT, "all": "true"}).json()
        assert 0 < public < int(everything["results"]["bindings"][0]["n"]["value"])
    assert server.process.returncode == 0
