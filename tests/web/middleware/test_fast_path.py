"""The answers that pass Flask by are those that it would give."""

from itertools import product
from urllib.parse import quote

import pytest

from tests.support.rdf import BASE

PATHS = [
    "/doc/map",
    "/doc/θάλασσα",
    "/doc/caf%C3%A9%20noir",
    "/doc/a%2Fb%25",
    "/doc/terms",
    "/doc/control",
    "/doc/gone",
    "/doc/letter",
    "/doc/%FF",
]
PATHS += [
    f"/resource?uri={quote(iri, safe='')}"
    for iri in ("urn:isbn:0", BASE + "map#inset", BASE + "item?id=7", BASE + "letter", "")
]
PATHS += [
    "/resource?uri=urn:isbn:0",
    "/resource?uri=%FF",
    "/sparql?query=",
    "/sparql?query=%EF%BB%BFASK{}",
]
PATHS += [
    f"/sparql?query={quote(query)}"
    for query in ("SELECT * { ?s ?p 2 }", "CONSTRUCT WHERE { ?s ?p 2 }", "ASK")
]


@pytest.mark.parametrize(
    "accept",
    [
        "",
        "*/*",
        "text/turtle",
        "application/rdf+xml",
        "application/json",
        "text/csv",
        "text/html;q=.9, text/plain;q=.5",
        "image/png",
    ],
)
def test_with_and_without_the_shortcut(site, accept):
    def seen(path, **headers):
        response = site.anonymous.get(path, headers={"Accept": accept, **headers})
        own = {
            name: value for name, value in response.headers.items() if name not in ("date", "vary")
        }
        return (
            response.status_code,
            response.content,
            own,
            sorted(response.headers["Vary"].split(", ")),
        )

    for path, host in product(PATHS, ("example.org", "other.example:81")):
        # Any cookie sends a request through the routes.
        assert seen(path, Host=host, Cookie="a=b") == seen(path, Host=host), path
