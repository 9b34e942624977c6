"""The sitemap (https://www.sitemaps.org/protocol.html): the page of every public description."""

from collections.abc import Iterable
from xml.sax.saxutils import escape

from flask import Blueprint, Response, request

from triplecat.model.errors import NotFoundError
from triplecat.web.portal.presenter import page_url
from triplecat.web.site import services, site

routes = Blueprint("sitemap", __name__)

PAGE_SIZE = 10_000


@routes.get("/sitemap.xml")
def sitemap() -> Response:
    """One list while the catalogue is small, and then an index of lists."""
    base = site().settings.base
    pages = range(0, sum(services().public_view.overview().counts.values()) or 1, PAGE_SIZE)
    numbers = [str(number) for number in range(1, len(pages) + 1)]
    if len(pages) > 1 and "page" not in request.args:
        return _xml("sitemapindex", "sitemap", (f"{base}sitemap.xml?page={n}" for n in numbers))
    if (number := request.args.get("page", "1")) not in numbers:
        raise NotFoundError("The sitemap has no such page.")
    iris = services().listings.public_iris(pages[int(number) - 1], PAGE_SIZE)
    paths = (page_url(iri).removeprefix(request.script_root) for iri in iris if iri[0] != "_")
    return _xml("urlset", "url", (base + path[1:] for path in paths))


@routes.get("/robots.txt")
def robots() -> Response:
    closed = "".join(f"Disallow: /{path}\n" for path in ("api/", "curate/", "search", "sparql"))
    text = f"User-agent: *\n{closed}Sitemap: {site().settings.base}sitemap.xml\n"
    return Response(text, mimetype="text/plain")


def _xml(root: str, entry: str, addresses: Iterable[str]) -> Response:
    entries = "".join(f"<{entry}><loc>{escape(address)}</loc></{entry}>\n" for address in addresses)
    namespace = "http://www.sitemaps.org/schemas/sitemap/0.9"
    return Response(
        f'<{root} xmlns="{namespace}">\n{entries}</{root}>\n', mimetype="application/xml"
    )
