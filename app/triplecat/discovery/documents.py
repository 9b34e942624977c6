"""What the indexes hold of a description. Every profile's fields get here by dumb-down."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from triplecat.discovery.analysis import STEMMERS, folded, words
from triplecat.discovery.hierarchy import Hierarchy
from triplecat.discovery.schemas import PLACE_SLOTS, facet_field, stem_field
from triplecat.model.dcmi_syntax import box_of, components, span_of, year_in
from triplecat.model.description import Description, Revision
from triplecat.model.labels import LABEL_PROPERTIES, label_in
from triplecat.model.namespaces import DC, DCTERMS, EDM, RDF, SKOS, SKOSXL
from triplecat.model.statements import Statements, may_have_blanks, triple_of
from triplecat.model.terms import is_blank, is_iri, is_literal, language_of, plain, primary_language
from triplecat.profiles.derived import telling_date
from triplecat.profiles.ontology import element_of
from triplecat.profiles.vocabularies import concept_of, short_code

Fields = dict[str, list[Any]]

_TEXT_FIELDS = {
    DC.title: "title",
    DC.subject: "subject",
    DC.creator: "creator",
    DC.contributor: "creator",
    DC.identifier: "identifier",
    DC.description: "description",
    DC.publisher: "publisher",
    DC.coverage: "place",
}
_STEMMED = ("title", "subject", "description", "other")
_FACETS = {
    DC.subject: "subject",
    DC.creator: "creator",
    DC.type: "type",
    DC.language: "language",
    DC.publisher: "provider",
    EDM.dataProvider: "provider",
    DC.coverage: "country",
    EDM.country: "country",
    DCTERMS.audience: "audience",
    DC.rights: "rights",
}
# The property whose codes a facet's values are compared by.
CODED_AS = {
    "type": DC.type,
    "language": DC.language,
    "country": DC.coverage,
    "audience": DCTERMS.audience,
    "rights": DC.rights,
}
_OTHER_LABELS = (SKOS.altLabel, SKOS.hiddenLabel)
_XL_LABELS = (SKOSXL.prefLabel, SKOSXL.altLabel, SKOSXL.hiddenLabel)
_MAX_KEYWORD = 500
_KEYWORDS = {"link", "branch", "top_subject", *map(facet_field, _FACETS.values())}
# These seldom come twice, and would only crowd out what does.
_PROSE = 200
_UNIQUE = tuple(space[name] for space in (DC, DCTERMS) for name in ("title", "identifier"))

# A field of the index, and values for it.
_Entry = tuple[str, Sequence[Any]]


class IndexedValue(NamedTuple):
    """A literal or an IRI of a record, under the text field that it is searched in."""

    field: str
    term: str
    subject: str


@lru_cache(4096)
def _roles(predicate: str) -> tuple[str, str | None]:
    element = element_of(predicate) or predicate
    return _TEXT_FIELDS.get(element, "other"), _FACETS.get(element)


def values_of(subject: str, statements: Statements) -> Iterator[IndexedValue]:
    """A blank node's values count under the field that links to it, unless they have their own."""
    inherited = {subject: "other"}
    for _ in range(2 if statements.parts(subject) else 0):
        for holder, predicate, value in statements:
            if is_blank(value):
                own = _roles(predicate)[0]
                inherited[value] = inherited.get(holder, own) if own == "other" else own
    for holder, predicate, value in statements:
        if predicate != RDF.type and not is_blank(value):
            field, above = _roles(predicate)[0], inherited.get(holder, "other")
            yield IndexedValue(field if above == "other" else above, value, holder)


def text_of(literal: str) -> str:
    """Of a DCMI encoding, only its name is text."""
    text = plain(literal)
    parts = components(text) if "=" in text and ";" in text else {}
    return parts.get("name", "") if parts.keys() & {"north", "northlimit", "start", "end"} else text


def stem_languages(literal: str, own: str) -> list[str]:
    """Untagged text may be in the resource's language, or be an English description of it."""
    tag = language_of(literal)
    languages = [primary_language(tag)] if tag else dict.fromkeys([primary_language(own), "en"])
    return [language for language in languages if language in STEMMERS]


def own_language(record: Description) -> str:
    stated = record.statements.objects(record.term, DC.language)
    stated += record.statements.objects(record.term, DCTERMS.language)
    return (facet_value("language", stated[0]) or "en") if len(stated) == 1 else "en"


@lru_cache(50_000)
def facet_value(facet: str, term: str) -> str | None:
    """A controlled value as its code, and any other as its text. A country must be controlled."""
    if facet in CODED_AS and (concept := concept_of(CODED_AS[facet], term)):
        return short_code(concept)
    return None if facet == "country" else plain(term).strip()[:_MAX_KEYWORD] or None


class RecordDocuments:
    """Most values recur in many records, so what each adds to a document is worked out once."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy
        self._recurring = lru_cache(2**13)(self._of_pair)

    def of(self, revision: Revision) -> Fields:
        record = revision.description
        subject, statements, untagged = record.term, record.statements, own_language(record)
        if statements.parts(subject) or may_have_blanks(statements.text):
            entries = [
                e
                for field, term, _ in values_of(subject, statements)
                for e in self._searched(field, term, untagged)
            ]
            for facet, keywords in _facet_values(record).items():
                entries += [e for keyword in keywords for e in self._faceted(facet, keyword)]
        else:
            entries, start = [], len(subject) + 1
            for line in statements.lines:
                pair = line[start:-2]
                is_prose = len(pair) > _PROSE or pair.startswith(_UNIQUE)
                entries += (self._of_pair if is_prose else self._recurring)(pair, untagged)
        fields: Fields = {"iri": [record.iri], "position": [revision.position]}
        fields[facet_field("profile")] = list(record.profiles)
        fields[facet_field("collection")] = [record.collection] if record.collection else []
        for name, values in entries:
            if name in fields:
                fields[name] += values
            else:
                fields[name] = [*values]
        for name in _KEYWORDS & fields.keys():
            fields[name] = list(dict.fromkeys(fields[name]))
        for slot, box in zip(range(PLACE_SLOTS), fields.pop("boxes", ()), strict=False):
            fields |= {f"{side}{slot}": [degrees] for side, degrees in box._asdict().items()}
        return fields | _sort_keys(record)

    def _of_pair(self, pair: str, untagged: str) -> list[_Entry]:
        predicate, _, term = pair.partition(" ")
        field, facet = _roles(predicate)
        entries = [] if predicate == RDF.type else self._searched(field, term, untagged)
        if facet and (keyword := facet_value(facet, term)):
            entries += self._faceted(facet, keyword)
        return entries

    def _searched(self, field: str, term: str, untagged: str) -> list[_Entry]:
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

    def _faceted(self, facet: str, keyword: str) -> list[_Entry]:
        if facet != "subject":
            return [(facet_field(facet), (keyword,))]
        subjects, parents = self._hierarchy.lineage(keyword), self._hierarchy.parents
        return [
            (facet_field(facet), subjects),
            ("top_subject", [s for s in subjects if not parents(s)]),
            ("branch", [f"{parent} {s}" for s in subjects for parent in parents(s)]),
        ]


@lru_cache(4096)
def _text_fields(field: str, ending: str, untagged: str) -> list[str]:
    """`ending` is a literal's closing quotation mark with its tag."""
    languages = stem_languages(ending, untagged) if field in _STEMMED else []
    return [field, *(stem_field(language, title=field == "title") for language in languages)]


def subjects_of(record: Description) -> set[str]:
    return _facet_values(record)["subject"]


def _facet_values(record: Description) -> dict[str, set[str]]:
    statements, found = record.statements, defaultdict[str, set[str]](set)
    for _, predicate, value in map(triple_of, statements.matching(record.term)):
        if facet := _roles(predicate)[1]:
            for member in statements.members(value):
                term = label_in(statements, member) if is_blank(member) else member
                if term and (keyword := facet_value(facet, term)):
                    found[facet].add(keyword)
    return found


def _sort_keys(record: Description) -> Fields:
    """Records without a date come last in either direction."""
    title = label_in(record.statements, record.term)
    keys: Fields = {"sort_title": [" ".join(words(plain(title)[:80])) if title else "\U0010ffff"]}
    return keys | _dated(telling_date(record.term, record.statements) or "")


@lru_cache(2**16)
def _dated(date: str) -> Fields:
    if not (year := year_in(date)):
        return {"earliest": [10**9], "latest": [-1]}
    span = span_of(date)
    start = span and span.start
    day = int(year) * 10_000 + (start.month * 100 + start.day if start else 0)
    return {"year": [int(year)], "earliest": [day], "latest": [day]}


def term_documents(
    owner: str, statements: Statements, xl_forms: Callable[[str], list[str]]
) -> Iterator[Fields]:
    """One for each labelled IRI. `xl_forms` gives the literals of a SKOS-XL label's IRI."""
    for subject in filter(is_iri, statements.subjects()):
        preferred = _labels(statements, subject, LABEL_PROPERTIES, _XL_LABELS[:1], xl_forms)
        labels = preferred + _labels(statements, subject, _OTHER_LABELS, _XL_LABELS[1:], xl_forms)
        types = statements.objects(subject, RDF.type)
        if not labels or SKOSXL.Label in types:
            continue
        fields = defaultdict[str, list[Any]](list)
        for label in labels:
            fields["label"].append(text := folded(plain(label)))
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
