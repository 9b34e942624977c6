"""Importing a file in the workbench, from preview to report."""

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
