"""A small served catalogue with public and private records, for tests that only read."""

import pytest

from tests.support.processes import serving
from tests.support.rdf import BASE, turtle
from triplecat import Catalogue

PUBLIC = turtle("""
:map dc:title "A map"@en, "Ένας χάρτης"@el ; dc:subject :sea ; dc:relation :letter ;
  :sheets "02"^^xsd:integer ; dc:coverage [ rdfs:label "Aegean" ] .
<map#inset> rdfs:label "An inset" .
:sea a skos:Concept ; skos:prefLabel "The sea"@en .
<terms#ink> a skos:Concept ; skos:prefLabel "Ink" .
<terms#vellum> a skos:Concept ; skos:prefLabel "Vellum" .
<θάλασσα> dc:title "Greek" .
<caf%C3%A9%20noir> dc:title "Encoded" .
<a%2Fb%25> dc:title "Slash" .
<folder/> dc:title "Trailing" .
<item?id=7> dc:title "Query" .
<urn:isbn:0> dc:title "Outside" .
<https://elsewhere.example/set#1> dc:title "First of a set" .
<https://elsewhere.example/set#2> dc:title "Second of a set" .
:markup dc:title "</script><script>alert(1)</script>" ; dc:source <javascript:alert(1)> .
:control dc:title "vertical\\u000Btab" .
:gone dc:title "Gone" .
:withdrawn dc:title "CLASSIFIED since" .
""")
PRIVATE = turtle("""
:letter dc:title "CLASSIFIED letter" ; dc:subject :sea ; dc:creator [ rdfs:label "CLASSIFIED" ], :donor .
<letter#note> rdfs:label "CLASSIFIED note" .
:donor rdfs:label "CLASSIFIED donor" .
<https://elsewhere.example/set#3> dc:title "CLASSIFIED third" .
:withdrawn dc:title "CLASSIFIED since" .
:shredded dc:title "CLASSIFIED and deleted" .
""")


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    yield from _served(tmp_path_factory)


@pytest.fixture(scope="session")
def columnar_site(tmp_path_factory):
    """The same, with DuckDB answering every query that it can."""
    yield from _served(tmp_path_factory, sparql_engine="duckdb")


def _served(tmp_path_factory, **settings):
    """A server that tests only read. All that is not public says CLASSIFIED."""
    folder = tmp_path_factory.mktemp("site") / "catalogue"
    with Catalogue.init(folder, base=BASE, title="Test site") as catalogue:
        catalogue.load(PUBLIC)
        catalogue.load(PRIVATE, access="private", collection="CLASSIFIED")
        catalogue.load(turtle(":draft dc:creator 'CLASSIFIED' ."), profile="dc", drafts=True)
        catalogue.delete(BASE + "gone", BASE + "shredded")
    with serving(folder, **settings) as server:
        yield server
