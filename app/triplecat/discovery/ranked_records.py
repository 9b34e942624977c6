"""Lists all the public records that a text finds, for text search in SPARQL."""

from triplecat.discovery.index import Snapshot
from triplecat.discovery.query_builder import QueryBuilder
from triplecat.discovery.syntax import MAX_CLAUSES, MAX_LENGTH, parse
from triplecat.model.errors import QueryError, QueryLimitError
from triplecat.model.search import Search

MAX_RECORDS = 50_000


def ranked_records(
    snapshot: Snapshot, base: str, text: str, limit: int | None, most: int = MAX_RECORDS
) -> list[tuple[str, float]]:
    """Gives each hit's IRI and score, best first. Only `limit` ever shortens the list."""
    # The portal passes over the rest of such a text.
    if len(text) > MAX_LENGTH or len(text.split()) > MAX_CLAUSES:
        raise QueryLimitError(
            f"text:query takes up to {MAX_CLAUSES} words and {MAX_LENGTH:,} characters. "
            "Divide the text among several patterns."
        )
    parsed = parse(text, snapshot.layout.declared_fields)
    if not (parsed.groups or parsed.excluded):
        raise QueryError(f"text:query has no word to search for in '{text}'.")
    if limit == 0:
        return []
    searcher = snapshot.records
    query = QueryBuilder(snapshot, Search(text=text), base).query
    found = searcher.search(query, min(limit or most, most), count=True)
    total: int = found.count  # type: ignore[attr-defined]
    if min(limit or total, total) > most:
        raise QueryLimitError(
            f"text:query finds {total:,} records for '{text}', and a query can use {most:,}. "
            'Add words, or ask for the best with a limit, as in text:query ("words" 1000).'
        )
    return [(searcher.doc(address)["iri"][0], score) for score, address in found.hits]
