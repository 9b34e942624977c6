import csv
import io
import zipfile
from xml.sax.saxutils import escape

import pytest

from tests.support.rdf import messages, turtle
from triplecat import InputError

TABLE = """\
shapeID,propertyID,propertyLabel,mandatory,repeatable,valueNodeType,valueDataType,valueConstraint,valueConstraintType,valueShape,severity
map,rdf:type,,TRUE,,IRI,,<http://example.org/Map>,,,
,dct:title,Légende,TRUE,FALSE,literal,rdf:langString,@fr @en,languageTag,,
,dct:identifier,Shelf mark,TRUE,,literal,xsd:string,^[A-Z]{2}-\\d+$,pattern,,
,dct:medium,,yes,,literal,,"paper, calf skin",picklist,,
,dct:subject,,,,IRI,,http://example.org/topic/,IRIstem,,Warning
,dct:extent,Sheets,1,,,xsd:integer,2,minInclusive,,
,dct:extent,,,,,,9,maxInclusive,,
,dct:creator,Surveyor,TRUE,,IRI BNODE,,,,body,
,dct:date,,,,literal,xsd:gYear,,,,
,dct:date,,,,IRI,,,,,
body,foaf:name,,TRUE,,literal,,3,minLength,,
"""
VALID = """:m a :Map ; dcterms:title 'Carte'@fr ; dcterms:identifier 'AB-1' ; dcterms:medium 'calf skin' ;
  dcterms:subject <topic/1> ; dcterms:extent 2 ; dcterms:date '1900'^^xsd:gYear, :then ;
  dcterms:creator [ <http://xmlns.com/foaf/0.1/name> 'Navy' ] ."""


def ods(table):

    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = ("".join(cell.format(escape(c)) for c in row) for row in csv.reader(io.StringIO(table)))
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="A">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()


def separated(separator):
    return TABLE.replace(", calf", "\0").replace(",", separator).replace("\0", ", calf")


@pytest.mark.parametrize(
    "saved",
    [
        TABLE.encode("utf-8-sig"),
        separated("\t").replace("\n", "\r\n").encode("utf-16"),
        f"Our map profile\n\n{separated(';')};;;\n".encode("cp1252"),
        TABLE.replace("propertyID", " Property ID").encode(),
        ods(TABLE),
    ],
    ids=["bom", "tabs in utf-16", "title and semicolons", "spaced heading", "ods"],
)
def test_any_saving_gives_the_same_shapes(catalogue, saved):
    catalogue.add_profile(TABLE.encode(), name="maps")
    clean = catalogue.profile("maps").turtle
    catalogue.add_profile(saved, name="maps")
    assert catalogue.profile("maps").turtle == clean


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("", "", None),
        ("dcterms:title 'Carte'@fr ;", "", "Légende is required."),
        ("'Carte'@fr", "'Carte'@fr, 'Map'@en", "Légende must have at most 1 value."),
        ("@fr", "@de", "Légende must be in one of the languages fr, en."),
        ("AB-1", "1", "Shelf mark must match the pattern ^[A-Z]{2}-\\d+$."),
        ("calf skin", "calf", "Medium must be one of paper, calf skin."),
        ("topic/1", "other/1", "Subject should match the pattern ^(http://example\\.org/topic/)."),
        ("extent 2", "extent 10", "Sheets must be at most 9."),
        (
            "'calf skin'",
            "'paper'@en",
            "Medium must be one of paper, calf skin. This value has the language tag en.",
        ),
        ("extent 2", "extent 1", "Sheets must be at least 2."),
        (
            "'Navy'",
            "'N'",
            "Surveyor must have foaf:name that can be a literal, not a link and be at least 3 characters long.",
        ),
        (
            ":then",
            "'then'",
            "Date must be a year such as 1970 (xsd:gYear) and be a literal, not a link, or be an IRI.",
        ),
    ],
)
def test_each_column_becomes_a_rule(catalogue, old, new, message):
    catalogue.add_profile(TABLE.encode(), name="maps")
    expected = [message] if message else []
    assert messages(catalogue.validate(turtle(VALID.replace(old, new)))) == expected


def test_its_template_is_valid(catalogue):
    catalogue.add_profile(TABLE.encode(), name="maps")
    report = catalogue.load(catalogue.template("maps").encode())
    assert (report.added, report.problems) == (1, [])


def test_prefixes_come_from_a_second_table_and_gaps_are_named(catalogue):
    table = b"propertyID,mandatory,valueDataType,colour\nex:a,y,xsd:year\nother:b,y\n"
    report = catalogue.add_profile(table, b"prefix,namespace\nex:,http://example.org/\n", name="p")
    said = {problem.line: problem.message for problem in report.problems}
    assert [
        "colour" in said[1],
        "xsd:gYear" in said[2],
        "prefix other: is not known" in said[3],
    ] == [True] * 3
    assert messages(catalogue.validate(turtle(":r dc:title 'R' ."), profile="p")) == [
        "A is required."
    ]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (
            b"propertyID,mandatory\ndct:title,perhaps\n",
            "line 2: The column mandatory must hold TRUE or FALSE",
        ),
        (b"propertyID,mandatory\ntitle,TRUE\n", "No row has a propertyID"),
        (b"propertyID,mandatory\n", "rows under a propertyID"),
    ],
)
def test_a_table_that_says_nothing_clear_is_refused(catalogue, table, said):
    with pytest.raises(InputError, match=said):
        catalogue.add_profile(table, name="p")


def test_a_remark_under_the_table_is_no_shape(catalogue):
    table = b"shapeID,propertyID,mandatory\nbook,dct:title,TRUE\nAs agreed in May,,\n"
    added = catalogue.add_profile(table, name="p")
    assert [(w.line, w.value) for w in added.problems if "shapeID" in w.message] == [
        (3, "As agreed in May")
    ]
    assert messages(catalogue.validate(turtle(":r dc:date '1900' ."), profile="p")) == [
        "Title is required."
    ]
