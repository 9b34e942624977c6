import csv
import io
import zipfile
from datetime import datetime

import openpyxl
import pytest

from tests.support.rdf import imported, messages, titles
from triplecat import InputError, RefusedError

ROWS = [
    ["Identifier", "dc.title[en]", "dc.date.issued", "Dublin Core:Subject", "Description", "Batch"],
    ["7", "Café, “Le Phare”", "1911-02-03", "ships; ports", "One; two | three\nfour", "B2"],
    ["8", "Crème brûlée à l'été", "", "food||France", 'A 3" tin', ""],
]
EXPECTED = [
    {
        "dc:identifier": ["7"],
        "dc:title": ["Café, “Le Phare”@en"],
        "dcterms:issued": ["1911-02-03"],
        "dc:subject": ["ports", "ships"],
        "dc:description": ["One; two | three\nfour"],
        "column:Batch": ["B2"],
    },
    {
        "dc:identifier": ["8"],
        "dc:title": ["Crème brûlée à l'été@en"],
        "dc:subject": ["France", "food"],
        "dc:description": ['A 3" tin'],
    },
]
UNTIDY = [["Inventory of 1999, by title"], [], ROWS[0], [""] * 6, ROWS[1], ROWS[0], ROWS[2], []]


def delimited(rows, separator=",", end="\n"):
    csv.writer(text := io.StringIO(), delimiter=separator, lineterminator=end).writerows(rows)
    return text.getvalue()


def xlsx(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(body):
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="S">{body}</table:table></office:spreadsheet></office:body></office:document-content>',
        )
    return file.getvalue()


def ods_rows(rows):
    def cell(text):
        lines = "".join(f"<text:p>{line}</text:p>" for line in text.split("\n"))
        return f'<table:table-cell office:value-type="string">{lines}</table:table-cell>'

    return "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)


SAVED = {
    "clean": delimited(ROWS).encode(),
    "excel": delimited(ROWS, ";", "\r\n").encode("utf-8-sig"),
    "tabs in utf-16": delimited(ROWS, "\t", "\r\n").encode("utf-16"),
    "windows-1252": delimited(ROWS).encode("cp1252"),
    "old mac": delimited(ROWS).replace("\n", "\r").encode("mac-roman"),
    "sep line": b"sep=;\n" + delimited(ROWS, ";").encode(),
    "untidy": delimited(UNTIDY, ";").encode(),
    "xlsx": xlsx(UNTIDY, [["Notes on use"], ["Fill in each row"]]),
    "typed xlsx": xlsx([ROWS[0], [7, ROWS[1][1], datetime(1911, 2, 3), *ROWS[1][3:]], ROWS[2]]),
    "ods": ods(ods_rows(UNTIDY)),
}


@pytest.mark.parametrize("way", SAVED)
def test_how_it_was_saved_makes_no_difference(catalogue, way):
    assert imported(catalogue, SAVED[way]) == EXPECTED


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Příliš žluťoučký kůň", "cp1250"),
        ("Zażółć gęślą jaźń", "cp1250"),
        ("Müller, Größe der Häuser", "cp850"),
        ("Bjørnøya på Svalbard, à São Tomé", "cp1252"),
        ("Основы гидравлического расчета инженерных сетей", "cp1251"),
    ],
)
def test_a_code_page_is_told_by_its_alphabet(catalogue, title, encoding):
    catalogue.load(f'title,id\n"{title}",1\n'.encode(encoding))
    assert titles(catalogue) == [title]


@pytest.mark.parametrize(
    ("heading", "field", "value"),
    [
        ("dcterms:title", "dcterms:title", "x"),
        ("dc.contributor.author", "dc:creator", "x"),
        ("dc.description.abstract[en_US]", "dcterms:abstract", "x@en-us"),
        ("Description (fr)", "dc:description", "x@fr"),
        ("Subject 2", "dc:subject", "x"),
        ("Dublin Core:Is Part Of", "dcterms:isPartOf", "x"),
        ("http://purl.org/dc/terms/medium", "dcterms:medium", "x"),
    ],
)
def test_headings(catalogue, heading, field, value):
    assert imported(catalogue, f"Title,{heading}\nA,x\n")[0][field] == [value]


def test_a_semicolon_that_is_part_of_a_value_stays(catalogue):
    row = 'title,spatial,subject,lat,long\n"A; B",north=1; east=2,Maps (old; rare); Sea,"4,5",-6\n'
    (record,) = imported(catalogue, row)
    assert record["dc:title"] == ["A; B"]
    assert record["dcterms:spatial"] == ["north=1; east=2", "north=4.5; east=-6"]
    assert record["dc:subject"] == ["Maps (old; rare)", "Sea"]


def test_unused_columns_and_cells_are_named(catalogue):
    report = catalogue.load(b"Title,Batch,Spare\nA,1\nB,2,,stray\n")
    assert "kept for staff only with this many values: Batch (2)." in " ".join(messages(report))
    assert [p.line for p in report.problems if "4 cells under 3" in p.message] == [3]


def test_an_unclosed_quotation_mark_costs_one_row(catalogue):
    data = b'title,description\nA,fine\nB,"never closed\nC,fine\nD,"a, b"\nE,a "stray" mark\n'
    with pytest.raises(RefusedError):
        catalogue.load(data)
    report = catalogue.load(data, skip_invalid=True)
    assert (report.read, report.rejected, [p.line for p in report.violations]) == (5, 1, [3])
    assert titles(catalogue) == ["A", "C", "D", "E"]


def test_quotation_marks_escaped_with_a_backslash(catalogue):
    assert imported(catalogue, 'title,extent\n"A","3\\" x 4\\" (tin)"\n')[0]["dcterms:extent"] == [
        '3" x 4" (tin)'
    ]


def test_an_untitled_row_is_a_violation_at_its_line(catalogue):
    report = catalogue.validate(b"title,creator\nA,x\n,y\n")
    assert [(p.message, p.line) for p in report.violations] == [("Title is required.", 3)]


def test_a_table_with_no_known_heading_says_so(catalogue, tmp_path):
    (file := tmp_path / "a.csv").write_text("Nr,Bezeichnung\n1,Topf\n")
    with pytest.raises(InputError, match=r"Nr, Bezeichnung.*mapping draft"):
        catalogue.load(file)


def test_a_sheet_that_spans_too_many_cells_is_refused(catalogue):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "Title", "x"
    book.save(sparse := io.BytesIO())
    repeated = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/></table:table-row>'
    for data in (sparse.getvalue(), ods(repeated)):
        with pytest.raises(InputError, match="spans over 50,000,000 cells"):
            catalogue.load(data)


def test_a_workbook_that_is_a_zip_bomb_is_refused(catalogue):
    with zipfile.ZipFile(file := io.BytesIO(SAVED["xlsx"]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2**26)
    with pytest.raises(InputError, match="over 300 times its size"):
        catalogue.load(file.getvalue())


def test_other_office_files_in_a_folder_are_passed_over(catalogue, tmp_path):
    (folder := tmp_path / "in").mkdir()
    (folder / "list.xlsx").write_bytes(SAVED["xlsx"])
    with zipfile.ZipFile(folder / "letter.docx", "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr(
            "core.xml", '<c xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>L</dc:title></c>'
        )
    assert imported(catalogue, folder) == EXPECTED


def test_a_large_file_is_read_in_a_second_process_to_the_same_effect(catalogue, tmp_path):
    rows = "".join(f"{n},T{n},{'word ' * 9000}.,x\n" for n in range(100))
    (file := tmp_path / "large.csv").write_text(f"id,title,description,Batch\n{rows}")
    report = catalogue.load(file)
    assert (report.added, [message.partition(". ")[0] for message in messages(report)]) == (
        100,
        ["Not mapped, and kept for staff only with this many values: Batch (100)"],
    )


def test_rows_of_instructions_and_totals_are_pointed_out(catalogue):
    report = catalogue.load(b"title,creator\nRequired,Separate with ;\nA,x\nTotal,1\n")
    assert [p.line for p in report.problems if "looks like" in p.message] == [2, 4]


@pytest.mark.parametrize(
    ("heading", "cell", "field", "values"),
    [
        ("Dimensions (cm)", "3 x 4", "dcterms:extent", ["3 x 4"]),
        ("Date", "1900; 1901", "dc:date", ["1900", "1901"]),
        ("Subject", "R&D; Caf&eacute;s;", "dc:subject", ["Cafés", "R&D"]),
        ("Identifier", "http://x.example/a;b; 7", "dc:identifier", ["7", "http://x.example/a;b"]),
        ("Dublin Core:Subject", "a^^b", "dc:subject", ["a", "b"]),
        ("dc.contributor.author", "Works::1f-22::600||Studio", "dc:creator", ["Studio", "Works"]),
        ("id", "+", "dc:identifier", None),
    ],
)
def test_cells_as_other_systems_write_them(catalogue, heading, cell, field, values):
    assert imported(catalogue, f"Title,{heading}\nA,{cell}\n")[0].get(field) == values


def test_values_that_could_be_headings_are_not_the_header(catalogue):
    catalogue.load(b"Title,Role,Level\nA,Photographer,Series\nB,x,y\n")
    assert titles(catalogue) == ["A", "B"]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (
            'title\tid\n"Hi" he said\t1\n"Open\t2\nA 5" disc\t3\n',
            ['"Hi" he said', '"Open', 'A 5" disc'],
        ),
        ('title,id\n"A "B" C",1\n"D, E" ,2\n', ['A "B" C', "D, E"]),
        ('title,id\n"A \\"B\\" in C:\\scans",1\n', ['A "B" in C:\\scans']),
    ],
)
def test_stray_quotation_marks_and_backslashes_are_kept(catalogue, data, expected):
    catalogue.load(data.encode())
    assert titles(catalogue) == expected


def test_a_damaged_workbook_is_refused(catalogue):
    at = SAVED["xlsx"].index(b"xl/worksheets/sheet2.xml") + 30
    with pytest.raises(InputError, match="cannot be read"):
        catalogue.load(SAVED["xlsx"][:at] + b"\xff" * 40 + SAVED["xlsx"][at + 40 :])


def test_a_cell_of_several_lines_with_stray_quotation_marks_is_one_cell(catalogue):
    found = imported(catalogue, 'title,description\nA,"one\ntwo "and" three"\nB,four\n')
    assert [record["dc:description"] for record in found] == [['one\ntwo "and" three'], ["four"]]
