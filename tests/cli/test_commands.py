import gzip
import json
import os
import pty
import shlex
import subprocess
import sys

import pytest
import rdflib

from tests.support.rdf import BASE, BOOK_SHAPES, graph, sparql, turtle

RECORD = turtle(":a dc:title 'Θάλασσα' .")
TITLES = sparql("SELECT ?s ?t { ?s dc:title ?t }")


def test_from_an_empty_folder_to_an_answer(cli):
    assert cli("load", cli.file("a.ttl", RECORD)).stdout == "Read 1 record: 1 added.\n"
    assert cli("query", TITLES).stdout.splitlines()[2].split() == [BASE + "a", "Θάλασσα"]
    (cli.cwd / "titles.rq").write_text(TITLES, "utf-16")
    answer = cli("query", "titles.rq", "--format", "json", env={"LC_ALL": "C", "PYTHONUTF8": "0"})
    assert json.loads(answer.stdout)["results"]["bindings"][0]["t"]["value"] == "Θάλασσα"
    assert cli("query", "-", stdin=b"ASK {}").stdout == "true\n"
    assert graph(cli("query", sparql("CONSTRUCT WHERE { ?s dc:title ?t }")).stdout) == graph(RECORD)
    assert graph(cli("export", "--format", "rdfxml").stdout, "rdf") == graph(RECORD)


def test_init_sets_the_base_that_relative_iris_resolve_against(cli):
    variables = {"TRIPLECAT_DIR": "kept"}
    cli("init", "--base", "https://museum.example/id", "--title", 'The "A" list', env=variables)
    cli("load", "-", "-C", "kept", stdin=gzip.compress(turtle("<1> dc:title 'A' .")))
    assert "<https://museum.example/id/1>" in cli("-C", "kept", "export").stdout
    assert "already" in cli("init", env=variables, status=2).stderr
    assert "of your own" in cli("demo", "--port", "0", env=variables, status=2).stderr


def test_a_thousand_alike_are_grouped(cli):
    cli("profile", "add", cli.file("shapes.ttl", turtle(BOOK_SHAPES)), "--name", "book")
    books = "".join(f":b{n} a :Book ; dc:title 'T' ;\n :pages 'n{n}' .\n" for n in range(1000))
    refused = cli("load", cli.file("books.ttl", turtle(books)), status=1)
    assert "Pages must be a whole number (xsd:integer). (1,000 times)" in refused.stderr
    assert f'books.ttl:2  {BASE}b0  {BASE}pages  "n0"' in refused.stderr
    assert len(refused.stderr.splitlines()) < 12
    assert (
        len(json.loads(cli("validate", "books.ttl", "--json", status=1).stdout)["problems"]) == 1000
    )


def test_rejects_never_overwrite_a_file(cli):
    options = ("--profile", "dc", "--skip-invalid")
    cli("load", cli.file("a.ttl", turtle(":a dc:date '1900' .")), *options, status=1)
    assert "a.rejected-2.ttl" in cli("load", "a.rejected.ttl", *options, status=1).stderr
    assert "is an input" in cli("load", "a.ttl", *options, "--rejects", "a.ttl", status=2).stderr
    cli("load", "a.ttl", "--profile", "dc", "--drafts")


def test_the_advice_for_rejects_keeps_them_private(cli):
    options = (
        "--profile",
        "dc",
        "--access",
        "private",
        "--collection",
        "Our maps",
        "--skip-invalid",
    )
    advice = cli(
        "load", cli.file("a.ttl", turtle(":a dc:date '1900' .")), *options, status=1
    ).stderr
    rejects = cli.cwd / "a.rejected.ttl"
    rejects.write_text(rejects.read_text().replace("dc:date", "dc:title"))
    cli(*shlex.split(advice.splitlines()[-1])[1:])
    assert cli("export").stdout == ""
    assert "1900" in cli("export", "--collection", "Our maps", "--all").stdout


def test_a_folder_can_be_loaded_with_the_catalogue_in_it(cli):
    cli.file("a.ttl", RECORD)
    cli("load", ".")
    assert cli("load", ".").stderr == ""


def test_init_still_works_after_a_refused_first_load(cli):
    cli("load", cli.file("a.ttl", b"broken"), status=2)
    cli("init", "--base", "https://museum.example/")
    cli("init", "--base", "https://other.example/", status=2)


def test_a_template_and_a_starter_make_a_first_catalogue(cli):
    cli("load", "-", stdin=cli("profile", "show", "aquaring", "--template").stdout.encode())
    assert "species" in cli("vocabulary", "list").stdout
    cli("vocabulary", "add", "species")
    labels = sparql("SELECT ?l { ?r dc:subject/skos:prefLabel ?l }")
    assert "Octopus vulgaris" in cli("query", labels).stdout
    assert "creation" in cli("log", "http://localhost:8000/item/new").stdout


def test_validate_writes_the_w3c_report_and_no_catalogue(cli):
    files = (
        cli.file("b.ttl", turtle(":b a :Book .")),
        "--shapes",
        cli.file("s.ttl", turtle(BOOK_SHAPES)),
    )
    printed = json.loads(cli("validate", *files, "--json", "--report", "r.ttl", status=1).stdout)
    assert printed.keys() == {"read", "rejected", "problems"}
    report = rdflib.Graph().parse(cli.cwd / "r.ttl")
    assert list(report.objects(None, rdflib.SH.resultPath)) == [rdflib.DC.title]
    assert [conforms.value for conforms in report.objects(None, rdflib.SH.conforms)] == [False]
    assert not (cli.cwd / "catalogue").exists()


def test_profiles_can_be_listed_shown_and_refused(cli):
    cli("load", cli.file("b.ttl", turtle(":b a :Book .")))
    refused = cli("profile", "add", cli.file("book.ttl", turtle(BOOK_SHAPES)), status=1)
    assert BASE + "b" in refused.stderr
    assert "book" not in cli("profile", "list").stdout
    assert "required" in cli("profile", "show", "dc").stdout
    cli(
        "profile",
        "add",
        "-",
        "--name",
        "copy",
        stdin=cli("profile", "show", "dc", "--shapes").stdout.encode(),
    )


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["load", "missing.ttl"], "missing.ttl: Cannot be read: No such file"),
        (
            ["load", "broken.ttl"],
            'broken.ttl, line 2, column 5: The prefix x: has not been declared.\n  <a> x:y "z" .\n      ^',
        ),
        (["load", "broken.ttl", "--collection", "caf\udce9"], "not plain text"),
        (["load", "https://example.org/a.ttl"], "save it first"),
        (["query", "ASK {}"], "There is no catalogue"),
        (["query", "missing.rq"], "missing.rq: Cannot be read"),
        (["init", "--base", "museum.example"], "must be an http or https address"),
        (["-C", "broken.ttl", "init"], "it is a file"),
        (["export", "--format", "pdf"], "Choose from"),
        (["--url", "museum.example", "export"], "not an http or https address"),
    ],
)
def test_a_mistake_is_explained_with_status_2(cli, arguments, said):
    cli.file("broken.ttl", b'<a> <b> <c> .\n<a> x:y "z" .\n')
    assert said in cli(*arguments, status=2).stderr


def test_a_record_cannot_command_the_terminal(cli):
    loaded = cli(
        "load", cli.file("a.ttl", turtle(":a dc:title '\\u001b]0;x' ; dc:date '\\u009b2J' ."))
    )
    assert not {"\x1b", "\x9b"} & set(loaded.stderr + cli("query", TITLES).stdout)


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "triplecat", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imports
    assert not [
        name for name in ("pyoxigraph", "rdflib", "flask", "rich", "httpx") if name in imports
    ]


def test_a_terminal_gets_a_progress_bar(cli):
    script = "import triplecat.cli as c, triplecat.cli.progress as p; p.QUIET_SECONDS = 0; c.main()"
    screen, terminal = pty.openpty()
    command = [sys.executable, "-c", script, "load", cli.file("a.ttl", RECORD)]
    environment = os.environ | {"TERM": "xterm"}
    done = subprocess.run(
        command, cwd=cli.cwd, stdout=subprocess.PIPE, stderr=terminal, env=environment
    )
    assert done.stdout == b"Read 1 record: 1 added.\n"
    assert b"Reading a.ttl" in os.read(screen, 2**16)
