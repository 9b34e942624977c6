"""The page of a description: a record, a collection, a concept, a scheme or anything else."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from flask import render_template, request
from markupsafe import Markup

from triplecat.api.operations.reads import RunSearch
from triplecat.catalogue.view import Found
from triplecat.discovery.concepts import ancestors, concepts_in, top_concepts
from triplecat.federation.sets import slug_of
from triplecat.formats.rdf import writer
from triplecat.model.export_formats import EXPORT_FORMATS
from triplecat.model.namespaces import RDF, SKOS, TC
from triplecat.model.search import Search, Sort
from triplecat.model.statements import Statements
from triplecat.model.terms import is_blank, node, plain
from triplecat.web.negotiation import local_path, variant_url
from triplecat.web.portal.presenter import DisplayRow, DisplayValue, Presenter, page_url
from triplecat.web.portal.record_page import record_parts
from triplecat.web.site import services, site
from triplecat.web.translation import languages

_MAX_SECTIONS = 100
_MAX_LISTED = 500


def graph_page(
    iri: str, statements: Statements, template: str = "description.html", **extras: Any
) -> str:
    """The page of `iri`, with the other subjects of `statements` below it."""
    presenter = extras.pop("presenter", None) or Presenter(statements)
    subject = node(iri)
    others = [s for s in statements.subjects() if s != subject and not is_blank(s)]
    heading = presenter.heading(subject)

    def section(part: str) -> tuple[str, DisplayValue, list[DisplayRow]]:
        title = presenter.heading(part)
        return plain(part).partition("#")[2], title, presenter.rows(part, heading=title.text)

    is_brief = len(others) <= _MAX_SECTIONS
    embedded = statements if is_brief else statements.about([subject])
    return render_template(
        template,
        heading=heading,
        rows=[] if "groups" in extras else presenter.rows(subject, heading=heading.text),
        sections=[section(part) for part in others] if is_brief else [],
        parts=[] if is_brief else [(presenter.heading(s), page_url(plain(s))) for s in others],
        formats=[(syntax, variant_url(syntax.name)) for syntax in writer.SYNTAXES],
        json_ld=_script_text(writer.write(embedded.text, writer.JSON_LD).decode()),
        **extras,
    )


def description_page(found: Found) -> str:
    """The page of what a look-up found, with the parts that suit its class."""
    own = next((r for r in found.revisions if r.description.iri == found.iri), None)
    types = found.statements.objects(node(found.iri), RDF.type)
    staff_only = {term for each in found.revisions for term in each.description.staff_only}
    presenter = Presenter(found.statements, staff_only)
    extras: dict[str, Any] = {"found": found, "revision": own, "presenter": presenter}
    if own and own.description.is_record:
        extras |= record_parts(own.description, found.statements, presenter) | {
            "template": "record.html"
        }
    if TC.Collection in types:
        extras |= _members("collection", found.iri) | {"members_exports": _exports(found.iri)}
        name = slug_of(site().settings.base, found.iri)
        heading = presenter.heading(node(found.iri)).text
        extras["channels"] = [(name, heading)] if extras["members"].total else []
    elif SKOS.Concept in types:
        above = ancestors(services().snapshot(), found.iri)
        extras |= _members("subject", found.iri) | {
            "trail": [presenter.link(node(a)) for a in above]
        }
    elif SKOS.ConceptScheme in types:
        extras |= _scheme(found.iri) | {"template": "scheme.html"}
    return graph_page(found.iri, found.statements, **extras)


def _members(facet: str, iri: str) -> dict[str, Any]:
    """The first records that have `iri` in a facet, and the address of them all."""
    search = Search(filters=((facet, iri),), sort=Sort.TITLE, languages=tuple(languages()))
    return {
        "members": site().backend.run(RunSearch(replace(search, is_brief=True))),
        "members_url": f"{local_path('/search')}?{urlencode({facet: iri, 'sort': 'title'})}",
    }


def _exports(collection: str) -> list[tuple[str, str]]:
    return [
        (
            each.label,
            f"{local_path('/data')}?{urlencode({'collection': collection, 'format': each.name})}",
        )
        for each in (writer.TURTLE, *EXPORT_FORMATS)
    ]


def _scheme(iri: str) -> dict[str, Any]:
    snapshot = services().snapshot()
    concepts = concepts_in(snapshot, iri, tuple(languages()))
    letter = request.args.get("letter")
    if letter:
        shown = [entry for entry in concepts if entry.sort_key[:1].upper() == letter]
    else:
        shown = top_concepts(snapshot, concepts)
    address = page_url(iri) + ("&" if "?" in page_url(iri) else "?")
    letters = sorted({entry.sort_key[:1].upper() for entry in concepts} - {""})
    return {
        "size": len(concepts),
        "letter": letter,
        "letters": [(each, address + urlencode({"letter": each})) for each in letters[:100]],
        "entries": shown if letter else shown[:_MAX_LISTED],
    }


def _script_text(json_text: str) -> Markup:
    """JSON that cannot close the script element around it."""
    return Markup(json_text.replace("<", r"\u003c").replace(">", r"\u003e").replace("&", r"\u0026"))
