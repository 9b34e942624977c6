"""The editor's form, sent as a browser without scripts sends it."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.support.backend import open_backend
from tests.support.processes import eventually, serving
from tests.support.rdf import BASE, BOOK_SHAPES, graph, turtle
from tests.support.workbench import signed_in
from triplecat import Catalogue
from triplecat.curation.leases import Leases

THESAURUS = turtle("""
:life a skos:ConceptScheme ; skos:prefLabel "Life"@en ; skos:hasTopConcept :birds .
:birds a skos:Concept ; skos:prefLabel "Birds"@en ; skos:inScheme :life .
:puffin a skos:Concept ; skos:prefLabel "Fratercula"@en ; skos:altLabel "Puffin"@en ; skos:broader :birds ; skos:inScheme :life .
""")


def stored_graph(server, iri):
    return graph(server.owner.get("/resource", params={"uri": iri, "format": "ttl"}).content)


def iri_of(page):
    return page.tree.get_element_by_id("editor").get("data-iri")


def problems_beside(page, label):
    return [
        p.text
        for p in page.inputs(label)[0].xpath(
            "ancestor::*[@class='values'][1]/p[contains(@class, 'problem')]"
        )
    ]


@pytest.mark.parametrize("tab", [{}, {"turtle": 1}], ids=["form", "turtle"])
def test_saving_each_sample_unchanged_makes_no_revision(folder, tab):
    Catalogue.demo(folder).close()
    with open_backend(folder) as backend:
        stored = [r.description for r in backend.repository.journal.current(private=True)]
    iris = [d.iri for n, d in enumerate(stored) if d.is_record or not n % 5]
    assert len(iris) > 100
    with serving(folder) as server:
        curator = signed_in(server)
        assert [
            iri
            for iri in iris
            if "Nothing has changed." not in curator.edit(iri, **tab).press("Save").text
        ] == []


def test_what_is_left_alone_keeps_its_spelling_and_what_is_not_shown_survives(shared, curator):
    rest = """ dc:description " two\\r\\nlines\\u0000 "@EN-gb ; dc:date "01999"^^xsd:gYear ; dc:language "eng" ; :weight "02"^^xsd:integer ;
      dc:creator [ a rdf:Seq ; rdf:_1 "B" ; rdf:_2 "A" ] ; dc:contributor ( "X" "Y" ) ; dc:coverage [ rdfs:label "Here" ; :depth 3 ] .
      <odd#part> rdfs:label "A part" ."""
    shared.load(turtle(":odd dc:title 'Before' ;" + rest))
    page = curator.edit(BASE + "odd")
    assert page.values("Creator") == ["B", "A"] and "Weight 02" in page.text
    page.press("Save", {page.name("Title"): "After <b>", page.name("Language of: Title"): "pt-BR"})
    assert stored_graph(shared, BASE + "odd") == graph(
        turtle(":odd dc:title 'After <b>'@pt-br ;" + rest)
    )


def test_an_incomplete_record_is_a_draft_with_problems_beside_its_fields(shared, curator):
    page = curator.open("/curate").press("New record", {"profile": "dc"})
    assert page.values("Language of: Title") == ["en"]
    page = page.press("Save", {page.name("Date"): "31 February", "access": "public"})
    assert "Saved as a draft." in page.text
    assert (
        "title" in problems_beside(page, "Title")[0].lower()
        and "date" in problems_beside(page, "Date")[0]
    )
    address = {"uri": iri_of(page)}
    assert shared.anonymous.get("/resource", params=address).status_code == 404
    page = page.press("Add a value of: Title", {page.name("Title"): "One"})
    page = page.press("Save", {page.name("Title", 1): "Two"})
    assert page.values("Title") == ["One", "Two"]
    assert shared.anonymous.get("/resource", params=address).status_code == 200
    assert (
        "is withdrawn"
        in page.press("Save", {page.name("Title"): "", page.name("Title", 1): " "}).text
    )


def test_every_profile_has_a_form_and_a_user_s_own_too(shared, curator):
    shared.owner.post(
        "/api/profiles", params={"name": "book"}, content=turtle(BOOK_SHAPES)
    ).raise_for_status()
    shared.load(THESAURUS)
    for name in curator.open("/curate").tree.xpath("//select[@name='profile']/option/@value"):
        assert curator.open("/curate/new", profile=name).inputs("Title")
    page = curator.open("/curate/new", profile="book")
    page = page.press(
        "Save", {page.name("Title"): "A", page.name("Pages"): "many", page.name("Subject"): "birds"}
    )
    assert problems_beside(page, "Pages")
    page = page.press("Save", {page.name("Pages"): "12"})
    expected = f"<{iri_of(page)}> a :Book ; dc:title 'A'@en ; :pages 12 ; dc:subject :birds ."
    assert stored_graph(shared, iri_of(page)) == graph(turtle(expected))


def test_a_classification_fills_fields_and_a_contributor_has_a_role(shared, curator):
    shared.load(THESAURUS)
    page = curator.open("/curate/new", profile="ese-cho")
    page = page.press(
        "Check", {page.name("Classification"): "Fratercula", page.name("Name"): "A sample studio"}
    )
    assert (page.values("Title"), page.values("Alternative title"), page.values("Subject")) == (
        ["Fratercula"],
        ["Puffin"],
        ["Birds"],
    )
    assert page.values("Role") == ["<http://id.loc.gov/vocabulary/relators/pht>"]
    page = page.press("Save", {page.name("Classification"): "Birds"})
    assert (page.values("Title"), page.values("Alternative title"), page.values("Name")) == (
        ["Birds"],
        [""],
        ["A sample studio"],
    )


def test_subjects_are_suggested_and_free_tags_coined_and_promoted(shared, curator):
    shared.load(THESAURUS + turtle(":cliff dc:title 'Puffins on a cliff' ."))
    page = curator.edit(BASE + "cliff").press("Fratercula")
    assert page.press("Coin it", {"tag.text": "Burrows"}).status == 422
    page = page.press("Coin it", {"tag.text": "Burrows", "tag-parent.text": "Birds"}).press("Save")
    assert sorted(page.values("Subject")) == ["Burrows", "Fratercula"]
    assert shared.anonymous.get("/api/suggest", params={"q": "burr"}).json()["results"]
    listed = curator.open("/curate/concepts")
    assert "Burrows" in listed.text and "Burrows" not in listed.press("Promote to a concept").text


def test_concepts_are_added_and_edited_under_the_rules(shared, curator):
    shared.load(THESAURUS)
    page = curator.open("/curate/concepts").follow("Life").follow("New concept")
    page = page.press(
        "Save", {page.name("Preferred label"): "Gulls", page.name("Broader"): "Birds"}
    )
    expected = f"<{iri_of(page)}> a skos:Concept ; skos:prefLabel 'Gulls'@en ; skos:broader :birds ; skos:inScheme :life ."
    assert stored_graph(shared, iri_of(page)) == graph(turtle(expected))
    page = page.press("Add a value of: Preferred label")
    page = page.press("Save", {page.name("Preferred label", 1): "Seagulls"})
    assert page.status == 422 and page.values("Preferred label") == ["Gulls", "Seagulls"]
    assert problems_beside(page, "Preferred label")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (":typed dc:title 'A' ;\n dc:date .", "line 2"),
        (":other dc:title 'B' .", "other too"),
        ("[] dc:title 'C' .", "does not hang"),
    ],
)
def test_turtle_that_is_refused_is_kept(shared, curator, text, cause):
    shared.load(turtle(":typed dc:title 'Before' ."))
    page = curator.edit(BASE + "typed")
    page = page.press("Turtle", {page.name("Title"): "Between"})
    assert '"Between"' in page.values("Turtle")[0]
    page = page.press("Form", {"turtle": turtle(text).decode()})
    assert (
        page.status == 422
        and cause in page.text
        and text in page.values("Turtle")[0].replace("\r", "")
    )
    page.press("Save", {"turtle": turtle(":typed dc:title 'After' .").decode()})
    assert stored_graph(shared, BASE + "typed") == graph(turtle(":typed dc:title 'After' ."))


def test_a_conflict_keeps_both_curators_work(shared, curator):
    shared.load(turtle(":torn dc:title 'Old' ; dc:coverage [ rdfs:label 'Here' ] ."))
    rival = signed_in(shared)
    theirs, mine = rival.edit(BASE + "torn"), curator.edit(BASE + "torn")
    assert f"{rival.name} is editing this." in mine.text
    theirs.press(
        "Save", {theirs.name("Date"): "1900", theirs.name("Coverage"): "There", "access": "private"}
    ).close()
    mine = mine.press("Save", {mine.name("Title"): "Mine", mine.name("Coverage"): "Yonder"})
    assert (
        mine.status == 409
        and "+ Date 1900" in mine.text
        and "Mine" not in str(stored_graph(shared, BASE + "torn"))
    )
    mine.press("Save")
    merged = ":torn dc:title 'Mine' ; dc:date '1900' ; dc:coverage [ rdfs:label 'There' ], [ rdfs:label 'Yonder' ] ."
    assert stored_graph(shared, BASE + "torn") == graph(turtle(merged))
    assert shared.anonymous.get("/doc/torn").status_code == 404


def test_a_record_deleted_meanwhile_is_a_conflict_too(shared, curator):
    shared.load(turtle(":fleeting dc:title 'Old' ."))
    page = curator.edit(BASE + "fleeting")
    shared.owner.post("/api/delete", json={"iris": [BASE + "fleeting"]})
    page = page.press("Save", {page.name("Title"): "Typed"})
    assert (page.status, page.values("Title")) == (409, ["Typed"]) and "Saved." in page.press(
        "Save"
    ).text


def test_a_lease_lapses_unless_it_is_refreshed():
    now = [0]
    leases = Leases(lambda: now[0])
    holders = []
    for now[0], user in [(0, "a"), (14, "a"), (43, "b"), (44, "b"), (45, "a")]:
        holders.append(leases.take("r", user, "page"))
    assert holders == [None, None, "a", None, "b"]


def test_history_shows_and_restores_even_what_was_deleted(shared, curator):
    shared.load(turtle(":past dc:title 'First' ."), collection="Annals")
    page = curator.edit(BASE + "past")
    history = page.press("Save", {page.name("Title"): "Second"}).follow("History")
    assert (
        f"{curator.name} · edit" in history.text and "− Title First + Title Second" in history.text
    )
    assert history.press("Restore this version").values("Title") == ["First"]
    assert history.press("Restore this version").status == 412
    assert (
        "It has been deleted." in curator.edit(BASE + "past").press("Delete").press("Delete").text
    )
    assert "Annals" in curator.open("/curate/deleted").press("Restore").text
    assert "First" in shared.anonymous.get("/doc/past").text


def test_the_browser_sorts_in_the_users_language_and_acts_on_a_selection(shared, curator):
    shared.load(
        turtle(
            ":s1 dc:title 'Zebra'@en, 'Άλογο'@el . :s2 dc:title 'Élan'@en, 'Ψάρι'@el . <s2#tail> :p :s2 ."
        ),
        collection="Stable",
    )
    page = curator.open("/curate").follow("Stable")
    assert page.tree.xpath("//td/a/text()") == ["Élan", "Zebra"]
    greek = signed_in(shared).open(
        "/curate/records", collection=BASE + "collection/Stable", lang="el"
    )
    assert greek.tree.xpath("//td/a/text()") == ["Άλογο", "Ψάρι"]
    page = page.press("Set the access", {"all": "on", "access": "private"})
    page = page.press("Set the status", {"uri": [BASE + "s1"], "status": "review-in-progress"})
    assert [cell.text_content().strip() for cell in page.tree.xpath("//td[position() > 2]")] == [
        "Complete",
        "Private",
        "Review in progress",
        "Private",
    ]
    copy = iri_of(page.press("Duplicate", {"uri": [BASE + "s2"]}))
    assert stored_graph(shared, copy) == graph(
        turtle(f"<{copy}> dc:title 'Élan'@en, 'Ψάρι'@el . <{copy}#tail> :p <{copy}> .")
    )
    page = page.press("Move", {"uri": [BASE + "s1"], "target": ""})
    assert page.tree.xpath("//td/a/text()") == ["Élan", "Élan"]
    form = page.follow("Describe the collection")
    form.press(
        "Save",
        {
            form.name("Title"): "Mews",
            form.name("Creator"): "A sample",
            form.name("Subject"): "Horses",
        },
    )
    assert "Mews 2 records" in curator.open("/curate").text


def test_a_closed_record_opens_by_itself(shared):
    soon = datetime.now(UTC) + timedelta(seconds=4)
    shared.load(
        turtle(
            f":soon dc:title 'Embargoed' ; tc:closedUntil '{soon:%Y-%m-%dT%H:%M:%SZ}' . :late dc:title 'Embargoed' ; tc:closedUntil '2999' ."
        )
    )
    assert shared.anonymous.get("/doc/soon").status_code == 404 or datetime.now(
        UTC
    ) > soon - timedelta(seconds=1)
    eventually(
        lambda: shared.anonymous.get("/api/search", params={"q": "Embargoed"}).json()["total"]
    )
    assert [shared.anonymous.get(f"/doc/{name}").status_code for name in ("soon", "late")] == [
        200,
        404,
    ]


def test_a_vocabulary_is_begun_and_renamed(shared, curator):
    page = curator.open("/curate/concepts").follow("New vocabulary")
    for name in ("Knots", "Hitches"):
        page = page.press("Save", {page.name("Preferred label"): name})
    assert "Hitches" in curator.open("/curate/concepts").text and not page.inputs("Broader")


def test_problems_name_fields_and_not_properties(curator):
    page = curator.open("/curate/new", profile="ese-cho").press("Check")
    assert "Title is required." in problems_beside(page, "Title") and "dc:" not in page.text


def test_a_corrected_value_keeps_its_kind_and_may_take_another_row_s_text(shared, curator):
    text = """:fix dc:title 'T' ; dc:creator '%s', '%s' ; dc:date '%s'^^xsd:gYear ;
      dc:subject '%s'^^dcterms:LCSH ; dc:publisher <%s> ."""
    shared.load(turtle(text % ("A", "B", "1999", "Brids", "urn:x:1")))
    page = curator.edit(BASE + "fix")
    names = [page.name("Creator", 0), page.name("Creator", 1)]
    names += map(page.name, ("Date", "Subject", "Publisher"))
    typed = ("B", "C", "2000", "Wrens", "urn:x:2")
    page = page.press("Check", dict(zip(names, typed, strict=True)) | {"tag.text": "Not yet"})
    assert page.values("The new tag") == ["Not yet"]
    page.press("Save", {"tag.text": ""})
    assert stored_graph(shared, BASE + "fix") == graph(turtle(text % typed))


def test_a_form_outlasts_changes_to_its_profile_and_its_record(shared, curator):
    def add_profile(*names):
        fields = "".join(f"; sh:property [ sh:path :{name} ; sh:name '{name}' ]" for name in names)
        shapes = turtle(f":Pots a sh:NodeShape {fields} .")
        shared.owner.post("/api/profiles?name=pots", content=shapes).raise_for_status()

    add_profile("glaze")
    shared.load(turtle(":pot dc:title 'Pot' ; :glaze 'Tin' ; :kiln 'Old' ."), profile="pots")
    page = curator.edit(BASE + "pot")
    add_profile("glaze", "kiln")
    page = page.press("Save", {page.name("Glaze"): "Salt"})
    assert page.values("Glaze") + page.values("Kiln") == ["Salt", "Old"]
    shared.owner.delete("/doc/pot", headers={"If-Match": "*"}).raise_for_status()
    page = page.press("Save", {page.name("Glaze"): "Ash"})
    assert page.status == 409 and page.values("Glaze") == ["Ash"]


def test_a_profile_of_several_classes_starts_with_the_one_of_most_fields(shared, curator):
    shapes = turtle("""
      :A sh:targetClass :Agency ; sh:property [ sh:path :name ] .
      :D sh:targetClass :DataSet ; sh:property [ sh:path :name ], [ sh:path :size ] .""")
    shared.owner.post("/api/profiles?name=sets", content=shapes).raise_for_status()
    page = curator.open("/curate/new", profile="sets")
    assert page.tree.xpath("//select[@name='kind']/option/text()") == ["Data set", "Agency"]
