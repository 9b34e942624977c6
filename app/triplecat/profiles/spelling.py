"""Finds properties that were meant as Dublin Core and are not."""

import re
from difflib import get_close_matches
from functools import cache, lru_cache

from triplecat.model.namespaces import DC, DCTERMS, RDFS, local_name
from triplecat.model.terms import plain
from triplecat.profiles.ontology import ontology

# The DCMI properties that narrow none of the fifteen elements, and so are not in the ontology.
_OTHER_TERMS = (
    *("accrualMethod", "accrualPeriodicity", "accrualPolicy", "audience", "educationLevel"),
    *("instructionalMethod", "mediator", "provenance", "rightsHolder"),
)
_SYNONYMS = {"author": "creator", "keyword": "subject", "keywords": "subject", "name": "title"}
_LOOKALIKE = re.compile(r"<https?://(www\.)?(purl\.org/dc/(?!dcam/|cld/)|dublincore\.org/)", re.I)


@lru_cache(4096)
def misspellings(predicates: frozenset[str]) -> dict[str, str]:
    """Finds those of `predicates` that are misspelt Dublin Core, each with advice."""
    return {predicate: advice for predicate in predicates if (advice := _advice(predicate))}


@cache
def _known() -> dict[str, list[str]]:
    pairs = ontology().pairs(RDFS.subPropertyOf)
    return {
        DC.iri: sorted({local_name(plain(parent)) for _, parent in pairs if parent in DC}),
        DCTERMS.iri: [*(local_name(plain(p)) for p, _ in pairs if p in DCTERMS), *_OTHER_TERMS],
    }


@lru_cache(1000)
def _advice(predicate: str) -> str | None:
    iri = plain(predicate)
    name = local_name(iri)
    known = _known()
    if not _LOOKALIKE.match(predicate) or name in known.get(iri.removesuffix(name), ()):
        return None
    namespaces = [DCTERMS.iri, DC.iri] if "term" in iri else [DC.iri, DCTERMS.iri]
    wanted = _SYNONYMS.get(name.lower(), name.lower())
    for cutoff in (1.0, 0.75):
        for namespace in namespaces:
            names = {known_name.lower(): known_name for known_name in known[namespace]}
            if close := get_close_matches(wanted, names, 1, cutoff):
                prefix = "dc" if namespace == DC.iri else "dcterms"
                meant = f"{prefix}:{names[close[0]]}, which is {namespace}{names[close[0]]}"
                return f"{iri} is not a Dublin Core term. Did you mean {meant}?"
    return f"{iri} is not a Dublin Core term."
