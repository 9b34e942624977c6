"""Which stored record a row without an IRI is, and when it is hidden for looking like one."""

import pytest

from tests.support.rdf import messages, public_titles, sheet, titles, turtle

LETTERS = "id,title\n1,Letter about a goat\n2,Letter about a fence\n"
PHOTOS = "id,title\n1,Photograph of the quay\n2,Photograph of the gasworks\n"
MAPS = (
    "id,Title,Creator\n1,Chart of the harbour,Berg\n2,Untitled,Smith\n3,Model of a trawler,Costa\n"
)
PLANTS = "id,Title,Creator\n1,Oak leaf,Linné\n2,Untitled,Darwin\n3,Fern,Hooker\n"
HANSEN = "Letter about the Hansen adoption"
NO_IDS = f"Title,Creator,Description\nChart of the harbor,Berg,A chart\n{HANSEN},Smith,Names a living child\n"


@pytest.fixture
def load(catalogue, tmp_path):
    return lambda name, text, **options: catalogue.load(sheet(tmp_path, name, text), **options)


@pytest.mark.parametrize(("one", "two"), [(LETTERS, PHOTOS), (MAPS, PLANTS)])
@pytest.mark.parametrize(
    ("names", "collections"),
    [
        ("ab", (None, None)),
        ("ab", ("A", "B")),
        ("aa", ("A", "B")),
        ("ab", ("A", "A")),
        ("ab", (None, "B")),
    ],
)
def test_two_sheets_that_both_number_from_one_stay_apart(
    catalogue, load, one, two, names, collections
):
    def both(one, two):
        return [
            load(f"{n}.csv", t, collection=c)
            for n, t, c in zip(names, (one, two), collections, strict=True)
        ]

    rows = one.count("\n") - 1
    first = both(one, two)
    assert [report.added for report in first] == [rows, rows]
    assert "was left as it is" in messages(first[1])[0]
    assert [report.unchanged for report in both(one, two)] == [rows, rows]
    changed = both(one.replace("\n1,", "\n1,Old "), two.replace("\n1,", "\n1,New ") + "4,Fourth\n")
    assert [(r.added, r.replaced) for r in changed] == [(0, 1), (1, 1)]
    assert len(titles(catalogue)) == 2 * rows + 1


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("a.csv", "id,title\n1,Quite another\n2,And another\n", {"replace": True}),
        ("b.csv", LETTERS.replace("a goat", "two goats"), {}),
        ("b.csv", LETTERS, {"collection": "Moved"}),
        ("b.csv", PHOTOS, {"replace": True}),
        (
            "b.csv",
            "id,title,Accession number\n1,Letter about a goat,1988.1\n2,Letter about a fence,\n",
            {},
        ),
        ("b.csv", "title\nLetter about a goat\nLetter about a fence\n", {}),
    ],
)
def test_a_new_version_of_a_sheet_finds_its_records(load, name, text, options):
    load("a.csv", LETTERS)
    assert load(name, text, **options).added == 0
    assert load(name, text, **options).unchanged == 2


def test_an_issn_identifies_no_article(catalogue, load):
    load("a.csv", "Title,ISSN\nOn limpets,1234-5679\n")
    load("a.csv", "Title,ISSN\nOn whelks,1234-5679\n")
    report = load(
        "b.csv", "Title,ISSN\nOn limpets,1234-5679\nOn whelks,1234-5679\nOn crabs,1234-5679\n"
    )
    assert titles(catalogue) == ["On crabs", "On limpets", "On whelks"] and report.added == 1


def test_a_shared_shelfmark_makes_no_two_records_one(catalogue, load):
    load("a.csv", "id,title,shelfmark\n1,Untitled,Box 3\n5,A chart,Box 4\n")
    assert load("b.csv", "id,title,shelfmark\n2,Untitled,Box 3\n6,A fern,Box 4\n").added == 2


@pytest.mark.parametrize(
    "mended",
    [
        NO_IDS.replace("Letter", "Leter"),
        NO_IDS.replace("about the", "about teh"),
        NO_IDS.replace("Smith", "Smyth").replace("harbor", "harbour"),
        NO_IDS.replace("Names a living child", "Quite another description"),
        NO_IDS.replace("\n", ",1900\n").replace("Description,1900", "Description,Date"),
        "id," + NO_IDS.replace("\nChart", "\n1,Chart").replace("\nLetter", "\n2,Letter"),
    ],
)
def test_a_mended_sheet_without_identifiers_makes_no_duplicate(catalogue, load, mended):
    load("v1.csv", NO_IDS, access="private")
    assert load("v2.csv", mended).added == 0
    assert load("v1.csv", NO_IDS).added == 0
    assert (len(titles(catalogue)), public_titles(catalogue)) == (2, [])


@pytest.mark.parametrize(
    ("one", "two"),
    [
        ("Letter 1", "Letter 2"),
        ("Map A", "Map B"),
        ("Volume VIII", "Volume XIII"),
        ("East pier", "West pier"),
    ],
)
def test_members_of_a_series_are_no_typos(load, one, two):
    load("a.csv", f"Title,Creator\n{one},Berg\n")
    assert load("a.csv", f"Title,Creator\n{two},Berg\n").added == 1


def test_batches_that_share_a_title_stay_apart(load):
    load("export.csv", "Title,Creator\nPortrait,Berg\nA chart,Berg\n")
    assert load("export.csv", "Title,Creator\nPortrait,Costa\nA fern,Costa\n").added == 2


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("v2.csv", f"id,Title,Accession number\n7,{HANSEN},1988.14\n"),
        ("v2.csv", f"id,Title\n7,{HANSEN}\n7,Its envelope\n"),
        ("v2.csv", f"id,Title\n107,{HANSEN}\n"),
        ("v2.csv", f"id,Title\n107,{HANSEN.replace('Hansen', 'Hanson')}\n"),
        ("v2.csv", "id,Title\n7,Retitled altogether\n"),
        ("v1.csv", "id,Title\n8,Note about the Hansen family\n"),
        ("v2.csv", f"id,Title\n7,{HANSEN}\n8,A new row\n"),
        ("v2.csv", f"Title\n{HANSEN}\n"),
        ("v2.ttl", turtle(f":moved dc:title '{HANSEN}' .").decode()),
    ],
)
@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_hidden_record_that_comes_again_is_hidden(catalogue, load, name, text, is_deleted):
    change = load("v1.csv", f"id,Title\n7,{HANSEN}\n", access="private").change
    if is_deleted:
        catalogue.undo(change)
    report = load(name, text)
    assert [
        title for title in public_titles(catalogue) if not (is_deleted and "new row" in title)
    ] == []
    assert any("private" in message for message in messages(report))


def test_rows_that_are_plainly_others_are_public(catalogue, load):
    load("letters.csv", LETTERS, access="private", collection="Letters")
    load("photos.csv", PHOTOS, collection="Photos")
    load("more.csv", "id,title\n9,Letter to the editor\n10,Reply to a letter about a goat\n")
    assert len(public_titles(catalogue)) == 4
