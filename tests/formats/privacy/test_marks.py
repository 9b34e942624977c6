from pathlib import Path

import pytest

from tests.support.rdf import messages, public_titles, records, sheet, titles, turtle
from triplecat import InputError

SAMPLES = Path(__file__).parent / "samples"
# For each heading: values that leave a record public, and values that hide it.
COLUMNS = {
    "public": (["1", "Yes", "x", "✓"], ["0", "no", "", "yes?", "later"]),
    "o:is_public": (["true"], ["false"]),
    "publicationStatus": (["Published"], ["Draft", "NULL"]),
    "published": (["1"], ["0", "", "ask"]),
    "Published": (["1901", "Leeds", ""], []),
    "Private?": (["no", "", "FALSE", "-"], ["yes", "x", "perhaps"]),
    "Suppress (Y/N)": (["N"], ["Y"]),
    "Visibility": (["Public", "open", ""], ["Staff", "not public", "2"]),
    "Access level": (["open"], ["1"]),
    "tc:access": (["public", ""], ["private", "privte"]),
    "Öffentlich": (["ja"], ["nein"]),
    "Accès": (["libre"], ["réservé"]),
    "Πρόσβαση": (["ΔΗΜΟΣΙΑ"], ["Ιδιωτικό"]),
    "Access rights": (
        ["Ask in the reading room"],
        ["private", "info:eu-repo/semantics/embargoedAccess"],
    ),
    "Status": (["On loan"], ["Draft"]),
    "Embargo until": (
        ["", "none", "2001-01-01"],
        ["2055", "yes", "01/02/2001", "2001/2055", "56615"],
    ),
    "dc.embargo.liftdate[en]": (["25.12.2001"], ["forever"]),
    "Embargo reason": (["Thesis"], []),
    "Sperrfrist": ([], ["31.12.2055"]),
}
TABLE_MAPPING = '[source]\nformat = "table"\n[[field]]\nto = "title"\nfrom = "title"\n'


@pytest.mark.parametrize("way", ["plain", "own", "mapped"])
def test_what_is_not_plainly_open_is_private(catalogue, tmp_path, way):
    files, shown, count = [], [], 0
    for number, (heading, (open_values, closed_values)) in enumerate(COLUMNS.items()):
        lines = [f"{'tc:id' if way == 'own' else 'id'},title,{heading}"]
        for value in (*open_values, *closed_values):
            count += 1
            lines.append(f"http://example.org/{count},{heading}={value}.,{value}")
        shown += [f"{heading}={value}." for value in open_values]
        files.append(sheet(tmp_path, f"{number}.csv", "\n".join(lines)))
    mapping = sheet(tmp_path, "m.toml", TABLE_MAPPING) if way == "mapped" else None
    assert catalogue.load(*files, mapping=mapping).added == count
    assert public_titles(catalogue) == sorted(shown)
    assert not any("tc:access" in record for record in records(catalogue))


def test_exports_of_other_systems(catalogue):
    report = catalogue.load(SAMPLES)
    assert public_titles(catalogue) == ["Ropeworks fonds", "Undated pamphlet"]
    assert "pat@example.org" not in catalogue.export()
    by_title = {record["dc:title"][0]: record for record in records(catalogue)}
    assert "pat@example.org" in by_title["Undated pamphlet"]["tc:internalNote"][0]
    ends = [by_title[f"Row {letter}"]["tc:closedUntil"] for letter in "CEFGH"]
    assert ends == [["2055-01-01"], ["2055-01-01"], ["01/02/2055"], ["2055-12-31"], ["2055"]]
    said = " ".join(messages(report))
    for heading in ("public", "publicationStatus", "Access", "Private", "Embargo until"):
        assert f"'{heading}' was obeyed" in said
    assert "not plainly one date" in " ".join(messages(report, "warning"))


def test_an_embargo_ends_on_the_date_of_another_column(catalogue):
    catalogue.load(b"id,title,Embargo,Embargo until\n1,Over,yes,2001-01-01\n2,Endless,yes,\n")
    assert public_titles(catalogue) == ["Over"]


def test_only_the_option_publishes_and_it_is_told_how_many(catalogue):
    catalogue.load(b"id,title,public\n1,A,0\n2,B,0\n")
    catalogue.load(b"id,title,public\n1,A,1\n2,B,0\n")
    assert public_titles(catalogue) == []
    report = catalogue.load(b"id,title,public\n1,A,0\n2,B,0\n3,C,1\n", access="public")
    assert public_titles(catalogue) == ["A", "B", "C"]
    assert "publishes 2 records that the source marks" in messages(report, "warning")[0]


def test_a_later_row_does_not_lift_a_mark(catalogue):
    catalogue.load(b"iri,title,public\nhttp://example.org/a,A,0\nhttp://example.org/a,A,1\n")
    assert (titles(catalogue), public_titles(catalogue)) == (["A"], [])


@pytest.mark.parametrize("is_mapped", [False, True])
def test_marks_in_xml(catalogue, tmp_path, is_mapped):
    xml = """<list xmlns:dc="http://purl.org/dc/elements/1.1/">
      <r><dc:title>Open</dc:title><access>public</access><published>1901</published></r>
      <r public="false"><dc:title>A</dc:title></r>
      <r><dc:title>B</dc:title><admin><visibility><value>ask</value></visibility></admin></r>
      <r><dc:title>C</dc:title><field name="embargoUntil">2055-01-01</field></r></list>"""
    text = TABLE_MAPPING.replace('"table"', '"xml"\nrecord = "r"')
    catalogue.load(xml.encode(), mapping=sheet(tmp_path, "m.toml", text) if is_mapped else None)
    assert (len(titles(catalogue)), public_titles(catalogue)) == (4, ["Open"])


def test_a_mapping_reads_a_mark_in_its_own_way(catalogue, tmp_path):
    rule = '[[field]]\nto = "tc:access"\nfrom = "Access"\ntable = { A = "public" }'
    mapping = sheet(tmp_path, "m.toml", TABLE_MAPPING + rule)
    catalogue.load(b"title,Access,Hidden\nOne,A,\nTwo,B,\nThree,A,yes\n", mapping=mapping)
    assert public_titles(catalogue) == ["One"]


def test_marks_in_rdf(catalogue):
    catalogue.load(turtle(":stored dc:title 'Stored' ."))
    catalogue.load(
        turtle(""":a dc:title 'A' ; tc:access 'private' .
          :late dc:title 'Late' ; dc:type 'Text' . :open dc:title 'Open' ; tc:access 'public' .
          :late tc:access 'staff' . :stored tc:access 'private' .
          [] dc:title 'Blank' ; tc:access 'private' . [] dc:title 'Unmarked' .""")
    )
    assert (len(titles(catalogue)), public_titles(catalogue)) == (6, ["Open", "Unmarked"])
    assert not any("tc:access" in record for record in records(catalogue))


@pytest.mark.parametrize(
    "part",
    [
        "[ rdfs:label 'P' ; tc:access 'private' ]",
        "<a#p> . <a#p> rdfs:label 'P' ; tc:access 'private'",
    ],
)
def test_a_mark_that_cannot_be_kept_is_refused(catalogue, part):
    with pytest.raises(InputError, match="Mark the whole record"):
        catalogue.load(turtle(f"<a> dc:title 'A' ; dc:creator {part} ."))
