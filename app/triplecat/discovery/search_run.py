"""Runs a search, and presents each hit from the journal."""

from dataclasses import replace
from functools import cache
from urllib.parse import unquote

from tantivy import Order, Query

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.view import CatalogueView
from triplecat.discovery.documents import (
    CODED_AS,
    IndexedValue,
    facet_value,
    own_language,
    values_of,
)
from triplecat.discovery.facets import Counts, counts_of, labelled
from triplecat.discovery.index import Snapshot
from triplecat.discovery.query_builder import QueryBuilder, filter_value
from triplecat.discovery.schemas import facet_field
from triplecat.discovery.snippets import Highlighter
from triplecat.discovery.suggestions import respelled
from triplecat.model.dcmi_syntax import box_of
from triplecat.model.description import Description
from triplecat.model.labels import label_in
from triplecat.model.namespaces import DC, DCTERMS, EDM, TC
from triplecat.model.search import FacetValue, Hit, Results, Search, Sort
from triplecat.model.statements import Statements
from triplecat.model.terms import (
    is_absolute_iri,
    is_blank,
    is_iri,
    is_literal,
    language_of,
    literal,
    node,
    plain,
)
from triplecat.profiles.derived import year_of
from triplecat.profiles.vocabularies import concept_of

_ORDERS = {
    Sort.TITLE: ("sort_title", Order.Asc),
    Sort.DATE: ("earliest", Order.Asc),
    Sort.NEWEST: ("latest", Order.Desc),
}
_MAX_REASONS = 3
_KEPT_COUNTS = 500
_MANY = 10_000


class SearchRun:
    """One search, on one snapshot."""

    def __init__(self, repository: Repository, snapshot: Snapshot, search: Search) -> None:
        self._repository, self._snapshot, self._search = repository, snapshot, search
        self._reader, self._base = CatalogueView(repository), repository.settings.base
        self._name = cache(self._name_of)

    def results(self) -> Results:
        search, searcher = self._search, self._snapshot.records
        matcher = QueryBuilder(self._snapshot, search, self._base)
        # With no words to rank by, the most recently stored come first.
        unranked = (None if matcher.clauses else "position", Order.Desc)
        field, order = _ORDERS.get(search.sort, unranked)
        offset = min(search.offset, searcher.num_docs)
        found = searcher.search(matcher.query, search.limit, True, field, offset, order)
        total: int = found.count  # type: ignore[attr-defined]
        stored = (self._repository.journal.stored(searcher.doc(a)["iri"][0]) for _, a in found.hits)
        highlighter = Highlighter(matcher.clauses, search.languages)
        return Results(
            total=total,
            results=[self._hit(r, matcher, highlighter) for r in stored if r and r.is_public],
            facets={} if search.is_brief else labelled(self._counts(matcher, total), self.label),
            suggestion=None if total else self._suggestion(),
        )

    def _counts(self, matcher: QueryBuilder, total: int) -> Counts:
        """Those of many records are kept, for the next page and the next visitor."""
        kept = self._snapshot.facet_counts
        key = replace(self._search, sort=Sort.RELEVANCE, offset=0, limit=1, languages=())
        if not (counts := kept.get(key)):
            subject = dict(self._search.filters).get("subject")
            counts = counts_of(self._snapshot.records, matcher.query, subject)
            if len(kept) >= _KEPT_COUNTS:
                kept.clear()
            if total >= _MANY:
                kept[key] = counts
        return counts

    def collections(self) -> list[FacetValue]:
        """The largest first."""
        found = self._snapshot.records.terms_with_prefix(
            facet_field("collection"), "", Query.all_query(), 24
        )
        return [FacetValue(iri, self.label("collection", iri), n) for iri, n in found if n]

    def label(self, facet: str, text: str) -> str:
        """What a visitor is shown for a facet's value."""
        value = filter_value(facet, text, self._base)
        if facet == "profile":
            library = self._repository.library
            return library[value].title if value in library else value
        concept = concept_of(CODED_AS[facet], literal(value)) if facet in CODED_AS else None
        name = self._name(concept or node(value)) if concept or is_absolute_iri(value) else None
        return name or unquote(value.removeprefix(f"{self._base}collection/"))

    def _name_of(self, term: str) -> str | None:
        label = self._reader.label(term, self._search.languages)
        return plain(label) if label else None

    def _suggestion(self) -> str | None:
        text = respelled(self._snapshot, self._search.text)
        if text == self._search.text:
            return None
        query = QueryBuilder(self._snapshot, replace(self._search, text=text), self._base).query
        return text if self._snapshot.records.search(query, 1).hits else None

    def _hit(self, record: Description, matcher: QueryBuilder, highlighter: Highlighter) -> Hit:
        statements, subject = record.published, record.term
        title = label_in(statements, subject, self._search.languages)
        brief = Hit(
            iri=record.iri,
            title=plain(title) if title else record.iri,
            language=language_of(title) if title else None,
            year=year_of(subject, statements),
        )
        if self._search.is_brief:
            return brief
        values = list(values_of(subject, statements))
        snippet = highlighter.snippet(values, title, own_language(record))
        kinds = (kind for kind in _either(statements, subject, "type") if not is_blank(kind))
        places = (box_of(plain(value.term)) for value in values if value.field == "place")
        return replace(
            brief,
            creator=self._creator(statements, subject),
            type=next((self.label("type", plain(kind)) for kind in kinds), None),
            thumbnail=next(map(plain, statements.objects(subject, EDM.object)), None),
            places=[list(box) for box in places if box],
            snippet=snippet.text,
            highlights=snippet.highlights,
            via=self._reasons(values, matcher),
            instance=_instance(statements, subject, snippet.subject),
        )

    def _creator(self, statements: Statements, subject: str) -> str | None:
        for value in (
            m for v in _either(statements, subject, "creator") for m in statements.members(v)
        ):
            label = value if is_literal(value) else label_in(statements, value)
            if name := plain(label) if label else self._name(value):
                return name
        return None

    def _reasons(self, values: list[IndexedValue], matcher: QueryBuilder) -> list[dict[str, str]]:
        reasons: list[dict[str, str]] = []
        for term in dict.fromkeys(value.term for value in values if is_iri(value.term)):
            lineage = self._snapshot.hierarchy.lineage(plain(term))
            typed = next(filter(None, map(matcher.concepts.get, lineage)), None)
            if typed and len(reasons) < _MAX_REASONS:
                label, matched = self._name(term) or plain(term), self._name(node(typed)) or typed
                reasons.append({"iri": plain(term), "label": label, "matched": matched})
        return reasons


def _either(statements: Statements, subject: str, element: str) -> list[str]:
    return statements.objects(subject, DC[element]) + statements.objects(subject, DCTERMS[element])


def _instance(statements: Statements, record: str, part: str | None) -> dict[str, object] | None:
    """A real instance points to a translation; a virtual one has the record's own identifier."""
    if not part or part not in statements.objects(record, TC.instance):
        return None
    own, its = ({plain(v) for v in _either(statements, s, "identifier")} for s in (record, part))
    languages = (facet_value("language", value) for value in _either(statements, part, "language"))
    return {"language": next(languages, None), "is_translated": bool(its - own)}
