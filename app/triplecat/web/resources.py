"""Linked data: an IRI leads to its description (https://www.w3.org/TR/cooluris/)."""

from urllib.parse import quote, unquote

from flask import Blueprint, Response, request

from triplecat.catalogue.reading import Found
from triplecat.model.errors import GoneError, NotFoundError, UsageError
from triplecat.web.downloads import streamed
from triplecat.web.negotiation import HTML, RDF_TYPES, acceptable, described, local_path, syntax_of
from triplecat.web.pages import description_page
from triplecat.web.site import reader, site

routes = Blueprint("resources", __name__)


@routes.get("/<path:path>")
def identifier(path: str) -> Response:
    """The IRI names a thing, so the answer points to the document about it."""
    _at(path)
    query = quote(request.query_string, safe="%=&/:@!$'()*+,;?")
    location = local_path(f"/doc/{path}") + (f"?{query}" if query else "")
    return Response(status=303, headers={"Location": location, "Vary": "Accept"})


@routes.get("/doc/", defaults={"path": ""})
@routes.get("/doc/<path:path>")
def document(path: str) -> Response:
    return _answer(_at(path))


@routes.get("/resource")
def resource() -> Response:
    if not (iri := request.args.get("uri")):
        raise UsageError("Name the IRI to describe: /resource?uri=IRI, with the IRI URL-encoded.")
    return _answer(reader().describe(iri))


def _at(path: str) -> Found:
    address = unquote(site().settings.base) + path
    parameters = request.query_string.decode(errors="replace").split("&")
    if query := "&".join(entry for entry in parameters if not entry.startswith("format=")):
        # The query may be part of the IRI, or something that a link picked up on its way.
        try:
            return reader().describe_address(f"{address}?{unquote(query)}")
        except GoneError:
            raise
        except NotFoundError:
            pass
    return reader().describe_address(address)


def _answer(found: Found) -> Response:
    if found.is_partial and (media_type := acceptable([*RDF_TYPES, HTML])[0]) != HTML:
        return streamed(reader().whole_document(found), syntax_of(media_type))
    return described(lambda: found.statements.text, lambda: description_page(found))
