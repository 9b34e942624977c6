"""Deleting after being asked, undoing, and what a second import would do."""

from tests.support.rdf import BASE, turtle
from tests.support.workbench import Visitor, picture, signed_in


def found(server, word):
    return server.anonymous.get("/api/search", params={"q": word}).json()["total"]


def home(server):
    return server.anonymous.get("/", headers={"Accept": "text/html"}).text


def previewed(curator, content, **options):
    files = {"file": ("sample.csv", content.encode())}
    return curator.open("/curate/import").press("Preview", options, files).finished()


def records_of(curator, name):
    return curator.open("/curate/records", collection=f"{BASE}collection/{name}")


def described(curator, name, **values):
    form = curator.edit(f"{BASE}collection/{name}")
    fields = {"Title": values.pop("title", name), "Creator": "A sample museum", "Subject": "Dress"}
    return form.press("Save", {form.name(label): text for label, text in fields.items()} | values)


def test_a_second_import_keeps_edits_and_its_preview_lists_what_would_go(shared, curator):
    sheet = "id,Title,Description,Creator\ng1,Gown,{},{}\n"
    previewed(curator, sheet.format("Taffeta", "Sample maker")).press("Import").finished()
    editor = curator.open("/curate/records", q="gown").follow("Gown")
    files = {"file": ("gown.jpg", picture())}
    editor.press("Save", {editor.name("Description"): "Organza"}, files)
    previewed(curator, sheet.format("Taffeta", "Sample maker")).press("Import").finished()
    editor = curator.open(editor.response.url)
    assert editor.values("Description") == ["Organza"] and "Open the file" in editor.text

    page = previewed(curator, sheet.format("Velvet", ""))
    assert "Would be lost (1) Gown − Creator Sample maker" in page.text
    assert "Would be overwritten (1) Gown − Description Organza+ Description Velvet" in page.text
    assert "edited here" in page.text and "Description · Organza" in page.text
    page = previewed(curator, sheet.format("Taffeta", "Sample maker"), replace="on")
    assert "− Description Organza+ Description Taffeta" in page.text
    page = page.press("Import").finished().press("Undo").finished()
    assert "Nothing is stored yet" in page.text and found(shared, "organza") == 0
    assert "Reverted1" in page.press("Undo").finished().text and found(shared, "organza") == 1


def test_the_list_of_changes_undoes_one_and_names_what_it_leaves(shared, curator):
    change = shared.load(turtle(":u1 dc:title 'Urn one' . :u2 dc:title 'Urn two' ."))["change"]
    shared.load(turtle(":u2 dc:title 'Urn mended' ."))
    assert not signed_in(shared, "guest").open("/curate/changes").tree.xpath("//main//button")
    page = curator.open("/curate/changes").press(f"Undo change {change}").finished()
    assert "Would be lost (1) Urn one" in page.text and found(shared, "urn") == 2
    page = page.press("Undo").finished()
    assert "was left alone. Urn mended" in page.text and found(shared, "urn") == 1
    assert f"Undone by {change + 2}" in curator.open("/curate/changes").text


def test_a_selection_is_deleted_after_asking_and_comes_back_in_one_step(shared, curator):
    shared.load(
        turtle("".join(f":h{n} dc:title 'Hat {n}' ." for n in range(80))), collection="Hats"
    )
    question = records_of(curator, "Hats").press("Delete", {"all": "on"})
    assert "Delete 80 records?" in question.text and "and 70 more" in question.text
    shared.load(turtle(":h80 dc:title 'Hat 80' ."), collection="Hats")
    question = question.press("Delete")
    assert "Delete 81 records?" in question.text and found(shared, "hat") == 81
    page = question.press("Delete")
    assert "Deleted: 81." in page.text and found(shared, "hat") == 0
    assert "Brought back81" in page.press("Undo").finished().text and found(shared, "hat") == 81


def test_a_concept_is_deleted_after_asking(shared, curator):
    shared.load(turtle(":lace a skos:Concept ; skos:prefLabel 'Lace' ."))
    question = curator.edit(BASE + "lace").press("Delete")
    assert "Delete “Lace”?" in question.text and shared.anonymous.get("/doc/lace").is_success
    question.press("Delete")
    assert shared.anonymous.get("/doc/lace").status_code == 410


def test_a_deleted_collection_leaves_no_trace(shared, curator):
    def traces(name):
        paths = ("/oai?verb=ListSets", "/api/search", "/data")
        texts = [home(shared), *(shared.anonymous.get(path).text for path in paths)]
        return [name in text for text in texts]

    shared.load(turtle(":fan dc:title 'Fan' ."), collection="Accessories")
    shared.load(turtle(":clog dc:title 'Clog' ."), collection="Footwear")
    page = described(curator, "Accessories")
    assert all(traces("Accessories"))
    question = page.press("Delete")
    assert "It has 1 record." in question.text
    question.press("Delete it and keep its records")
    assert not any(traces("Accessories")) and found(shared, "fan") == 1

    question = records_of(curator, "Footwear").press("Delete the collection")
    page = question.press("Delete it and its records")
    assert not any(traces("Footwear")) and found(shared, "clog") == 0
    assert "Accessories" not in page.text and "Footwear" not in page.text
    page.press("Undo").finished()
    assert "Footwear" in home(shared) and found(shared, "clog") == 1


def test_a_private_collection_hides_its_name_and_its_records_even_when_deleted(shared, curator):
    shared.load(turtle(":veil dc:title 'Veil' ."), collection="Bequest")
    page = described(curator, "Bequest", access="private")
    assert "Hidden with their collection: 1." in page.text
    sheet = "id,Title\nv2,Mantilla\n"
    previewed(curator, sheet, collection=BASE + "collection/Bequest").press("Import").finished()
    assert "Bequest" not in home(shared) and found(shared, "veil") + found(shared, "mantilla") == 0
    held = curator.open("/curate/records", state="held")
    assert held.tree.xpath("//td/a/text()") == ["Mantilla", "Veil"]
    assert "Hidden with what it belongs to" in held.tree.xpath("string(//tbody)")
    page.press("Delete").press("Delete it and keep its records")
    assert "Bequest" not in home(shared) and found(shared, "veil") + found(shared, "mantilla") == 0
    assert "2 records" in curator.open("/curate/records", state="private").text


def test_a_renamed_collection_has_only_its_new_name(shared, curator):
    shared.load(turtle(":cuff dc:title 'Cuff' ."), collection="Oddments")
    form = curator.edit(BASE + "collection/Oddments")
    draft = form.press("Save", {form.name("Title"): "Trimmings", form.name("Description"): "Lace"})
    assert "Until it is complete, visitors see it as “Oddments”." in draft.text
    described(curator, "Oddments", title="Trimmings")
    visitor = Visitor(shared)
    for page in (*map(visitor.open, ("/", "/search", "/doc/cuff")), curator.open("/curate")):
        assert "Trimmings" in page.text and "Oddments" not in page.text, page.response.url
