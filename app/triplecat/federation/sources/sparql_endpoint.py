"""Fetches the graph of a SPARQL endpoint in pages."""

import re
from dataclasses import dataclass
from hashlib import blake2b
from itertools import count
from pathlib import Path

from SPARQLWrapper import SPARQLWrapper

from triplecat.fetcher import Fetcher
from triplecat.formats.inputs import Input
from triplecat.formats.registry import read_graph
from triplecat.model.errors import FetchError, InputError, UsageError
from triplecat.model.problem import Problem
from triplecat.model.sources import SourceDefinition, without_credentials
from triplecat.model.statements import Statements, may_have_blanks

PAGE_SIZE = 1000

# By subject, so that a blank node is on one page with all that is said of it.
_EVERYTHING = """
CONSTRUCT { ?s ?p ?a . ?a ?q ?b . ?b ?r ?c . ?c ?t ?d } WHERE {
  { SELECT DISTINCT ?s { ?s ?any [] FILTER(isIRI(?s)) } ORDER BY %s LIMIT %d OFFSET %d }
  ?s ?p ?a
  OPTIONAL { ?a ?q ?b FILTER(isBlank(?a))
    OPTIONAL { ?b ?r ?c FILTER(isBlank(?b)) OPTIONAL { ?c ?t ?d FILTER(isBlank(?c)) } } }
}"""
_SUBJECTS = 200
_ACCEPTED = "text/turtle, application/n-triples, application/rdf+xml;q=0.5"
_ORDER = re.compile(r"(?i)ORDER\s+BY[^{}]*$")
# With these, Virtuoso marks an answer that it has cut off at its limit of rows or of time.
_CUT_OFF_HEADERS = ("X-SPARQL-MaxRows", "X-SQL-State")


def check_query(query: str) -> None:
    """Raises unless `query` is a CONSTRUCT that can be asked for in pages."""
    client = SPARQLWrapper("")
    client.setQuery(query)
    if client.queryType != "CONSTRUCT" or re.search(r"(?i)\b(LIMIT|OFFSET)\s+\d+\s*$", query):
        raise UsageError("A source's query is a CONSTRUCT with no LIMIT or OFFSET at its end.")


@dataclass(frozen=True)
class _Page:
    """One answer of the endpoint, with the size of its graph."""

    file: Input
    offset: int
    triples: int
    subjects: int


class EndpointReader:
    """Fetches a source's graph into a folder, and finds out whether the endpoint held some back."""

    def __init__(self, source: SourceDefinition, fetcher: Fetcher, folder: Path, base: str) -> None:
        self._source = source
        self._fetcher = fetcher
        self._folder = folder
        self._base = base
        self._shown = without_credentials(source.location)
        self._page_size = PAGE_SIZE if source.query else _SUBJECTS
        self._admits_cap = False

    def read(self) -> tuple[list[Input], Problem | None]:
        """Returns the pages, and a warning if they may not be all that the endpoint has."""
        pages = self._pages()
        doubt = self._doubt(pages)
        files = [page.file for page in pages]
        if not doubt:
            return files, None
        message = f"{doubt}, so records may be missing or incomplete. Nothing was deleted."
        return files, Problem(message=message, file=self._shown)

    def _pages(self) -> list[_Page]:
        pages: list[_Page] = []
        previous = b""
        for number in count():
            offset = number * self._page_size
            file = self._fetch(f"page {number + 1}", offset, self._page_size)
            graph = self._graph(file)
            if not graph:
                break
            digest = blake2b("\n".join(sorted(_named_lines(graph))).encode()).digest()
            if digest == previous and number % 50 == 49:
                raise FetchError(f"{self._shown} gives the same page whatever the OFFSET.")
            previous = digest
            self._fetcher.progress("Fetching pages", number + 1, None)
            pages.append(_Page(file, offset, len(graph), len(list(graph.subjects()))))
        return pages

    def _doubt(self, pages: list[_Page]) -> str | None:
        try:
            is_capped = self._admits_cap or (bool(pages) and self._finds_more(pages))
        except (FetchError, InputError):
            return "The endpoint failed when asked whether it has more"
        return "The endpoint cuts its answers short" if is_capped else None

    def _finds_more(self, pages: list[_Page]) -> bool:
        """Asks for parts of the graph in other ways. What the pages lack shows a silent cap.

        Leaving out the start of the fullest page makes room for whatever was cut from its end,
        and the reverse order shows what lies beyond a cap on all pages together.
        """
        fullest = max(pages, key=lambda page: page.triples)
        skipped = min(max(1, fullest.subjects // 2), self._page_size // 2)
        probes = (
            self._fetch("part of a page", fullest.offset + skipped, self._page_size - skipped),
            self._fetch("last page", 0, self._page_size, is_reversed=True),
        )
        unseen = {line for probe in probes for line in _named_lines(self._graph(probe))}
        for page in (fullest, *reversed(pages)):
            unseen -= _named_lines(self._graph(page.file))
            if not unseen:
                return False
        return True

    def _fetch(self, name: str, offset: int, limit: int, *, is_reversed: bool = False) -> Input:
        endpoint, _, parameters = self._source.location.partition("?")
        # SPARQLWrapper words the request. Sending it would follow any redirect, without limits.
        client = SPARQLWrapper(endpoint, returnFormat="turtle")
        client.setOnlyConneg(True)
        client.setQuery(_paged(self._source.query, offset, limit, is_reversed=is_reversed))
        url = client._createRequest().full_url
        if parameters:
            url += f"&{parameters}"
        path = self._folder / name
        with path.open("w+b") as body:
            response = self._fetcher.fetch(url, body, {"Accept": _ACCEPTED})
        if response.status_code == 206 or any(h in response.headers for h in _CUT_OFF_HEADERS):
            self._admits_cap = True
        return Input.of_file(path, f"{self._shown} ({name})")

    def _graph(self, file: Input) -> Statements:
        return read_graph([file], self._base, [])


def _named_lines(graph: Statements) -> set[str]:
    """The triples without blank nodes, which alone are the same from one answer to the next."""
    return {line for line in graph.lines if not may_have_blanks(line)}


def _paged(query: str | None, offset: int, limit: int, *, is_reversed: bool) -> str:
    if not query:
        return _EVERYTHING % ("DESC(?s)" if is_reversed else "?s", limit, offset)
    keys = list(dict.fromkeys(re.findall(r"(?<![\w/])[?$]\w+", query)))
    if is_reversed:
        query = _ORDER.sub("", query)
        keys = [f"DESC({key})" for key in keys]
    # Without an order, pages may overlap or leave gaps.
    order = f"ORDER BY {' '.join(keys)}" if keys and not _ORDER.search(query) else ""
    return f"{query}\n{order} LIMIT {limit} OFFSET {offset}"
