"""Turns the words that partners write for controlled values, such as "Pdf", into their codes."""

import re
from collections.abc import Collection
from functools import cache

from triplecat.model.namespaces import SKOS, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import is_literal, literal, plain
from triplecat.profiles.ontology import schemes_of
from triplecat.profiles.vocabularies import members_of, shipped, short_code


def coded(statements: Statements, predicates: Collection[str]) -> Statements:
    """The statements with codes for the customary words under `predicates`."""
    return Statements.of(
        (subject, p, _code(p, value) if p in predicates and is_literal(value) else value)
        for subject, p, value in statements
    )


def _code(predicate: str, value: str) -> str:
    codes = _codes(predicate)
    # A media type may be written as its kind and an extension, as in "image.jpg".
    extension = re.sub(r"(?i)^(application|audio|image|text|video)\.", "", plain(value).strip())
    code = codes.get(_key(plain(value))) or codes.get(_key(extension))
    return literal(code) if code else value


@cache
def _codes(predicate: str) -> dict[str, str]:
    """The codes of a property's value lists, by every way of writing them."""
    return {
        _key(plain(word)): short_code(concept)
        for kind in (TC.fileExtension, SKOS.hiddenLabel, SKOS.notation)
        for scheme in schemes_of(predicate)
        for concept in members_of(scheme)
        for word in shipped().objects(concept, kind)
    }


def _key(word: str) -> str:
    return " ".join(re.findall(r"\w+", word.casefold()))
