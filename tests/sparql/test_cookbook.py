"""Each query of the manual's cookbook finds the same in the sample catalogue under both engines."""

import re

import pytest
from babel.messages.pofile import read_po

from tests.support.processes import serving
from tools.generate import ROOT
from triplecat.sparql.examples import EXAMPLES, with_prefixes
from triplecat.web.translation import CATALOGUES

_COOKBOOK = (ROOT / "docs" / "sparql.md").read_text("utf-8").split("## Cookbook")[1]
RECIPES = dict(re.findall(r"### ([^\n]+)\n.*?```sparql\n(.*?)\n```", _COOKBOOK, re.S))


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    """The response to each recipe, by engine and title."""
    folder = tmp_path_factory.mktemp("cookbook") / "catalogue"
    found = {}
    for engine, command in (("oxigraph", "demo"), ("duckdb", "serve")):
        with serving(folder, command, sparql_engine=engine) as server:
            for title, query in RECIPES.items():
                syntax = "nt" if query.startswith("CONSTRUCT") else "tsv"
                found[engine, title] = server.ask(with_prefixes(query), infer="true", format=syntax)
    return found


@pytest.mark.parametrize("title", RECIPES)
def test_both_engines_find_the_same(answers, title):
    oxigraph, duckdb = (
        answers[engine, title].raise_for_status().text.splitlines()
        for engine in ("oxigraph", "duckdb")
    )
    assert len(oxigraph) > 1
    assert sorted(oxigraph) == sorted(duckdb)
    assert oxigraph == duckdb or "ORDER BY" not in RECIPES[title]


def test_duckdb_answers_every_select(answers):
    engines = {title: answers["duckdb", title].headers["Triplecat-Engine"] for title in RECIPES}
    assert [title for title in RECIPES if engines[title] != "duckdb"] == [
        "A graph for another tool"
    ]


def test_the_query_page_offers_the_cookbook_in_greek_too():
    assert {example.title: example.query for example in EXAMPLES} == {
        title: query for title, query in RECIPES.items() if query.startswith("SELECT")
    }
    with (CATALOGUES / "el.po").open("rb") as file:
        greek = read_po(file)
    assert [example.title for example in EXAMPLES if not greek.get(example.title)] == []
