"""What the catalogue says of itself: the home page, VoID, profiles, ontology and health."""

import json
from dataclasses import asdict

from flask import Blueprint, Response, jsonify, render_template

from triplecat.federation.channels.definitions import EVERYTHING
from triplecat.formats.rdf.writer import TURTLE
from triplecat.model.description import Kind
from triplecat.model.errors import NotFoundError
from triplecat.model.labels import label_in
from triplecat.model.namespaces import RDF, SKOS, TC
from triplecat.model.search import Search
from triplecat.model.statements import Statements
from triplecat.model.terms import language_of, plain
from triplecat.profiles import vocabularies
from triplecat.profiles.ontology import ontology
from triplecat.sparql.self_description import dataset_iri, void_description
from triplecat.web.linked_data import resources
from triplecat.web.negotiation import HTML, JSON, RDF_TYPES, acceptable, conditional, described
from triplecat.web.portal.pages import graph_page
from triplecat.web.portal.presenter import DisplayValue, Presenter, page_url
from triplecat.web.site import services, site
from triplecat.web.translation import languages

routes = Blueprint("about", __name__)

_MAX_SCHEMES = 30


@routes.get("/")
def home() -> Response:
    """The home page, or for an RDF client the description of the base or of the dataset."""
    if acceptable([HTML, *RDF_TYPES])[0] != HTML:
        try:
            return resources.identifier("")
        except NotFoundError:
            return void()
    overview = services().public_view.overview()
    recent = []
    for record in overview.recent:
        title = label_in(record.statements, record.term, languages())
        text, language = (plain(title), language_of(title)) if title else (record.iri, None)
        recent.append(DisplayValue(text, language, page_url(record.iri)))
    schemes = services().public_view.linking(RDF.type, SKOS.ConceptScheme, _MAX_SCHEMES)
    saved = services().channels.saved()
    page = render_template(
        "home.html",
        recent=recent,
        channels=[(EVERYTHING, site().settings.title), *((c.name, c.title) for c in saved)],
        records=overview.counts.get(Kind.RECORD, 0),
        collections=site().backend.searching(Search(languages=tuple(languages()))).collections(),
        schemes=sorted(map(Presenter(Statements()).link, schemes), key=lambda value: value.text),
    )
    return conditional(Response(page))


@routes.get("/.well-known/void")
def void() -> Response:
    settings, overview = site().settings, services().public_view.overview()
    examples = [record.iri for record in overview.recent[:3]]
    statements = void_description(settings, overview.counts, overview.triples, examples)
    dataset = dataset_iri(settings)
    return described(lambda: statements.text, lambda: graph_page(dataset, statements))


@routes.get("/ontology")
def terms() -> Response:
    """Triplecat's own ontology."""
    return described(lambda: ontology().text, lambda: graph_page(TC.iri.rstrip("#"), ontology()))


@routes.get("/profiles")
def profiles() -> Response:
    summaries = site().backend.profiles()
    if acceptable([JSON, HTML])[0] == HTML:
        shipped = sorted(vocabularies.summaries(), key=lambda entry: entry.title)
        return conditional(
            Response(render_template("profiles.html", profiles=summaries, vocabularies=shipped))
        )
    return conditional(Response(json.dumps([asdict(s) for s in summaries]), mimetype=JSON))


@routes.get("/profiles/<name>")
def profile(name: str) -> Response:
    found = services().profiles[name]
    if acceptable([*RDF_TYPES, HTML, JSON])[0] == JSON:
        return conditional(Response(json.dumps(asdict(found.summary)), mimetype=JSON))
    return described(
        lambda: found.statements.text,
        lambda: render_template("profile.html", profile=found.summary),
    )


@routes.get("/profiles/<name>/template")
def template(name: str) -> Response:
    """A blank record of the profile, in Turtle."""
    return conditional(Response(site().backend.template(name), mimetype=TURTLE.media_type))


@routes.get("/vocabularies/<name>")
def vocabulary(name: str) -> Response:
    """One of the shipped vocabularies."""
    statements = vocabularies.vocabulary(name)
    scheme = next(entry.iri for entry in vocabularies.summaries() if entry.name == name)
    return described(lambda: statements.text, lambda: graph_page(scheme, statements))


@routes.get("/health")
def health() -> Response:
    return jsonify(status="ok")


@routes.get("/metrics")
def metrics() -> Response:
    return Response(site().metrics.text(), content_type="text/plain; version=0.0.4; charset=utf-8")
