"""Finding, counting, sorting and showing records by their dates. The records are samples."""

import json

import pytest
from click.testing import CliRunner
from lxml import html

from tests.support.processes import serving
from tests.support.rdf import BASE, turtle
from triplecat import Catalogue, TriplecatError
from triplecat.cli import triplecat
from triplecat.cli.target import Target

# By collection, each date with how it is shown, the oldest first.
DATES = {
    "bc": {
        "2500 B.C.": "2500 BC",
        "ca. 1390–1352 B.C.": "ca. 1390–1352 BC",
        "1200 BC": "1200 BC",
        "500 BC": "500 BC",
        "-0500": "500 BC",
        "50 BC - AD 50": "50 BC–AD 50",
        "AD 79": "AD 79",
        "850": "AD 850",
    },
    "century": {
        "late 18th century": "1767–1799",
        "19th century": "1800–1899",
        "19. Jh.": "1800–1899",
        "[19--]": "1900–1999",
        "[192-]": "1920–1929",
        "193X/196X": "1930–1969",
        "195X-01~": "ca. 1950–1959",
        "198X": "1980–1989",
    },
    "noise": {"c. 1850": "ca. 1850", "[1923?]": "1923?", "1984~": "ca. 1984", "n.d.": None},
    "range": {
        "1850s": "1850–1859",
        "1890-1895": "1890–1895",
        "1890/1895": "1890–1895",
        "1914; 1915; 1916": "1914–1916",
    },
    "open": {"after 1900": "after 1900", "before 1930": "before 1930"},
}
OTHERS = turtle("""
:accession dc:title "accession" ; dcterms:dateAccepted "2011" ; dcterms:available "2011" ;
  dcterms:modified "2012" .
:stamped dc:title "stamped" ; dc:date "2011-03-04T10:11:12Z", "ca. 1850" .
:scanned dc:title "scanned" ; dc:date "1850", "2005" .
:released dc:title "released" ; dcterms:available "2004" ; dcterms:modified "2012" .
:typed dc:title "typed" ; dc:date "0079"^^<http://www.w3.org/2001/XMLSchema#gYear> .
:node dc:title "node" ; dcterms:created [ rdfs:label "17th century" ] .
:fossil dc:title "fossil" ; dc:date "Y-170000000" .
:wars dc:title "wars" ; dc:date "1990" ; dcterms:temporal "5th century BC", "start=1914; end=1918" .
:era dc:title "era" ; dc:coverage "Paris", "1920s" .
:nested dc:title "nested" ; dcterms:temporal [ rdfs:label "1500-1550" ] ; dc:coverage "London, 1850" .
""")


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    home = tmp_path_factory.mktemp("dates")
    with Catalogue.init(home / "catalogue", base=BASE) as catalogue:
        for name, dates in DATES.items():
            rows = "".join(f"{date},{date}\n" for date in dates)
            (home / f"{name}.csv").write_text(f"title,date\n{rows}", "utf-8")
            catalogue.load(home / f"{name}.csv", collection=name)
        catalogue.load(OTHERS, collection="others")
    with serving(home / "catalogue") as server, Catalogue(home / "catalogue") as catalogue:
        yield catalogue, server, home / "catalogue"


def search(served, collection, **options):
    return served[0].search(filters={"collection": collection}, **options)


def page(served, address):
    return html.fromstring(served[1].anonymous.get(address, headers={"Accept": "text/html"}).text)


@pytest.mark.parametrize("collection", DATES)
def test_the_oldest_come_first_each_with_its_span(served, collection):
    hits = search(served, collection, sort="date").results
    assert [hit.date and hit.date.label() for hit in hits] == list(DATES[collection].values())


def test_the_undated_come_last_among_the_newest_too(served):
    years = [hit.year for hit in search(served, "others", sort="newest").results]
    assert years == ["2004", "1990", "1850", "1850", "1600", "79", "-170000000", None, None, None]


@pytest.mark.parametrize(
    ("collection", "first", "last", "expected"),
    [
        ("bc", -600, -400, {"500 BC", "-0500"}),
        ("bc", None, -1360, {"2500 B.C.", "ca. 1390–1352 B.C."}),
        ("bc", 0, 0, {"50 BC - AD 50"}),
        ("bc", 1000, None, set()),
        ("range", 1892, 1894, {"1890-1895", "1890/1895"}),
        ("range", 1894, 1892, set()),
        ("range", 1853, 1857, {"1850s"}),
        ("range", 1915, 1916, {"1914; 1915; 1916"}),
        ("century", 1961, 1961, {"[19--]", "193X/196X"}),
        ("open", 1950, 1960, {"after 1900"}),
        ("open", 1850, 1860, {"before 1930"}),
        ("open", None, 1500, set()),
        ("others", 1851, 1989, set()),
        ("others", 2005, None, set()),
    ],
)
def test_years_match_by_overlap(served, collection, first, last, expected):
    hits = search(served, collection, year_from=first, year_to=last).results
    assert {hit.title for hit in hits} == expected


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        (-450, -450, {"wars"}),
        (1915, 1925, {"wars", "era"}),
        (0, 1900, {"nested"}),
        (1990, None, set()),
    ],
)
def test_the_period_covered_is_searched_apart_from_the_date(served, first, last, expected):
    hits = search(served, "others", covers_from=first, covers_to=last).results
    assert {hit.title for hit in hits} == expected


@pytest.mark.parametrize("collection", [*DATES, "others"])
def test_each_period_of_the_facet_counts_what_choosing_it_finds(served, collection):
    periods = search(served, collection).facets["year"]
    assert 0 < len(periods) <= 12
    for period in periods:
        first, last = map(int, period.value.split("/"))
        assert search(served, collection, year_from=first, year_to=last).total == period.count > 0


def test_the_command_takes_negative_years(served):
    arguments = ["-C", str(served[2]), "search", "--from", "-600", "--to", "-400"]
    done = CliRunner().invoke(triplecat, arguments, obj=Target(), catch_exceptions=False)
    assert done.stdout.count("500 BC") == 3
    with pytest.raises(TriplecatError, match="-500 for 500 BC"):
        served[0].search(year_from="long ago")


def test_the_page_and_the_timeline_name_the_era(served):
    narrowed = page(served, "/search?from=-1400&to=-1100&view=timeline")
    assert narrowed.xpath("//ul[@class='chips']//a/text()") == ["Year: 1400–1100 BC"]
    assert narrowed.xpath("//dl[@class='timeline']//dt/text()") == ["ca. 1390–1352 BC", "1200 BC"]
    assert narrowed.xpath("//input[@name='from'][@type='number'][not(@min)]/@value") == ["-1400"]
    assert page(served, "/search?to=1855").xpath("//ul[@class='chips']//a/text()") == [
        "Year: to 1855"
    ]


@pytest.mark.parametrize(
    ("name", "cited", "created"),
    [("stamped", "(ca. 1850)", "1850"), ("node", "(1600–1699)", None), ("era", "(n.d.)", None)],
)
def test_a_citation_gives_the_date_as_it_is_known(served, name, cited, created):
    record = page(served, f"/doc/{name}")
    assert f"{name} {cited}." in record.get_element_by_id("citation").text_content()
    described = json.loads(record.xpath("//script[@type='application/ld+json']/text()")[-1])
    assert described.get("dateCreated") == created


def test_a_channel_orders_years_bc_too(served):
    feed = html.fromstring(served[1].anonymous.get("/channels/bc.atom?limit=8").content)
    titles = feed.xpath("//entry/title/text()")
    assert titles[:2] + titles[-2:] == ["850", "AD 79", "ca. 1390–1352 B.C.", "2500 B.C."]
    assert len(feed.xpath("//entry/published")) == 2
