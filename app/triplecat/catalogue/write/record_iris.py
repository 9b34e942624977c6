"""The IRI of a record that came without one."""

from collections.abc import Iterable

from triplecat.model.blank_nodes import digest
from triplecat.model.namespaces import DC, DCTERMS
from triplecat.model.terms import plain


def minted_iri(base: str, seed: str) -> str:
    return f"{base}record/{digest(seed)}"


def identifiers_among(pairs: Iterable[tuple[str, str]]) -> str:
    terms = (term for predicate, term in pairs if predicate in (DC.identifier, DCTERMS.identifier))
    return ", ".join(sorted({plain(term).strip() for term in terms if term[0] != "_"}))
