"""A Flask route over an Oxigraph store and nothing else: the yardstick for dereferencing."""

import os
from functools import cache

import pyoxigraph
from flask import Flask, Response, request

app = Flask(__name__)


@cache
def store():
    return pyoxigraph.Store.read_only(os.environ["BARE_STORE"])


@app.get("/resource")
def resource():
    quads = store().quads_for_pattern(pyoxigraph.NamedNode(request.args["uri"]), None, None)
    return Response(
        pyoxigraph.serialize(quads, format=pyoxigraph.RdfFormat.TURTLE), mimetype="text/turtle"
    )
