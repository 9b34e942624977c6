"""Writes the files that are made from other sources. A test fails when one is out of date."""

from collections.abc import Callable
from pathlib import Path

from tools.value_shapes import value_shapes

ROOT = Path(__file__).parents[1]
GENERATED: dict[str, Callable[[], str]] = {"shapes/parts/values.ttl": value_shapes}

if __name__ == "__main__":
    for name, content in GENERATED.items():
        (ROOT / name).write_text(content(), "utf-8")
