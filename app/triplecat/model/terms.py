"""RDF terms as strings in canonical N-Triples syntax.

Strings hash, sort and travel to SQLite and the engines at C speed, and keep a literal's spelling.
"""

import json
from collections.abc import Iterable, Sequence
from functools import lru_cache
from urllib.parse import unquote

import pyoxigraph

Triple = tuple[str, str, str]


def is_iri(term: str) -> bool:
    return term[0] == "<"


def is_blank(term: str) -> bool:
    return term[0] == "_"


def is_literal(term: str) -> bool:
    return term[0] == '"'


def node(name: str) -> str:
    """Makes the term for an IRI, or for a blank node's `_:label`."""
    return name if name.startswith("_:") else f"<{name}>"


def literal(value: str | int | bool, language: str | None = None, datatype: str = "") -> str:
    """Makes the term for a literal. `datatype` is a term too."""
    kind = pyoxigraph.NamedNode(plain(datatype)) if datatype else None
    return str(pyoxigraph.Literal(value, language=language, datatype=kind))


def plain(term: str) -> str:
    """Strips a term of its syntax, leaving the IRI, the literal's text, or the `_:label`."""
    if term[0] == "<":
        return term[1:-1]
    if term[0] == "_":
        return term
    quoted = term[: term.rindex('"') + 1]
    # Canonical N-Triples uses only the escapes that JSON has.
    return str(json.loads(quoted, strict=False)) if "\\" in quoted else quoted[1:-1]


def language_of(term: str) -> str | None:
    suffix = term.rpartition('"')[2]
    return suffix[1:] if suffix.startswith("@") else None


def datatype_of(term: str) -> str | None:
    suffix = term.rpartition('"')[2]
    return suffix[2:] if suffix.startswith("^^") else None


@lru_cache(4096)
def primary_language(tag: str) -> str:
    """Reduces a language tag to its shortest code: `en` for `en-GB`, and for `eng` too."""
    code = tag.lower().partition("-")[0]
    if len(code) == 3 and code.isascii() and code.isalpha():
        import langcodes

        return langcodes.standardize_tag(code).partition("-")[0]
    return code


def in_language(literals: Iterable[str], languages: Sequence[str] = ()) -> str | None:
    """Picks the literal for a reader of `languages`; failing that English, untagged, or any."""
    wanted = [*map(primary_language, languages), "en", ""]
    ranked = []
    for term in filter(is_literal, literals):
        tag = primary_language(language_of(term) or "")
        ranked.append((wanted.index(tag) if tag in wanted else len(wanted), term))
    return min(ranked)[1] if ranked else None


def is_absolute_iri(text: str) -> bool:
    try:
        pyoxigraph.NamedNode(text)
    except (ValueError, TypeError):
        return False
    return True


def document_of(iri: str) -> str:
    """Removes the fragment from an IRI."""
    return iri.partition("#")[0]


def address_of(iri: str) -> str:
    """Reduces an IRI to what an HTTP request tells of it: no fragment, no percent-encoding."""
    return unquote(document_of(iri))
