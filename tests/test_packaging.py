"""What the package imports is what it declares."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from itertools import chain

from tools.generate import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def distribution(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def imported_modules():
    for path in (ROOT / "app").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield node.module.partition(".")[0]


def test_every_imported_package_is_declared():
    extras = [each for name, each in PROJECT["optional-dependencies"].items() if name != "dev"]
    declared = set(map(distribution, chain(PROJECT["dependencies"], *extras)))
    providers = packages_distributions()
    undeclared = {
        module
        for module in set(imported_modules()) - sys.stdlib_module_names - {"triplecat"}
        if declared.isdisjoint(map(distribution, providers.get(module, [module])))
    }
    assert undeclared == set()


def test_every_dependency_has_an_upper_bound():
    assert [each for each in PROJECT["dependencies"] if "<" not in each] == []
