"""Short names for collections, fit for a set of OAI-PMH and for a channel's address."""

import re
import unicodedata
from functools import lru_cache
from urllib.parse import unquote

from triplecat.catalogue.view import CatalogueView
from triplecat.model.blank_nodes import digest
from triplecat.model.namespaces import local_name
from triplecat.model.terms import node, plain


@lru_cache(4096)
def slug_of(base: str, collection: str) -> str:
    """Makes a collection's short name, with a digest where its own is not plain ASCII."""
    name = collection.removeprefix(f"{base}collection/")
    if re.fullmatch(r"[A-Za-z0-9_-]+", name):
        return name
    letters = unicodedata.normalize("NFKD", unquote(local_name(collection))).encode(
        "ascii", "ignore"
    )
    words = re.findall(r"[A-Za-z0-9]+", letters.decode())
    return "-".join([*words[:6], digest(collection)[:8]])


def title_of(base: str, collection: str, reader: CatalogueView) -> str:
    """A collection's label, or else the name in its IRI."""
    label = reader.label(node(collection))
    return plain(label) if label else unquote(collection.removeprefix(f"{base}collection/"))
