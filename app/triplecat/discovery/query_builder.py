"""Builds the index's query for a search, widened through the thesaurus."""

from collections.abc import Iterable, Iterator

from tantivy import Occur, Query, Schema, Searcher

from triplecat.discovery.analysis import STEMMERS
from triplecat.discovery.areas import placed_within
from triplecat.discovery.facet_values import filter_value
from triplecat.discovery.index import Snapshot
from triplecat.discovery.layout import IndexLayout
from triplecat.discovery.prefixes import phrase_with_prefix
from triplecat.discovery.schemas import (
    RECORDS,
    TERMS,
    declared_field,
    facet_field,
    stem_field,
)
from triplecat.discovery.syntax import Clause, parse
from triplecat.discovery.text_fields import TEXT_FIELDS
from triplecat.discovery.time_spans import covering, dated_within
from triplecat.model.facets import FACETS
from triplecat.model.search import Search

# The most concepts that one word is widened to; those with the closest labels are taken.
MAX_CONCEPTS = 1000
_CONCEPT_SCORE = 6.0
# The index field in which a clause's concepts are looked for.
_LINK_FIELDS = {
    None: "link",
    "subject": facet_field(FACETS["subject"]),
    "creator": "link",
    "place": "link",
}


class QueryBuilder:
    """Turns a search into the index's `query`, and notes which concepts its words matched."""

    def __init__(self, snapshot: Snapshot, search: Search, base: str) -> None:
        self._snapshot = snapshot
        self._expands = search.expand
        parsed = parse(search.text, snapshot.layout.declared_fields)
        self.clauses = [clause for group in parsed.groups for clause in group]
        # Each concept whose records match, with the concept whose label the visitor typed.
        self.concepts: dict[str, str] = {}
        required = [
            any_of(self._clause(c, self.concepts) for c in group) for group in parsed.groups
        ]
        filters = _filters(search, snapshot.layout, base)
        required += [Query.const_score_query(query, 0) for query in filters]
        excluded = [(Occur.MustNot, self._clause(clause, {})) for clause in parsed.excluded]
        musts = [(Occur.Must, query) for query in required or [Query.all_query()]]
        self.query = Query.boolean_query(musts + excluded)

    def _clause(self, clause: Clause, concepts: dict[str, str]) -> Query:
        records = self._snapshot.records
        choices = list(self._in_declared_field(clause, concepts))
        for field in (name for name in TEXT_FIELDS if clause.field in (None, name)):
            if query := as_written(RECORDS, records, field, clause):
                choices.append(Query.boost_query(query, TEXT_FIELDS[field].weight))
        if clause.field in (None, "title"):
            weight = TEXT_FIELDS["title"].weight / 2
            choices += [
                Query.boost_query(q, weight) for q in _stemmed(RECORDS, records, clause, title=True)
            ]
        if clause.field is None:
            choices += [Query.boost_query(q, 0.5) for q in _stemmed(RECORDS, records, clause)]
        if (
            self._expands
            and clause.field in _LINK_FIELDS
            and (found := self._concepts_labelled(clause))
        ):
            concepts |= found | concepts
            linked = Query.term_set_query(RECORDS, _LINK_FIELDS[clause.field], list(found))
            choices.append(Query.const_score_query(linked, _CONCEPT_SCORE))
        return any_of(choices)

    def _in_declared_field(self, clause: Clause, concepts: dict[str, str]) -> Iterator[Query]:
        """Matches a field that a profile declares, by its text or the label of what it links to."""
        layout = self._snapshot.layout
        if clause.field not in layout.declared_fields:
            return
        field = declared_field(clause.field)
        if query := as_written(layout.schema, self._snapshot.records, field, clause):
            yield query
        if self._expands and (found := self._concepts_labelled(clause)):
            concepts |= found | concepts
            yield Query.term_set_query(RECORDS, "link", [f"{field} {iri}" for iri in found])

    def _concepts_labelled(self, clause: Clause) -> dict[str, str]:
        """Finds the concepts that a clause names or is mapped to, each with the one it names."""
        terms, hierarchy = self._snapshot.terms, self._snapshot.hierarchy
        choices = filter(
            None, [as_written(TERMS, terms, "label", clause), *_stemmed(TERMS, terms, clause)]
        )
        hits = terms.search(any_of(choices), MAX_CONCEPTS, count=False).hits
        matched = [terms.doc(address)["iri"][0] for _, address in hits]
        mapped = {other: iri for iri in reversed(matched) for other in hierarchy.mapped(iri)}
        return mapped | {iri: iri for iri in matched}


def any_of(queries: Iterable[Query]) -> Query:
    return Query.boolean_query([(Occur.Should, query) for query in queries])


def all_of(queries: Iterable[Query]) -> Query:
    return Query.boolean_query([(Occur.Must, query) for query in queries])


def as_written(schema: Schema, searcher: Searcher, field: str, clause: Clause) -> Query | None:
    """Makes a query for the unstemmed words, or None if the field cannot match them."""
    *leading, last = clause.words
    whole_words = leading if clause.is_prefix else clause.words
    if not all(searcher.doc_freq(field, word) for word in whole_words):
        return None
    if clause.is_prefix and leading:
        return phrase_with_prefix(schema, searcher, field, leading, last)
    if clause.is_prefix:
        return Query.fuzzy_term_query(schema, field, last, distance=0, prefix=True)
    if leading:
        return Query.phrase_query(schema, field, list(clause.words))
    return Query.term_query(schema, field, last, "freq")


def _stemmed(
    schema: Schema, searcher: Searcher, clause: Clause, *, title: bool = False
) -> Iterator[Query]:
    """Makes a query for the word's stem in each language, as the visitor's is not known."""
    for language in STEMMERS:
        field = stem_field(language, title=title)
        for root in clause.stems(language):
            if searcher.doc_freq(field, root):
                yield Query.term_query(schema, field, root, "freq")


def _filters(search: Search, layout: IndexLayout, base: str) -> Iterator[Query]:
    for name, text in search.filters:
        facet = layout.facets[name]
        value = filter_value(facet, text, base)
        yield Query.term_query(layout.schema, facet_field(facet), value, "basic")
    if search.year_from is not None or search.year_to is not None:
        yield dated_within(search.year_from, search.year_to)
    if search.covers_from is not None or search.covers_to is not None:
        yield covering(search.covers_from, search.covers_to)
    if search.box:
        yield placed_within(search.box)
