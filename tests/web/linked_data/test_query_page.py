"""The query page, in Chromium."""

import re
from urllib.parse import urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.processes import eventually
from tests.support.rdf import BASE

HTML = {"Accept": "text/html"}
MARKUP = "<img src=x onerror=alert(1)>"
EVERY_VIEW = f"""SELECT ?record ?title ?lat ?long ?image ?amount {{
  VALUES (?record ?title ?lat ?long ?image ?amount) {{
    (<map> "{MARKUP}" 36.9 27.0 <media/a.png> 30)  # Shown
    (<javascript:alert(1)> "Other" UNDEF UNDEF <https://elsewhere.example/b.png> -10)
  }}
}}"""


@pytest.fixture
def visit(browser, site):
    """Opens the page, and fails the test on a script error, a broken policy or a foreign request."""
    eventually(lambda: "<code>dc:title" in site.anonymous.get("/sparql", headers=HTML).text)
    contexts, faults = [], []

    def opened(parameters=(), **options):
        contexts.append(browser.new_context(locale="en-GB", **options))
        page = contexts[-1].new_page()
        page.on("request", lambda sent: sent.url.startswith(site.url) or faults.append(sent.url))
        page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.goto(f"{site.url}sparql?{urlencode(parameters)}")
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


def serious_faults(page):
    violations = Axe().run(page).response["violations"]
    return [
        (v["id"], v["nodes"][0]["html"])
        for v in violations
        if v["impact"] in ("serious", "critical")
    ]


def test_a_query_is_written_and_run_by_keyboard(visit):
    page = visit()
    editor = page.get_by_label("Query")
    editor.fill("")
    editor.press_sequentially("SELECT ?name {\n?s a conce")
    expect(page.get_by_role("option")).to_have_text([re.compile(r"skos:Concept\s+Concept\s+3")])
    assert serious_faults(page) == []
    editor.press("Enter")
    editor.press_sequentially("; sk")
    editor.press("Tab")
    editor.press("ArrowDown")
    editor.press("Enter")
    editor.press_sequentially("?n")
    editor.press("Tab")
    editor.press_sequentially("} # dc:")
    expect(page.get_by_role("option")).to_have_count(0)
    expect(editor).to_have_value(
        "PREFIX skos: <http://www.w3.org/2004/02/skos/core#>\n"
        "SELECT ?name {\n  ?s a skos:Concept ; skos:prefLabel ?name } # dc:"
    )
    expect(page.locator(".editor .keyword")).to_have_text(["PREFIX", "SELECT", "a"])
    expect(page.locator(".editor .comment")).to_have_text(["# dc:"])
    editor.press("Control+Enter")
    expect(page.get_by_role("heading", name=re.compile(r"rows Oxigraph, \S+ ms"))).to_be_visible()
    expect(page.get_by_role("cell", name="Vellum")).to_be_visible()
    assert "infer=true" in page.url
    with page.expect_request(re.compile(r"sparql\?")):
        editor.press("Control+Enter")


def test_offers_can_be_clicked_or_dismissed_and_tab_leaves(visit):
    page = visit()
    editor = page.get_by_label("Query")
    editor.fill("")
    editor.press_sequentially("dc:cre")
    expect(page.get_by_role("option")).to_have_count(0)
    editor.fill("")
    editor.press_sequentially("prefix d")
    page.get_by_role("option", name="dc:").click()
    expect(editor).to_have_value("prefix dc: <http://purl.org/dc/elements/1.1/>")
    editor.press("Enter")
    editor.press("Control+Space")
    expect(page.get_by_role("option").first).to_contain_text("dc:title")
    editor.press("Escape")
    editor.press("Tab")
    expect(page.get_by_role("button", name="Run")).to_be_focused()


def test_the_panel_is_sifted_and_an_error_marks_its_line(visit):
    page = visit({"query": "SELECT * {\n  ?s ?p }\nLIMIT 1"})
    expect(page.locator(".faulty")).to_have_text("?s ?p }")
    page.get_by_role("searchbox").fill("SUBJ")
    page.get_by_role("complementary").get_by_role("link").click()
    expect(page.locator("tbody tr")).to_have_text([re.compile(rf"The sea\s+{BASE}sea\s+1")])


@pytest.mark.parametrize(("width", "scheme"), [(1200, "light"), (360, "dark")])
def test_every_view_shows_text_as_text_and_is_accessible(visit, width, scheme):
    look = {"viewport": {"width": width, "height": 800}, "color_scheme": scheme}
    page = visit({"query": EVERY_VIEW}, **look)
    for view in ("Table", "Bar chart", "Gallery", "Map"):
        page.get_by_role("navigation", name="View").get_by_role("link", name=view).click()
        expect(page.locator(".tabs [aria-current]")).to_have_text(view)
        page.wait_for_load_state()
        expect(page.locator("#results").get_by_text(MARKUP).locator("visible=true")).to_have_count(
            1
        )
        expect(page.locator("img[src=x], a[href^=javascript]")).to_have_count(0)
        assert serious_faults(page) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.locator("path.place").click()
    page.locator(".leaflet-popup").get_by_role("link", name=MARKUP).click()
    expect(page.locator("h1")).to_have_text("A map")


def test_without_scripts_the_options_reach_the_views_and_downloads(visit):
    page = visit(java_script_enabled=False)
    page.get_by_label("Query").fill(EVERY_VIEW)
    page.get_by_role("button").click()
    page.get_by_role("link", name="Gallery").click()
    expect(page.locator(".gallery li")).to_have_count(2)
    expect(page.locator(".gallery img")).to_have_attribute("src", "/media/a.png")
    page.get_by_role("link", name="Bar chart").click()
    bars = [
        (bar.get_attribute("x"), bar.get_attribute("width")) for bar in page.locator("rect").all()
    ]
    assert bars == [("25.0%", "75.0%"), ("0.0%", "25.0%")]
    csv = page.get_by_role("link", name="CSV")
    expect(csv).to_have_attribute("href", re.compile("infer=true"))
    with page.expect_download() as download:
        csv.click()
    assert download.value.path().read_text().startswith("record,title,lat")
    page.get_by_role("checkbox").uncheck()
    page.get_by_role("button").click()
    expect(csv).not_to_have_attribute("href", re.compile("infer"))
    expect(page.get_by_role("checkbox")).not_to_be_checked()
    expect(page.locator("rect")).to_have_count(2)


@pytest.mark.parametrize(
    ("columns", "row", "views"),
    [
        ("?name ?n", "'a' 0", ["Bar chart"]),
        ("?decade ?n", "1900 1e308", ["Bar chart"]),
        ("?name ?year", "'a' 1900", []),
        ("?name ?n", "'a' 'NaN'^^xsd:double", []),
        ("?name ?n", "'a' 'many'^^xsd:integer", []),
        ("?name ?n", "UNDEF UNDEF", []),
        ("?n", "3", []),
        ("?latitude ?longitude", "1 2", ["Map"]),
        ("?lat ?long", "91 2", []),
        ("?where", "'north=36.9; east=27'", ["Map"]),
        ("?where", "'POINT(27 36.9)'", ["Map"]),
        ("?file", "<https://elsewhere.example/a.JPG>", ["Gallery"]),
        ("?image", "'none'", []),
    ],
)
def test_a_view_is_offered_only_where_the_columns_fit(site, columns, row, views):
    query = f"SELECT {columns} {{ VALUES ({columns}) {{ ({row}) }} }}"
    page = site.anonymous.get("/sparql", params={"query": query, "view": "chart"}, headers=HTML)
    assert re.findall(r">(Bar chart|Map|Gallery)</a>", page.raise_for_status().text) == views
