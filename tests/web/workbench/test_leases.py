"""While one curator has a record open, no other changes it in the workbench."""

from tests.support.rdf import BASE, turtle
from tests.support.workbench import signed_in


def title(server, name):
    return server.anonymous.get(f"/doc/{name}", params={"format": "nt"}).text


def test_nobody_else_saves_restores_deletes_or_undoes(shared, curator):
    shared.load(turtle(":mine dc:title 'First' . :free dc:title 'Free' ."), collection="Desk")
    change = shared.load(turtle(":mine dc:title 'Second' ."))["change"]
    other = signed_in(shared)
    first_tab, second_tab = curator.edit(BASE + "mine"), curator.edit(BASE + "mine")
    page = other.edit(BASE + "mine")
    page = page.press("Save", {page.name("Title"): "Theirs"})
    assert (page.status, page.values("Title")) == (409, ["Theirs"])
    assert f"Not saved: {curator.name} is editing this." in page.text
    assert "Take over" not in page.text
    listing = other.open("/curate/records", collection=BASE + "collection/Desk")
    for refused in (
        page.press("Delete"),
        page.follow("History").press("Restore this version"),
        listing.press("Delete", {"all": "on"}),
        listing.press("Delete the collection"),
        other.open("/curate/changes").press(f"Undo change {change}").finished().press("Undo"),
    ):
        assert refused.status == 412 and f"{curator.name} is editing “Second”" in refused.text
    listing = listing.press("Set the access", {"all": "on", "access": "private"})
    assert "Changed: 1." in listing.text and "“Second”. It was left alone." in listing.text
    assert "Second" in title(shared, "mine")

    saved = first_tab.press("Save", {first_tab.name("Title"): "Third"})
    assert "Saved." in saved.text and "is editing" not in second_tab.text
    saved.close()
    assert "Saved." in page.press("Save").press("Save").text and "Theirs" in title(shared, "mine")


def test_an_administrator_takes_a_lease_over(shared, curator):
    shared.load(turtle(":taken dc:title 'Old' ."))
    held = curator.edit(BASE + "taken")
    administrator = signed_in(shared, "administrator")
    page = administrator.edit(BASE + "taken")
    page = page.press("Take over the editing", {page.name("Title"): "New"})
    assert held.press("Save", {held.name("Title"): "Late"}).status == 409
    assert "Saved." in page.press("Save").text and "New" in title(shared, "taken")
    form = dict(held.tree.get_element_by_id("editor").form_values()) | {"do": "take"}
    assert curator.client.post("/curate/edit", data=form).status_code == 403
