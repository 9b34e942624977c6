"""What the workbench keeps from visitors: staff's fields, new tags, old versions, positions."""

import io

import pytest
from PIL import ExifTags, Image

from tests.support.rdf import BASE, turtle
from tests.support.workbench import picture, signed_in


def published(server):
    return server.anonymous.get("/data").text


def test_staff_fields_are_marked_offered_kept_and_never_published(shared, curator):
    shared.load(turtle(":cape dc:title 'Cape' ; tc:donor 'A sample benefactor' ."))
    page = curator.edit(BASE + "cape")
    marked = page.tree.xpath("//*[@class='mark staff']/../*[@class='name']/text()")
    assert marked == ["Donor", "Internal note", "Shelf location", "Valuation"]
    page = page.press("Save", {page.name("Shelf location"): "Rack 9"})
    page = page.press("Turtle").press("Form").press("Save", {page.name("Title"): "Cloak"})
    assert page.values("Donor") + page.values("Shelf location") == ["A sample benefactor", "Rack 9"]
    assert [word in published(shared) for word in ("Cloak", "benefactor", "Rack")] == [
        True,
        False,
        False,
    ]


def test_shelf_marks_donors_and_notes_of_a_spreadsheet_stay_with_staff(shared, curator):
    rows = "".join(f"m{n},Muff {n},Box {n} shelf 3,Giver{n},Mothy{n}\n" for n in range(5))
    files = {"file": ("a.csv", f"id,Title,Location,Donor,Internal note\n{rows}".encode())}
    page = curator.open("/curate/import").press("Preview", files=files).finished()
    page.press("Import").finished()
    assert "Muff 1" in published(shared)
    assert not [word for word in ("Box 1", "Giver1", "Mothy1") if word in published(shared)]
    page = curator.open("/curate/records").follow("Muff 1")
    assert page.values("Shelf location") == ["Box 1 shelf 3"]


def test_an_agent_of_a_hidden_record_is_listed_with_its_state(shared, curator):
    text = ":diary dc:title 'Diary' ; dc:creator :writer ; tc:closedUntil '2999' ."
    shared.load(turtle(f"{text} :writer rdfs:label 'A sample writer' ."))
    page = curator.open("/curate/concepts").follow("Hidden agents, places and tags")
    assert "A sample writer Hidden with what it belongs to" in page.text
    assert "Nothing has changed." in page.follow("A sample writer").press("Save").text


def test_a_free_tag_serves_staff_and_waits_for_a_public_record_or_promotion(shared, curator):
    shared.load(
        turtle("""
        :crafts a skos:ConceptScheme ; skos:prefLabel "Crafts" .
        :sewing a skos:Concept ; skos:prefLabel "Sewing" ; skos:inScheme :crafts .
        :smock dc:title "Smock" .""")
    )
    shared.load(turtle(":sampler dc:title 'Sampler' ."), access="private")
    page = curator.edit(BASE + "sampler")
    for tag in ("Pintucks", "Faggoting"):
        page = page.press("Coin it", {"tag.text": tag, "tag-parent.text": "Sewing"}).press("Save")
    assert sorted(page.values("Subject")) == ["Faggoting", "Pintucks"]
    assert "Pintucks" not in published(shared) and "Faggoting" not in published(shared)
    assert not shared.anonymous.get("/api/suggest", params={"q": "pint"}).json()["results"]
    assert "Pintucks Hidden" in curator.open("/curate/concepts", q="pint").text

    (offer,) = curator.client.get("/curate/complete?q=pint&anywhere").json()
    page = curator.edit(BASE + "smock")
    name = page.name("Subject")
    page.press("Save", {name: offer["label"], name.replace(".text", ".iri"): offer["iri"]})
    assert "Pintucks" in published(shared) and "Faggoting" not in published(shared)
    waiting = curator.open("/curate/concepts")
    assert "Faggoting Hidden" in waiting.text
    assert "Faggoting" not in waiting.press("Promote to a concept").text
    assert "Faggoting" in published(shared)


@pytest.mark.parametrize(
    ("name", "more", "options"),
    [("closed", "; tc:closedUntil '2999'", {}), ("private", "", {"access": "private"})],
)
def test_restoring_never_publishes(shared, curator, name, more, options):
    shared.load(turtle(f":{name} dc:title 'Open' ."))
    shared.load(turtle(f":{name} dc:title 'Shut' {more} ."), **options)
    page = curator.open("/curate/history", uri=BASE + name).press("Restore this version")
    assert page.values("Title") == ["Open"] and "It stays hidden" in page.text
    assert shared.anonymous.get(f"/doc/{name}").status_code == 404


def test_earlier_versions_are_withheld_and_erased_from_the_history(shared, curator):
    shared.load(turtle(":note dc:title 'Indiscreet' ."))
    shared.load(turtle(":note dc:title 'Tactful' ."))
    first = {"uri": BASE + "note", "version": 1}
    assert "Indiscreet" in shared.anonymous.get("/resource", params=first).text
    page = curator.open("/curate/history", uri=BASE + "note")
    assert "Withheld from the public" not in page.text and "Erase" not in page.text
    assert page.press("Withhold earlier versions").text.count("Withheld from the public") == 1
    assert "Indiscreet" not in shared.anonymous.get("/resource", params=first).text
    erasure = {"uri": BASE + "note", "do": "erase"}
    erasure["csrf_token"] = page.tree.xpath("//*[@name='csrf_token']/@value")[0]
    assert curator.client.post("/curate/history/redact", data=erasure).status_code == 403

    page = signed_in(shared, "administrator").open(page.response.url)
    question = page.press("Erase earlier versions")
    assert (
        "cannot be undone" in question.text and "Indiscreet" in curator.open(page.response.url).text
    )
    page = question.press("Erase")
    assert "Erased" in page.text and "Indiscreet" not in page.text and "Restore" not in page.text


@pytest.mark.parametrize("keeps", [False, True])
def test_a_gps_position_is_removed_unless_it_is_kept(shared, curator, keeps):
    exif = Image.Exif()
    exif[ExifTags.IFD.GPSInfo] = {1: "N", 2: (51.0, 30.0, 0.0)}
    files = {"file": ("a.jpg", picture(exif=exif))}
    choice = {"keep_location": "on"} if keeps else {}
    uploaded = curator.open("/curate/upload").press("Upload", choice, files).finished()
    shared.load(turtle(f":site{keeps} dc:title 'Site' ."))
    edited = curator.edit(f"{BASE}site{keeps}").press("Save", choice, files)
    for page in (uploaded, edited):
        assert ("GPS position was removed" in page.text) != keeps
    served = shared.anonymous.get(edited.tree.xpath("//a[.='Open the file']/@href")[0])
    assert (ExifTags.IFD.GPSInfo in Image.open(io.BytesIO(served.content)).getexif()) == keeps
