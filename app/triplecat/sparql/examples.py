"""Queries to start from, offered only where the catalogue has data that they find."""

import re

from triplecat.model.namespaces import DC, DCTERMS, PREFIXES, RDF, SKOS, TC
from triplecat.storage.graph import Graph

# A title, a property of which some triple must exist, and the query.
_EXAMPLES = [
    (
        "Records and their titles",
        (DC.title, DCTERMS.title),
        "SELECT ?record ?title WHERE {\n  ?record dc:title|dcterms:title ?title\n}\nLIMIT 20",
    ),
    (
        "The commonest subjects",
        (DC.subject, DCTERMS.subject),
        "SELECT ?subject (COUNT(?record) AS ?records) WHERE {\n"
        "  ?record dc:subject|dcterms:subject ?subject\n}\n"
        "GROUP BY ?subject\nORDER BY DESC(?records)\nLIMIT 20",
    ),
    (
        "The size of each collection",
        (TC.collection,),
        "SELECT ?collection (COUNT(?record) AS ?records) WHERE {\n"
        "  ?record tc:collection ?collection\n}\nGROUP BY ?collection",
    ),
    (
        "Concepts and what is above them",
        (SKOS.broader, SKOS.narrower),
        "SELECT ?concept ?broader WHERE {\n  ?concept skos:broader|^skos:narrower ?broader\n}"
        "\nLIMIT 20",
    ),
    (
        "The types in use",
        (RDF.type,),
        "SELECT ?type (COUNT(*) AS ?resources) WHERE {\n  ?resource a ?type\n}\n"
        "GROUP BY ?type\nORDER BY DESC(?resources)",
    ),
]
_NOT_NAMES = re.compile(r"""<[^\s<>]*>|"[^"\n]*"|'[^'\n]*'|#.*""")


def examples_for(graph: Graph) -> dict[str, str]:
    """Gives, by title, the example queries for which the public graph has data."""
    return {
        title: with_prefixes(query)
        for title, needs, query in _EXAMPLES
        if any(any(graph.triples(None, predicate, None, private=False)) for predicate in needs)
    }


def with_prefixes(query: str) -> str:
    """Declares the well-known prefixes that `query` uses and does not declare."""
    used = set(re.findall(r"(?<![\w:-])(\w{1,9}):", _NOT_NAMES.sub(" ", query[:20_000])))
    missing = sorted(used.intersection(PREFIXES) - set(re.findall(r"(?i)prefix\s*(\w+):", query)))
    head = "".join(f"PREFIX {prefix}: <{PREFIXES[prefix]}>\n" for prefix in missing)
    return f"{head}\n{query}" if head else query
