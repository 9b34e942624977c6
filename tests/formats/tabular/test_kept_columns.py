"""Columns that nothing maps, and cells that are not plain text."""

import pytest

from tests.support.rdf import imported, messages, records
from triplecat import Catalogue
from triplecat.model.namespaces import column_property, words_of
from triplecat.model.terms import plain

TABLE = "id,title,Vessel form,2nd firing (°C)\n007,Bowl,Chawan,1240\n".encode()


def test_it_is_for_staff_until_its_heading_is_named(folder):
    with Catalogue.init(folder) as catalogue:
        (message,) = messages(catalogue.load(TABLE))
        assert all(part in message for part in ("Vessel form (1)", "public_fields", "mapping"))
        (record,) = records(catalogue)
        assert (record["column:Vessel.form"], record["dc:identifier"]) == (["Chawan"], ["007"])
        assert "Chawan" not in catalogue.export()
        assert catalogue.search("Chawan").total == 0
    settings = folder / "triplecat.toml"
    settings.write_text('public_fields = ["Vessel form"]\n' + settings.read_text("utf-8"), "utf-8")
    with Catalogue(folder) as catalogue:
        assert "Chawan" in catalogue.export()
        assert '"1240"' not in catalogue.export()


@pytest.mark.parametrize("format", ["csv", "ttl", "rdfxml"])
def test_it_stays_for_staff_in_another_catalogue(catalogue, tmp_path, format):
    before = imported(catalogue, TABLE)
    with Catalogue.init(tmp_path / "other") as other:
        assert imported(other, catalogue.export(format=format, include_private=True)) == before
        assert "Chawan" not in other.export()


@pytest.mark.parametrize("heading", ["2nd firing (°C)", "_a-20-b.c", "Ύψος", "100%", "<b>", "備考"])
def test_a_property_gives_back_its_heading(heading):
    assert words_of(plain(column_property(heading))) == heading


def test_html_becomes_text_and_other_brackets_stay(catalogue):
    texts = {
        "<p>One &amp; <em>two</em></p><p>a < b, <1900</p>": "One & two\na < b, <1900",
        "See <a href='https://example.org/a'>this</a>": "See this (https://example.org/a)",
        "a < b and c > d": "a < b and c > d",
        "<1900": "<1900",
        "The <b> tag, R&D; ?a=1&copy=2": "The <b> tag, R&D; ?a=1&copy=2",
    }
    rows = "".join(f'{n},"{text}"\n' for n, text in enumerate(texts))
    found = imported(catalogue, f"title,description\n{rows}")
    assert [record["dc:description"][0] for record in found] == list(texts.values())


def test_a_row_with_a_cell_too_few_is_warned_of(catalogue):
    report = catalogue.load(b"id,title,creator,date,\n1,A,x,1900\n2,B,1901\n")
    assert [p.line for p in report.problems if "fewer cells" in p.message] == [3]


def test_tags_and_files_with_commas_between_them(catalogue):
    (record,) = imported(
        catalogue, 'title,tags,file\nA,"x, y","http://a.example/1,2, http://a.example/3"'
    )
    assert record["dc:subject"] == ["x", "y"]
    assert record["edm:isShownBy"] == ["<http://a.example/1,2>", "<http://a.example/3>"]
