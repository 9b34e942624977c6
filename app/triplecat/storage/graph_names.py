"""The names by which SPARQL knows the catalogue's two graphs."""

from pyoxigraph import NamedNode

from triplecat.model.namespaces import TC

PRIVATE = NamedNode(TC.iri + "private")


def public_graph(base: str) -> str:
    """What FROM calls the default graph: the address of its dump."""
    return f"{base}data"
