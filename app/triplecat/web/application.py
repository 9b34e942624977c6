"""Puts the routes together, with the rules that hold for all of them."""

from urllib.parse import quote
from wsgiref.types import WSGIApplication

from flask import Flask, Response, current_app, request, session
from flask_babel import gettext
from flask_wtf.csrf import generate_csrf

from triplecat.api.local import LocalBackend
from triplecat.curation.inventory import inventory_entry
from triplecat.storage.settings import Settings
from triplecat.web import errors, monitoring, translation
from triplecat.web.api import rest_resources, routes
from triplecat.web.auth import identity, permissions
from triplecat.web.linked_data import feeds, oai, resources, sitemap, sparql, void
from triplecat.web.middleware.fast_path import FastPath
from triplecat.web.middleware.gateway import Gateway
from triplecat.web.negotiation import variant_url
from triplecat.web.portal import home, media, profiles, search
from triplecat.web.portal.presenter import image_url, origin_of, page_url
from triplecat.web.site import ERROR, ROUTE, Site
from triplecat.web.workbench import (
    account,
    concepts,
    editor,
    help,
    history,
    imports,
    jobs,
    records,
    reports,
    saved_items,
    sources,
    uploads,
    users,
)
from triplecat.web.workbench.labels import term_labels

_ROUTES = (
    *(routes, rest_resources, monitoring),
    *(feeds, oai, resources, sitemap, sparql, void),
    *(home, media, profiles, search),
    *(account, concepts, editor, history, imports, jobs, records, reports, saved_items, sources),
    *(help, uploads, users),
)
_HEADERS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "*",
    "X-Content-Type-Options": "nosniff",
}
_PREFLIGHT_HEADERS = {
    "Access-Control-Allow-Headers": "Accept, Authorization, Content-Type, *",
    "Access-Control-Allow-Methods": "GET, HEAD, POST, PUT, DELETE, OPTIONS",
    "Access-Control-Max-Age": "86400",
}


def create_flask(backend: LocalBackend, token: str) -> Flask:
    """The Flask application with all routes, without the gateway and the fast path."""
    app = Flask(__name__)
    site = Site(backend, token)
    app.extensions["triplecat"] = site
    app.config["POLICY"] = _policy(site.settings)
    app.url_map.merge_slashes = False
    app.config["MAX_FORM_PARTS"] = None
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    # A form may stay open for days.
    app.config["WTF_CSRF_TIME_LIMIT"] = None
    identity.install(app, token)
    translation.install(app)
    app.jinja_env.globals |= {
        "settings": site.settings,
        "caller": identity.caller,
        "csrf_token": generate_csrf,
        "image_url": image_url,
        "inventory_entry": inventory_entry,
        "saved_items": saved_items.of_caller,
        "languages": translation.languages,
        "may": identity.may,
        "term_labels": term_labels,
        "page_url": page_url,
        "translated": gettext,
        "variant_url": variant_url,
    }
    for module in _ROUTES:
        app.register_blueprint(module.routes)
    app.register_error_handler(Exception, errors.respond)
    app.before_request(_admit)
    app.before_request(permissions.guard)
    app.after_request(_add_headers)
    return app


def create_application(backend: LocalBackend, token: str) -> WSGIApplication:
    """The whole WSGI application, as the server runs it."""
    app = create_flask(backend, token)
    site: Site = app.extensions["triplecat"]
    headers = _HEADERS | {
        "Content-Security-Policy": app.config["POLICY"],
        "Cache-Control": "no-cache",
    }
    return Gateway(site, app, FastPath(site, headers))


def _admit() -> None:
    """Names the route for the metrics, and raises an error that the gateway met."""
    request.environ[ROUTE] = request.endpoint
    if error := request.environ.pop(ERROR, None):
        raise error


def _policy(settings: Settings) -> str:
    """The Content-Security-Policy: nothing from elsewhere, but images from named hosts."""
    hosts = filter(None, (settings.base, settings.map_tiles, *settings.image_hosts))
    images = " ".join(quote(origin_of(url).replace("{s}", "*"), safe=":/*[]") for url in hosts)
    own = "; ".join(f"{name} 'self'" for name in ("default-src", "form-action", "frame-ancestors"))
    return f"{own}; img-src 'self' {images}; base-uri 'none'"


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Content-Security-Policy", current_app.config["POLICY"])
    if request.method == "OPTIONS":
        response.headers.update(_PREFLIGHT_HEADERS)
    if "Authorization" in request.headers or (session and request.endpoint != "static"):
        response.headers["Cache-Control"] = "private, no-store"
    # A cache must ask again each time, because a record can be withdrawn at any moment.
    response.headers.setdefault("Cache-Control", "no-cache")
    return response
