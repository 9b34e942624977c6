"""The manual names every command, option, setting, route and method, and its examples run."""

import re
import subprocess
import sys
from dataclasses import fields

import click
import pytest

import triplecat
from tests.support.backend import flask_app
from tools.generate import GENERATED, ROOT
from triplecat.catalogue.write.intake import RESERVED_PATHS
from triplecat.cli import triplecat as command_line
from triplecat.storage.settings import Settings


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def commands(group, name="triplecat"):
    for word, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, f"{name} {word}")
        else:
            yield f"{name} {word}", command


@pytest.mark.parametrize(("name", "command"), dict(commands(command_line)).items())
def test_every_command_and_option(name, command):
    section = page("command-line").split(f"## `{name}`")[1].split("\n## ")[0]
    options = [p for p in command.params if isinstance(p, click.Option) and not p.hidden]
    assert [option.opts for option in options if f"`{option.opts[0]}`" not in section] == []


def test_every_setting():
    assert [s.name for s in fields(Settings) if f"| `{s.name}` |" not in page("server")] == []


def test_every_route_is_documented_and_reserved(folder):
    with flask_app(folder) as app:
        rules = list(app.url_map.iter_rules())
    manual = "".join(path.read_text("utf-8") for path in ROOT.glob("docs/*.md"))
    for rule in rules:
        route = rule.rule.replace("<path:", "<").replace("/sparql/", "/sparql")
        assert rule.endpoint == "static" or f"{route}`" in manual
        assert route.split("/")[1] in (*RESERVED_PATHS, "", "<path>")
    assert [path for path in RESERVED_PATHS if f"`{path}`" not in manual] == []


def test_every_public_name():
    methods = [name for name in dir(triplecat.Catalogue) if not name.startswith("_")]
    missing = [name for name in methods if not re.search(rf"[`.]{name}\(", page("python-api"))]
    assert (
        missing + [name for name in triplecat.__all__ if f"`{name}`" not in page("python-api")]
        == []
    )


def test_the_python_example_runs(tmp_path):
    example = re.search(r"```python\n(.*?)```", page("python-api"), re.S)[1]
    assert (
        subprocess.check_output([sys.executable, "-c", example], cwd=tmp_path) == b"1 []\nA chart\n"
    )


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")
    ):
        headings = re.findall(
            r"^#+ (.*)", (path.parent / (target or path.name)).read_text("utf-8"), re.M
        )
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
        ]
    assert path.name == "README.md" or f"(docs/{path.name})" in (ROOT / "README.md").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("name", GENERATED)
def test_generated_files_are_up_to_date(name):
    is_current = (ROOT / name).read_text("utf-8") == GENERATED[name]()
    assert is_current, "Run `make generate`."
