"""The export and quality pages."""

from tests.support.rdf import turtle
from tests.support.workbench import signed_in


def test_an_export_has_private_records_only_when_asked(shared):
    shared.load(turtle(":unseen dc:title 'Unseen' ."), access="private")
    client = signed_in(shared, "guest").client
    for format in ("ttl", "csv"):
        texts = [
            client.get("/curate/export", params={"format": format} | extra).text
            for extra in ({}, {"all": "on"})
        ]
        assert ["Unseen" in text for text in texts] == [False, True]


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
