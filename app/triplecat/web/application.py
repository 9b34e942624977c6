"""Puts the routes together, with the rules that hold for all of them."""

from collections.abc import Iterable
from urllib.parse import quote, unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request
from flask_babel import gettext

from triplecat.api.local import LocalBackend
from triplecat.storage.settings import Settings
from triplecat.web import (
    about,
    api,
    errors,
    federation,
    resources,
    search,
    sitemap,
    sparql,
    translation,
)
from triplecat.web.negotiation import variant_url
from triplecat.web.presenting import image_url, origin_of, page_url
from triplecat.web.site import Site, require_owner, site

_HEADERS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "*",
    "X-Content-Type-Options": "nosniff",
}
_PREFLIGHT_HEADERS = {
    "Access-Control-Allow-Headers": "Accept, Authorization, Content-Type, If-None-Match, *",
    "Access-Control-Allow-Methods": "GET, HEAD, POST, OPTIONS",
    "Access-Control-Max-Age": "86400",
}


def create_flask(backend: LocalBackend, token: str) -> Flask:
    app = Flask(__name__)
    app.extensions["triplecat"] = Site(backend, token)
    app.url_map.merge_slashes = False
    app.config["MAX_FORM_PARTS"] = None
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    translation.install(app)
    app.jinja_env.globals |= {
        "settings": backend.repository.settings,
        "image_url": image_url,
        "page_url": page_url,
        "translated": gettext,
        "variant_url": variant_url,
    }
    for module in (about, api, federation, resources, search, sitemap, sparql):
        app.register_blueprint(module.routes)
    app.register_error_handler(Exception, errors.respond)
    app.before_request(_guard_writes)
    app.after_request(_add_headers)
    return app


def create_application(backend: LocalBackend, token: str) -> WSGIApplication:
    """The routes answer at the root, and under the base's path if it has one."""
    app = create_flask(backend, token)
    base_path = unquote(urlsplit(backend.repository.settings.base).path).rstrip("/")
    prefix = base_path.encode().decode("latin-1")

    def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if prefix and environ["PATH_INFO"].startswith(prefix + "/"):
            environ["SCRIPT_NAME"] = prefix
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(prefix)
        return app(environ, start_response)

    return application


def _guard_writes() -> None:
    """Closed by default: a new route that writes needs the token without having to say so."""
    is_query = request.method == "POST" and request.endpoint in (
        "sparql.endpoint",
        "federation.oai",
    )
    if request.method not in ("GET", "HEAD", "OPTIONS") and not is_query:
        require_owner()


def _policy(settings: Settings) -> str:
    """Pages load nothing from elsewhere, but images from the hosts that the settings name."""
    hosts = filter(None, (settings.base, settings.map_tiles, *settings.image_hosts))
    images = " ".join(quote(origin_of(url).replace("{s}", "*"), safe=":/*[]") for url in hosts)
    return f"default-src 'self'; img-src 'self' {images}; base-uri 'none'; frame-ancestors 'self'"


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers["Content-Security-Policy"] = _policy(site().settings)
    if request.method == "OPTIONS":
        response.headers.update(_PREFLIGHT_HEADERS)
    if "Authorization" in request.headers:
        response.headers["Cache-Control"] = "private, no-store"
    # A cache must ask again each time, because a record can be withdrawn at any moment.
    response.headers.setdefault("Cache-Control", "no-cache")
    return response
