"""Linked data: an IRI leads to its description (https://www.w3.org/TR/cooluris/)."""

from urllib.parse import quote, unquote

from flask import Blueprint, Response, request
from werkzeug.exceptions import NotAcceptable
from werkzeug.http import parse_accept_header

from triplecat.catalogue.simple_dc import simple_dc
from triplecat.catalogue.view import Found
from triplecat.formats.rdf.writer import TURTLE
from triplecat.model.accounts import Role
from triplecat.model.blank_nodes import digest
from triplecat.model.description import profile_iri
from triplecat.model.errors import GoneError, NotFoundError, UsageError
from triplecat.model.export_formats import export_format
from triplecat.model.namespaces import DC
from triplecat.model.terms import node
from triplecat.web.auth.identity import current_view, may
from triplecat.web.downloads import WARNING_HEADER, download, privacy_warnings, streamed
from triplecat.web.linked_data import memento
from triplecat.web.middleware.redirects import redirection
from triplecat.web.negotiation import HTML, RDF_TYPES, acceptable, described, local_path, syntax_of
from triplecat.web.portal.pages import description_page, graph_page
from triplecat.web.site import services, site

routes = Blueprint("resources", __name__)


@routes.get("/<path:path>")
def identifier(path: str) -> Response:
    """Redirects from the IRI of a thing to the document about it."""
    if moved := redirection(is_missing=False):
        return moved
    at_path(path)
    query = quote(request.query_string, safe="%=&/:@!$'()*+,;?")
    location = local_path(f"/doc/{path}") + (f"?{query}" if query else "")
    return Response(status=303, headers={"Location": location, "Vary": "Accept"})


@routes.get("/doc/", defaults={"path": ""})
@routes.get("/doc/<path:path>")
def document(path: str) -> Response:
    return _answer(at_path(path))


@routes.get("/resource")
def resource() -> Response:
    """Describes any IRI, or gives one of its versions or the list of them."""
    if "timemap" in request.args:
        return memento.timemap(named_iri())
    if "version" in request.args:
        return memento.memento(named_iri(), request.args["version"])
    return _answer(current_view().describe(named_iri()))


def named_iri() -> str:
    """The IRI in the `uri` parameter, which is required."""
    if not (iri := request.args.get("uri")):
        raise UsageError("Name the IRI to describe: /resource?uri=IRI, with the IRI URL-encoded.")
    return iri


def state_of(found: Found) -> str:
    """A digest of the statements, which begins the ETag of each of their variants."""
    return digest(found.statements.text)


def at_path(path: str, *, may_have_query: bool = True) -> Found:
    """Looks up the document at a path under the base."""
    address = unquote(site().settings.base) + path
    parameters = request.query_string.decode(errors="replace").split("&") if may_have_query else []
    if query := "&".join(
        p for p in parameters if not p.startswith(("format=", "_profile=", "lang="))
    ):
        # The query may be part of the IRI, or something that a link picked up on its way.
        try:
            return current_view().describe_address(f"{address}?{unquote(query)}")
        except GoneError:
            raise
        except NotFoundError:
            pass
    return current_view().describe_address(address)


def _answer(found: Found) -> Response:
    if format := export_format(request.args.get("format", "")):
        return download(format, [found.iri], None, private=may(Role.GUEST))
    own = (r.description for r in found.revisions if r.description.iri == found.iri)
    has_versions = any(description.is_public for description in own)
    if has_versions and "Accept-Datetime" in request.headers:
        return memento.gate(found.iri)
    simple = next(profile for profile in services().profiles if profile.is_fallback)
    simple_iri = profile_iri(site().settings.base, simple.name)
    if _asks_for(simple.name, simple_iri):
        records = [r.description for r in found.revisions if r.description.is_record]
        subjects = dict.fromkeys(
            [node(found.iri), *(r.term for r in records if "#" not in found.iri)]
        )
        simplified = simple_dc(list(subjects), found.statements, current_view())
        response = described(
            lambda: simplified.text, lambda: graph_page(found.iri, simplified), simple.name
        )
        response.headers["Content-Profile"] = f"<{simple_iri}>"
        response.headers["Link"] += f', <{simple_iri}>; rel="profile"'
    elif found.is_partial and (media_type := acceptable([*RDF_TYPES, HTML])[0]) != HTML:
        response = streamed(current_view().whole_document(found), syntax_of(media_type))
    else:
        response = described(
            lambda: found.statements.text, lambda: description_page(found), state=state_of(found)
        )
        if has_versions:
            response.headers["Link"] += f", {memento.addresses().links(found.iri)}"
            response.vary.add("Accept-Datetime")
    if may(Role.GUEST) and response.mimetype != HTML:
        iris = [revision.description.iri for revision in found.revisions]
        warnings = privacy_warnings(iris, None, TURTLE.name) if iris else []
        response.headers.setlist(WARNING_HEADER, warnings)
    response.vary.add("Accept-Profile")
    return response


def _asks_for(token: str, iri: str) -> bool:
    """Whether the request asks for this profile (https://www.w3.org/TR/dx-prof-conneg/)."""
    names = (token, iri, f"https://w3id.org/triplecat/shapes/{token}", DC.iri)
    if wanted := request.args.get("_profile"):
        if wanted.strip("<>") not in names:
            raise NotAcceptable(f"Beside the full description, there is only _profile={token}.")
        return True
    offers = parse_accept_header(request.headers.get("Accept-Profile"))
    return any(quality and name.strip("<>") in names for name, quality in offers)
