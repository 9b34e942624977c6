"""Says which elements of XML or JSON are a mapping's records."""

import re
from collections.abc import Iterable, Iterator

from triplecat.formats.xml.stream import Element, local_name
from triplecat.model.errors import InputError

_STEP = re.compile(r"(?:[\w.-]+:)?([\w.-]+)")


class RecordPaths:
    """Paths of names, each with an optional condition on its last step."""

    def __init__(self, paths: Iterable[str], mapping_name: str) -> None:
        # By the last step: the steps above it, nearest first, and the condition.
        self._paths: dict[str, list[tuple[list[str], str]]] = {}
        for whole in paths:
            # The condition may have slashes in it.
            path, bracket, condition = whole.partition("[")
            steps = [_STEP.fullmatch(step) for step in path.strip("/").split("/")]
            if not all(steps):
                reason = "The record's path must be names with / between them, such as list/item."
                raise InputError(reason, mapping_name)
            last, *above = (step[1] for step in reversed(steps) if step)
            self._paths.setdefault(last, []).append((above, bracket + condition))
        self.names = list(self._paths)

    def has(self, element: Element) -> bool:
        """Whether an element is at one of the paths, whatever the condition says."""
        return next(self.conditions(element), None) is not None

    def conditions(self, element: Element) -> Iterator[str]:
        """The condition, which may be empty, of each path that an element is at."""
        for above, condition in self._paths.get(local_name(element), ()):
            names = map(local_name, element.iterancestors())
            if all(step == next(names, None) for step in above):
                yield condition
