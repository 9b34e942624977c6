"""The values that a profile's shapes offer for empty fields."""

import re
from collections.abc import Iterator, Mapping

from triplecat.model.namespaces import SH, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import Triple, literal
from triplecat.profiles import paths
from triplecat.profiles.shapes import Shapes

_NAME = re.compile(r"\{(\w+)\}")


def defaults_for(
    shapes: Shapes,
    focus: list[tuple[str, str]],
    record: Statements,
    step: paths.Stepper,
    names: Mapping[str, str],
) -> Iterator[Triple]:
    """Yields a triple for each default of an empty field.

    It looks at each (shape, node) of `focus` and the parts of `record` below it. `names` fills the
    placeholders in default texts.
    """
    graph = shapes.graph
    waiting = list(focus)
    for shape, node in waiting:
        for rule in graph.objects(shape, SH.property):
            if not (path := shapes.path(rule)):
                continue
            if values := paths.follow(path, [node], step):
                parts = [
                    (s, v)
                    for s in graph.objects(rule, SH.node)
                    for v in values
                    if record.matching(v)
                ]
                waiting += [part for part in parts if part not in waiting]
                continue
            offered = graph.objects(rule, SH.defaultValue)
            text = shapes.text(rule, TC.defaultText)
            if text and all(name in names for name in _NAME.findall(text)):
                offered.append(literal(_NAME.sub(lambda found: names[found[1]], text)))
            for source in graph.objects(rule, TC.fillFrom):
                offered += paths.follow(paths.parse(graph, source), [node], step)
            yield from ((node, paths.leading_predicates(path)[0], value) for value in offered)
