"""What the indexes hold of a description. Every profile's fields get here by dumb-down."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from triplecat.discovery.analysis import STEMMERS, folded, words
from triplecat.discovery.facet_values import assigned_values, facet_value, facets_of, stated_values
from triplecat.discovery.hierarchy import Hierarchy
from triplecat.discovery.schemas import (
    PLACE_SLOTS,
    branch_field,
    counted_field,
    facet_field,
    stem_field,
)
from triplecat.discovery.text_fields import OTHER, TEXT_FIELDS
from triplecat.model.dcmi_syntax import box_of, components, span_of, year_in
from triplecat.model.description import Description, Revision
from triplecat.model.facets import FACETS, Facet
from triplecat.model.labels import LABEL_PROPERTIES, label_in
from triplecat.model.namespaces import DC, DCTERMS, RDF, SKOS, SKOSXL
from triplecat.model.statements import Statements, may_have_blanks
from triplecat.model.terms import is_blank, is_iri, is_literal, language_of, plain, primary_language
from triplecat.profiles.derived import telling_date
from triplecat.profiles.ontology import element_of

Fields = dict[str, list[Any]]

_FIELD_OF_PROPERTY = {p: field.name for field in TEXT_FIELDS.values() for p in field.properties}
_ASSIGNED_FACETS = [(facet_field(f), f) for f in FACETS.values() if not f.properties]
_OTHER_LABELS = (SKOS.altLabel, SKOS.hiddenLabel)
_XL_LABELS = (SKOSXL.prefLabel, SKOSXL.altLabel, SKOSXL.hiddenLabel)
# The fields that hold a value once, however often a record has it.
_KEYWORD_FIELDS = {"link"} | {
    field(facet)
    for facet in FACETS.values()
    for field in (facet_field, counted_field, branch_field)
    if facet.properties
}
# Long values, titles and identifiers seldom come twice, and would only crowd the cache.
_MAX_CACHED_LENGTH = 200
_UNIQUE = tuple(space[name] for space in (DC, DCTERMS) for name in ("title", "identifier"))

# A field of the index, and values for it.
_Entry = tuple[str, Sequence[Any]]


class IndexedValue(NamedTuple):
    """A literal or an IRI of a record, under the text field that it is searched in."""

    field: str
    term: str
    subject: str


@lru_cache(4096)
def _text_field_of(predicate: str) -> str:
    element = element_of(predicate) or predicate
    return _FIELD_OF_PROPERTY.get(predicate) or _FIELD_OF_PROPERTY.get(element, OTHER)


def values_of(subject: str, statements: Statements) -> Iterator[IndexedValue]:
    """Lists a record's values, each under its text field.

    A blank node's values count under the field that links to it. If that is `other`, each counts
    under its own.
    """
    inherited = {subject: OTHER}
    if statements.parts(subject):
        # Twice, since a nested blank node may come before the one that it hangs from.
        for _ in range(2):
            for holder, predicate, value in statements:
                if is_blank(value):
                    own = _text_field_of(predicate)
                    inherited[value] = inherited.get(holder, own) if own == OTHER else own
    for holder, predicate, value in statements:
        if predicate != RDF.type and not is_blank(value):
            above = inherited.get(holder, OTHER)
            field = _text_field_of(predicate) if above == OTHER else above
            yield IndexedValue(field, value, holder)


def text_of(literal: str) -> str:
    """Gives the searchable text of a literal: of a DCMI Point, Box or Period, only the name."""
    text = plain(literal)
    parts = components(text) if "=" in text and ";" in text else {}
    return parts.get("name", "") if parts.keys() & {"north", "northlimit", "start", "end"} else text


def stem_languages(literal: str, own: str) -> list[str]:
    """Lists the languages in which a literal is stemmed.

    Untagged text may be in the resource's `own` language, or be an English description of it.
    """
    tag = language_of(literal)
    languages = [primary_language(tag)] if tag else dict.fromkeys([primary_language(own), "en"])
    return [language for language in languages if language in STEMMERS]


def own_language(record: Description) -> str:
    """Gives the code of the record's language, or English unless it states exactly one."""
    stated = record.statements.objects(record.term, DC.language)
    stated += record.statements.objects(record.term, DCTERMS.language)
    if len(stated) != 1:
        return "en"
    return language_code(stated[0]) or "en"


@lru_cache(4096)
def language_code(term: str) -> str | None:
    """Gives the shortest code of a language, or the text itself if it is no known language."""
    return facet_value(FACETS["language"], term)


class RecordDocuments:
    """Makes the search index's document for each record.

    Most values recur in many records, so what each adds to a document is worked out once.
    """

    def __init__(self, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy
        self._cached_pair_entries = lru_cache(2**13)(self._pair_entries)

    def of(self, revision: Revision) -> Fields:
        """Makes the document for one revision of a record, without its staff-only fields."""
        record = revision.description
        if record.staff_only:
            record = replace(record, statements=record.searchable)
        if record.statements.parts(record.term) or may_have_blanks(record.statements.text):
            entries = self._nested_entries(record)
        else:
            entries = self._flat_entries(record)
        fields: Fields = {"iri": [record.iri], "position": [revision.position]}
        for name, facet in _ASSIGNED_FACETS:
            fields[name] = assigned_values(facet, record)
        for name, values in entries:
            if name in fields:
                fields[name] += values
            else:
                fields[name] = [*values]
        for name in _KEYWORD_FIELDS & fields.keys():
            fields[name] = list(dict.fromkeys(fields[name]))
        for slot, box in zip(range(PLACE_SLOTS), fields.pop("boxes", ()), strict=False):
            fields |= {f"{side}{slot}": [degrees] for side, degrees in box._asdict().items()}
        return fields | _sort_keys(record)

    def _nested_entries(self, record: Description) -> list[_Entry]:
        """Gives the entries of any record, whatever parts and blank nodes it has."""
        language = own_language(record)
        entries: list[_Entry] = []
        for field, term, _ in values_of(record.term, record.statements):
            entries += self._text_entries(field, term, language)
        for facet, keywords in stated_values(record).items():
            for keyword in keywords:
                entries += self._facet_entries(facet, keyword)
        return entries

    def _flat_entries(self, record: Description) -> list[_Entry]:
        """Gives the entries of a record without parts, more quickly, line by line."""
        language = own_language(record)
        start = len(record.term) + 1
        entries: list[_Entry] = []
        for line in record.statements.lines:
            pair = line[start:-2]
            if len(pair) > _MAX_CACHED_LENGTH or pair.startswith(_UNIQUE):
                entries += self._pair_entries(pair, language)
            else:
                entries += self._cached_pair_entries(pair, language)
        return entries

    def _pair_entries(self, pair: str, untagged: str) -> list[_Entry]:
        """Gives the entries of a predicate and its value, which `pair` has in N-Triples."""
        predicate, _, term = pair.partition(" ")
        entries: list[_Entry] = []
        if predicate != RDF.type:
            entries = self._text_entries(_text_field_of(predicate), term, untagged)
        for facet in facets_of(predicate):
            if keyword := facet_value(facet, term):
                entries += self._facet_entries(facet, keyword)
        return entries

    def _text_entries(self, field: str, term: str, untagged: str) -> list[_Entry]:
        if term[0] != '"':
            links: _Entry = ("link", self._hierarchy.lineage(plain(term)))
            return [links, (field, (folded(plain(term)),))] if field == "identifier" else [links]
        text = (folded(text_of(term)),)
        entries: list[_Entry] = [
            (name, text) for name in _text_fields(field, term[term.rindex('"') :], untagged)
        ]
        if field == "place" and "=" in term and (box := box_of(plain(term))):
            entries.append(("boxes", box.without_wrapping()))
        return entries

    def _facet_entries(self, facet: Facet, keyword: str) -> list[_Entry]:
        if not facet.is_hierarchical:
            return [(facet_field(facet), (keyword,))]
        lineage = self._hierarchy.lineage(keyword)
        parents = self._hierarchy.parents
        return [
            (facet_field(facet), lineage),
            (counted_field(facet), [concept for concept in lineage if not parents(concept)]),
            (branch_field(facet), [f"{p} {child}" for child in lineage for p in parents(child)]),
        ]


@lru_cache(4096)
def _text_fields(field: str, ending: str, untagged: str) -> list[str]:
    """Lists the fields that take a literal. `ending` is its closing quote with its tag."""
    languages = stem_languages(ending, untagged) if TEXT_FIELDS[field].is_stemmed else []
    return [field, *(stem_field(language, title=field == "title") for language in languages)]


def _sort_keys(record: Description) -> Fields:
    """Makes the fields to sort by. Records without a date come last in either direction."""
    title = label_in(record.statements, record.term)
    keys: Fields = {"sort_title": [" ".join(words(plain(title)[:80])) if title else "\U0010ffff"]}
    return keys | _date_keys(telling_date(record.term, record.statements) or "")


@lru_cache(2**16)
def _date_keys(date: str) -> Fields:
    if not (year := year_in(date)):
        return {"earliest": [10**9], "latest": [-1]}
    span = span_of(date)
    start = span and span.start
    day = int(year) * 10_000 + (start.month * 100 + start.day if start else 0)
    return {"year": [int(year)], "earliest": [day], "latest": [day]}


def term_documents(
    owner: str, statements: Statements, xl_forms: Callable[[str], list[str]]
) -> Iterator[Fields]:
    """Makes a document of the terms index for each labelled IRI in `statements`.

    `xl_forms` gives the literals of a SKOS-XL label's IRI.
    """
    for subject in filter(is_iri, statements.subjects()):
        preferred = _labels(statements, subject, LABEL_PROPERTIES, _XL_LABELS[:1], xl_forms)
        labels = preferred + _labels(statements, subject, _OTHER_LABELS, _XL_LABELS[1:], xl_forms)
        types = statements.objects(subject, RDF.type)
        if not labels or SKOSXL.Label in types:
            continue
        fields = defaultdict[str, list[Any]](list)
        for label in labels:
            text = folded(plain(label))
            fields["label"].append(text)
            if (language := primary_language(language_of(label) or "en")) in STEMMERS:
                fields[stem_field(language)].append(text)
        schemes = [
            v for p in (SKOS.inScheme, SKOS.topConceptOf) for v in statements.objects(subject, p)
        ]
        yield fields | {
            "iri": [plain(subject)],
            "owner": [owner],
            "scheme": list(map(plain, schemes)),
            "labels": [json.dumps(labels).encode()],
            "preferred": [len(preferred)],
            "is_concept": [SKOS.Concept in types],
            "length": [len(plain(labels[0]))],
        }


def _labels(
    statements: Statements,
    subject: str,
    plain_properties: Sequence[str],
    xl_properties: Sequence[str],
    xl_forms: Callable[[str], list[str]],
) -> list[str]:
    labels = [value for p in plain_properties for value in statements.objects(subject, p)]
    for label in (value for p in xl_properties for value in statements.objects(subject, p)):
        labels += statements.objects(label, SKOSXL.literalForm) or xl_forms(label)
    return list(filter(is_literal, labels))
