"""Writes the files that are made from other sources. A test fails when one is out of date."""

from collections.abc import Callable
from pathlib import Path

from tools import iso_codes
from tools.profile_reference import profile_reference
from tools.value_shapes import value_shapes

ROOT = Path(__file__).parents[1]
# Each is made from those before it.
GENERATED: dict[str, Callable[[], str]] = {
    "vocabularies/countries.ttl": iso_codes.countries,
    "vocabularies/languages.ttl": iso_codes.languages,
    "shapes/parts/values.ttl": value_shapes,
    "docs/profile-reference.md": profile_reference,
}

if __name__ == "__main__":
    for name, content in GENERATED.items():
        (ROOT / name).write_text(content(), "utf-8")
