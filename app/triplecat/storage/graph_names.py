"""The names by which SPARQL knows the catalogue's graphs."""

from pyoxigraph import NamedNode

from triplecat.model.namespaces import TC

# The labels of the shipped value lists, which only a query with `infer` reads.
LIST_LABELS = NamedNode(TC.iri + "lists")
PRIVATE = NamedNode(TC.iri + "private")


def public_graph(base: str) -> str:
    """What FROM calls the default graph: the address of its dump."""
    return f"{base}data"
