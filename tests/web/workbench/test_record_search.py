import pytest

from tests.support.rdf import BASE, turtle

TITLES = ("Bonnet", "Shawl", "Clogs")


@pytest.fixture(scope="module", autouse=True)
def records(shared):
    shared.load(
        turtle("""
        :bonnet dc:title 'Bonnet' ; dc:identifier '1981.02.014' ; tc:donor 'A sample Mécène' .
        :shawl dc:title 'Shawl' ; dc:identifier '1981.03.002' ; tc:closedUntil '2999' ;
          dc:description 'From Gor\u02b9kii' ; dc:creator :weaver .
        :weaver rdfs:label 'A sample workshop' .
        """)
    )


def found(curator, text):
    page = curator.open("/curate/records", q=text)
    return [title for title in TITLES if title in page.text]


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        ("1981.02.014", ["Bonnet"]),
        ("1981.02.0", ["Bonnet"]),
        ("1981", ["Bonnet", "Shawl"]),
        ("1981.02.002", []),
        ("1981 -mecene", ["Shawl"]),
        ("mecene", ["Bonnet"]),
        ("gorkii worksh", ["Shawl"]),
        ("onne", ["Bonnet"]),
        ('NEAR(" * ^', []),
    ],
)
def test_staff_find_a_record_by_any_field(curator, text, titles):
    assert found(curator, text) == titles


def test_visitors_still_find_nothing_hidden(shared, curator):
    assert found(curator, "mecene OR gorkii") == ["Bonnet", "Shawl"]
    answer = shared.anonymous.get("/api/search", params={"q": "mecene OR gorkii"})
    assert answer.json()["total"] == 0


def test_the_search_follows_changes(shared, curator):
    assert found(curator, "willow") == []
    shared.load(turtle(":clogs dc:title 'Clogs' ; dc:description 'willow' ."))
    assert found(curator, "willow") == ["Clogs"]
    shared.load(turtle(":clogs dc:title 'Clogs' ; dc:description 'alder' ."))
    assert (found(curator, "willow"), found(curator, "alder")) == ([], ["Clogs"])
    shared.owner.post("/api/delete", json={"iris": [BASE + "clogs"]}).raise_for_status()
    assert found(curator, "alder") == []
