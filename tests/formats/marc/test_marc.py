import pytest

from tests.support.rdf import imported, messages, records, titles
from triplecat.formats.marc.crosswalk import without_isbd

FIXED = "990531s1998    fr            000 0 fre d"
BOOK = [
    ("001", "b1"),
    ("008", FIXED),
    ("020", "  $a9780000000002 (pbk.) :$c$10"),
    ("100", "1 $aSample, A. B.,$eauthor."),
    ("245", "10$aPhares$h[text] :$bété à Ouessant /$cpar A. B. Sample."),
    ("260", "  $aBrest :$bSample press,$cc1998."),
    ("520", "  $aA summary."),
    ("650", " 0$aLighthouses$zFrance$xHistory."),
    ("999", "  $alocal"),
]
EXPECTED = {
    "dc:identifier": ["9780000000002", "b1"],
    "dc:creator": ["Sample, A. B."],
    "dc:title": ["Phares : été à Ouessant"],
    "dc:publisher": ["Brest : Sample press"],
    "dc:date": ["1998"],
    "dc:description": ["A summary."],
    "dc:subject": ["Lighthouses--France--History"],
    "dc:language": ["fr"],
    "dc:type": ["Text"],
}


def marc8(text):
    return text.replace("é", "\xe2e").replace("à", "\xe1a").encode("latin-1")


def binary(fields, encode=str.encode, flag="a", length=None):
    contents = [encode(text.replace("$", "\x1f")) + b"\x1e" for _, text in fields]
    directory, offset = b"", 0
    for (tag, _), content in zip(fields, contents, strict=True):
        directory += f"{tag}{len(content):04}{offset:05}".encode()
        offset += len(content)
    start = 25 + len(directory)
    leader = f"{length or min(start + offset + 1, 99999):05}nam {flag}22{start:05} a 4500"
    return leader.encode() + directory + b"\x1e" + b"".join(contents) + b"\x1d"


def xml(fields):
    def field(tag, text):
        if tag < "010":
            return f'<controlfield tag="{tag}">{text}</controlfield>'
        parts = "".join(f'<subfield code="{p[0]}">{p[1:]}</subfield>' for p in text.split("$")[1:])
        return f'<datafield tag="{tag}" ind1="{text[0]}" ind2="{text[1]}">{parts}</datafield>'

    body = "".join(field(*entry) for entry in fields)
    return f'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>{body}</record>'


WAYS = {
    "utf-8": binary(BOOK),
    "marc-8": binary(BOOK, marc8, " "),
    "utf-8 said to be marc-8": binary(BOOK, flag=" "),
    "marc-8 said to be utf-8": binary(BOOK, marc8),
    "latin-1": binary(BOOK, lambda text: text.encode("latin-1"), " "),
    "wrong length": binary(BOOK, length=12) + b"\r\n",
    "short leader": binary(BOOK).replace(b"4500", b"450", 1),
    "oversize": binary(BOOK[:-1] + [("952", "  $a" + "x" * 9000)] * 15),
    "xml": xml(BOOK),
    "xml in oai": f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><GetRecord><record><header/><metadata>{xml(BOOK)}</metadata></record></GetRecord></OAI-PMH>',
}


@pytest.mark.parametrize("way", WAYS)
def test_the_crosswalk(catalogue, way):
    assert imported(catalogue, WAYS[way]) == [EXPECTED]


def test_a_code_page_and_the_original_script(catalogue):
    title = "Основы гидравлического расчета инженерных сетей"
    fields = [("245", "10$aOsnovy."), ("880", f"10$6245-01$a{title}.")]
    catalogue.load(binary(fields, lambda text: text.encode("cp1251"), " "))
    assert titles(catalogue) == ["Osnovy", title]


def test_damaged_records_and_unimarc_are_named_with_their_place(catalogue):
    unimarc = binary([("001", "u"), ("200", "1 $aTitre")])
    broken = binary(BOOK).replace(b"\x1e", b"", 3)
    report = catalogue.load(binary(BOOK) + broken + unimarc + binary(BOOK)[:50], skip_invalid=True)
    assert (report.read, report.added, [p.line for p in report.violations]) == (4, 1, [2, 3, 4])
    first, second, third = messages(report, "violation")
    assert f"record 2, at byte {len(binary(BOOK))}" in first
    assert "UNIMARC" in second
    assert "the file ends" in third
    assert "999 (1)" in " ".join(messages(report))


@pytest.mark.parametrize(
    ("given", "bare"),
    [
        ("A title /", "A title"),
        ("Title. ;", "Title"),
        ("Sample, Jr.", "Sample, Jr."),
        ("Wait...", "Wait..."),
        ("[London :", "London"),
        ("Who's.", "Who's"),
    ],
)
def test_isbd_punctuation(given, bare):
    assert without_isbd(given) == bare


def test_private_notes_are_for_staff_and_deleted_records_are_left_out(catalogue):
    notes = [("541", "0 $aPrice paid"), ("561", "1 $aA gift"), ("020", "  $a0000000000(pbk.)")]
    deleted = binary([("245", "10$aGone")]).replace(b"nam", b"dam")
    report = catalogue.load(binary([("245", "10$aKept"), *notes]) + deleted)
    assert records(catalogue) == [
        {
            "dc:title": ["Kept"],
            "dc:type": ["Text"],
            "dc:identifier": ["0000000000"],
            "dcterms:provenance": ["A gift"],
            "tc:donor": ["Price paid"],
        }
    ]
    assert sorted(messages(report)) == [
        "Kept for staff only: 541 as tc:donor. To publish one, name its property in the setting "
        "public_fields, or give it another field in a mapping.",
        "Left out, as its leader marks it as deleted: a record.",
    ]
    assert "Price paid" not in catalogue.export()


@pytest.mark.parametrize("mapping", [None, "pep-library"])
def test_no_field_for_staff_is_published(catalogue, mapping):
    hidden = [(tag, "0 $azq") for tag in ("365", "541", "542", "561", "583", "852")]
    fields = [("001", "1"), ("245", "10$aKept"), ("500", "  $aA note"), ("583", "1 $aMended$xzq")]
    suppressed = binary([("001", "2"), ("245", "10$azq"), ("942", "  $n1")])
    catalogue.load(binary(fields + hidden) + suppressed, mapping=mapping, profile="dc")
    assert [word in catalogue.export() for word in ("A note", "Mended", "zq")] == [
        True,
        True,
        False,
    ]


def test_a_printer_is_no_publisher(catalogue):
    fields = [("245", "10$aA"), ("264", " 1$bPress,$c2001."), ("264", " 3$bPrinter,$c2005.")]
    (book,) = imported(catalogue, binary(fields))
    assert (book["dc:publisher"], book["dc:date"]) == (["Press"], ["2001"])


def coded(dates, country="xx"):
    return ("008", f"990101{dates:9}{country:25}")


@pytest.mark.parametrize(
    ("fixed", "imprint", "date", "is_noted"),
    [
        (coded("s1995"), "1374 [1995]", "1374 [1995]", False),
        (coded("s1999"), "5760 [1999]", "5760 [1999]", False),
        (coded("s1995"), "1374.", "1995", True),
        (coded("s1999"), "5760.", "1999", True),
        (coded("s1999"), "759.", "1999", True),
        (coded("s1993"), "2050.", "1993", True),
        (coded("s1990", "et"), "1982.", "1990", True),
        (coded("s1990"), "1982.", "1982", False),
        (coded("s1374"), "1374 [1995]", "1374 [1995]", False),
        (coded("s1794"), "An II.", "1794", True),
        (coded("q19001950"), "[n.d.]", "1900/1950", False),
        (coded("s19uu"), "[n.d.]", "19XX", False),
        (coded("nuuuuuuuu"), "An II.", "An II", False),
    ],
)
def test_the_coded_date_decides_where_the_imprint_cannot(catalogue, fixed, imprint, date, is_noted):
    (book,) = imported(catalogue, xml([fixed, ("245", "10$aA"), ("260", f"  $c{imprint}")]))
    assert book["dc:date"] == [date]
    notes = [f"Date in imprint: {imprint.rstrip('.')}"] if is_noted else None
    assert book.get("dc:description") == notes


def test_direction_marks_hide_no_punctuation_and_make_no_second_date(catalogue):
    fields = [
        ("245", "00$6880-01$aKitāb-i daryā /$cMawj."),
        ("260", "  $6880-02$aTihrān :$bMawj,$c2001."),
        ("880", "00$6245-01/(3/r$a\u200fكتاب دريا /\u200f$c\u200fموج."),
        ("880", "  $6260-02/(3/r$a\u200fتهران :\u200f$b\u200fموج،\u200f$c\u200f\u202a2001\u202c."),
    ]
    assert messages(catalogue.load(xml([("001", "r1"), coded("s2001"), *fields]).encode())) == []
    assert records(catalogue) == [
        {
            "dc:identifier": ["r1"],
            "dc:type": ["Text"],
            "dc:title": ["Kitāb-i daryā", "كتاب دريا"],
            "dc:publisher": ["Tihrān : Mawj", "تهران : موج"],
            "dc:date": ["2001"],
        }
    ]


def test_the_edition_and_a_call_number_are_published_and_the_shelf_is_not(catalogue):
    fields = [("250", "  $a3rd ed. /"), ("852", "00$bzq$hVM533$i.K5"), ("852", "8 $hBox zq")]
    (book,) = imported(catalogue, xml([("001", "e1"), ("245", "00$aKnots."), *fields]))
    assert (book["dc:description"], book["dc:identifier"]) == (["3rd ed."], ["VM533 .K5", "e1"])
    assert book["tc:shelfLocation"] == ["Box zq", "zq VM533 .K5"]
    assert "zq" not in catalogue.export()


@pytest.mark.parametrize("placeholder", ["<>.", "[Title in Korean]"])
def test_a_placeholder_gives_way_to_the_original_script(catalogue, placeholder):
    real = [("245", f"00$6880-01$a{placeholder}"), ("880", "00$6245-01$a바다의 노래")]
    catalogue.load(binary(real) + binary([("245", "00$a?")]))
    assert titles(catalogue) == ["?", "바다의 노래"]


@pytest.mark.parametrize(
    ("given", "encode", "title"),
    [
        ("&#x8ECA;&#x8F2A; /", str.encode, "車輪"),
        ("&#x0E25%x;&#x0E38%x;.", str.encode, "ลุ"),
        ("\xe2&#x03B1;&#x03C1;\xe2&#x03B1;", lambda text: text.encode("latin-1"), "άρά"),
        ("Spoudo\u0304n.", str.encode, "Spoudōn"),
        ("A &#xD800; B", str.encode, "A &#xD800; B"),
    ],
)
def test_references_and_accents_become_letters(catalogue, given, encode, title):
    catalogue.load(binary([("245", f"00$a{given}")], encode, " "))
    assert titles(catalogue) == [title]
