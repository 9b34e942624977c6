"""Journeys through the sample catalogue in Chromium."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.processes import serving
from tests.support.rdf import turtle

PAGES = [
    "",
    "search?q=sea",
    "search?view=gallery",
    "search?view=timeline",
    "search?view=map",
    "sparql",
]
PAGES += [
    "doc/item/monk-seal-skull",
    "doc/collection/lighthouse",
    "doc/subject/scheme",
    "doc/subject/whaling",
]
PAGES += ["profiles", "profiles/aquaring", "nowhere", "search?q=lighthuose&lang=el"]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("demo") / "catalogue", "demo") as server:
        yield server


@pytest.fixture
def visit(browser, demo):
    """Opens a page, and fails the test if it asks anything of another site or has a script error."""
    contexts, faults = [], []

    def opened(path="", **options):
        contexts.append(browser.new_context(**{"locale": "en-GB", **options}))
        page = contexts[-1].new_page()
        page.on("request", lambda sent: sent.url.startswith(demo.url) or faults.append(sent.url))
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.goto(demo.url + path)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


def test_from_a_greek_word_to_a_record_without_javascript(visit):
    page = visit(java_script_enabled=False)
    page.get_by_role("searchbox").fill("θηλαστικα")
    page.get_by_role("searchbox").press("Enter")
    page.get_by_role("complementary").get_by_role("link", name="A cabinet of sea and shore").click()
    expect(page.get_by_role("heading", name="5 records")).to_be_visible()
    expect(page.get_by_text("by way of Mammalia")).to_have_count(5)
    page.get_by_role("link", name="Skull of a monk seal").click()
    expect(page.get_by_role("link", name="CC BY 4.0").first).to_be_visible()
    expect(page.locator("#citation")).to_contain_text("(1978). Skull of a monk seal.")
    expect(page.get_by_text("breeding caves")).to_have_count(0)
    page.get_by_role("link", name="Monachus monachus").first.click()
    expect(page.get_by_role("navigation", name="Broader")).to_have_text(
        re.compile("Animalia.*Mammalia")
    )


def test_a_greek_browser_gets_greek_and_can_switch(visit):
    page = visit("doc/item/monk-seal-skull", locale="el-GR")
    expect(page.locator("h1")).to_have_text("Κρανίο μεσογειακής φώκιας")
    expect(page.locator("footer")).to_contain_text("γλωσσικό μοντέλο")
    page.get_by_role("link", name="English").click()
    page.get_by_role("link", name="Search", exact=True).click()
    expect(page.locator("html")).to_have_attribute("lang", "en")


def test_the_tree_opens_and_the_letters_list(visit):
    page = visit("doc/subject/scheme")
    expect(page.get_by_role("link", name="Fishing")).to_have_count(0)
    page.get_by_label("Narrower concepts of Work at sea").click()
    page.get_by_label("Narrower concepts of Fishing").click()
    expect(page.get_by_role("link", name="Whaling")).to_be_visible()
    page.get_by_role("link", name="L", exact=True).click()
    expect(page.locator(".tree a")).to_have_text(["Lighthouses"])


def test_the_map_and_the_timeline(visit):
    page = visit("search?q=sponge&view=map")
    page.locator("path.place").first.click()
    expect(page.locator(".leaflet-popup").get_by_role("link", name="Diving stone")).to_be_visible()
    page.get_by_role("button", name="Search this area").click()
    expect(page.get_by_role("link", name="Within an area")).to_be_visible()
    page.get_by_role("link", name="Timeline").click()
    expect(page.locator(".timeline dt")).to_have_text(["1860", "1909", "1926", "1964"])


def test_the_query_page(visit):
    page = visit("sparql")
    for example in page.get_by_role("list", name="Examples").get_by_role("link").all_inner_texts():
        page.get_by_role("link", name=example).click()
        expect(page.locator("tbody tr").first).to_be_visible()
    page.get_by_label("Query").fill("SELECT ?r {\n  ?r dc:identifier 'LH/11' }")
    page.get_by_role("button").click()
    visit(page.url.split("/", 3)[3]).get_by_role("link", name="item/kittens").click()
    page.get_by_label("Query").fill("SELECT ?r {\n  ?r ?p }")
    page.get_by_role("button").click()
    expect(page.get_by_role("alert")).to_contain_text("line 2")


def test_markup_and_javascript_iris_stay_text(visit, demo):
    title = "<img src=x onerror=alert(1)> zzz"
    demo.load(
        turtle(
            f"<x> dc:title '{title}' ; dc:source <javascript:alert(1)> ; dcterms:spatial 'north=1; east=1' ."
        )
    )
    page = visit("search?q=zzz&view=map")
    page.locator("path.place").click()
    page.locator(".leaflet-popup").get_by_role("link", name=title).click()
    expect(page.locator("h1")).to_have_text(title)
    expect(page.locator("img, a[href^=javascript]")).to_have_count(0)


@pytest.mark.parametrize(
    "look",
    [{"width": 1200, "scheme": "light"}, {"width": 360, "scheme": "dark"}],
    ids=["desktop", "phone"],
)
def test_every_page_is_accessible_and_fits(visit, demo, look):
    page = visit(viewport={"width": look["width"], "height": 800}, color_scheme=look["scheme"])
    faults = []
    for path in PAGES:
        page.goto(demo.url + path)
        violations = Axe().run(page).response["violations"]
        faults += [
            (path, v["id"], v["nodes"][0]["html"])
            for v in violations
            if v["impact"] in ("serious", "critical")
        ]
        faults += [(path, "too wide")] * (
            page.evaluate("document.documentElement.scrollWidth") > look["width"]
        )
    assert faults == []
