"""A reload keeps what curators have done, and names what it cannot keep."""

import pytest

from tests.support.rdf import BASE, exported, graph, iri_of, messages, records, sheet, turtle
from triplecat.model.namespaces import DC, SKOS

FIRST = ":a dc:title 'One' ; dc:creator 'C' ; dc:subject 's' ; dc:coverage [ rdfs:label 'Here' ] ."
PICTURE = "@ <http://www.europeana.eu/schemas/edm/isShownBy> <media/1.jpg> ."


def overwritten(report):
    return [(p.record, p.property, p.value) for p in report.problems if "edited here," in p.message]


def test_each_field_goes_to_whoever_changed_it(catalogue, editor):
    catalogue.load(turtle(FIRST))
    editor.edit(
        "a",
        remove=[DC.title, DC.subject, DC.coverage],
        add="@ dc:title 'Mine' ; dc:date '1900' ; dc:coverage [ rdfs:label 'There' ] .",
    )
    assert catalogue.load(turtle(FIRST)).unchanged == 1
    second = turtle(FIRST.replace("One", "Two").replace("'C'", "'D'"))
    assert overwritten(catalogue.load(second)) == [(BASE + "a", DC.title[1:-1], "Mine")]
    merged = (
        ":a dc:title 'Two' ; dc:creator 'D' ; dc:date '1900' ; dc:coverage [ rdfs:label 'There' ] ."
    )
    assert exported(catalogue) == graph(turtle(merged))
    again = catalogue.load(second)
    assert (again.unchanged, overwritten(again)) == (1, [])
    report = catalogue.load(second, replace=True)
    assert exported(catalogue) == graph(second)
    assert {p for _, p, _ in overwritten(report)} == {
        t[1:-1] for t in (DC.date, DC.subject, DC.coverage)
    }


def test_an_edit_outlasts_a_change_of_state_and_of_base(catalogue, editor):
    catalogue.load(turtle(FIRST))
    editor.edit("a", remove=[DC.creator], add="@ dc:creator :me .")
    catalogue.load(turtle(FIRST), collection="Maps")
    catalogue.load(turtle(FIRST.replace("One", "Two")))
    catalogue.rebase("http://example.net/")
    moved = turtle(FIRST.replace("One", "Three")).replace(b"example.org", b"example.net")
    assert overwritten(catalogue.load(moved)) == []
    assert records(catalogue)[0]["dc:creator"] == ["<http://example.net/me>"]


def test_an_edit_that_has_been_through_an_export_is_still_named(catalogue, editor):
    catalogue.load(turtle(FIRST))
    editor.edit("a", remove=[DC.title], add="@ dc:title 'Mine' .")
    assert catalogue.load(catalogue.export().encode()).unchanged == 1
    assert overwritten(catalogue.load(turtle(FIRST))) == [(BASE + "a", DC.title[1:-1], "Mine")]


def test_media_stay_whatever_the_file_says(catalogue, editor):
    catalogue.load(turtle(FIRST))
    editor.edit("a", add=PICTURE)
    catalogue.load(catalogue.export().encode())
    catalogue.load(
        turtle(FIRST + PICTURE.replace("@", ":a").replace("media/1", "http://example.net/2"))
    )
    assert records(catalogue)[0]["edm:isShownBy"] == [f"<{BASE}media/1.jpg>"]
    assert len(overwritten(catalogue.load(turtle(FIRST), replace=True))) == 1


@pytest.mark.parametrize("format", ["csv", "turtle", "jsonld"])
def test_what_an_export_could_not_carry_stays(catalogue, format):
    data = turtle(":a dc:title 'A' ; tc:body 'Text' ; tc:donor [ rdfs:label 'D' ] .")
    catalogue.load(data)
    assert catalogue.load(catalogue.export(format=format).encode()).unchanged == 1
    changed = data.replace(b"Text", b"More")
    assert overwritten(catalogue.load(changed)) == []
    assert exported(catalogue, include_private=True) == graph(changed)


def test_a_sheet_can_empty_a_staff_only_cell(catalogue, tmp_path):
    catalogue.load(sheet(tmp_path, "s.csv", "id,title,tc:donor\n1,A,Someone\n"))
    catalogue.load(sheet(tmp_path, "s.csv", "id,title,tc:donor\n1,A,\n"))
    assert "Someone" not in catalogue.export(include_private=True)


def test_a_thesaurus_does_not_bring_back_a_label_that_was_corrected(catalogue, editor):
    data = ":c a skos:Concept ; skos:prefLabel 'Teh sea'@en ."
    catalogue.load(turtle(data))
    editor.edit("c", remove=[SKOS.prefLabel], add="@ skos:prefLabel 'The sea'@en .")
    for _ in range(2):
        catalogue.load(turtle(data + ":c skos:altLabel 'Ocean'@en ."))
    assert exported(catalogue) == graph(
        turtle(data.replace("Teh", "The") + ":c skos:altLabel 'Ocean'@en .")
    )


def test_a_dry_run_lists_what_would_be_lost_overwritten_and_published(catalogue, editor):
    catalogue.load(turtle(FIRST), access="private")
    before = catalogue.export(include_private=True)
    data = turtle(":a dc:title 'Two' ; dc:subject 's' . :b dc:title 'B' .")
    report = catalogue.load(data, access="public", dry_run=True)
    assert [
        (e.kind, e.title, e.property and e.property[32:], e.before, e.after) for e in report.effects
    ] == [
        ("lost", "One", "coverage", ("Here",), ()),
        ("lost", "One", "creator", ("C",), ()),
        ("overwritten", "One", "title", ("One",), ("Two",)),
        ("revealed", "One", None, (), ()),
        ("published", "B", None, (), ()),
    ]
    assert (report.change, catalogue.export(include_private=True)) == (None, before)


def test_a_retitled_record_is_still_its_rows(catalogue, editor, tmp_path):
    catalogue.load(sheet(tmp_path, "a.csv", "id,title,date\n1,Img 001,1900\n"))
    editor.edit(iri_of(catalogue, "Img 001"), remove=[DC.title], add="@ dc:title 'The quay' .")
    report = catalogue.load(sheet(tmp_path, "b.csv", "id,title,date\n1,Img 001,1901\n"))
    assert (report.replaced, messages(report, "warning")) == (1, [])
    assert records(catalogue) == [
        {"dc:title": ["The quay"], "dc:identifier": ["1"], "dc:date": ["1901"]}
    ]
