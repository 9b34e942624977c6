"""The terms in `ontology/`, and what they say of how properties relate."""

from functools import cache, lru_cache

from triplecat import bundled
from triplecat.formats.rdf.turtle import statements_of
from triplecat.model.namespaces import DC, OWL, RDFS, TC
from triplecat.model.statements import Statements


@cache
def ontology() -> Statements:
    files = sorted(bundled.ONTOLOGY.glob("*.ttl"))
    return statements_of("".join(file.read_text("utf-8") for file in files))


@lru_cache(4096)
def element_of(predicate: str) -> str | None:
    """Finds which of the fifteen DC elements `predicate` is, or refines."""
    found: str | None = predicate
    while found and found not in DC:
        found = ontology().value(found, RDFS.subPropertyOf)
    return found


@lru_cache(4096)
def schemes_of(predicate: str) -> list[str]:
    """Lists the vocabularies in which a code under `predicate` is looked up."""
    return ontology().objects(element_of(predicate) or predicate, TC.scheme)


@cache
def inverses() -> dict[str, str]:
    """Maps each property that has an inverse to it, in both directions."""
    pairs = ontology().pairs(OWL.inverseOf)
    return dict(pairs) | {second: first for first, second in pairs}
