"""Facets and search fields that profiles declare, and those of kind, format and publisher."""

import feedparser
import pytest
from lxml import html

from tests.support.processes import serving
from tests.support.rdf import BASE, turtle
from triplecat import Catalogue, TriplecatError

PREFIXES = """
@prefix omni: <http://www.dsi.uminho.pt/omn/schemas/omn-schema#> .
@prefix nitf: <urn:nitf:iptc.org:20010419:NITF#> .
@prefix newsml: <urn:newsml:iptc.org:20010421:NEWSML#> .
"""
SAMPLES = turtle(f"""{PREFIXES}
:match a omni:Article ; dc:title "Match" ; dcterms:issued "2003" ; omni:uniqueID "1" ;
  omni:kindOfArticle "OpinionLetter" ; nitf:section "Local sport" ; nitf:edition "Late" ;
  nitf:series "Finals" ; omni:supplier :archive ; newsml:ofInterestTo "Anglers" .
:archive rdfs:label "Northern archive" .
:news a tc:NewsItem ; dc:title "Sport" ; dc:date "2002" ; dc:publisher "Agency" ; dc:type "Text" ;
  dc:format "text/html" ; dc:identifier <https://example.org/news> .
:event a tc:EventItem ; dc:title "Fair" ; dc:date "2002" ; dc:publisher "Agency" ; dc:type "Event" ;
  dc:format "TEXT/HTML" ; dcterms:extent "2 pages" ; dc:identifier <https://example.org/event> .
:book a :Book ; dc:title "Book" ; :shelf "A12" ; :donor "Unnamed" ; dc:creator [ rdfs:label "Press" ] ;
  <http://www.europeana.eu/schemas/edm/dataProvider> "Agency" .
""")
SHAPES = turtle("""
:Shape a sh:NodeShape ; sh:targetClass :Book ;
  sh:property [ sh:path :shelf ; sh:name "<b>100% shelf</b>" ; tc:facet "shelf_mark" ; tc:searchField "shelf_mark" ] ,
    [ sh:path :donor ; tc:staffOnly true ; tc:facet "donor" ; tc:searchField "donor" ] .
""")


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("declared") / "catalogue"
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(SAMPLES)
    with serving(folder) as server, Catalogue(folder) as catalogue:
        yield catalogue, server


def found(catalogue, text="", **filters):
    return {hit.iri.removeprefix(BASE) for hit in catalogue.search(text, filters=filters).results}


@pytest.mark.parametrize(
    ("facet", "value", "expected"),
    [
        ("section", "Local sport", {"match"}),
        ("edition", "Late", {"match"}),
        ("series", "Finals", {"match"}),
        ("supplier", f"{BASE}archive", {"match"}),
        ("audience", "Anglers", {"match"}),
        ("kind", "Opinion letter", {"match"}),
        *(("kind", spelling, {"news"}) for spelling in ("news", "NewsItem", "tc:NewsItem")),
        ("kind", f"{BASE}Book", {"book"}),
        ("kind", " - ", set()),
        ("format", "text/html", {"news", "event"}),
        ("dc_format", "2 pages", set()),
        ("publisher", "Agency", {"news", "event"}),
        ("provider", "Agency", {"news", "event", "book"}),
    ],
)
def test_a_filter_finds_its_records(served, facet, value, expected):
    assert found(served[0], **{facet: value}) == expected


@pytest.mark.parametrize(
    "text",
    ["section:sport", "edition:lat*", "series:finals", "supplier:northern", "audience:anglers"],
)
def test_an_articles_own_fields_are_searched_alone(served, text):
    assert found(served[0], text) == {"match"}
    assert found(served[0], text.partition(":")[0] + ":match") == set()


def test_a_channel_selects_by_kind(served):
    catalogue, server = served
    catalogue.add_channel("events", filters={"kind": "event"})
    feed = feedparser.parse(server.anonymous.get("/channels/events.rdf").content)
    assert [entry.title for entry in feed.entries] == ["Fair"]
    with pytest.raises(TriplecatError, match=r"one of these facets: .*supplier"):
        catalogue.add_channel("none", filters={"colour": "red"})


def test_a_running_server_follows_a_new_profile(served):
    catalogue, server = served
    with pytest.raises(TriplecatError, match="one of these facets"):
        found(catalogue, shelf_mark="A12")
    catalogue.add_profile(SHAPES, name="books")
    assert found(catalogue, shelf_mark="A12") == found(catalogue, "shelf_mark:a12") == {"book"}
    assert found(catalogue, "title:match") == {"match"}
    assert "donor" not in catalogue.search().facets
    assert found(catalogue, "donor:unnamed") == set()
    page = html.fromstring(server.anonymous.get("/search", headers={"Accept": "text/html"}).text)
    assert "<b>100% shelf</b>" in page.xpath("//summary/text()")
    assert len(page.xpath("//aside/details")) <= 7


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ('sh:path :a ; tc:facet "sort"', "already uses"),
        ('sh:path :a ; tc:facet "collection"', "already uses"),
        ("sh:path :a ; tc:facet true", "must be a name"),
        ('sh:path ( :a :b ) ; tc:searchField "ab"', "sh:path is a property"),
    ],
)
def test_a_declaration_without_meaning_is_refused(served, declaration, message):
    with pytest.raises(TriplecatError, match=message):
        served[0].add_profile(
            turtle(f":S a sh:NodeShape ; sh:property [ {declaration} ] ."), name="x"
        )
