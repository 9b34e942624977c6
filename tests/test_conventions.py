"""Holds the package and its tests to the conventions that no linter checks."""

import ast
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PRIVATE = r"_[A-Za-z]\w*"
# In text: an attribute's name alone, as `setattr` takes it, or after a dot, as in a program.
PRIVATE_IN_TEXT = re.compile(rf"^{PRIVATE}$|(?<=[\w)\]]\.){PRIVATE}")


@cache
def modules(folder):
    """Each Python file's path from the root, with its syntax tree."""
    files = sorted((ROOT / folder).rglob("*.py"))
    assert files
    return {file.relative_to(ROOT): ast.parse(file.read_text("utf-8")) for file in files}


def public_classes():
    for path, tree in modules("app/triplecat").items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                yield f"{path}:{node.lineno}", node


def private_definitions(tree):
    """The private names that a module gives to functions, classes, variables and attributes."""
    names = set()
    for node in ast.walk(tree):
        match node:
            case (
                ast.FunctionDef(name=name)
                | ast.AsyncFunctionDef(name=name)
                | ast.ClassDef(name=name)
                | ast.Name(id=name, ctx=ast.Store())
                | ast.Attribute(attr=name, ctx=ast.Store())
            ) if re.fullmatch(PRIVATE, name):
                names.add(name)
    return names


def names_reached(tree):
    """Each (line, name) that a test takes from an object other than itself, or from the package."""
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(value=ast.Name(id="self")):
                pass
            case ast.Attribute(attr=name):
                yield node.lineno, name
            case ast.Call(func=ast.Attribute(attr="setattr") | ast.Name(id="getattr" | "setattr")):
                names = (each.value for each in node.args if isinstance(each, ast.Constant))
                yield from ((node.lineno, name) for name in names)
            case ast.ImportFrom(module=str(module)) if module.startswith("triplecat"):
                yield from ((node.lineno, alias.name) for alias in node.names)
            # A text that is just one name is data, such as a key of JSON.
            case ast.Constant(value=str(text)) if not re.fullmatch(PRIVATE, text):
                yield from ((node.lineno, name) for name in PRIVATE_IN_TEXT.findall(text))


def test_every_public_class_has_a_docstring():
    bare = [f"{at} {node.name}" for at, node in public_classes() if not ast.get_docstring(node)]
    assert not bare, "\n".join(bare)


def test_no_two_public_classes_share_a_name():
    places = defaultdict(list)
    for at, node in public_classes():
        places[node.name].append(at)
    assert {name: found for name, found in places.items() if len(found) > 1} == {}


def test_no_test_reaches_a_private_attribute_of_the_package():
    private = set().union(*map(private_definitions, modules("app/triplecat").values()))
    reached = [
        f"{path}:{line} {name}"
        for path, tree in modules("tests").items()
        for line, name in names_reached(tree)
        if name in private
    ]
    assert not reached, "\n".join(reached)


@pytest.mark.parametrize(
    "source",
    [
        "catalogue.{}.close()",
        "from triplecat.api import {}",
        "monkeypatch.setattr(module, '{}', 1)",
        "monkeypatch.setattr('triplecat.module.{}', 1)",
        "run('import triplecat as t; t.{} = 0')",
    ],
)
def test_each_way_of_reaching_a_private_name_is_seen(source):
    assert (1, "_sample") in names_reached(ast.parse(source.format("_sample")))
