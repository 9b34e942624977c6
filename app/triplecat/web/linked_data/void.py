"""The catalogue's description of itself as a dataset (https://www.w3.org/TR/void/)."""

from flask import Blueprint, Response

from triplecat.sparql.self_description import dataset_iri, void_description
from triplecat.web.negotiation import described
from triplecat.web.portal.pages import graph_page
from triplecat.web.site import services, site

routes = Blueprint("void", __name__)


@routes.get("/.well-known/void")
def void() -> Response:
    settings = site().settings
    overview = services().public_view.overview()
    examples = [record.iri for record in overview.recent[:3]]
    statements = void_description(settings, overview.counts, overview.triples, examples)
    dataset = dataset_iri(settings)
    return described(lambda: statements.text, lambda: graph_page(dataset, statements))
