"""The home page."""

from flask import Blueprint, Response, render_template

from triplecat.federation.channels.definitions import EVERYTHING
from triplecat.model.description import Kind
from triplecat.model.errors import NotFoundError
from triplecat.model.labels import label_in
from triplecat.model.namespaces import RDF, SKOS
from triplecat.model.search import Search
from triplecat.model.statements import Statements
from triplecat.model.terms import language_of, plain
from triplecat.web.linked_data import resources
from triplecat.web.linked_data.void import void
from triplecat.web.negotiation import HTML, RDF_TYPES, acceptable, conditional
from triplecat.web.portal.presenter import DisplayValue, Presenter, page_url
from triplecat.web.site import services, site
from triplecat.web.translation import languages

routes = Blueprint("home", __name__)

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
        collections=services().search_run(Search(languages=tuple(languages()))).collections(),
        schemes=sorted(map(Presenter(Statements()).link, schemes), key=lambda value: value.text),
    )
    return conditional(Response(page))
