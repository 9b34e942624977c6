"""The OAI-PMH endpoint, from which other catalogues harvest."""

import gzip
from urllib.parse import parse_qsl

from flask import Blueprint, Response, request

from triplecat.web.api.uploads import small_body
from triplecat.web.site import services

routes = Blueprint("oai", __name__)


@routes.route("/oai", methods=["GET", "POST"])
def oai() -> Response:
    query = small_body(2**20) if request.method == "POST" else request.query_string
    pairs = parse_qsl(query.decode(errors="replace"), keep_blank_values=True)
    body = services().oai_response(pairs).encode()
    response = Response(body, content_type="text/xml; charset=utf-8")
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        response.set_data(gzip.compress(body, 1))
        response.content_encoding = "gzip"
    return response
