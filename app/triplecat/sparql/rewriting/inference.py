"""What a predicate also matches under `infer`, by the terms in `ontology/`."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from triplecat.model.namespaces import RDFS, SKOS, TC
from triplecat.profiles.ontology import element_of, inverses, ontology


class _Step(NamedTuple):
    predicate: str
    is_inverse: bool = False

    def __str__(self) -> str:
        return f"^{self.predicate}" if self.is_inverse else self.predicate


def inferred_path(predicate: str, is_stored: Callable[[str], bool]) -> str | None:
    """The path to match instead of `predicate`, or None if that alone gives the same.

    Predicates that no triple has are left out, since a plain pattern is quicker than a path.
    """
    steps = [step for step in _steps().get(predicate, ()) if is_stored(step.predicate)]
    if steps in ([], [_Step(predicate)]):
        return None
    return f"({'|'.join(map(str, steps))})"


@cache
def _steps() -> dict[str, list[_Step]]:
    """For each predicate that matches more than itself, all that it matches."""
    matched = {SKOS.prefLabel: [SKOS.prefLabel, TC.listLabel]}
    matched |= {predicate: [predicate] for predicate in inverses()}
    for refinement, _ in ontology().pairs(RDFS.subPropertyOf):
        if element := element_of(refinement):
            matched.setdefault(element, [element]).append(refinement)
    return {
        predicate: [_Step(each) for each in found]
        + [_Step(inverses()[each], is_inverse=True) for each in found if each in inverses()]
        for predicate, found in matched.items()
    }
