"""Finds properties that were meant as Dublin Core and are not."""

import re
from difflib import get_close_matches
from functools import cache, lru_cache

from triplecat.model.namespaces import DC, DCTERMS, RDFS, local_name
from triplecat.model.statements import split_lines, triple_of
from triplecat.model.terms import plain
from triplecat.profiles.ontology import ontology

# The DCMI properties that narrow none of the fifteen elements, and so are not in the ontology.
_OTHER_TERMS = (
    *("accrualMethod", "accrualPeriodicity", "accrualPolicy", "audience", "educationLevel"),
    *("instructionalMethod", "mediator", "provenance", "rightsHolder"),
)
_LOOKALIKE = re.compile(r"<https?://(www\.)?(purl\.org/dc/(?!dcam/|cld/)|dublincore\.org/)", re.I)


def misspellings(n_triples: str) -> list[tuple[int, str, str]]:
    """For each such triple: its index, its predicate, and what to say of it."""
    is_suspect = (
        _unknown_term().search(n_triples) or "dublincore." in n_triples or "/DC/" in n_triples
    )
    predicates = (triple_of(line)[1] for line in split_lines(n_triples)) if is_suspect else ()
    return [(index, p, advice) for index, p in enumerate(predicates) if (advice := _advice(p))]


@cache
def _known() -> dict[str, list[str]]:
    pairs = ontology().pairs(RDFS.subPropertyOf)
    return {
        DC.iri: sorted({local_name(plain(parent)) for _, parent in pairs if parent in DC}),
        DCTERMS.iri: [*(local_name(plain(p)) for p, _ in pairs if p in DCTERMS), *_OTHER_TERMS],
    }


@cache
def _unknown_term() -> re.Pattern[str]:
    """Starts with fixed text, so that the search over a sound record is quick."""
    stem = "http://purl.org/dc/"
    known = "|".join(f"{iri.removeprefix(stem)}(?:{'|'.join(n)})" for iri, n in _known().items())
    return re.compile(rf"purl\.org/dc/(?:(?<!<{stem})|(?!(?:{known})>))[^>]*> (?!\.\n)")


@lru_cache(1000)
def _advice(predicate: str) -> str | None:
    iri = plain(predicate)
    name, known = local_name(iri), _known()
    if not _LOOKALIKE.match(predicate) or name in known.get(iri.removesuffix(name), ()):
        return None
    namespaces = [DCTERMS.iri, DC.iri] if "term" in iri else [DC.iri, DCTERMS.iri]
    for cutoff in (1.0, 0.75):
        for namespace in namespaces:
            names = {known_name.lower(): known_name for known_name in known[namespace]}
            for close in get_close_matches(name.lower(), names, 1, cutoff):
                prefix = "dc" if namespace == DC.iri else "dcterms"
                meant = f"{prefix}:{names[close]}, which is {namespace}{names[close]}"
                return f"{iri} is not a Dublin Core term. Did you mean {meant}?"
    return f"{iri} is not a Dublin Core term."
