"""Curators at work in Chromium."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from lxml import etree
from playwright.sync_api import expect

from tests.support.rdf import BASE, turtle
from tests.support.schemas import EDM, assert_valid
from tests.support.workbench import PASSWORD, new_user, picture, zipped

expect.set_options(timeout=30_000)


@pytest.fixture
def sign_in(browser, shared):
    contexts, faults = [], []

    def signed_in(role="curator", **options):
        contexts.append(browser.new_context(locale="en-GB", **options))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on(
            "console",
            lambda message: "Content Security" in message.text and faults.append(message.text),
        )
        page.goto(shared.url)
        page.get_by_role("link", name="Sign in").click()
        page.user = new_user(shared, role)
        page.get_by_label("User name").fill(page.user)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        return page

    yield signed_in
    for context in contexts:
        context.close()
    assert faults == []


def box(page, name):
    return page.locator(f":is(input, textarea, select)[aria-label='{name}']")


def test_from_a_zip_of_photographs_to_valid_edm(sign_in, shared, corpus):
    shared.load(turtle(":lamps a skos:Concept ; skos:prefLabel 'Lighthouses'@en ."))
    page, dialogs = sign_in(), []
    page.on("dialog", dialogs.append)
    page.get_by_role("link", name="Upload").click()
    photographs = zipped({"north_light.jpg": picture(), "south_light.jpg": picture(colour="red")})
    page.get_by_label("Files").set_input_files(
        {"name": "lights.zip", "mimeType": "application/zip", "buffer": photographs}
    )
    page.get_by_label("Profile").select_option("europeana")
    page.get_by_role("button", name="Upload").click()
    page.get_by_role("link", name="north light").click()
    expect(page.get_by_role("group", name="Data provider").locator(".violation")).to_be_visible()
    assert (
        page.locator(".file img").evaluate("image => image.decode().then(() => image.naturalWidth)")
        == 90
    )

    page.get_by_role("button", name="Add a value of: Title").click()
    page.keyboard.type("Ο βόρειος φάρος")
    box(page, "Language of: Title").last.fill("el")
    box(page, "Subject").press_sequentially("lighth")
    page.get_by_role("option", name="Lighthouses").click()
    box(page, "Data provider").fill("A sample museum")
    box(page, "Provider").fill("A sample aggregator")
    box(page, "Rights statement").select_option(label="CC BY 4.0")
    page.get_by_label("Access", exact=True).select_option("public")
    page.get_by_label("Status").select_option("complete")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    assert dialogs == []

    answer = shared.anonymous.get("/oai", params={"verb": "ListRecords", "metadataPrefix": "edm"})
    (record,) = etree.fromstring(answer.content).iterfind(".//{*}metadata/*")
    assert_valid(corpus, etree.tostring(record), *EDM)
    assert "Ο βόρειος φάρος" in answer.text and f'"{BASE}lamps"' in answer.text
    (file,) = record.find(".//{*}isShownBy").values()
    assert shared.anonymous.get(file.replace(BASE, "/")).content == picture()


def test_two_browsers_contend_for_one_record(sign_in, shared):
    shared.load(turtle(":prize dc:title 'Contested' ."))
    first, second = sign_in(), sign_in()
    second.clock.install()
    for page in (first, second):
        page.goto(f"{shared.url}curate/edit?uri={BASE}prize")
    expect(second.locator("#holder")).to_have_text(f"{first.user} is editing this.")
    box(first, "Creator").fill("The first")
    box(second, "Description").fill("Typed at length")
    first.keyboard.press("Control+s")
    expect(first.get_by_role("status")).to_have_text("Saved.")
    with first.expect_response("**/curate/records*"):
        first.goto(shared.url + "curate/records")
    while second.locator("#holder").is_visible() and second.evaluate("performance.now()") < 10**7:
        with second.expect_response("**/lease"):
            second.clock.fast_forward(14_000)
    first.reload()
    expect(first.get_by_text(f"{second.user} is editing this.")).to_be_visible()
    second.keyboard.press("Control+s")
    expect(second.get_by_role("alert")).to_contain_text(f"{first.user} changed this")
    expect(box(second, "Description")).to_have_value("Typed at length")
    second.get_by_role("button", name="Save").click()
    expect(second.get_by_role("status")).to_have_text("Saved.")
    stored = shared.anonymous.get("/doc/prize").text
    assert "The first" in stored and "Typed at length" in stored


def test_nested_parts_and_the_warning_on_leaving(sign_in, shared):
    page, dialogs = sign_in(), []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.type), dialog.dismiss()))
    page.goto(shared.url + "curate/new?profile=aquaring")
    page.get_by_role("button", name="Add a value of: Instance").click()
    for part, title in zip(page.locator(".part").all(), ("Eins", "Zwei"), strict=True):
        part.get_by_role("button", name="Add a value of: Title").click()
        page.keyboard.type(title)
    with page.expect_event("dialog"):
        page.get_by_role("link", name="Quality").click(no_wait_after=True)
    assert dialogs == ["beforeunload"]
    page.get_by_role("button", name="Remove a value of: Instance").first.click()
    page.get_by_role("button", name="Turtle").click()
    assert (
        "Zwei" in box(page, "Turtle").input_value()
        and "Eins" not in box(page, "Turtle").input_value()
    )


def test_every_screen_is_accessible_and_fits_a_phone(sign_in, shared):
    shared.load(turtle(":seen dc:title 'Seen' ."), collection="Shown")
    page, faults = sign_in("administrator", viewport={"width": 375, "height": 700}), []
    paths = [
        "",
        "records",
        "deleted",
        "changes",
        "concepts",
        "concepts/hidden",
        "upload",
        "import",
        "export",
        "sources",
        "quality",
        "users",
        f"users/{page.user}",
    ]
    for path in [
        *paths,
        "saved",
        "account",
        "sign-in",
        f"history?uri={BASE}seen",
        "new?profile=ese-cho",
        f"edit?uri={BASE}seen&lang=el",
    ]:
        assert page.goto(f"{shared.url}curate/{path}").ok
        found = Axe().run(page).response["violations"]
        faults += [
            (path, v["id"], v["nodes"][0]["html"])
            for v in found
            if v["impact"] in ("serious", "critical")
        ]
        faults += [(path, "too wide")] * (
            page.evaluate("document.documentElement.scrollWidth") > 375
        )
    assert faults == []
