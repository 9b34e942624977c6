"""The cookbook's queries, which the query page offers where the catalogue has data for them."""

import re
from dataclasses import dataclass

from triplecat.model.namespaces import DC, DCTERMS, EDM, PREFIXES, SKOS, TC
from triplecat.storage.graph import Graph

QUERY_PREFIXES = PREFIXES | {"text": "http://jena.apache.org/text#"}


@dataclass(frozen=True, kw_only=True)
class ExampleQuery:
    """A query to start from. It is written for `infer=true`, and leaves out its prefixes."""

    title: str
    query: str
    # The query page offers it if the public graph uses one of these properties.
    needs: tuple[str, ...]
    # It names a subject, a time or a place of the sample catalogue.
    is_for_sample: bool = False
    view: str = "table"


EXAMPLES = (
    ExampleQuery(
        title="Records and their titles",
        needs=(DC.title, DCTERMS.title),
        query="""\
SELECT ?record ?title WHERE {
  ?record dc:title ?title ; tc:profile ?profile
}
ORDER BY ?title ?record
LIMIT 20""",
    ),
    ExampleQuery(
        title="A subject with all below it",
        needs=(SKOS.broader,),
        is_for_sample=True,
        query="""\
SELECT ?record ?subject WHERE {
  ?subject skos:broader* <subject/fishing> .
  ?record dc:subject ?subject
}""",
    ),
    ExampleQuery(
        title="The broadest subjects",
        needs=(SKOS.broader, SKOS.narrower),
        view="chart",
        query="""\
SELECT ?concept (COUNT(DISTINCT ?record) AS ?records) WHERE {
  ?record dc:subject ?subject .
  ?subject a skos:Concept ; skos:broader* ?concept
}
GROUP BY ?concept
ORDER BY DESC(?records) STR(?concept)
LIMIT 20""",
    ),
    ExampleQuery(
        title="Records by decade",
        needs=(TC.startYear,),
        view="chart",
        query="""\
SELECT ?decade (COUNT(?record) AS ?records) WHERE {
  ?record tc:startYear ?year
  BIND(FLOOR(?year / 10) * 10 AS ?decade)
}
GROUP BY ?decade
ORDER BY ?decade""",
    ),
    ExampleQuery(
        title="Between two years",
        needs=(TC.startYear,),
        is_for_sample=True,
        query="""\
SELECT ?record ?start ?end WHERE {
  ?record tc:startYear ?start ; tc:endYear ?end
  FILTER(?start <= 1914 && ?end >= 1900)
}
ORDER BY ?start ?record""",
    ),
    ExampleQuery(
        title="Words in the text",
        needs=(DC.title, DCTERMS.title),
        query="""\
SELECT ?record ?year WHERE {
  ?record text:query "lighthouse OR harbour" .  # Put your own words here.
  OPTIONAL { ?record tc:startYear ?year }
}
ORDER BY ?year ?record
LIMIT 100""",
    ),
    ExampleQuery(
        title="Records on a map",
        needs=(TC.latitude,),
        view="map",
        query="""\
SELECT DISTINCT ?record ?lat ?long WHERE {
  ?place tc:latitude ?lat ; tc:longitude ?long .
  ?record dcterms:spatial? ?place ; tc:profile ?profile
}
ORDER BY ?record ?lat ?long
LIMIT 500""",
    ),
    ExampleQuery(
        title="Near a place",
        needs=(TC.latitude,),
        is_for_sample=True,
        view="map",
        query="""\
SELECT ?record ?lat ?long WHERE {
  ?record tc:latitude ?lat ; tc:longitude ?long
  FILTER(?lat > 35 && ?lat < 39 && ?long > 25 && ?long < 29)
}""",
    ),
    ExampleQuery(
        title="Counts by creator",
        needs=(DC.creator, DCTERMS.creator),
        view="chart",
        query="""\
SELECT ?creator (COUNT(DISTINCT ?record) AS ?records) WHERE {
  ?record dc:creator ?creator
}
GROUP BY ?creator
ORDER BY DESC(?records) ?creator
LIMIT 20""",
    ),
    ExampleQuery(
        title="The size of each collection",
        needs=(TC.collection,),
        view="chart",
        query="""\
SELECT ?collection (COUNT(?record) AS ?records) WHERE {
  ?record tc:collection ?collection
}
GROUP BY ?collection
ORDER BY DESC(?records) ?collection""",
    ),
    ExampleQuery(
        title="Records with no creator",
        needs=(TC.profile,),
        query="""\
SELECT DISTINCT ?record WHERE {
  ?record tc:profile ?profile
  MINUS { ?record dc:creator ?creator }
  MINUS { ?record a tc:Collection }
}
ORDER BY ?record
LIMIT 100""",
    ),
    ExampleQuery(
        title="Subjects that go together",
        needs=(DC.subject, DCTERMS.subject),
        view="chart",
        query="""\
SELECT ?one ?other (COUNT(DISTINCT ?record) AS ?records) WHERE {
  ?record dc:subject ?one, ?other
  FILTER(STR(?one) < STR(?other))
}
GROUP BY ?one ?other
ORDER BY DESC(?records) ?one ?other
LIMIT 20""",
    ),
    ExampleQuery(
        title="Records with pictures",
        needs=(EDM.object,),
        query="""\
SELECT ?record ?image WHERE {
  ?record edm:object ?image
}
ORDER BY ?record
LIMIT 60""",
    ),
)
_NOT_NAMES = re.compile(r"""<[^\s<>]*>|"[^"\n]*"|'[^'\n]*'|#.*""")


def examples_for(graph: Graph, *, is_sample: bool) -> list[ExampleQuery]:
    """Gives the examples for which the public graph has data."""
    return [
        example
        for example in EXAMPLES
        if (is_sample or not example.is_for_sample)
        and any(any(graph.triples(None, needed, None, private=False)) for needed in example.needs)
    ]


def with_prefixes(query: str) -> str:
    """Declares the well-known prefixes that `query` uses and does not declare."""
    used = set(re.findall(r"(?<![\w:-])(\w{1,9}):", _NOT_NAMES.sub(" ", query[:20_000])))
    declared = set(re.findall(r"(?i)prefix\s*(\w+):", query))
    missing = sorted(used.intersection(QUERY_PREFIXES) - declared)
    head = "".join(f"PREFIX {prefix}: <{QUERY_PREFIXES[prefix]}>\n" for prefix in missing)
    return f"{head}\n{query}" if head else query
