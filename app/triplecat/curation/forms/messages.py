"""Messages without the names of RDF properties, for curators who see only fields."""

import re
from collections.abc import Iterable

from triplecat.curation.forms.layout import FormField
from triplecat.model.namespaces import PREFIXES, abbreviate, words_of
from triplecat.model.terms import plain

_NAME = rf"\b(?:{'|'.join(PREFIXES)}):[a-zA-Z]+\b"


def in_plain_words(message: str, fields: Iterable[FormField] = ()) -> str:
    """Rewrites a message with the names of fields in place of prefixed properties."""
    names = {abbreviate(plain(p)): field.name for field in fields for p in field.predicates}
    message = re.sub(rf" Add {_NAME}(, or [^.]*| if you can)?\.", "", message)
    return re.sub(_NAME, lambda found: f"“{names.get(found[0]) or words_of(found[0])}”", message)
