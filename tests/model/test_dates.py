"""Reads dates. The spans in date_spellings.tsv are model-labelled, and written as EDTF."""

import csv
import random
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
from edtf import parse_edtf

from triplecat.model.dates import DateFault, Day, Precision, read_date

XSD = "http://www.w3.org/2001/XMLSchema#"
with Path(__file__).with_name("date_spellings.tsv").open(encoding="utf-8") as table:
    SPELLINGS = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def outcome(text, language=None):
    span, fault = read_date(text, language=language)
    return span.edtf() if span else "-", fault.name if fault else "-"


@pytest.mark.parametrize("row", SPELLINGS, ids=lambda row: row["text"])
def test_a_spelling_gives_its_span(row):
    assert outcome(row["text"], row["language"]) == (row["span"], row["fault"])


def test_only_the_finnish_era_needs_its_language():
    differing = [
        row["text"] for row in SPELLINGS if outcome(row["text"]) != (row["span"], row["fault"])
    ]
    assert differing == ["500 eKr."]


@pytest.mark.parametrize(
    "text",
    ["1985-04-12", "1985-04", "0985", "1964/2008", "2004-02-01/2005-02", "-1985", "1984?", "2004-06~", "201X", "20XX", "2004-XX", "1985-04-XX", "2001-21", "2001-23", "1984~/2004-06", "Y170000002", "Y-17E7", "2004?-06-11", "156X-12-25", "15XX-12-XX", "1XXX-XX", "[1667,1668,1670..1672]", "{1960,1961-12}", "2004-06-XX/2004-07-03"],
)  # fmt: skip
def test_edtf_has_the_bounds_that_the_edtf_library_gives(text):
    theirs, ours = parse_edtf(text), read_date(text).span
    assert (ours.first, ours.last) == (theirs.lower_strict()[:3], theirs.upper_strict()[:3])


def test_a_span_written_as_edtf_reads_back_the_same():
    for row in SPELLINGS:
        if span := read_date(row["text"], language=row["language"]).span:
            again = read_date(span.edtf(), "http://id.loc.gov/datatypes/edtf/EDTF").span
            assert (again.first, again.last, *again[3:5]) == (span.first, span.last, *span[3:5])


def test_a_datatype_vouches_for_a_doubtful_year():
    assert read_date("79", XSD + "gYear").span.year == 79
    assert read_date("12345", XSD + "gYear").span.year == 12345
    assert read_date("0000", XSD + "gYear").span.year == 0
    assert read_date("41234", XSD + "integer").fault is DateFault.SERIAL_NUMBER
    assert read_date("ca. 1900", XSD + "gYear").span.is_approximate


def test_no_date_is_told_from_an_unreadable_one():
    assert read_date("n.d.").is_undated
    assert read_date(" ").is_undated
    assert not read_date("Victorian").is_undated
    assert not read_date("1900").is_undated


def test_a_span_has_moments():
    span = read_date("2030-01-01T10:00+02:00/2030-02").span
    assert span.start == datetime(2030, 1, 1, 8, tzinfo=UTC)
    assert span.end == datetime(2030, 2, 28, 23, 59, 59, tzinfo=UTC)
    assert read_date("1200 BC").span.end < datetime(2, 1, 1, tzinfo=UTC)
    assert read_date("before 1900").span.start is None
    assert read_date("2030-01-01T10:00Z/2030-01-01T09:00Z").fault is DateFault.REVERSED


def test_spans_match_by_overlap():
    span = read_date("1890/1895").span
    assert span.overlaps(1892, 1894) and span.overlaps(None, 1890) and span.overlaps(1895, None)
    assert not span.overlaps(1896, None) and not span.overlaps(None, 1889)
    assert read_date("before 500 BC").span.overlaps(-9000, -8000)


def test_precision_is_the_unit_stated():
    texts = [
        "2nd millennium",
        "19. Jh.",
        "1850s",
        "1850",
        "spring 1850",
        "May 1850",
        "1850-05-03",
        "1850-05-03T10:00Z",
    ]
    assert [read_date(text).span.precision for text in texts] == list(Precision)


def test_keys_sort_as_days_do():
    chance = random.Random(1)
    days = [
        Day(chance.randint(-3, 3), chance.randint(1, 12), chance.randint(1, 28)) for _ in range(200)
    ]
    assert sorted(days, key=lambda day: day.key) == sorted(days)


def test_any_day_is_read_in_every_order_that_names_its_month():
    chance = random.Random(2)
    for _ in range(200):
        day = date.fromordinal(
            chance.randint(date(1000, 1, 1).toordinal(), date(2100, 1, 1).toordinal())
        )
        for pattern in ("%Y-%m-%d", "%d %B %Y", "%b. %d, %Y", "%Y %B %d", "[%A, %d %b %Y?]"):
            span = read_date(day.strftime(pattern)).span
            assert span and span.first == span.last == (day.year, day.month, day.day), (
                day,
                pattern,
            )


def test_any_year_keeps_its_era():
    chance = random.Random(3)
    for year in [*range(1, 40), *chance.sample(range(40, 2200), 100)]:
        for form in ("{} BC", "c. {} B.C.E.", "{} v. Chr.", "{} av. J.-C.", "{} a.C.", "{} π.Χ."):
            assert read_date(form.format(year)).span.year == -year
        for form in ("AD {}", "{} n. Chr.", "{} d.C.", "{} μ.Χ."):
            assert read_date(form.format(year)).span.year == year


def test_any_text_gets_an_answer_and_no_span_is_reversed():
    chance = random.Random(4)
    pieces = [piece for row in SPELLINGS for piece in row["text"].split()]
    pieces += [*"-/[](),?.=0²Ⅷ\u200f\0", "00", "9" * 30]
    for _ in range(4000):
        text = chance.choice(["", " ", " "]).join(chance.choices(pieces, k=chance.randint(1, 6)))
        if span := read_date(text).span:
            assert span.first or span.last, text
            assert not (span.first and span.last) or span.first <= span.last, text
            assert abs(span.filing_day.key) < 2**63, text
            assert span.edtf() and (span.start or span.end), text


def test_a_long_text_is_not_a_date():
    assert read_date("1900, " * 100_000).fault is DateFault.UNKNOWN_FORM
