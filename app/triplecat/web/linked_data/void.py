"""The catalogue's description of itself as a dataset (https://www.w3.org/TR/void/)."""

from flask import Blueprint, Response

from triplecat.model.namespaces import VOID
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import is_iri
from triplecat.sparql.census import TermUsage
from triplecat.sparql.self_description import dataset_iri, void_description
from triplecat.web.linked_data.term_lists import term_lists
from triplecat.web.negotiation import described
from triplecat.web.portal.pages import graph_page
from triplecat.web.site import services, site

routes = Blueprint("void", __name__)


@routes.get("/.well-known/void")
def void() -> Response:
    settings = site().settings
    usage = services().census.usage()
    feed = services().change_feed
    modified = next((change.time for change in feed.after(feed.last_serial() - 1)), None)
    overview = services().public_view.overview()
    statements = void_description(settings, overview, usage or TermUsage(), modified)
    return described(lambda: statements.text, lambda: _page(statements, usage))


def _page(statements: Statements, usage: TermUsage | None) -> str:
    """The dataset's page, on which the partitions are two lists and not hundreds of nodes."""
    dataset = dataset_iri(site().settings)
    partitions = (VOID.classPartition, VOID.propertyPartition)
    triples = map(triple_of, statements.text.splitlines())
    facts = Statements.of((s, p, o) for s, p, o in triples if p not in partitions and is_iri(s))
    return graph_page(dataset, facts, "dataset.html", term_lists=term_lists(usage))
