"""The rules that records follow: the profiles, the ontology and the shipped vocabularies."""

import json
from dataclasses import asdict

from flask import Blueprint, Response, render_template

from triplecat.api.operations.profiles import GetTemplate, ListProfiles
from triplecat.formats.rdf.writer import TURTLE
from triplecat.model.namespaces import TC
from triplecat.profiles import vocabularies
from triplecat.profiles.ontology import ontology
from triplecat.web.negotiation import HTML, JSON, RDF_TYPES, acceptable, conditional, described
from triplecat.web.portal.pages import graph_page
from triplecat.web.site import services, site

routes = Blueprint("profiles", __name__)


@routes.get("/ontology")
def terms() -> Response:
    """Triplecat's own ontology."""
    return described(lambda: ontology().text, lambda: graph_page(TC.iri.rstrip("#"), ontology()))


@routes.get("/profiles")
def profiles() -> Response:
    summaries = site().backend.run(ListProfiles())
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
    return conditional(Response(site().backend.run(GetTemplate(name)), mimetype=TURTLE.media_type))


@routes.get("/vocabularies/<name>")
def vocabulary(name: str) -> Response:
    """One of the shipped vocabularies."""
    statements = vocabularies.vocabulary(name)
    scheme = next(entry.iri for entry in vocabularies.summaries() if entry.name == name)
    return described(lambda: statements.text, lambda: graph_page(scheme, statements))
