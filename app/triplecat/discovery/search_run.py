"""Runs a search, and presents each hit from the journal."""

from dataclasses import replace
from functools import cache

from tantivy import DocAddress, Order, Query

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.view import CatalogueView
from triplecat.discovery.areas import distance_km, nearest
from triplecat.discovery.documents import IndexedValue, language_code, own_language, values_of
from triplecat.discovery.facet_counts import FacetCounts, count_facets, labelled
from triplecat.discovery.facet_values import value_label
from triplecat.discovery.index import Snapshot
from triplecat.discovery.linked_resources import LinkedResources
from triplecat.discovery.query_builder import QueryBuilder
from triplecat.discovery.schemas import facet_field
from triplecat.discovery.snippets import Highlighter
from triplecat.discovery.suggestions import respelled
from triplecat.model.dates.years import Years
from triplecat.model.description import Description
from triplecat.model.facets import FACETS
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, DCTERMS, EDM, TC
from triplecat.model.places import points_of
from triplecat.model.search import FacetValue, Hit, Results, Search, Sort, check_filters
from triplecat.model.statements import Statements
from triplecat.model.terms import is_blank, is_iri, is_literal, language_of, node, plain
from triplecat.profiles.derived import date_of

_ORDERS = {
    Sort.TITLE: ("sort_title", Order.Asc),
    Sort.DATE: ("earliest", Order.Asc),
    Sort.NEWEST: ("latest", Order.Desc),
}
_MAX_REASONS = 3
_MAX_CACHED_COUNTS = 500
# From this many matches, a search's facet counts are cached until the next change.
LARGE_RESULT = 10_000


class SearchRun:
    """One search on one snapshot of the index, which gives its hits, facets and labels."""

    def __init__(self, repository: Repository, snapshot: Snapshot, search: Search) -> None:
        self._repository = repository
        self._snapshot = snapshot
        self._search = search
        self._view = CatalogueView(repository)
        self._base = repository.settings.base
        self._name = cache(self._name_of)
        self._linked = LinkedResources(repository.journal)

    def results(self) -> Results:
        """Runs the search, and gives the page of hits that it asks for."""
        search = self._search
        searcher = self._snapshot.records
        check_filters(search, self._snapshot.layout.facets)
        builder = QueryBuilder(self._snapshot, search, self._base)
        total, addresses = self._page(builder)
        stored = (self._view.stored(searcher.doc(address)["iri"][0]) for address in addresses)
        highlighter = Highlighter(builder.clauses, search.languages)
        return Results(
            total=total,
            results=[self._hit(record, builder, highlighter) for record in stored if record],
            facets={} if search.is_brief else labelled(self._counts(builder, total), self.label),
            suggestion=None if total else self._suggestion(),
        )

    def _page(self, builder: QueryBuilder) -> tuple[int, list[DocAddress]]:
        """Counts the matches, and lists those of the page in the order asked for."""
        search = self._search
        searcher = self._snapshot.records
        # With no words to rank by, the most recently stored come first.
        unranked = (None if builder.clauses else "position", Order.Desc)
        field, order = _ORDERS.get(search.sort, unranked)
        offset = min(search.offset, searcher.num_docs)
        found = searcher.search(builder.query, search.limit, True, field, offset, order)
        total: int = found.count  # type: ignore[attr-defined]
        if search.sort is Sort.DISTANCE and search.near and found.hits:
            count = min(total, offset + search.limit)
            return total, nearest(searcher, builder.query, search.near, count)[offset:]
        return total, [address for _, address in found.hits]

    def _counts(self, builder: QueryBuilder, total: int) -> FacetCounts:
        """Counts the facets. Those of a large result are cached, for the next page and visitor."""
        cached: dict[Search, FacetCounts] = self._snapshot.facet_counts
        key = replace(self._search, sort=Sort.RELEVANCE, near=None, offset=0, limit=1, languages=())
        if counts := cached.get(key):
            return counts
        counts = count_facets(self._snapshot, builder.query, self._search)
        if len(cached) >= _MAX_CACHED_COUNTS:
            cached.clear()
        if total >= LARGE_RESULT:
            cached[key] = counts
        return counts

    def collections(self) -> list[FacetValue]:
        """Lists the largest collections, with the number of public records in each."""
        field = facet_field(FACETS["collection"])
        found = self._snapshot.records.terms_with_prefix(field, "", Query.all_query(), 24)
        return [FacetValue(iri, self.label("collection", iri), n) for iri, n in found if n]

    def label(self, facet: str, text: str) -> str:
        """Gives what a visitor is shown for a value of the facet so named."""
        facets = self._snapshot.layout.facets
        return value_label(facets[facet], text, self._base, self._repository.library, self._name)

    def _name_of(self, term: str) -> str | None:
        label = self._view.label(term, self._search.languages)
        return plain(label) if label else None

    def _suggestion(self) -> str | None:
        """Respells the text, if the new spelling finds something."""
        text = respelled(self._snapshot, self._search.text)
        if text == self._search.text:
            return None
        query = QueryBuilder(self._snapshot, replace(self._search, text=text), self._base).query
        return text if self._snapshot.records.search(query, 1).hits else None

    def _hit(self, record: Description, builder: QueryBuilder, highlighter: Highlighter) -> Hit:
        statements, subject = record.statements, record.term
        title = label_in(statements, subject, self._search.languages)
        date = date_of(subject, statements, self._linked.published)
        brief = Hit(
            iri=record.iri,
            title=plain(title) if title else record.iri,
            language=language_of(title) if title else None,
            year=str(date.span.year) if date else None,
            date=Years.of(date.span) if date else None,
        )
        if self._search.is_brief:
            return brief
        values = list(values_of(subject, statements))
        snippet = highlighter.snippet(values, title, own_language(record))
        kinds = (kind for kind in _dc_values(statements, subject, "type") if not is_blank(kind))
        places = points_of(subject, statements, self._linked.published)
        near = self._search.near
        distances = [round(distance_km(near, box), 3) for box in places] if near else []
        return replace(
            brief,
            creator=self._creator(statements, subject),
            type=next((self.label("type", plain(kind)) for kind in kinds), None),
            thumbnail=next(map(plain, statements.objects(subject, EDM.object)), None),
            places=[list(box) for box in places],
            distance=min(distances, default=None),
            snippet=snippet.text,
            highlights=snippet.highlights,
            via=self._reasons(values, builder),
            instance=_instance(statements, subject, snippet.subject),
        )

    def _creator(self, statements: Statements, subject: str) -> str | None:
        creators = _dc_values(statements, subject, "creator")
        for value in (member for creator in creators for member in statements.members(creator)):
            label = value if is_literal(value) else label_in(statements, value)
            name = plain(label) if label else self._name(value)
            if name:
                return name
        return None

    def _reasons(self, values: list[IndexedValue], builder: QueryBuilder) -> list[dict[str, str]]:
        """Lists the concepts through which the thesaurus led to a record."""
        reasons: list[dict[str, str]] = []
        for term in dict.fromkeys(value.term for value in values if is_iri(value.term)):
            lineage = self._snapshot.hierarchy.lineage(plain(term))
            typed = next(filter(None, map(builder.concepts.get, lineage)), None)
            if typed and len(reasons) < _MAX_REASONS:
                label = self._name(term) or plain(term)
                matched = self._name(node(typed)) or typed
                reasons.append({"iri": plain(term), "label": label, "matched": matched})
        return reasons


def _dc_values(statements: Statements, subject: str, element: str) -> list[str]:
    """Gives the values of a Dublin Core element, in either of its namespaces."""
    return statements.objects(subject, DC[element]) + statements.objects(subject, DCTERMS[element])


def _instance(statements: Statements, record: str, part: str | None) -> dict[str, object] | None:
    """Describes the instance in which a match lies, if `part` is one.

    A real instance points to a translation; a virtual one has the record's own identifier.
    """
    if not part or part not in statements.objects(record, TC.instance):
        return None
    own, its = ({plain(v) for v in _dc_values(statements, s, "identifier")} for s in (record, part))
    languages = (language_code(value) for value in _dc_values(statements, part, "language"))
    return {"language": next(languages, None), "is_translated": bool(its - own)}
