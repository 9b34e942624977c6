import hashlib

import pytest

from tests.support.rdf import imported, messages, records, titles
from triplecat import InputError, bundled
from triplecat.formats.tabular.spreadsheets import NO_IDENTIFIERS

SAMPLES = bundled.MAPPINGS / "samples"
THINGS = b"""<export xmlns:m="urn:m"><things>
  <thing id="1" kind="pot"><m:label xml:lang="de">Topf</m:label><made>03/04/1901</made><tags>clay, red</tags><room>7</room>
    <maker><last>Works</last><first>A</first></maker><maker><last>Studio</last><first>B</first></maker></thing>
  <thing id="2" kind="lost"><m:label>Gone</m:label></thing>
</things></export>"""
MAPPING = b"""
[source]
format = "xml"
record = "things/thing[@kind != 'lost']"
key = "@id"
[[field]]
to = "title"
from = "m:label"
[[field]]
to = "dcterms:created"
from = "made"
date = "%d/%m/%Y"
[[field]]
to = "subject"
from = "tags"
split = ","
language = "en"
[[field]]
to = "creator"
each = "maker"
from = ["last", "first"]
join = ", "
[[field]]
to = "type"
from = "@kind"
table = "kinds"
[[field]]
to = "http://x.example/page"
from = "@id"
template = "http://x.example/{}"
link = true
[[field]]
to = "publisher"
value = "Museum"
[tables.kinds]
pot = "PhysicalObject"
"""


def test_every_step_of_a_mapping(catalogue):
    report = catalogue.load(THINGS, mapping=MAPPING)
    assert records(catalogue) == [
        {
            "dc:title": ["Topf@de"],
            "dcterms:created": ["1901-04-03"],
            "dc:subject": ["clay@en", "red@en"],
            "dc:creator": ["Studio, B", "Works, A"],
            "dc:type": ["PhysicalObject"],
            "http://x.example/page": ["<http://x.example/1>"],
            "dc:publisher": ["Museum"],
        }
    ]
    assert [m.rpartition(": ")[2] for m in messages(report)] == [
        "room (1).",
        "A record does not meet the path's condition.",
    ]


@pytest.mark.parametrize(
    ("old", "new", "reason", "line"),
    [
        (b"split", b"spilt", "Did you mean 'split'", 13),
        (b'"m:label"', b'"label["', "not XPath", 6),
        (b'"title"', b'"titel?x"', "is no field", 6),
        (b'"kinds"\n', b'"kind"\n', r"one of \[tables\]", 23),
        (b'"xml"', b"xml", "not TOML", 3),
        (b"link = true", b'link = "yes"', "true or false", 27),
    ],
)
def test_a_fault_in_a_mapping_has_its_line(catalogue, old, new, reason, line):
    with pytest.raises(InputError, match=reason) as raised:
        catalogue.load(THINGS, mapping=MAPPING.replace(old, new))
    assert raised.value.line == line


def test_a_table_must_have_the_mapped_columns(catalogue):
    mapping = b'[source]\nformat = "table"\n[[field]]\nto = "title"\nfrom = "Bezeichnung"\n'
    assert imported(catalogue, "Liste\nNr;BEZEICHNUNG\n1;Topf\n", mapping=mapping) == [
        {"dc:title": ["Topf"]}
    ]
    with pytest.raises(InputError, match=r"no column Bezeichnung. It has: Nr, Name"):
        catalogue.load(b"Nr;Name\n1;Topf\n", mapping=mapping)


SHIPPED = {
    "adlib": ("dcterms:created", "1900/1910"),
    "lido": ("dcterms:extent", "Höhe 24 cm"),
    "pep-library": ("dc:date", "1999-05-31"),
    "pep-link-directory": ("dc:subject", "Maps@en"),
    "pep-oral-history": ("dc:date", "1998-04-03"),
}


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_mapping_gives_its_values(catalogue, name):
    (sample,) = SAMPLES.glob(f"{name}.*")
    field, value = SHIPPED[name]
    assert imported(catalogue, sample, mapping=name)[0][field] == [value]


@pytest.mark.parametrize(
    "file", sorted(bundled.MAPPINGS.glob("*.toml")), ids=lambda file: file.stem
)
def test_each_shipped_mapping_reads_its_sample(catalogue, file):
    (sample,) = SAMPLES.glob(f"{file.stem}.*")
    assert catalogue.load(sample, mapping=file.stem).change
    text = file.read_text("utf-8")
    if "[recognise]" in text:
        assert "staff_only" not in text
        assert not catalogue.load(sample).change


@pytest.mark.parametrize("name", ["adlib", "lido"])
def test_lido_and_adlib_need_no_option(catalogue, name):
    catalogue.load(SAMPLES / f"{name}.xml", mapping=name)
    report = catalogue.load(SAMPLES / f"{name}.xml")
    assert report.unchanged == report.read > 0


@pytest.mark.parametrize(
    ("source", "title"),
    [
        (THINGS.replace(b"m:label", b"m:title"), "Topf@de"),
        (b'Nr,Objektname,Autor\n1,"A ""big"" pot",X\n', 'A "big" pot'),
        (SAMPLES / "pep-link-directory.html", "Founding treaties in facsimile@en"),
        (SAMPLES / "pep-library.xml", "L'unità europea"),
        (SAMPLES / "pep-oral-history.sql", "Sample speaker"),
    ],
)
def test_a_draft_loads_its_source(catalogue, source, title):
    draft = catalogue.draft_mapping(source)
    catalogue.load(source, mapping=draft.encode(), drafts=True)
    assert title in titles(catalogue)


SIP = b"""// SIP-Creator Mapping file
// ## RecordRoot {urn:m}item 1
// ConstantField collectionId 007
// ConstantField europeana_provider Sample aggregator
/* ValueMap */ def kindMap = [ // IMAGE,TEXT,
'foto':'IMAGE',
'brev':'',
]
def kind = { def v = kindMap[it.toString()]; return v ? v : it }
output.record {
//<<<dc_title
input.m_name.each {
dc.title it
}
//>>>
//<<<dc_date
input.dating.when.each { dc.date extractYear(it)[0] }
//>>>
//<<<dcterms_temporal
input.dating.when.each {
for (part in extractYear(it)) {
dcterms.temporal part
}
}
//>>>
//<<<europeana_type
europeana.type kind(input.m_kind[0])
//>>>
//<<<europeana_provider
europeana.provider europeana_provider
//>>>
//<<<europeana_dataProvider
europeana.dataProvider 'Sailors\\' home'
//>>>
//<<<europeana_uri
europeana.uri createEuropeanaURI(input.m_name[0])
//>>>
//<<<dc_subject
dc.subject new File('MARK').createNewFile()
//>>>
}
"""


def test_a_sip_creator_mapping(catalogue, tmp_path):
    source = b"""<all xmlns="urn:m" xmlns:m="urn:m"><item><m:name>A</m:name><m:name>B</m:name><m:kind>foto</m:kind><m:kind>x</m:kind>
      <dating><when>1508 - 1510</when><when>c. 1600</when></dating></item></all>"""
    mapping = SIP.replace(b"MARK", bytes(tmp_path / "ran"))
    report = catalogue.load(source, mapping=mapping, drafts=True)
    record = records(catalogue)[0]
    del record["rdf:type"]
    assert record == {
        "dc:title": ["A", "B"],
        "dc:date": ["1508", "1600"],
        "dcterms:temporal": ["1508", "1510", "1600"],
        "edm:type": ["IMAGE"],
        "edm:provider": ["Sample aggregator"],
        "edm:dataProvider": ["Sailors' home"],
        "ese:uri": [
            "http://www.europeana.eu/resolve/record/007/" + hashlib.sha1(b"A").hexdigest().upper()
        ],
    }
    assert [p.line for p in report.problems if "dc_subject was skipped" in p.message] == [38]
    assert not (tmp_path / "ran").exists()


def test_the_commands_through_a_running_server(cli, server):
    cli.file("things.xml", THINGS)
    cli.file("draft.toml", cli("mapping", "draft", "things.xml").stdout.encode())
    assert "2 added" in cli("load", "things.xml", "--mapping", "draft.toml", "--dry-run").stdout
    options = (
        "--mapping",
        cli.file("m.toml", MAPPING),
        "--set",
        "rights=a=b",
        "--set",
        "language=de",
    )
    preview = cli("load", "things.xml", *options, "--dry-run").stdout
    assert all(text in preview for text in ('"Topf"@de', 'dc:rights "a=b"', 'dc:language "de"'))
    assert cli("export").stdout == ""
    assert "pep-library" in cli("mapping", "list").stdout
    files = {"file": THINGS, "mapping": MAPPING}
    assert server.owner.post("/api/load", files=files).json()["added"] == 1


def titled(source, rule):
    return f'[source]\n{source}\n[[field]]\nto = "title"\n{rule}'.encode()


IN_XML, IN_HTML = 'format = "xml"\nrecord = "thing"', 'format = "html"\nrecord = "p"'


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ('from = "label[ends-with(., 1)]"', "not XPath 1.0"),
        *(
            (f'from = "made"\ndate = "{p}"', "not a date format")
            for p in ("dd/mm/yyyy", "%d/%d/%Y", "%d/%m")
        ),
    ],
)
def test_a_wrong_condition_or_date_format_is_named_by_its_line(catalogue, rule, reason):
    with pytest.raises(InputError, match=f"line 4.*{reason}"):
        catalogue.load(THINGS, mapping=titled(IN_XML, rule))


def test_a_computed_number_keeps_its_digits(catalogue):
    catalogue.load(THINGS, mapping=titled(IN_XML, 'from = "@id + 1234560"'))
    assert titles(catalogue) == ["1234561", "1234562"]


def test_grouped_rows_have_one_first_value(catalogue):
    mapping = titled('format = "table"\nkey = "n"\ngroup = true', 'from = "t"\nfirst = true')
    assert imported(catalogue, "n,t\n1,A\n1,B\n", mapping=mapping) == [{"dc:title": ["A"]}]


def test_a_mapping_for_another_format_is_not_ignored_in_silence(catalogue):
    data = b'<r xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>A</dc:title></r>'
    report = catalogue.load(data, mapping=titled('format = "table"', 'from = "t"'))
    assert messages(report) == ["It was read without the mapping, whose format is table."]


def test_a_page_in_its_declared_encoding_with_odd_tags(catalogue):
    page = '<html><meta charset="iso-8859-2"><body {a}b=1><x}y\x01>z<p>Šťáva</p>'
    catalogue.load(page.encode("iso-8859-2"), mapping=titled(IN_HTML, 'from = "."'))
    assert titles(catalogue) == ["Šťáva"]


def test_a_page_that_is_too_deep_is_not_read_in_part(catalogue):
    with pytest.raises(InputError, match="nested over 256"):
        catalogue.load(b"<html>" + b"<font><p>A</p>" * 300, mapping=titled(IN_HTML, 'from = "."'))


def test_a_sip_creator_block_without_an_end_does_not_hide_the_next(catalogue):
    mapping = b"""// ## RecordRoot /export/things/thing 2
/* ValueMap */ def namesMap = [ 'Topf':'Pot [clay]' ]
//<<<dc_subject
dc.subject input.tags[0]
//<<<dc_title
dc.title names(input.m_label[0])
//>>>"""
    found = imported(catalogue, THINGS, mapping=mapping, profile="dc")
    assert [(r["dc:title"], r.get("dc:subject")) for r in found] == [
        (["Gone"], None),
        (["Pot [clay]@de"], ["clay, red"]),
    ]


def test_a_column_is_told_from_one_that_is_spelled_nearly_alike(catalogue):
    report = catalogue.load(b"No,No.\nA,B\n", mapping=titled('format = "table"', 'from = "no."'))
    assert titles(catalogue) == ["B"]
    assert messages(report) == [
        NO_IDENTIFIERS,
        "Not mapped, and left out with this many values: No (1).",
    ]


def test_paths_that_find_nothing_are_named(catalogue):
    rules = 'from = "name"\n[[field]]\nto = "date"\nfrom = "dtae"'
    data = b"<thing><name><first>Bell</first><last>Works</last></name></thing>"
    report = catalogue.load(data, mapping=titled(f'{IN_XML}\nkey = "@di"', rules))
    assert titles(catalogue) == ["Bell Works"]
    assert sorted(messages(report)) == [
        "A record has nothing at the mapping's key, @di.",
        "The mapping found no value for: date (line 8).",
    ]
