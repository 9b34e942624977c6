"""The routes that an operator's monitoring polls."""

from flask import Blueprint, Response, jsonify

from triplecat.web.site import site

routes = Blueprint("monitoring", __name__)


@routes.get("/health")
def health() -> Response:
    return jsonify(status="ok")


@routes.get("/metrics")
def metrics() -> Response:
    return Response(site().metrics.text(), content_type="text/plain; version=0.0.4; charset=utf-8")
