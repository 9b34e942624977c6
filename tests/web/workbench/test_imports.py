"""Import, export, sources and the quality page."""

from tests.support.processes import listening
from tests.support.rdf import BOOK_SHAPES, turtle
from tests.support.workbench import signed_in


def found(server, word):
    return server.anonymous.get("/api/search", params={"q": word}).json()["total"]


def previewed(curator, name, content, **options):
    return (
        curator.open("/curate/import")
        .press("Preview", options, {"file": (name, content)})
        .finished()
    )


def test_a_spreadsheet_is_previewed_mended_and_imported(shared, curator):
    page = previewed(curator, "a.csv", "Title;Creator\nQuérn;A\n;B\n".encode("cp1252"))
    assert "Nothing was stored" in page.text and "a.csv · line 3" in page.text
    page = page.press("Preview again", {"invalid": "skip_invalid"}).finished()
    assert "Quérn" in page.text and found(shared, "quern") == 0
    page = page.press("Import").finished()
    assert "Added1 Rejected1" in page.text and found(shared, "quern") == 1
    assert '"B"' in curator.client.get(f"{page.response.url}?rejected").text
    assert signed_in(shared).open(page.response.url).status == 404


def test_unknown_xml_gets_a_drafted_mapping(shared, curator):
    page = previewed(
        curator,
        "a.xml",
        b"<?xml version='1.0'?><all><thing><title>Astrolabe</title></thing><thing><title>Sextant</title></thing></all>",
    )
    assert "no known format" in page.text
    page = page.press("Draft a mapping").finished()
    assert "Astrolabe" in page.text
    assert "The mapping, line 1" in page.press("Import", {"mapping": "= wrong"}).finished().text
    page.press("Import").finished()
    assert found(shared, "sextant") == 1


def test_an_export_has_private_records_only_when_asked(shared):
    shared.load(turtle(":unseen dc:title 'Unseen' ."), access="private")
    client = signed_in(shared, "guest").client
    for format in ("ttl", "csv"):
        texts = [
            client.get("/curate/export", params={"format": format} | extra).text
            for extra in ({}, {"all": "on"})
        ]
        assert ["Unseen" in text for text in texts] == [False, True]


def test_an_administrator_adds_a_source_and_a_profile(shared):
    administrator = signed_in(shared, "administrator")
    with listening(turtle(":far dc:title 'Faraway' ."), "text/turtle") as (url, _):
        details = {
            "name": "far",
            "location": url.replace("//", "//user:hush@") + "a.ttl",
            "every": "often",
        }
        page = administrator.open("/curate/sources").press("Add", details)
        assert "not an interval" in page.text
        assert "Added1" in page.press("Add", {"every": "1w"}).press("Run now").finished().text
    page = administrator.open("/curate/sources")
    assert "done: 1 added" in page.text and "hush" not in page.response.text
    assert "far" not in page.press("Remove").text
    administrator.open("/curate/import").press(
        "Add", {"name": "book"}, {"file": ("b.ttl", turtle(BOOK_SHAPES))}
    ).finished()
    assert shared.anonymous.get("/profiles/book").is_success


def test_quality_counts_fields_and_names_obstacles(shared, curator):
    shared.load(
        turtle(":q1 dc:title 'Full' ; dc:creator 'A' . :q2 dc:title 'Bare' ."), collection="Judged"
    )
    page = curator.open("/curate/quality", collection="Judged")
    assert "Title 100%" in page.text and "Creator 50%" in page.text
    assert (
        "Ready: 0. Held back: 2." in page.text
        and "Bare" in page.text
        and "no “Rights”" in page.text
    )
