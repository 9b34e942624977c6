"""What the indexes hold of a description. Every profile's fields get here by dumb-down."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from triplecat.discovery.analysis import STEMMERS, folded, stemmer_text, words
from triplecat.discovery.facet_values import assigned_values, facet_value, stated_terms
from triplecat.discovery.hierarchy import Hierarchy
from triplecat.discovery.layout import IndexLayout
from triplecat.discovery.linked_resources import LOCATING_PROPERTIES, LinkedResources, may_locate
from triplecat.discovery.schemas import (
    PLACE_SLOTS,
    branch_field,
    counted_field,
    declared_field,
    facet_field,
    stem_field,
)
from triplecat.discovery.text_fields import OTHER, TEXT_FIELDS
from triplecat.discovery.time_spans import date_fields, period_fields
from triplecat.model.dcmi_syntax import Box, components
from triplecat.model.description import Description, Revision
from triplecat.model.facets import FACETS, Facet
from triplecat.model.labels import LABEL_PROPERTIES, label_in
from triplecat.model.namespaces import DC, DCTERMS, RDF, SKOS, SKOSXL
from triplecat.model.places import points_of
from triplecat.model.statements import Statements, may_have_blanks, triple_of
from triplecat.model.terms import is_blank, is_iri, is_literal, language_of, plain, primary_language
from triplecat.profiles.derived import PERIOD_PROPERTIES, date_of, period_in, periods_of
from triplecat.profiles.ontology import element_of

Fields = dict[str, list[Any]]

_FIELD_OF_PROPERTY = {p: field.name for field in TEXT_FIELDS.values() for p in field.properties}
_ASSIGNED_FACETS = [(facet_field(f), f) for f in FACETS.values() if not f.properties]
_OTHER_LABELS = (SKOS.altLabel, SKOS.hiddenLabel)
_XL_LABELS = (SKOSXL.prefLabel, SKOSXL.altLabel, SKOSXL.hiddenLabel)
# Entries that are no fields: the spans covered, and signs that a node may give more of them, and
# that there may be coordinates.
_PERIODS = "periods"
_PERIOD_NODES = "period nodes"
_LOCATED = "located"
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


class _Reading(NamedTuple):
    """What is done with the values of one property that have one language or datatype."""

    field: str
    stem_fields: list[tuple[str, str]]
    # Whether they go nowhere but to these text fields.
    is_only_text: bool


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
    subject, statements = record.term, record.statements
    stated = statements.objects(subject, DC.language)
    if DCTERMS.language in statements.text:
        stated += statements.objects(subject, DCTERMS.language)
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

    def __init__(self, hierarchy: Hierarchy, layout: IndexLayout, linked: LinkedResources) -> None:
        self._hierarchy = hierarchy
        self._layout = layout
        self._linked = linked
        # The fields that hold a value once, however often a record has it.
        self._keyword_fields = {"link"} | {
            field(facet)
            for facet in layout.facets.values()
            for field in (facet_field, counted_field, branch_field)
            if facet.properties
        }
        self._cached_reading = lru_cache(4096)(self._reading)
        self._cached_pair_entries = lru_cache(2**13)(self._pair_entries)

    def of(self, revision: Revision) -> Fields:
        """Makes the document for one revision of a record, without its staff-only fields."""
        record = revision.description
        if record.staff_only:
            record = replace(record, statements=record.searchable)
        subject, statements = record.term, record.statements
        if statements.parts(subject) or may_have_blanks(statements.text):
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
        keys: list[str] = []
        look_up = self._linked.tracked(keys)
        periods = fields.pop(_PERIODS, None)
        if fields.pop(_PERIOD_NODES, None):
            periods = periods_of(subject, statements, look_up)
        if periods:
            fields |= period_fields(periods)
        if fields.pop(_LOCATED, None):
            fields |= _place_fields(points_of(subject, statements, look_up))
        date = date_of(subject, statements, look_up)
        if keys:
            fields.setdefault("link", []).extend(keys)
        for name in self._keyword_fields & fields.keys():
            if len(fields[name]) > 1:
                fields[name] = list(dict.fromkeys(fields[name]))
        fields |= date_fields(date.span if date else None)
        fields["sort_title"] = [_sort_title(subject, statements)]
        return fields

    def _nested_entries(self, record: Description) -> list[_Entry]:
        """Gives the entries of any record, whatever parts and blank nodes it has."""
        language = own_language(record)
        entries: list[_Entry] = [(_PERIOD_NODES, (True,)), (_LOCATED, (True,))]
        for field, term, _ in values_of(record.term, record.statements):
            if is_literal(term):
                stem_fields = _stem_fields(field, term[term.rindex('"') :], language)
                entries += _literal_entries(field, stem_fields, term)
            else:
                entries += self._link_entries(field, term)
        for predicate, term in stated_terms(record):
            entries += self._stated_entries(predicate, term)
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
                # A link is the same in every language, so is cached once.
                entries += self._cached_pair_entries(pair, language if '"' in pair else "")
        return entries

    def _pair_entries(self, pair: str, untagged: str) -> list[_Entry]:
        """Gives the entries of a predicate and its value, which `pair` has in N-Triples."""
        predicate, _, term = pair.partition(" ")
        if predicate == RDF.type:
            return self._stated_entries(predicate, term)
        is_text = term[0] == '"'
        ending = term[term.rindex('"') :] if is_text else ""
        field, stem_fields, is_only_text = self._cached_reading(predicate, ending, untagged)
        entries = (
            _literal_entries(field, stem_fields, term)
            if is_text
            else self._link_entries(field, term)
        )
        if is_only_text:
            return entries
        if predicate in LOCATING_PROPERTIES and may_locate(predicate, term):
            entries.append((_LOCATED, (True,)))
        if is_text and predicate in PERIOD_PROPERTIES and (span := period_in(predicate, term)):
            entries.append((_PERIODS, (span,)))
        elif not is_text and predicate in PERIOD_PROPERTIES:
            entries.append((_PERIOD_NODES, (True,)))
        return entries + self._stated_entries(predicate, term)

    def _reading(self, predicate: str, ending: str, untagged: str) -> _Reading:
        field = _text_field_of(predicate)
        has_other_use = (
            predicate in LOCATING_PROPERTIES
            or predicate in PERIOD_PROPERTIES
            or self._layout.facets_of(predicate)
            or self._layout.declared_fields_of(predicate)
        )
        return _Reading(field, _stem_fields(field, ending, untagged), not has_other_use)

    def _stated_entries(self, predicate: str, term: str) -> list[_Entry]:
        """Gives what one of the record's own values adds to facets and to declared fields."""
        entries: list[_Entry] = []
        for facet in self._layout.facets_of(predicate):
            if keyword := facet_value(facet, term):
                entries += self._facet_entries(facet, keyword)
        for field in map(declared_field, self._layout.declared_fields_of(predicate)):
            if is_literal(term):
                entries.append((field, (folded(text_of(term)),)))
            else:
                lineage = self._hierarchy.lineage(plain(term))
                entries.append(("link", [f"{field} {iri}" for iri in lineage]))
        return entries

    def _link_entries(self, field: str, term: str) -> list[_Entry]:
        iri = plain(term)
        links: _Entry = ("link", self._hierarchy.lineage(iri))
        return [links, (field, (folded(iri),))] if field == "identifier" else [links]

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


def _place_fields(places: Sequence[Box]) -> Fields:
    boxes = (box for place in places for box in place.without_wrapping())
    return {
        f"{side}{slot}": [degrees]
        for slot, box in zip(range(PLACE_SLOTS), boxes, strict=False)
        for side, degrees in box._asdict().items()
    }


def _literal_entries(field: str, stem_fields: list[tuple[str, str]], literal: str) -> list[_Entry]:
    text = text_of(literal) if "=" in literal else plain(literal)
    plain_text = folded(text)
    entries: list[_Entry] = [(field, (plain_text,))]
    for name, language in stem_fields:
        entries.append((name, (stemmer_text(text, plain_text, language),)))
    return entries


@lru_cache(4096)
def _stem_fields(field: str, ending: str, untagged: str) -> list[tuple[str, str]]:
    """Lists the fields that stem a literal, with their languages.

    `ending` is the literal's closing quote with its tag.
    """
    languages = stem_languages(ending, untagged) if TEXT_FIELDS[field].is_stemmed else []
    return [(stem_field(language, title=field == "title"), language) for language in languages]


def _sort_title(subject: str, statements: Statements) -> str:
    title = label_in(statements, subject)
    return " ".join(words(plain(title)[:80])) if title else "\U0010ffff"


def term_documents(
    owner: str, statements: Statements, xl_forms: Callable[[str], list[str]]
) -> Iterator[Fields]:
    """Makes a document of the terms index for each labelled IRI in `statements`.

    `xl_forms` gives the literals of a SKOS-XL label's IRI.
    """
    for subject in filter(is_iri, statements.subjects()):
        own = defaultdict[str, list[str]](list)
        for _, predicate, value in map(triple_of, statements.matching(subject)):
            own[predicate].append(value)
        preferred = _labels(statements, own, LABEL_PROPERTIES, _XL_LABELS[:1], xl_forms)
        labels = preferred + _labels(statements, own, _OTHER_LABELS, _XL_LABELS[1:], xl_forms)
        types = own[RDF.type]
        if not labels or SKOSXL.Label in types:
            continue
        fields = defaultdict[str, list[Any]](list)
        for label in labels:
            text = folded(plain(label))
            fields["label"].append(text)
            if (language := primary_language(language_of(label) or "en")) in STEMMERS:
                fields[stem_field(language)].append(stemmer_text(plain(label), text, language))
        schemes = own[SKOS.inScheme] + own[SKOS.topConceptOf]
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
    own: dict[str, list[str]],
    plain_properties: Sequence[str],
    xl_properties: Sequence[str],
    xl_forms: Callable[[str], list[str]],
) -> list[str]:
    labels = [value for p in plain_properties for value in own.get(p, ())]
    for label in (value for p in xl_properties for value in own.get(p, ())):
        labels += statements.objects(label, SKOSXL.literalForm) or xl_forms(label)
    return list(filter(is_literal, labels))
