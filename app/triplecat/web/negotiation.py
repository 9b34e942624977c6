"""Content negotiation (RFC 9110, section 12.5.1) and conditional answers."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from urllib.parse import quote, urlencode

from flask import Response, request
from werkzeug.datastructures import MIMEAccept
from werkzeug.exceptions import NotAcceptable
from werkzeug.http import generate_etag, parse_accept_header

from triplecat.formats.rdf import writer
from triplecat.model.errors import UnwritableError, UsageError
from triplecat.sparql import messages

HTML = "text/html"
JSON = "application/json"
RDF_TYPES = tuple(syntax.media_type for syntax in writer.SYNTAXES)

# What clients also call each type.
_ALIASES = {
    HTML: ("application/xhtml+xml",),
    writer.TURTLE.media_type: ("application/x-turtle", "application/turtle", "text/n3"),
    writer.JSON_LD.media_type: (JSON,),
    writer.RDF_XML.media_type: ("application/xml", "text/xml"),
    writer.N_TRIPLES.media_type: ("text/plain",),
    messages.JSON.media_type: (JSON,),
    messages.XML.media_type: ("application/xml", "text/xml"),
}
PATH_SAFE = "/:@!$&'()*+,;="


def ranked(offers: Sequence[str]) -> list[str]:
    """The offers that this request's Accept header allows, best first."""
    return list(preferred(request.headers.get("Accept", ""), tuple(offers)))


@lru_cache(256)
def preferred(accept: str, offers: tuple[str, ...]) -> tuple[str, ...]:
    """The offers that `accept` allows, best first. Earlier offers win ties."""
    ranges = {}
    for entry, quality in reversed(list(parse_accept_header(accept, MIMEAccept) or [("*/*", 1)])):
        ranges[entry.partition(";")[0].strip().lower()] = quality

    def score(offer: str) -> tuple[float, int]:
        wildcards = ([f"{offer.partition('/')[0]}/*"], ["*/*", "*"])
        for vagueness, names in enumerate(([offer], _ALIASES.get(offer, ()), *wildcards)):
            if qualities := [ranges[name] for name in names if name in ranges]:
                return -max(qualities), vagueness
        return 0, 0

    return tuple(sorted((offer for offer in offers if score(offer)[0]), key=score))


def acceptable(offers: Sequence[str]) -> list[str]:
    """Like `ranked`, but `?format=` comes first, and an empty result is a 406."""
    if name := request.args.get("format", "").lower():
        named = {"html": HTML, "json": JSON if JSON in offers else writer.JSON_LD.media_type}
        try:
            wanted = named.get(name) or writer.syntax_named(name).media_type
        except UsageError as error:
            raise NotAcceptable(str(error)) from None
        choices = [wanted] if wanted in offers else []
    else:
        choices = ranked(offers)
    if not choices:
        raise NotAcceptable(f"This is available as {', '.join(offers)}.")
    return choices


def syntax_of(media_type: str) -> writer.Syntax:
    return next(syntax for syntax in writer.SYNTAXES if syntax.media_type == media_type)


def local_path(path: str) -> str:
    """A decoded path of this site, fit for a link or a header."""
    return quote(request.script_root + path, safe=PATH_SAFE)


def variant_url(
    format: str | None = None, profile: str | None = None, lang: str | None = None
) -> str:
    """This request's address, asking for one format, profile or language."""
    chosen = {
        name: value
        for name, value in (("_profile", profile), ("format", format), ("lang", lang))
        if value
    }
    kept = [(key, value) for key, value in request.args.items(multi=True) if key not in chosen]
    return f"{local_path(request.path)}?{urlencode([*kept, *chosen.items()])}"


def described(
    n_triples: Callable[[], str],
    page: Callable[[], str] | None,
    profile: str | None = None,
    state: str = "",
) -> Response:
    """Answers with a graph in the syntax that the client prefers, or with its page."""
    variants = {syntax.media_type: syntax.name for syntax in writer.SYNTAXES}
    variants |= {HTML: "html"} if page else {}
    choices = acceptable(list(variants))
    for media_type in choices:
        try:
            is_page = page and media_type == HTML
            body = page() if page and is_page else writer.write(n_triples(), syntax_of(media_type))
            break
        except UnwritableError:
            if media_type == choices[-1]:
                raise
    response = Response(body, mimetype=media_type)
    response.headers["Content-Location"] = variant_url(variants.pop(media_type), profile)
    response.headers["Link"] = ", ".join(
        f'<{variant_url(name, profile)}>; rel="alternate"; type="{other}"'
        for other, name in variants.items()
    )
    return conditional(response, state)


def conditional(response: Response, state: str = "") -> Response:
    """Adds an ETag, and turns the response into a 304 if the client has it already.

    `state` begins the ETag of each variant of one thing, so that If-Match takes any of them.
    """
    response.vary.add("Accept")
    etag = generate_etag(response.get_data())
    response.set_etag(f"{state}-{etag}" if state else etag)
    response.make_conditional(request)
    # granian adds its own.
    del response.headers["Date"]
    return response
