"""What the profiles ask of the workbench and of pages, beyond their fields."""

from datetime import UTC, datetime
from pathlib import Path

import pytest
import rdflib
from rdflib.namespace import DC

from tests.support.rdf import BASE, turtle
from tests.support.workbench import Visitor, picture, signed_in
from triplecat.model.export_formats import EXPORT_FORMATS

SAMPLES = Path(__file__).parents[2] / "profiles" / "samples"
CARD = """:{} a tc:ResourceCard ; dc:title "Reserved talk" ; dc:type "Sound" ; dc:rights "Scholars" ;
    dc:date "1999" ; dc:subject "talks" ; dc:language "en" ; {} ."""


def test_an_administrator_rewords_help_in_each_language(shared, curator):
    page = curator.open("/curate").follow("Help")
    assert "What the fields are for" in page.text and "Reword" not in page.text
    administrator = signed_in(shared, "administrator")
    texts = {"help.en": "As on the <label>.", "help.el": "Όπως στην ετικέτα."}
    saved = administrator.open("/curate/help", profile="pep").press(
        "Save the help of: Title", texts
    )
    assert "As on the <label>." in saved.text
    assert "As on the <label>." in curator.open("/curate/new", profile="pep").text
    assert "As on the" not in curator.open("/curate/new", profile="dc").text
    assert "Όπως στην ετικέτα." in administrator.open("/curate/new", profile="pep", lang="el").text
    page = administrator.open("/curate/help", profile="pep", lang="en")
    assert page.press("Save the help of: Title", {"help.en": "x" * 2001}).status == 400
    assert "As on the" not in page.press("Save the help of: Title", {"help.en": ""}).text


def test_an_upload_takes_a_status_and_an_access(shared, curator):
    state = {"access": "public", "status": "review-in-progress"}
    files = {"file": ("jetty.jpg", picture())}
    job = curator.open("/curate/upload").press("Upload", state, files).finished()
    (link,) = job.tree.xpath("//main//a[contains(@href, '/edit')]/@href")
    editor = curator.open(job.response.url.join(link))
    form = editor.tree.get_element_by_id("editor")
    assert {name: form.fields[name] for name in state} == state
    assert "jetty" in shared.anonymous.get("/data").text.lower()


def test_a_clearing_house_item_is_filled_without_typing(shared, curator):
    form = curator.open("/curate/new", profile="chm")
    iri = form.tree.get_element_by_id("editor").get("data-iri")
    today = datetime.now(UTC).date()
    assert [form.values(name) for name in ("Identifier", "Format")] == [[iri], ["text/html"]]
    assert abs(datetime.fromisoformat(form.values("Date")[0]).date() - today).days <= 1
    typed = {form.name("Title"): "Open day", form.name("Publisher"): "Sample agency"}
    typed |= {"kind": "<https://w3id.org/triplecat/ns#EventItem>", "access": "public"}
    form.press("Save", typed)
    text = shared.anonymous.get("/resource", params={"uri": iri, "format": "nt"}).text
    types = rdflib.Graph().parse(data=text, format="nt").objects(None, DC.type)
    assert list(map(str, types)) == ["Event"]


def test_a_channels_image_has_a_description_and_rights(shared):
    graph = rdflib.Graph().parse(data=shared.anonymous.get("/channels/all.rdf").text, format="xml")
    image = rdflib.URIRef(BASE + "static/icon.svg")
    assert "logo" in graph.value(image, DC.description)
    assert graph.value(image, DC.rights).startswith("Copyright")


@pytest.mark.parametrize(
    ("extension", "media_type"),
    [
        ("avi", "video/x-msvideo"),
        ("wav", "audio/wav"),
        ("wmv", "video/x-ms-wmv"),
        (".bmp", "image/bmp"),
        ("swf", "application/x-shockwave-flash"),
        ("odp", "application/vnd.oasis.opendocument.presentation"),
        ("ps", "application/postscript"),
        ("ief", "image/ief"),
    ],
)
def test_a_media_type_is_offered_by_its_extension(curator, extension, media_type):
    asked = {"q": extension, "scheme": "https://w3id.org/triplecat/vocabularies/media-types"}
    first = curator.client.get("/curate/complete", params=asked).json()[0]
    assert first["iri"] == f"https://www.iana.org/assignments/media-types/{media_type}"


def test_a_citation_keeps_the_creators_order(shared):
    shared.load((SAMPLES / "aquaring.rdf").read_bytes())
    page = Visitor(shared).open("/resource", uri="http://aquarium.example.org/doc_17")
    citation = page.tree.get_element_by_id("citation").text
    assert citation.startswith("Sample, Zeta; Sample, Alfa (2006)")


def test_a_collection_with_only_a_name_is_renamed(shared, curator):
    shared.load(turtle(":hem dc:title 'Hem' ."), collection="Remnants")
    for name in ("Offcuts", "Scraps"):
        form = curator.edit(BASE + "collection/Remnants")
        assert "draft" not in form.press("Save", {form.name("Title"): name}).text
        for page in map(Visitor(shared).open, ("/", "/search", "/doc/hem")):
            assert name in page.text and "Remnants" not in page.text, page.response.url
    form = curator.edit(BASE + "collection/Remnants")
    assert "Saved as a draft" in form.press("Save", {form.name("Description"): "Ends"}).text


def test_a_reserved_address_is_for_its_group_alone(shared, curator):
    address = "https://vault.example/zyzzyva.mp3"
    shared.load(turtle(CARD.format("loaded", f"dc:identifier <{address}>")))
    shown_at = f"dc:identifier 'R-2' ; <http://www.europeana.eu/schemas/edm/isShownAt> '{address}'"
    update = turtle(f"INSERT DATA {{ {CARD.format('inserted', shown_at)} }}").decode()
    shared.owner.post("/sparql", data={"update": update}).raise_for_status()
    formats = ["ttl", "jsonld", "html", *(each.name for each in EXPORT_FORMATS)]
    paths = [f"/doc/{name}?format={each}" for name in ("loaded", "inserted") for each in formats]
    paths += ["/", "/data", "/changes", "/channels/all.rdf", "/channels/all.atom", "/search?q=talk"]
    paths += ["/oai?verb=ListRecords&metadataPrefix=oai_dc", "/api/search?q=talk"]
    paths.append("/sparql?query=SELECT * { ?s ?p ?o }")
    answers = {path: shared.anonymous.get(path).text for path in paths}
    assert [path for path, text in answers.items() if "zyzzyva" in text] == []
    assert sum("Reserved talk" in text for text in answers.values()) > 15
    assert "R-2" in answers["/doc/inserted?format=ttl"]
    assert shared.anonymous.get("/api/search?q=zyzzyva").json()["total"] == 0
    members = [signed_in(shared, "member", groups=[group]) for group in ("Others", "scholars")]
    for name in ("loaded", "inserted"):
        pages = [each.open(f"/doc/{name}").response.text for each in (*members, curator)]
        assert [address in text for text in pages] == [False, True, True]


def test_a_cards_uploaded_file_is_for_its_group_too(shared, curator):
    shared.load(turtle(CARD.format("held", "dc:identifier 'R-3'")))
    curator.edit(BASE + "held").press("Save", files={"file": ("a.jpg", picture(colour="red"))})
    assert "/media/" not in shared.anonymous.get("/doc/held?format=ttl").text
    member = signed_in(shared, "member", groups=["Scholars"])
    (link,) = member.open("/doc/held").tree.xpath("//main//a[contains(@href, '/media/')]/@href")
    assert [each.get(link).status_code for each in (member.client, shared.anonymous)] == [200, 404]
