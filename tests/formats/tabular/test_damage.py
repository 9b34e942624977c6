"""What spreadsheet programs and slips of the hand do to a table."""

from pathlib import Path

import pytest

from tests.support.rdf import messages, records, titles, turtle

SAMPLES = Path(__file__).parent / "samples"


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("stray-quotes.csv", "several cells or rows"),
        ("quote.tsv", "several cells or rows"),
        ("quote.tsv", "no column of identifiers"),
        ("date-serial.csv", "save the file again (3 times"),
    ],
)
def test_it_is_warned_of_once(catalogue, name, warning):
    said = messages(catalogue.validate(SAMPLES / name), "warning")
    assert sum(warning in message for message in said) == 1


def test_a_cell_of_several_lines_is_no_fold(catalogue):
    assert messages(catalogue.load(b'id,title,description\n1,A,"a, b, c\nd, e, f"\n')) == []


def test_our_own_table_after_a_spreadsheet_program(catalogue):
    report = catalogue.load(SAMPLES / "roundtrip-excel.csv")
    dates = [record["dc:date"] for record in records(catalogue) if "dc:date" in record]
    assert dates == [["03.04.1920"], ["1911-03-25"], ["1955-07"]]
    said = " ".join(messages(report, "warning"))
    assert all(part in said for part in ("exponent", "either way round", "stays closed"))


def test_a_date_that_is_stored_in_a_local_form_comes_back_the_same(catalogue):
    catalogue.load(turtle(":a dc:title 'A' ; dc:date '25.03.1911' ."))
    assert catalogue.load(catalogue.export(format="csv").encode()).unchanged == 1


def test_short_text_in_east_asian_code_pages(catalogue):
    given = {"港の地図": "cp932", "東京": "cp932", "北京地图": "gbk", "港口照片": "gbk"}
    given |= {"서울 지도": "euc_kr", "대한민국": "euc_kr", "垢跪耳荆": "gbk", "élèves": "mac-roman"}
    files = (f"title\n{title}\n".encode(encoding) for title, encoding in given.items())
    catalogue.load(SAMPLES / "cp932.csv", *files)
    assert {*given, "誇汗表ォォサゲ"} <= set(titles(catalogue))
