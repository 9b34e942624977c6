"""A description as a page shows it: labels in place of IRIs, and blank nodes in place."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from urllib.parse import quote, unquote, urlencode

from flask import render_template, request
from markupsafe import Markup

from triplecat.catalogue.reading import Found
from triplecat.formats import writing
from triplecat.model.labels import LABEL_PROPERTIES, label_in
from triplecat.model.namespaces import DC, DCTERMS, RDF, SKOS, TC, abbreviate, words_of
from triplecat.model.search import Search, Sort
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import is_blank, is_literal, language_of, node, plain
from triplecat.profiles.derived import is_expired
from triplecat.profiles.ontology import inverses, ontology
from triplecat.profiles.profile import Profile
from triplecat.profiles.vocabularies import concept_of, shipped
from triplecat.web.negotiation import local_path, variant_url
from triplecat.web.site import reader, site

_MAX_DEPTH = 4
_MAX_VALUES = 200
_MAX_SECTIONS = 100
_MAX_NESTED = 1000
# The types whose page lists records, and the facet that finds those.
_GATHERS = {TC.Collection: "collection", SKOS.Concept: "subject"}
_FIRST = [
    term
    for name in ("title", "alternative", "description", "abstract", "creator", "contributor")
    for term in (DC[name], DCTERMS[name])
]


@dataclass
class Value:
    text: str
    language: str | None = None
    href: str | None = None
    iri: str | None = None
    rows: list["Row"] = field(default_factory=list)


@dataclass
class Row:
    name: str
    iri: str
    values: list[Value]
    omitted: int


def languages() -> list[str]:
    return list(request.accept_languages.values())


def page_url(iri: str) -> str:
    base = site().settings.base
    if iri.startswith(base) and "#" not in iri and "?" not in iri:
        return local_path("/doc/" + unquote(iri.removeprefix(base)))
    return f"{local_path('/resource')}?{urlencode({'uri': iri}, quote_via=quote)}"


class Presenter:
    """Presents the terms of one graph. An IRI is linked here if described, else to itself."""

    def __init__(self, statements: Statements) -> None:
        self._statements, self._languages, self._reader = statements, languages(), reader()
        self._nested = 0
        self.link = cache(self._link)

    def heading(self, subject: str) -> Value:
        label = label_in(self._statements, subject, self._languages)
        return self._named(subject, label or self._reader.label(subject, self._languages))

    def rows(self, subject: str, depth: int = 0, heading: str | None = None) -> list[Row]:
        terms_by_predicate: dict[str, list[str]] = defaultdict(list)
        for _, predicate, value in map(triple_of, self._statements.matching(subject)):
            terms_by_predicate[predicate] += self._statements.members(value)
        # One side of a paired relation is enough, so the other is looked up.
        for predicate, inverse in inverses().items() if not is_blank(subject) else ():
            others = self._reader.linking(inverse, subject, _MAX_VALUES)
            if missing := sorted(set(others) - set(terms_by_predicate.get(predicate, ()))):
                terms_by_predicate[predicate] += missing
        rows = []
        for predicate, terms in terms_by_predicate.items():
            if predicate in LABEL_PROPERTIES and [plain(term) for term in terms] == [heading]:
                continue
            shown = (concept_of(predicate, term) or term for term in terms[:_MAX_VALUES])
            values = [self.value(term, depth + 1) for term in dict.fromkeys(shown)]
            omitted = max(0, len(terms) - _MAX_VALUES)
            rows.append(Row(self._name(predicate), plain(predicate), values, omitted))
        return sorted(rows, key=_reading_order)

    def _name(self, predicate: str) -> str:
        labels = (label_in(graph, predicate, self._languages) for graph in (ontology(), shipped()))
        label = next(map(plain, filter(None, labels)), "")
        name = label[:1].upper() + label[1:] or words_of(plain(predicate))
        return "Class" if predicate == RDF.type else name

    def value(self, term: str, depth: int = 0) -> Value:
        if is_literal(term):
            return Value(plain(term), language_of(term))
        if not is_blank(term):
            return self.link(term)
        label = label_in(self._statements, term, self._languages)
        value = Value(plain(label), language_of(label)) if label else Value("")
        self._nested += 1
        if depth <= _MAX_DEPTH and self._nested <= _MAX_NESTED:
            value.rows = self.rows(term, depth, value.text)
        else:
            value.text = value.text or "(more in the downloads)"
        return value

    def _link(self, term: str) -> Value:
        iri = plain(term)
        labels = (
            label_in(graph, term, self._languages) for graph in (self._statements, ontology())
        )
        label = next(filter(None, labels), None)
        if self._reader.knows(term):
            value = self._named(term, label or self._reader.label(term, self._languages))
            value.href = page_url(iri)
        else:
            value = self._named(term, label)
            # Other schemes, such as javascript:, stay text.
            value.href = iri if iri.startswith(("http://", "https://", "mailto:")) else None
        return value

    @staticmethod
    def _named(term: str, label: str | None) -> Value:
        if label:
            return Value(plain(label), language_of(label), iri=plain(term))
        return Value(abbreviate(plain(term)), iri=plain(term))


def graph_page(iri: str, statements: Statements, **extras: object) -> str:
    """The page of `iri`, with the other subjects of `statements` below it."""
    presenter, subject = Presenter(statements), node(iri)
    others = [s for s in statements.subjects() if s != subject and not is_blank(s)]
    heading = presenter.heading(subject)

    def section(part: str) -> tuple[str, Value, list[Row]]:
        title = presenter.heading(part)
        return plain(part).partition("#")[2], title, presenter.rows(part, heading=title.text)

    is_brief = len(others) <= _MAX_SECTIONS
    embedded = statements if is_brief else statements.about([subject])
    return render_template(
        "description.html",
        heading=heading,
        rows=presenter.rows(subject, heading=heading.text),
        sections=[section(part) for part in others] if is_brief else [],
        parts=[] if is_brief else [(presenter.heading(s), page_url(plain(s))) for s in others],
        formats=[(syntax, variant_url(syntax.name)) for syntax in writing.SYNTAXES],
        json_ld=_script_text(writing.write(embedded.text, writing.JSON_LD).decode()),
        **extras,
    )


def description_page(found: Found, simple: Profile) -> str:
    own = next((r for r in found.revisions if r.description.iri == found.iri), None)
    types = found.statements.objects(node(found.iri), RDF.type)
    facet = next((facet for kind, facet in _GATHERS.items() if kind in types), None)
    search = Search(
        filters=((facet or "", found.iri),), sort=Sort.TITLE, languages=tuple(languages())
    )
    return graph_page(
        found.iri,
        found.statements,
        found=found,
        revision=own,
        is_expired=own and is_expired(own.description, site().backend.repository.library),
        members=facet and site().backend.search(search),
        members_url=f"{local_path('/search')}?{urlencode([*search.filters, ('sort', 'title')])}",
        page_url=page_url,
        simple_view=own and own.description.is_record and variant_url(profile=simple.name),
    )


def _reading_order(row: Row) -> tuple[int, str]:
    term = node(row.iri)
    rank = _FIRST.index(term) if term in _FIRST else len(_FIRST) + (term == RDF.type)
    return rank, row.name


def _script_text(json_text: str) -> Markup:
    """JSON that cannot close the script element around it."""
    return Markup(json_text.replace("<", r"\u003c").replace(">", r"\u003e").replace("&", r"\u0026"))
