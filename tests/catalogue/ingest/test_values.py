import pytest

from tests.support.rdf import BASE, imported, messages, public_titles, records, turtle
from triplecat import TriplecatError

CC_BY = "<http://creativecommons.org/licenses/by/4.0/>"
CASES = {
    "dc:date": {
        "1999-1-5": "1999-01-05",
        "1999/01/05": "1999-01-05",
        "19990105": "1999-01-05",
        "25/12/1999": "1999-12-25",
        "12/25/1999": "1999-12-25",
        "3.3.1999": "1999-03-03",
        "3 May 1900": "1900-05-03",
        "May 3rd, 1900": "1900-05-03",
        "3. März 1900": "1900-03-03",
        "décembre 2022": "2022-12",
        "Monday, 3 May 1909": "1909-05-03",
        "Seg, 24 Set 2018 19:42:40 -0300": "2018-09-24T19:42:40-03:00",
        "Wed, 31 Jan 2018 07:00:20 GMT": "2018-01-31T07:00:20Z",
        "Wed, 31 Jan 2018 7:00 PM EST": "2018-01-31T19:00:00-05:00",
        "31 Jan 2018 12:05 am CET": "2018-01-31T00:05:00+01:00",
        "2001-3": "2001-03",
        "03/2001": "2001-03",
        "3 мая 1900": "1900-05-03",
        "3. des. 1900": "1900-12-03",
        "31/12/2999": "2999-12-31",
        **{kept: kept for kept in ("1914/5", "1852-4", "1760-65", "2003/5", "Spring 1964")},
        **{kept: kept for kept in ("3 May 1900 10:00 to 4 May 1900", "before 3 May 1900 10:00")},
        "20131020T192751+1100": "2013-10-20T19:27:51+11:00",
        **{kept: kept for kept in ("3/4/1999", "25/12/99", "31/02/1999", "2015-", "-5700-1-1")},
        **{
            kept: kept
            for kept in ("before 3 May 1900", "circa 1900", "Doba římská", "mid May 1900")
        },
    },
    "dc:language": {
        "eng": "en",
        "en_US": "en-US",
        "English": "en",
        "Deutsch": "de",
        "other": "other",
    },
    "dc:type": {"text": "Text", "still image": "StillImage", "Postcard": "Postcard"},
    "dc:rights": {
        "CC BY 4.0": CC_BY,
        "https://creativecommons.org/licenses/by/4.0/deed.en": CC_BY,
        "unknown": "unknown",
        "CC BY": "CC BY",
    },
    "edm:type": {"image": "IMAGE"},
    "edm:isShownAt": {"http://x.example/a b[1].jpg": "<http://x.example/a%20b%5B1%5D.jpg>"},
}


@pytest.mark.parametrize("field", CASES)
def test_a_value_is_normalised_only_where_there_is_no_doubt(catalogue, field):
    rows = "".join(f'"{given}","{given}"\n' for given in CASES[field])
    found = imported(catalogue, f"title,{field}\n{rows}")
    assert {record["dc:title"][0]: record[field][0] for record in found} == CASES[field]


def test_an_ambiguous_date_is_pointed_out(catalogue):
    report = catalogue.load(b"title,date\nA,25/12/1999\nB,3/4/1999\n")
    assert [p.line for p in report.problems if "either way round" in p.message] == [3]


@pytest.mark.parametrize("profile", ["dc", "europeana"])
def test_only_a_date_that_cannot_be_read_is_warned_of_and_with_its_cause(catalogue, profile):
    readable = ["c. 1850", "[1923?]", "1850s", "1984~", "1984?", "n.d.", "1914/5", "500 BC"]
    causes = {
        "3/4/1999": "either its day or its month first",
        "41234": "serial number",
        "9.78014E+12": "exponent form",
        "1895-1890": "ends before it starts",
        "1895/1890": "wrong way round",
        "1900-02-29": "does not exist",
        "Victorian": "not in a known form",
    }
    rows = "".join(f"A,{date}\n" for date in [*readable, *causes])
    report = catalogue.load(f"title,date\n{rows}".encode(), profile=profile, skip_invalid=True)
    said = [(p.value, p.message) for p in report.problems if p.value in [*readable, *causes]]
    assert sorted(value for value, _ in said) == sorted(causes)
    assert all(causes[value] in message for value, message in said)


def test_only_a_standard_date_ends_an_embargo(catalogue):
    ended = ["2001", "2001-02-03T10Z", "2001/2002", "start=2001"]
    closed = [
        "2999",
        "9999-12-31",
        "c. 2001",
        "1990s",
        "2001-21",
        "2001-00-00",
        "2002/2001",
        "n.d.",
    ]
    rows = (
        f':r{n} dc:title "{end}" ; tc:closedUntil "{end}" .' for n, end in enumerate(ended + closed)
    )
    assert catalogue.load(turtle(" ".join(rows))).added == len(ended + closed)
    assert sorted(public_titles(catalogue)) == sorted(ended)


def test_set_fills_only_what_is_lacking(catalogue):
    values = [("language", "Greek"), ("dc:subject", "a"), ("dc:subject", "b"), ("Rights", "CC0")]
    rdf = turtle(':c dc:title "C" ; dcterms:language "fr" .')
    a, b, c = imported(catalogue, "title,language\nA,de\nB,\n", rdf, set=values)
    assert (a["dc:language"], b["dc:language"], "dc:language" in c) == (["de"], ["el"], False)
    assert c["dc:subject"] == ["a", "b"]
    assert b["dc:rights"] == ["<http://creativecommons.org/publicdomain/zero/1.0/>"]
    assert catalogue.load(b"title,language\nA,de\nB,\n", set=values).unchanged == 2


@pytest.mark.parametrize("values", [{"colour": "red"}, {"title": ""}])
def test_set_refuses_what_it_cannot_place(catalogue, values):
    with pytest.raises(TriplecatError, match=r"colour' is no field|not FIELD=VALUE"):
        catalogue.load(b"title\nA\n", set=values)


THESAURUS = turtle("""
:s a skos:ConceptScheme ; skos:prefLabel "Things" .
:ship a skos:Concept ; skos:inScheme :s ; skos:prefLabel "Ships"@en ; skos:altLabel "Vessels"@en .
:pot a skos:Concept ; skos:inScheme :s ; skos:prefLabel "Pots"@en ; skos:altLabel "Vessels"@en .
:other a skos:Concept ; skos:prefLabel "Kites"@en .""")


@pytest.mark.parametrize("is_stored", [True, False])
def test_subjects_are_linked_on_an_unambiguous_label(catalogue, is_stored):
    if is_stored:
        catalogue.load(THESAURUS)
    sources = [b"title,subject\nA,SHIPS; Vessels; Kites\n"] + [THESAURUS] * (not is_stored)
    report = catalogue.load(*sources, link_subjects=BASE + "s" if is_stored else "things")
    assert records(catalogue)[0]["dc:subject"] == [f"<{BASE}ship>", "Kites", "Vessels"]
    assert any("several concepts have the label: 1, such as Vessels" in m for m in messages(report))


def test_an_unknown_scheme_is_refused_with_the_known_ones(catalogue):
    catalogue.load(THESAURUS)
    with pytest.raises(TriplecatError, match=f"{BASE}s"):
        catalogue.load(b"title\nA\n", link_subjects="nothing")


def test_records_that_share_an_identifier_are_kept_apart_in_any_order(catalogue):
    report = catalogue.load(b"id,title\n1,A\n1,B\n1,B\n2,C\n")
    assert (report.added, [p.line for p in report.problems]) == (4, [2, 3, 4])
    assert catalogue.load(b"id,title\n1,B\n2,C\n1,B\n1,A\n").unchanged == 4


def test_a_namesake_from_another_file_is_announced(catalogue):
    catalogue.load(b"id,title\n1,A\n")
    report = catalogue.load(b"id,title\n1,B\n")
    assert messages(report) == ["It replaces the record 'A', which has the same identifier."]


def test_a_row_and_a_blank_node_with_one_identifier_are_kept_apart(catalogue):
    assert (
        catalogue.load(b"id,title\n1,A\n", turtle('[] dc:identifier "1" ; dc:title "B" .')).added
        == 2
    )


def test_a_profile_gives_names_datatypes_and_class(catalogue):
    shapes = """:Book a sh:NodeShape ; sh:targetClass :B ; sh:property
      [ sh:path :pages ; sh:name "Page count" ; sh:datatype xsd:integer ], [ sh:path dc:title ] ."""
    catalogue.add_profile(turtle(shapes), name="books")
    catalogue.load(b"Title,Page count\nA,12\n", profile="books")
    assert catalogue.query(f"ASK {{ ?b a <{BASE}B> ; <{BASE}pages> 12 }}").askAnswer
