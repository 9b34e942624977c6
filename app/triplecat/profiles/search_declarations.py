"""The facets and searchable fields that profiles declare on their property shapes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from triplecat.model.errors import UsageError
from triplecat.model.facets import FACETS, RESERVED_NAMES, Facet
from triplecat.model.namespaces import SH, TC, abbreviate, local_name, words_of
from triplecat.model.terms import is_literal, plain
from triplecat.profiles.paths import Operator, Path
from triplecat.profiles.profile import Profile
from triplecat.profiles.registry import ProfileRegistry
from triplecat.profiles.shapes import Shapes

_NAME = re.compile(r"[a-z][a-z0-9_]{0,39}")


class _Declaration(NamedTuple):
    name: str
    label: str
    properties: tuple[str, ...]


@lru_cache(8)
def facets_in(profiles: ProfileRegistry) -> dict[str, Facet]:
    """Gives the standard facets and then the profiles'. Those that share a name are one facet."""
    facets = dict(FACETS)
    for name, label, properties in _public(profiles, TC.facet):
        facet = facets.get(name) or Facet(name, label)
        facets[name] = replace(facet, properties=_joined(facet.properties, properties))
    return facets


@lru_cache(8)
def search_fields_in(profiles: ProfileRegistry) -> dict[str, tuple[str, ...]]:
    """Gives the properties of each field that the profiles make searchable, by its name."""
    fields: dict[str, tuple[str, ...]] = {}
    for name, _, properties in _public(profiles, TC.searchField):
        fields[name] = _joined(fields.get(name, ()), properties)
    return fields


def lint_declarations(profile: Profile) -> Iterator[tuple[str, str | None]]:
    """Warns of declarations that have no effect. Raises for those that have no meaning."""
    for annotation in (TC.facet, TC.searchField):
        for shape, value in profile.shapes.graph.pairs(annotation):
            if fault := _fault(profile.shapes, annotation, shape, value):
                raise UsageError(f"{abbreviate(plain(annotation))} {value} {fault}.")
            for hidden in _withheld(profile).intersection(_properties(profile.shapes.path(shape))):
                yield "What is not published is no facet or search field.", plain(hidden)


def _public(profiles: ProfileRegistry, annotation: str) -> Iterator[_Declaration]:
    name_in_turtle = local_name(plain(annotation))
    # Most profiles declare nothing, and need not be parsed.
    for profile in (each for each in profiles if name_in_turtle in each.turtle):
        for shape, value in profile.shapes.graph.pairs(annotation):
            shapes = profile.shapes
            # A profile may have been stored before its declarations were checked.
            if _fault(shapes, annotation, shape, value):
                continue
            stated = _properties(shapes.path(shape))
            if properties := tuple(p for p in stated if p not in _withheld(profile)):
                name = plain(value)
                yield _Declaration(name, shapes.text(shape, SH.name) or words_of(name), properties)


def _fault(shapes: Shapes, annotation: str, shape: str, value: str) -> str | None:
    name = plain(value)
    if not (is_literal(value) and _NAME.fullmatch(name)) or name in ("true", "false"):
        return 'must be a name of small letters, digits and underscores, such as "shelf_mark"'
    if not _properties(shapes.path(shape)):
        return "must be on a shape whose sh:path is a property, or alternative properties"
    is_assigned = name in FACETS and not FACETS[name].properties
    if annotation == TC.facet and (name in RESERVED_NAMES or is_assigned):
        return "has a name that search already uses. Choose another"
    return None


def _properties(path: Path | None) -> tuple[str, ...]:
    """Lists the properties of a path that is one property or a choice of them, and else none."""
    if isinstance(path, str):
        return (path,)
    if not path or path.operator is not Operator.ALTERNATIVE:
        return ()
    properties = tuple(part for part in path.parts if isinstance(part, str))
    return properties if properties == path.parts else ()


def _withheld(profile: Profile) -> frozenset[str]:
    return profile.staff_only | {TC.body}


def _joined(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(first + second))
