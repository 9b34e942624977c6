"""Listing and undoing changes, and what a dry run says, on a folder and through a server."""

import json
import shlex

import pytest
from click.testing import CliRunner

from tests.support.rdf import BASE, sparql, turtle
from triplecat.cli import triplecat
from triplecat.cli.target import Target


def runner(folder):
    def run(*arguments, data=None, status=0):
        words = ["-C", str(folder), *map(str, arguments)]
        given = data and turtle(data)
        done = CliRunner().invoke(triplecat, words, given, obj=Target(), catch_exceptions=False)
        assert done.exit_code == status, done.output
        return done

    return run


@pytest.mark.parametrize("is_served", [False, True], ids=["folder", "server"])
def test_changes_are_listed_and_undone(request, folder, is_served):
    request.getfixturevalue("server") if is_served else request.getfixturevalue("catalogue").close()
    run = runner(folder)
    assert run("changes").stdout == "There are no changes.\n"
    loaded = run("load", "-", "--json", data=":a dc:title 'A' . :b dc:title 'B' .")
    assert json.loads(loaded.stdout)["change"] == 1
    assert "triplecat undo 2 -C" in run("load", "-", data=":b dc:title 'Mended' .").stderr
    advice = run("delete", BASE + "a").stderr.removeprefix("To undo this: triplecat")
    assert run(*shlex.split(advice)).stdout == "Undid change 3: 1 record brought back.\n"

    assert [c["id"] for c in json.loads(run("changes", "--json", "--before", 3).stdout)] == [2, 1]
    table = run("changes", "--limit", 2)
    assert "undoes 3" in table.stdout and "(undone by 4)" in table.stdout
    assert "--before 3" in table.stderr

    tried = run("undo", 1, "--dry-run")
    assert f'Would be lost (1):\n  {BASE}a  "A"  (the whole record)' in tried.stdout
    assert f"left alone.\n  {BASE}b" in tried.stderr and '"A"' in run("export").stdout
    undone = json.loads(run("undo", 1, "--json").stdout)
    assert (undone["deleted"], undone["change"]) == (1, 5)
    assert "Nothing of change 1 is left" in run("undo", 1, status=1).stdout

    run("load", "-", "--access", "private", data=":b dc:title 'Hushed' .")
    assert "Hidden now, and would be made" in run("undo", 6, "--dry-run", "--publish").stdout
    assert "stays hidden" in run("undo", 6).stderr and run("export").stdout == ""


def test_a_dry_run_lists_a_few_effects_and_sums_up_many(catalogue, folder):
    def records(fields):
        return "".join(f":r{n} dc:title {fields} .\n" for n in range(1100))

    catalogue.load(turtle(records("'Old' ; dc:creator 'Maker'")))
    catalogue.load(turtle(":h dc:title 'Hidden' ."), access="private")
    catalogue.close()
    data = records("'New'") + ":h dc:title 'Hidden' ."
    output = runner(folder)("load", "-", "--dry-run", "--access", "public", data=data).stdout
    assert f'Would be lost (1,100):\n  {BASE}r0  dc:creator  "Maker"\n' in output
    assert f'Would be overwritten (1,100):\n  {BASE}r0  dc:title  "Old" -> "New"\n' in output
    assert f'would be made public (1):\n  {BASE}h  "Hidden"\n' in output
    assert "and 1,095 more; --json lists the first 1,000" in output
    assert len(output.splitlines()) < 25


def test_a_load_names_each_lost_edit_and_what_it_hides(server, folder):
    def records(title):
        return "".join(f":r{n} dc:title '{title}' .\n" for n in range(9))

    run = runner(folder)
    run("load", "-", data=records("Old"))
    text = "DELETE { ?s dc:title ?t } INSERT { ?s dc:title 'By hand' } WHERE { ?s dc:title ?t }"
    assert server.owner.post("/sparql", data={"update": sparql(text)}).json()["change"] == 2
    warnings = run("load", "-", data=records("New")).stderr
    assert all(f'{BASE}r{n}  dc:title  "By hand"' in warnings for n in range(9))
    closed = ":d dc:title 'D' ; tc:closedUntil '2999' ; dc:creator :p . :p rdfs:label 'P' ."
    notes = run("load", "-", data=closed).stderr
    assert "Info: No public record mentions it" in notes and f"{BASE}p\n" in notes
    deleted = server.owner.post("/api/delete", json={"iris": [BASE + "r0"]})
    assert deleted.json() == {"deleted": 1, "change": 5}
