import re

import feedparser
import pytest
import rdflib
from rdflib import DC, RDF

from tests.support.processes import serving
from tests.support.rdf import BASE, titles, turtle
from triplecat import Catalogue

RSS = rdflib.Namespace("http://purl.org/rss/1.0/")


def item(name, date, more=""):
    return f""":{name} a tc:NewsItem ; dc:title "{name}" ; dc:identifier <http://x.example/{name}> ; dc:date "{date}" ;
      dc:publisher "P" ; dc:type "Text" ; dc:format "text/html" ; dc:language "eng" ; dc:subject :cod ;
      dc:description "<b>1 < 2\\u000B</b>" {more} ."""


@pytest.fixture(scope="module")
def news(tmp_path_factory):
    folder = tmp_path_factory.mktemp("news") / "catalogue"
    with Catalogue.init(folder, base=BASE) as catalogue:
        current = "".join(
            item(f"n{hour}", f"2020-01-01T{hour:02}:00:00Z") for hour in (3, 9, 1, 7, 5, 8, 2)
        )
        stale = item("expired", "2021", '; tc:expires "2022"') + item("old", "1999")
        catalogue.load(
            turtle(current + stale + ':cod a skos:Concept ; skos:prefLabel "Cod" .'),
            collection="Sea news",
        )
        catalogue.load(turtle(item("private", "2023")), collection="Sea news", access="private")
        catalogue.load(
            turtle(item("unfinished", "2023")), collection="Sea news", status="review-in-progress"
        )
        catalogue.load(turtle(item("hidden", "2023")), collection="secret", access="private")
        catalogue.add_channel("first", "old OR n1", title="The first", size=1)
    with serving(folder) as server:
        yield server


@pytest.mark.parametrize(("extension", "version"), [("rdf", "rss10"), ("atom", "atom10")])
def test_feedparser_reads_the_newest_five_approved_items(news, extension, version):
    parsed = feedparser.parse(news.anonymous.get(f"/channels/Sea news.{extension}").content)
    assert (parsed.version, parsed.bozo, parsed.feed.title) == (version, False, "Sea news")
    assert [entry.title for entry in parsed.entries] == ["n9", "n8", "n7", "n5", "n3"]
    assert parsed.entries[0].link == "http://x.example/n9"


def test_rdflib_reads_dublin_core_on_the_channel_its_image_and_its_items(news):
    graph = rdflib.Graph().parse(
        data=news.anonymous.get("/channels/all.rdf?limit=6").content, format="xml"
    )
    channel, image = (graph.value(None, RDF.type, RSS[kind]) for kind in ("channel", "image"))
    items = list(rdflib.graph.Seq(graph, graph.value(channel, RSS["items"])))
    assert set(items) == set(graph.subjects(RDF.type, RSS.item)) and len(items) == 6
    for subject in (channel, image, *items):
        assert all(
            graph.value(subject, p)
            for p in (RSS["title"], RSS.link, DC.title, DC.publisher, DC.date)
        )
        assert isinstance(graph.value(subject, DC.type), rdflib.URIRef)
    assert graph.value(items[0], DC.subject) == rdflib.URIRef(BASE + "cod")
    assert isinstance(graph.value(items[0], DC.language), rdflib.URIRef)


def test_a_channel_loads_into_another_catalogue(news, catalogue):
    catalogue.load(news.anonymous.get("/channels/first.rdf").content)
    assert titles(catalogue) == ["n1"]


def test_channels_are_found_from_the_pages(news):
    for path, count in (("/", 4), ("/doc/collection/Sea news", 2), ("/search", 2)):
        page = news.anonymous.get(path, headers={"Accept": "text/html"}).text
        links = re.findall(
            r'rel="alternate" type="application/(?:rss|atom)\+xml" href="(/channels[^"]*)"', page
        )
        assert [news.anonymous.get(link).status_code for link in links] == [200] * count


def test_a_private_collection_has_no_channel(news):
    assert news.anonymous.get("/channels/secret.rdf").status_code == 404


def test_the_commands(cli):
    cli("init")
    cli("channel", "add", "maps", "old", "maps", "--filter", "type=Image")
    assert "/channels/maps.rdf" in cli("channel", "list").stdout
    cli("channel", "remove", "maps")
    cli("channel", "remove", "maps", status=2)
