"""Fetches the graph of a SPARQL endpoint in pages."""

import re
from collections.abc import Iterator
from hashlib import blake2b
from itertools import count
from pathlib import Path

from SPARQLWrapper import SPARQLWrapper

from triplecat.fetcher import Fetcher
from triplecat.formats.inputs import Input
from triplecat.formats.registry import read_graph
from triplecat.model.errors import FetchError, UsageError
from triplecat.model.sources import SourceDefinition, without_credentials
from triplecat.model.statements import may_have_blanks

PAGE_SIZE = 1000

# By subject, so that a blank node is on one page with all that is said of it.
_EVERYTHING = """
CONSTRUCT { ?s ?p ?a . ?a ?q ?b . ?b ?r ?c . ?c ?t ?d } WHERE {
  { SELECT DISTINCT ?s { ?s ?any [] FILTER(isIRI(?s)) } ORDER BY ?s LIMIT %d OFFSET %d }
  ?s ?p ?a
  OPTIONAL { ?a ?q ?b FILTER(isBlank(?a))
    OPTIONAL { ?b ?r ?c FILTER(isBlank(?b)) OPTIONAL { ?c ?t ?d FILTER(isBlank(?c)) } } }
}"""
_SUBJECTS = 200


def check_query(query: str) -> None:
    client = SPARQLWrapper("")
    client.setQuery(query)
    if client.queryType != "CONSTRUCT" or re.search(r"(?i)\b(LIMIT|OFFSET)\s+\d+\s*$", query):
        raise UsageError("A source's query is a CONSTRUCT with no LIMIT or OFFSET at its end.")


def pages(source: SourceDefinition, fetcher: Fetcher, folder: Path, base: str) -> Iterator[Input]:
    shown, previous = without_credentials(source.location), b""
    for number in count():
        # SPARQLWrapper words the request. Sending it would follow any redirect, without limits.
        client = SPARQLWrapper(source.location.partition("?")[0], returnFormat="turtle")
        client.setOnlyConneg(True)
        client.setQuery(_paged(source.query, number))
        request, extra = client._createRequest(), source.location.partition("?")[2]
        with (path := folder / str(number)).open("w+b") as body:
            headers = {"Accept": "text/turtle, application/n-triples, application/rdf+xml;q=0.5"}
            fetcher.fetch(request.full_url + f"&{extra}" * bool(extra), body, headers)
        page = Input.of_file(path, f"{shown} (page {number + 1})")
        if not (graph := read_graph([page], base, [])):
            return
        named = (line for line in graph.lines if not may_have_blanks(line))
        digest = blake2b("\n".join(named).encode()).digest()
        if digest == previous and number % 50 == 49:
            raise FetchError(f"{shown} gives the same page whatever the OFFSET.")
        previous = digest
        fetcher.progress("Fetching pages", number + 1, None)
        yield page


def _paged(query: str | None, number: int) -> str:
    if not query:
        return _EVERYTHING % (_SUBJECTS, number * _SUBJECTS)
    # Without an order, pages may overlap or leave gaps.
    is_ordered = re.search(r"(?i)ORDER\s+BY[^{}]*$", query)
    variables = " ".join(dict.fromkeys(re.findall(r"(?<![\w/])[?$]\w+", query)))
    order = "" if is_ordered or not variables else f"ORDER BY {variables}"
    return f"{query}\n{order} LIMIT {PAGE_SIZE} OFFSET {number * PAGE_SIZE}"
