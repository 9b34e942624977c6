"""What a record's page has beyond its triples."""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

from flask_babel import gettext

from triplecat.catalogue.simple_dc import simple_dc, simple_values
from triplecat.discovery.concepts import related_records
from triplecat.exports.documents import formats_for
from triplecat.model.dates import DateSpan
from triplecat.model.dates.years import Years
from triplecat.model.description import Description
from triplecat.model.namespaces import DC, DCTERMS, EDM, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import (
    in_language,
    is_absolute_iri,
    is_literal,
    language_of,
    node,
    plain,
    primary_language,
)
from triplecat.profiles.derived import date_of, is_expired
from triplecat.profiles.fields import field_shapes
from triplecat.profiles.ontology import element_of, inverses
from triplecat.profiles.paths import leading_predicates
from triplecat.profiles.profile import Profile
from triplecat.profiles.vocabularies import concept_of
from triplecat.web.auth.identity import caller, current_view
from triplecat.web.negotiation import variant_url
from triplecat.web.portal.presenter import DisplayRow, DisplayValue, Presenter, image_url, page_url
from triplecat.web.site import services, site
from triplecat.web.translation import languages

_MAX_INCOMING = 30
_SCHEMA_ORG = {
    DC.title: "name",
    DC.description: "description",
    DC.creator: "creator",
    DC.publisher: "publisher",
    DC.subject: "keywords",
    DC.language: "inLanguage",
    DC.identifier: "identifier",
}


def record_parts(
    record: Description, statements: Statements, presenter: Presenter
) -> dict[str, Any]:
    """The variables that the record template has beyond those of any description."""
    profiles = services().profiles
    subject = record.term
    title = presenter.heading(subject)
    rows, translations = _by_language(presenter.rows(subject, heading=title.text), title.text)
    simple = simple_dc([subject], statements, current_view())
    date = date_of(subject, statements, current_view().about)
    year = Years.of(date.span).label(gettext) if date else None
    rights = (
        concept_of(p, v) for s, p, v in statements if s == subject and element_of(p) == DC.rights
    )
    thumbnail = statements.value(subject, EDM.object)
    related = related_records(services().snapshot(), record)
    incoming = current_view().linking(
        None, subject, _MAX_INCOMING, but=(*inverses(), TC.collection)
    )
    return {
        "groups": _grouped(rows, [profiles[name] for name in record.profiles]),
        "translations": translations,
        "year": year,
        "collection": record.collection and _collection(record.collection, presenter),
        "badges": [presenter.link(concept) for concept in dict.fromkeys(filter(None, rights))],
        "thumbnail": thumbnail and image_url(plain(thumbnail)),
        "incoming": [presenter.link(other) for other in incoming if not statements.matching(other)],
        "related": [presenter.link(node(iri)) for iri in related],
        "citation": _citation(record, statements, simple, title.text, year),
        "schema_org": _schema_org(record, simple, date.span if date else None),
        "exports": [
            (each.label, variant_url(each.name)) for each in formats_for(record, current_view())
        ],
        "reserved": [
            presenter.link(node(address)) if is_absolute_iri(address) else DisplayValue(address)
            for address in services().media().reserved_addresses(record.iri, caller())
        ],
        "origin": current_view().origin(record.iri),
        "is_expired": is_expired(record, profiles),
        "simple_view": variant_url(profile=next(p.name for p in profiles if p.is_fallback)),
    }


def _collection(iri: str, presenter: Presenter) -> DisplayValue:
    """A link to a collection. One that has only a name has no triples, but has a page."""
    if current_view().knows(node(iri)):
        return presenter.link(node(iri))
    name = unquote(iri.removeprefix(f"{site().settings.base}collection/"))
    return DisplayValue(name, href=page_url(iri) if name != iri else None)


def _by_language(rows: list[DisplayRow], title: str) -> tuple[list[DisplayRow], list[DisplayRow]]:
    """Each field in the visitor's language or the nearest, and apart from those, the others."""
    own = []
    others = []
    for row in rows:
        tagged = [v for v in row.values if v.language and not (v.href or v.rows or v.is_node)]
        best = in_language((f'""@{value.language}' for value in tagged), languages())
        chosen = primary_language(language_of(best) or "") if best else None
        foreign = [value for value in tagged if primary_language(value.language or "") != chosen]
        is_title = element_of(node(row.iri)) == DC.title
        kept = [v for v in row.values if v not in foreign and not (is_title and v.text == title)]
        if kept:
            own.append(replace(row, values=kept))
        if foreign:
            others.append(replace(row, values=foreign, omitted=0))
    return own, others


@lru_cache(64)
def _layout(profile: Profile) -> dict[str, tuple[int, str, str]]:
    """For each property: its place, its group and its name."""
    fields = enumerate(
        field_shapes(profile.shapes, profile.record_shapes or profile.shapes.targeted)
    )
    return {
        plain(predicate): (place, field.field().group, field.field().name)
        for place, field in fields
        for predicate in leading_predicates(field.path)
    }


def _grouped(rows: list[DisplayRow], profiles: list[Profile]) -> dict[str, list[DisplayRow]]:
    """Arranges rows in the groups, the order and the names that the profiles give."""
    layout = {iri: entry for profile in profiles for iri, entry in _layout(profile).items()}
    groups: dict[str, list[DisplayRow]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: layout.get(row.iri, (len(layout),))[0]):
        _, group, name = layout.get(row.iri, (0, "Other", row.name))
        groups[gettext(group) if group else ""].append(replace(row, name=gettext(name)))
    return groups


def _texts(simple: Statements, record: Description, element: str) -> list[str]:
    return [plain(value) for value in simple.objects(record.term, element) if is_literal(value)]


def _citation(
    record: Description, statements: Statements, simple: Statements, title: str, year: str | None
) -> str:
    # `simple` is sorted, and so has lost the order of a list of creators.
    values = simple_values(record.term, statements, current_view().label)
    names = dict.fromkeys(plain(text) for element, text in values if element == DC.creator)
    # A reference's own citation has its authors in order.
    given = " ".join(map(plain, statements.objects(record.term, DCTERMS.bibliographicCitation)))
    in_order = (
        sorted(names, key=given.find) if all(name in given for name in names) else list(names)
    )
    creators = "; ".join(in_order[:3])
    holder = next(iter(_texts(simple, record, DC.publisher)), site().settings.title)
    lead, *rest = (creators, title, holder) if creators else (title.rstrip("."), holder)
    parts = (f"{lead} ({year or gettext('n.d.')})", *rest)
    return " ".join(f"{part.rstrip('.')}." for part in parts) + f" {record.iri}"


def _schema_org(record: Description, simple: Statements, span: DateSpan | None) -> dict[str, Any]:
    texts = {name: _texts(simple, record, element) for element, name in _SCHEMA_ORG.items()}
    known = {name: values for name, values in texts.items() if values}
    head = {
        "@context": {"@vocab": "https://schema.org/"},
        "@type": "CreativeWork",
        "url": record.iri,
    }
    # schema.org takes a date, and no range.
    if span and span.first and span.last and 0 < span.first.year == span.last.year:
        head["dateCreated"] = f"{span.year:04}"
    return head | known
