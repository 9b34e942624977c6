"""Triples as a page shows them: labels in place of IRIs, and blank nodes in place."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache
from urllib.parse import quote, unquote, urlsplit

from flask_babel import gettext

from triplecat.model.dcmi_syntax import box_of, components
from triplecat.model.labels import LABEL_PROPERTIES, label_in
from triplecat.model.namespaces import DC, DCTERMS, RDF, abbreviate, words_of
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import is_blank, is_literal, language_of, node, plain
from triplecat.profiles.ontology import inverses, ontology
from triplecat.profiles.vocabularies import concept_of, shipped
from triplecat.web.auth.identity import current_view
from triplecat.web.negotiation import PATH_SAFE, local_path
from triplecat.web.site import site
from triplecat.web.translation import languages

_MAX_DEPTH = 4
_MAX_VALUES = 200
_MAX_NESTED = 1000
_FIRST = [
    term
    for name in ("title", "alternative", "description", "abstract", "creator", "contributor")
    for term in (DC[name], DCTERMS[name])
]


@dataclass
class DisplayValue:
    """One value on a page: a text, a link, or a blank node with rows of its own."""

    text: str
    language: str | None = None
    href: str | None = None
    iri: str | None = None
    rows: list["DisplayRow"] = field(default_factory=list)
    is_node: bool = False


@dataclass
class DisplayRow:
    """One property on a page, with its values and the number of those left out."""

    name: str
    iri: str
    values: list[DisplayValue]
    omitted: int
    is_staff_only: bool = False


def page_url(iri: str) -> str:
    """The address of the page about `iri` on this site."""
    return local_path("") + page_path(iri, site().settings.base)


def page_path(iri: str, base: str) -> str:
    """The path of the page about `iri`, from the site's root."""
    if iri.startswith(base) and "#" not in iri and "?" not in iri:
        return "/doc/" + quote(unquote(iri.removeprefix(base)), safe=PATH_SAFE)
    return f"/resource?uri={quote(iri, safe='')}"


def image_url(iri: str) -> str | None:
    """The address at which a page may show an image, or None if its host is not allowed."""
    settings = site().settings
    if iri.startswith(f"{settings.base}media/"):
        return local_path("/" + iri.removeprefix(settings.base))
    is_allowed = iri.startswith(
        (settings.base, *(f"{origin_of(url)}/" for url in settings.image_hosts))
    )
    return iri if is_allowed else None


def origin_of(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc}"


class Presenter:
    """Presents the terms of one graph. An IRI is linked here if described, else to itself."""

    def __init__(self, statements: Statements, staff_only: Collection[str] = ()) -> None:
        self._staff_only = staff_only
        self._statements = statements
        self._languages = languages()
        self._view = current_view()
        self._nested = 0
        self.link = cache(self._link)

    def heading(self, subject: str) -> DisplayValue:
        label = label_in(self._statements, subject, self._languages)
        return self._named(subject, label or self._view.label(subject, self._languages))

    def rows(self, subject: str, depth: int = 0, heading: str | None = None) -> list[DisplayRow]:
        """The properties of `subject` in reading order, without a label that is the `heading`."""
        terms_by_predicate: dict[str, list[str]] = defaultdict(list)
        for _, predicate, value in map(triple_of, self._statements.matching(subject)):
            terms_by_predicate[predicate] += self._statements.members(value)
        # One side of a paired relation is enough, so the other is looked up.
        pairs = {} if is_blank(subject) else inverses()
        for predicate, inverse in pairs.items():
            others = self._view.linking(inverse, subject, _MAX_VALUES)
            if missing := sorted(set(others) - set(terms_by_predicate.get(predicate, ()))):
                terms_by_predicate[predicate] += missing
        rows = []
        for predicate, terms in terms_by_predicate.items():
            if predicate in LABEL_PROPERTIES and [plain(term) for term in terms] == [heading]:
                continue
            shown = (concept_of(predicate, term) or term for term in terms[:_MAX_VALUES])
            values = [self.value(term, depth + 1) for term in dict.fromkeys(shown)]
            omitted = max(0, len(terms) - _MAX_VALUES)
            # Visitors get a row for such a property only from the other side of a pair.
            is_staff_only = predicate in self._staff_only and bool(
                self._statements.matching(subject, predicate)
            )
            name = self._name(predicate)
            rows.append(DisplayRow(name, plain(predicate), values, omitted, is_staff_only))
        return sorted(rows, key=_reading_order)

    def _name(self, predicate: str) -> str:
        labels = (label_in(graph, predicate, self._languages) for graph in (ontology(), shipped()))
        label = next(map(plain, filter(None, labels)), "")
        name = label[:1].upper() + label[1:] or words_of(plain(predicate))
        return str(gettext("Class" if predicate == RDF.type else name))

    def value(self, term: str, depth: int = 0) -> DisplayValue:
        if is_literal(term):
            return DisplayValue(_readable(plain(term)), language_of(term))
        if not is_blank(term):
            return self.link(term)
        label = label_in(self._statements, term, self._languages)
        value = DisplayValue(plain(label), language_of(label)) if label else DisplayValue("")
        value.is_node = True
        self._nested += 1
        if depth <= _MAX_DEPTH and self._nested <= _MAX_NESTED:
            rows = self.rows(term, depth, value.text)
            # A labelled node that has only a class besides is just a name.
            is_name = value.text and all(node(row.iri) == RDF.type for row in rows)
            value.rows = [] if is_name else rows
        else:
            value.text = value.text or gettext("(more in the downloads)")
        return value

    def _link(self, term: str) -> DisplayValue:
        iri = plain(term)
        labels = (
            label_in(graph, term, self._languages) for graph in (self._statements, ontology())
        )
        label = next(filter(None, labels), None)
        if self._view.knows(term):
            value = self._named(term, label or self._view.label(term, self._languages))
            value.href = page_url(iri)
        else:
            value = self._named(term, label)
            # Other schemes, such as javascript:, stay text.
            value.href = iri if iri.startswith(("http://", "https://", "mailto:")) else None
            if iri.startswith(f"{site().settings.base}media/"):
                value.href = image_url(iri)
                value.text = gettext("Open the file")
        return value

    @staticmethod
    def _named(term: str, label: str | None) -> DisplayValue:
        if label:
            return DisplayValue(plain(label), language_of(label), iri=plain(term))
        return DisplayValue(abbreviate(plain(term)), iri=plain(term))


def _readable(text: str) -> str:
    """A DCMI Point or Period as people write one, and any other text as it is."""
    parts = components(text) if "=" in text else {}
    box = box_of(text) if "north" in parts else None
    if box and parts.keys() <= {"name", "north", "east"}:
        north_south = "S" if box.north < 0 else "N"
        east_west = "W" if box.east < 0 else "E"
        core = f"{abs(box.north):g}° {north_south}, {abs(box.east):g}° {east_west}"
    elif parts.keys() & {"start", "end"} and parts.keys() <= {"name", "start", "end"}:
        core = f"{parts.get('start', '…')} – {parts.get('end', '…')}"
    else:
        return text
    return f"{parts['name']} ({core})" if "name" in parts else core


def _reading_order(row: DisplayRow) -> tuple[int, str]:
    term = node(row.iri)
    if term in _FIRST:
        return _FIRST.index(term), row.name
    if term == RDF.type:
        return len(_FIRST) + 1, row.name
    return len(_FIRST), row.name
