"""Adding a source and a profile in the workbench."""

from tests.support.processes import listening
from tests.support.rdf import BOOK_SHAPES, turtle
from tests.support.workbench import signed_in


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
    assert "far" not in page.press("Remove").press("Remove").text
    administrator.open("/curate/import").press(
        "Add", {"name": "book"}, {"file": ("b.ttl", turtle(BOOK_SHAPES))}
    ).finished()
    assert shared.anonymous.get("/profiles/book").is_success
