"""The fields of a profile: its property shapes, one entry for each path."""

from collections import defaultdict
from math import inf

from triplecat.model.namespaces import RDFS, SH, words_of
from triplecat.model.problem import Severity
from triplecat.model.profile_summary import Field
from triplecat.model.terms import plain
from triplecat.profiles import paths
from triplecat.profiles.messages import field_name, severity_of
from triplecat.profiles.shapes import Shapes


def fields_of(shapes: Shapes, node_shapes: list[str]) -> list[Field]:
    fields = []
    for node_shape in node_shapes:
        rules: dict[paths.Path, list[str]] = defaultdict(list)
        for shape in [node_shape, *shapes.graph.objects(node_shape, SH.property)]:
            if (path := shapes.path(shape)) and shapes.is_active(shape):
                rules[path].append(shape)
        # A rule across several fields that has no name of its own is no field.
        named = {p for path, group in rules.items() for p in _named(shapes, path, group)}
        for path, group in list(rules.items()):
            is_named = _named(shapes, path, group)
            if not is_named and not named.isdisjoint(paths.leading_predicates(path)):
                del rules[path]
        heading = _heading(shapes, node_shape) if len(node_shapes) > 1 else ""
        placed = [
            (_place(shapes, group), _field(shapes, p, group, heading)) for p, group in rules.items()
        ]
        fields += [field for _, field in sorted(placed, key=lambda e: (e[0], e[1].name))]
    return fields


def _named(shapes: Shapes, path: paths.Path, rules: list[str]) -> list[str]:
    is_named = any(shapes.graph.value(rule, SH.name) for rule in rules)
    return paths.leading_predicates(path) if is_named else []


def _heading(shapes: Shapes, shape: str) -> str:
    about = next((target for _, target in shapes.targets(shape)), shape)
    return shapes.text(shape, RDFS.label, SH.name) or words_of(plain(about))


def _first(shapes: Shapes, rules: list[str], predicate: str) -> str:
    """The rule that has `predicate`, or else any."""
    return next((rule for rule in rules if shapes.graph.value(rule, predicate)), rules[0])


def _group(shapes: Shapes, rules: list[str]) -> str:
    return shapes.graph.value(_first(shapes, rules, SH.group), SH.group) or SH.group


def _place(shapes: Shapes, rules: list[str]) -> list[float]:
    nodes = (_group(shapes, rules), _first(shapes, rules, SH.order))
    return [inf if (order := shapes.number(n, SH.order)) is None else order for n in nodes]


def _field(shapes: Shapes, path: paths.Path, rules: list[str], heading: str) -> Field:
    needed = {
        severity_of(shapes.graph.value(rule, SH.severity))
        for rule in rules
        if shapes.number(rule, SH.minCount)
    }
    required = Severity.VIOLATION in needed
    return Field(
        name=field_name(shapes, _first(shapes, rules, SH.name), path),
        path=paths.written(path),
        obligation="required" if required else "expected" if needed else "optional",
        repeatable=all(shapes.number(rule, SH.maxCount) not in (0, 1) for rule in rules),
        description=shapes.text(_first(shapes, rules, SH.description), SH.description) or "",
        group=shapes.text(_group(shapes, rules), RDFS.label) or heading,
    )
