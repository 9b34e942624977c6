"""A draft proposes what makes sense, and says so when it cannot."""

import pytest

from tests.support.rdf import imported
from triplecat import InputError


@pytest.mark.parametrize(
    "text",
    [
        "TY  - JOUR\nAU  - Moss, Ira\nTI  - Tides\nPY  - 2020\nER  - \n",
        "@article{moss,\n  author = {Moss, Ira},\n  title = {Tides}\n}\n",
        '<http://x.example/a> <http://purl.org/dc/terms/title> "A, B" .\n',
        "Dear all\nThe store is closed today, and tomorrow.\nThanks\n",
    ],
    ids=["ris", "bibtex", "n-triples", "prose"],
)
def test_other_text_is_not_drafted_as_a_table(catalogue, text):
    with pytest.raises(InputError, match=r"It is "):
        catalogue.draft_mapping(text.encode())


@pytest.mark.parametrize(
    "text",
    [
        '{"hits": [{"id": "a", "title": "Jug", "creator": {"name": "Works"}}]}',
        """<table><row><atom name="ID">a</atom><atom name="Title">Jug</atom>
        <atom name="Maker">Works</atom></row></table>""",
    ],
    ids=["json", "attributes"],
)
def test_a_draft_tells_the_fields_apart(catalogue, text):
    draft = catalogue.draft_mapping(text.encode())
    assert imported(catalogue, text, mapping=draft.encode()) == [
        {"dc:identifier": ["a"], "dc:title": ["Jug"], "dc:creator": ["Works"]}
    ]


def test_a_location_on_a_shelf_is_not_drafted_as_a_place(catalogue):
    draft = catalogue.draft_mapping(b"Title,Location\nJug,Box 12\nBowl,KHW66C\n")
    assert 'to = "tc:shelfLocation"' in draft
    assert "spatial" not in draft


def test_a_draft_says_when_it_has_no_good_guess(catalogue):
    draft = catalogue.draft_mapping(b"qa,qb\n1,Old jug\n2,Old bowl\n")
    assert "NO GOOD GUESS" in draft
    assert "CHECK THE TITLE" in draft
