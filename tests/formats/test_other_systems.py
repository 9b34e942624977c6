"""Made-up exports in the shapes that museums' and libraries' own systems give them."""

import json

import pytest

from tests.support.rdf import imported, messages, public_titles, records, sheet, titles
from triplecat import RefusedError, bundled

EMU = (bundled.MAPPINGS / "samples" / "emu-xml.xml").read_text("utf-8")
TITLE_ONLY = '[source]\n{}\nkey = "id"\n[[field]]\nto = "title"\nfrom = "title"'


def test_a_switch_for_the_public_site_is_obeyed(catalogue):
    switches = {
        "AdmPublishWebNoPassword": ("Yes", "No"),
        "Include in Web Export": ("true", "false"),
        "WEBINCLUDE": ("T", "F"),
        "show_on_website": ("1", ""),
        "Hide from OPAC": ("no", "yes"),
        "Do not publish online": ("", "x"),
        # This is a date, as in a list of articles.
        "Published online": ("2019", ""),
    }
    catalogue.load(
        *(
            f"id,title,{name}\na{at},{name},{shown}\nb{at},Other {name},{hidden}\n".encode()
            for at, (name, (shown, hidden)) in enumerate(switches.items())
        )
    )
    assert len(titles(catalogue)) == 14
    assert public_titles(catalogue) == sorted([*switches, "Other Published online"])


def test_an_emu_report_keeps_its_makers_and_withholds_what_is_for_staff(catalogue):
    (record,) = imported(catalogue, EMU)
    assert record["dc:creator"] == ["After Potter, Sample"]
    assert record["dc:identifier"] == ["60.1", "7"]
    assert record["dc:date"] == ["about 1900"]
    assert record["tc:shelfLocation"] == ["Store, Bay 2"]
    assert record["column:CreProvenance"] == ["Bought for 950"]
    public = catalogue.export()
    assert "Sample vase" in public
    assert not [text for text in ("Bought", "Bay 2", "Sample scan") if text in public]


@pytest.mark.parametrize("switch", ["No", ""])
def test_an_emu_object_that_is_not_for_the_web_is_private(catalogue, switch):
    catalogue.load(EMU.replace(">Yes<", f">{switch}<").encode())
    assert titles(catalogue) == ["Sample vase"]
    assert public_titles(catalogue) == []


def test_an_emu_report_of_anthropology_publishes_neither_sites_nor_notes(catalogue):
    report = """<table name="ecatalogue"><tuple>
      <atom name="DarCatalogNumber">12.1</atom>
      <atom name="DarLocality">Hidden cove</atom>
      <table name="Description">
        <tuple><atom name="DesKDescription">Hidden remark</atom><atom name="DesKType">Note</atom></tuple>
        <tuple><atom name="DesKDescription">Net</atom><atom name="DesKType">Basic Description</atom></tuple>
      </table>
      <table name="DesMaterials_tab"><tuple><atom name="DesMaterials">Flax</atom></tuple></table>
    </tuple></table>"""
    (record,) = imported(catalogue, report)
    assert (record["dc:title"], record["dc:identifier"]) == (["Net"], ["12.1"])
    assert record["dcterms:medium"] == ["Flax"]
    assert "Hidden cove" in str(record)
    assert "Hidden remark" in str(record)
    assert "Hidden" not in catalogue.export()


def test_a_tms_table_without_titles_loads_and_null_is_no_value(catalogue):
    table = "ObjectNumber,Classification,DateBegin,Medium,Notes\n7.1,Print,1900,NULL,NULL\n"
    (record,) = imported(catalogue, table)
    assert (record["dc:title"], record["dc:type"]) == (["Print"], ["Print"])
    assert "NULL" not in str(record)


def test_a_full_name_is_the_artist_only_beside_a_cited_name(catalogue):
    jug, vase = imported(
        catalogue,
        'id,title,full_name,cited_name\n1,Jug,Ada Sample,"Sample, Ada"\n',
        "id,title,Dated,full_name\n2,Vase,1900,Sample lender\n",
    )
    assert (jug["dc:creator"], jug["column:cited_name"]) == (["Ada Sample"], ["Sample, Ada"])
    assert vase["column:full_name"] == ["Sample lender"]
    assert "Sample lender" not in catalogue.export()


def test_notes_of_a_museum_system_are_for_staff(catalogue):
    (record,) = imported(catalogue, "ObjectID,Title,Dated,Notes\n1,Vase,1900,Perhaps a copy\n")
    assert record["tc:internalNote"] == ["Perhaps a copy"]
    assert "Perhaps" not in catalogue.export()


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ('format = "table"', "id,title,Access conditions\n1,Diary,Closed\n"),
        (
            'format = "xml"\nrecord = "all/one"',
            "<all><one><id>1</id><title>Diary</title>"
            "<access_conditions>Closed</access_conditions></one></all>",
        ),
    ],
)
def test_a_mark_that_is_obeyed_is_not_reported_as_left_out(catalogue, source, text):
    report = catalogue.load(text.encode(), mapping=TITLE_ONLY.format(source).encode())
    assert (titles(catalogue), public_titles(catalogue)) == (["Diary"], [])
    assert not [message for message in messages(report) if "left out" in message]


def test_the_only_title_is_the_title_unless_it_is_that_of_a_series(catalogue):
    report = catalogue.load(b"id,Exhibit Title,Series Title,Description\n1,Ferries,Rivers,Boats\n")
    assert titles(catalogue) == ["Ferries"]
    assert "'Exhibit Title' was read as the title." in messages(report)
    with pytest.raises(RefusedError):
        catalogue.load(b"id,Series Title,Description\n2,Rivers,Boats\n")


def test_json_gives_its_page_its_images_and_its_point(catalogue):
    jug = {
        "title": "Jug",
        "web_url": "https://example.org/jug",
        "images": [{"image_url": "https://example.org/jug.jpg"}],
        "location": {"lat": 59.4, "lng": 24.3},
    }
    (record,) = imported(catalogue, json.dumps([jug]))
    assert record["edm:isShownAt"] == ["<https://example.org/jug>"]
    assert record["edm:isShownBy"] == ["<https://example.org/jug.jpg>"]
    assert record["dcterms:spatial"] == ["north=59.4; east=24.3"]


def test_escaped_html_in_schema_org_becomes_text(catalogue):
    book = {"@context": "https://schema.org", "@type": "Book", "name": "On &lt;p&gt;"}
    book["description"] = "&lt;p&gt;Pools &amp;amp; tides&lt;/p&gt;"
    (record,) = imported(catalogue, json.dumps(book))
    assert (record["dc:title"], record["dc:description"]) == (["On <p>"], ["Pools & tides"])


def test_the_shelf_of_an_original_in_mods_is_kept_for_staff(catalogue):
    (record,) = imported(
        catalogue,
        """<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Print</title></titleInfo>
        <relatedItem><location><shelfLocator>Box 4</shelfLocator></location></relatedItem></mods>""",
    )
    assert record["tc:shelfLocation"] == ["Box 4"]


def test_a_transcript_is_text_and_the_path_of_one_is_not(catalogue):
    header = "objectid,title,display_template,object_transcript\n"
    first, second = imported(catalogue, f"{header}a,A,image,Dear Sara\nb,B,audio,objects/b.txt\n")
    assert first["tc:body"] == ["Dear Sara"]
    assert "tc:body" not in second


def test_numbered_concepts_are_levels(catalogue, tmp_path):
    catalogue.load(sheet(tmp_path, "boats.csv", "Concept 1,Concept 2\nBoats,\nBoats,Ferries\n"))
    below = [each["skos:prefLabel"] for each in records(catalogue) if "skos:broader" in each]
    assert below == [["Ferries"]]


def test_a_question_in_a_warning_has_no_full_stop(catalogue):
    report = catalogue.load(b"id,title,date\n1,Jug\n")
    assert [m for m in messages(report) if m.endswith("Is a separator missing?")]


@pytest.mark.parametrize("heading", ["Titles", "ObjectTitle", "Titel"])
def test_a_class_is_no_title_beside_a_real_one(catalogue, heading):
    catalogue.load(f"ObjectNumber,{heading},Classification,DateBegin\n1,Jug,Pot,1900\n".encode())
    assert titles(catalogue) == ["Jug"]
