"""Serves uploaded files to those who may have them."""

import re
from contextlib import ExitStack

from flask import Blueprint, Response, request, send_file
from werkzeug.wsgi import ClosingIterator

from triplecat.web.auth.identity import caller
from triplecat.web.site import services, site

routes = Blueprint("media", __name__)

# A file of this size is sent at once, whatever the client's speed.
_SMALL_BYTES = 2**19


@routes.get("/media/<name>")
def file(name: str) -> Response:
    """Sends a stored file.

    Only what was decoded as a picture, a recording or a PDF is ever shown in this origin.
    """
    wants_original = "original" in request.args
    path, found, is_open = services().media().for_user(name, caller(), original=wants_original)
    could_run = re.search("html|xml|script|css", found.media_type)
    with ExitStack() as held:
        if path.stat().st_size > _SMALL_BYTES:
            held.enter_context(site().media_slots.taken())
        response = send_file(
            path.absolute(),
            "application/octet-stream" if could_run else found.media_type,
            as_attachment=not found.is_verified,
            download_name=name,
            etag=path.name,
        )
        response.response = ClosingIterator(response.response, held.pop_all().close)  # type: ignore[arg-type]
    # granian adds its own.
    del response.headers["Date"]
    if not found.is_verified:
        response.headers["Content-Security-Policy"] = "sandbox; default-src 'none'"
    if not is_open:
        response.headers["Cache-Control"] = "private, no-store"
    return response
