"""Search for visitors and for programs."""

import json
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from urllib.parse import urlencode

from flask import Blueprint, Response, render_template, request, send_from_directory
from flask_babel import gettext

from triplecat.api.operations.reads import ExportTriples, RunSearch
from triplecat.discovery.concepts import narrower
from triplecat.formats.rdf.writer import SYNTAXES, write
from triplecat.model.dates.years import Years
from triplecat.model.search import WORLD, FacetValue, Hit, Results, Search, Sort
from triplecat.web.negotiation import HTML, JSON, RDF_TYPES, acceptable, local_path, syntax_of
from triplecat.web.portal import search_exports
from triplecat.web.site import services, site
from triplecat.web.translation import languages

routes = Blueprint("search", __name__)

# Each with the number of records on a page.
_VIEWS = {"list": 20, "gallery": 36, "timeline": 60, "map": 200}


def _parameters() -> list[tuple[str, str]]:
    return [(name, value) for name, value in request.args.items(multi=True) if value.strip()]


def _search() -> Search:
    """Reads the request's search, with the order, area and page size that its view needs."""
    search = Search.of(_parameters(), languages(), services().snapshot().layout.facets)
    if _view() == "timeline" and search.sort is not Sort.NEWEST:
        search = replace(search, sort=Sort.DATE)
    if _view() == "map" and not search.box:
        search = replace(search, box=WORLD)
    return search if "limit" in request.args else replace(search, limit=_VIEWS[_view()])


def _view() -> str:
    view = request.args.get("view", "")
    return view if view in _VIEWS else "list"


def _answer(body: str | bytes, media_type: str) -> Response:
    response = Response(body, mimetype=media_type)
    response.vary.update(["Accept", "Accept-Language"])
    return response


@routes.get("/search")
def page() -> Response:
    """Answers a search as a page, or as JSON, CSV, Atom or the records' RDF."""
    search = _search()
    name = request.args.get("format", "").lower()
    results = site().backend.run(RunSearch(search))
    if name == "csv":
        response = _answer(search_exports.as_csv(results), "text/csv")
        response.headers["Content-Disposition"] = 'attachment; filename="results.csv"'
        return response
    if name == "atom":
        return _answer(search_exports.as_atom(search, results), "application/atom+xml")
    media_type = acceptable([HTML, JSON, *RDF_TYPES])[0]
    if media_type == JSON:
        return _answer(json.dumps(results, default=vars), JSON)
    if media_type != HTML:
        iris = tuple(hit.iri for hit in results.results)
        text = "".join(site().backend.run(ExportTriples(iris, None, private=False))) if iris else ""
        return _answer(write(text, syntax_of(media_type)), media_type)
    return _answer(_page(search, results), HTML)


@routes.get("/api/search")
def api() -> Response:
    results = site().backend.run(RunSearch(_search()))
    return _answer(json.dumps(results, default=vars), JSON)


@routes.get("/api/suggest")
def suggest() -> Response:
    """Completes the beginning of a concept's label."""
    found = services().completions(
        request.args.get("q", ""), request.args.get("scheme"), languages()
    )
    return _answer(json.dumps({"results": found}), JSON)


@routes.get("/search/branch")
def branch() -> str:
    """Renders the concepts directly below one, as a piece of a scheme's tree."""
    snapshot = services().snapshot()
    entries = narrower(snapshot, request.args.get("uri", ""), tuple(languages()))
    return render_template("branch.html", entries=entries)


@routes.get("/static/leaflet/<path:name>")
def leaflet(name: str) -> Response:
    return send_from_directory(import_module("xstatic.pkg.leaflet").BASE_DIR, name)


@routes.get("/search/opensearch.xml")
def description() -> Response:
    """Serves the OpenSearch description."""
    return _answer(search_exports.opensearch(), "application/opensearchdescription+xml")


@routes.app_template_global()
def dated(hit: Hit) -> str:
    """Writes a hit's date in the visitor's language."""
    return hit.date.label(gettext) if hit.date else ""


def _page(search: Search, results: Results) -> str:
    parameters = [entry for entry in _parameters() if entry[0] not in ("offset", "format", "lang")]

    def url(
        *, adding: tuple[str, str] | None = None, dropping: object = None, **setting: object
    ) -> str:
        """Links to the first page of this search with a change. A setting of None is removed."""
        kept = [entry for entry in parameters if entry != dropping and entry[0] not in setting]
        if adding:
            kept.append(adding)
        kept += [(name, str(value)) for name, value in setting.items() if value is not None]
        return f"{local_path('/search')}?{urlencode(kept)}"

    facets = services().snapshot().layout.facets
    label: Callable[[str, str], str] = services().search_run(search).label
    return render_template(
        "search.html",
        search=search,
        results=results,
        url=url,
        parameters=parameters,
        facets=facets,
        # Not translated by the template, which would take a profile's label for markup.
        facet_label=lambda name: gettext(facets[name].label),
        periods=[_period(entry, search) for entry in results.facets["year"]],
        years=_years,
        chosen=[(entry, label(*entry)) for entry in search.filters],
        syntaxes=SYNTAXES[:2],
        view=_view(),
        pieces=_pieces,
        language_name=lambda code: label("language", code or "und"),
    )


def _period(entry: FacetValue, search: Search) -> tuple[int, int, int]:
    """Gives the years of a period, as far as the search takes them in, and its count."""
    first, last = map(int, entry.value.split("/"))
    if search.year_from is not None:
        first = max(first, search.year_from)
    if search.year_to is not None:
        last = min(last, search.year_to)
    return first, last, entry.count


def _years(first: int | None, last: int | None) -> str:
    """Writes the years of a filter, of which one may be missing."""
    if first is not None and last is not None and first <= last:
        return Years(first, last).label(gettext)
    ends = {gettext("From"): first, gettext("To"): last}
    return " ".join(
        f"{word.lower()} {Years(year, year).label(gettext)}"
        for word, year in ends.items()
        if year is not None
    )


def _pieces(hit: Hit) -> list[tuple[str, bool]]:
    """Splits the snippet into parts, each with whether it is highlighted."""
    edges = [0, *(edge for span in hit.highlights for edge in span), len(hit.snippet)]
    return [(hit.snippet[edges[n] : edges[n + 1]], bool(n % 2)) for n in range(len(edges) - 1)]
