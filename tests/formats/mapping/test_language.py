"""What a mapping can say beyond paths: JSON, nesting, choices, links and concepts."""

import json

import pytest

from tests.support.rdf import imported, messages, records, titles
from triplecat import InputError

PREFIXES = """PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
    PREFIX dc: <http://purl.org/dc/elements/1.1/> PREFIX dcterms: <http://purl.org/dc/terms/> """


def mapping(source, *fields, top=""):
    rules = "".join(f"[[field]]\n{field}\n" for field in fields).replace("; ", "\n")
    return f"{top}\n[source]\n{source.replace('; ', chr(10))}\n{rules}".encode()


def pairs(catalogue, query):
    return sorted(tuple(map(str, row)) for row in catalogue.query(PREFIXES + query))


def public_titles(catalogue):
    return [title for (title,) in pairs(catalogue, "SELECT ?t { [] dc:title ?t }")]


def parents(catalogue):
    return pairs(catalogue, "SELECT ?a ?b { [] dc:title ?a ; dcterms:isPartOf/dc:title ?b }")


THINGS = [
    {"@id": "a", "Object name": "Jug", "o:tags": ["clay", "red"], "maker": {"name": "Works"}},
    {"@id": "b", "Object name": "Bowl \U0001f963", "o:tags": [], "maker": None},
]
IN_JSON = mapping(
    'format = "json"; key = "_id"',
    'to = "title"; from = "Object_name"',
    'to = "subject"; from = "o:tags"',
    'to = "creator"; from = "maker/name"',
    """to = "identifier"; from = "*[@_name = '@id']" """,
)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(THINGS, indent=1),
        "\n".join(map(json.dumps, THINGS)),
        json.dumps({"total": 2, "response": {"docs": THINGS}}),
    ],
    ids=["array", "lines", "wrapped"],
)
def test_json_is_read_by_paths(catalogue, text):
    found = imported(catalogue, text, mapping=IN_JSON)
    assert sorted(found, key=len) == [
        {"dc:title": ["Bowl \U0001f963"], "dc:identifier": ["b"]},
        {
            "dc:title": ["Jug"],
            "dc:identifier": ["a"],
            "dc:subject": ["clay", "red"],
            "dc:creator": ["Works"],
        },
    ]


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ('{"a": 1 "b": 2}]', "a comma or a closing bracket must come before"),
        ('{"a": }]', "a value must come before"),
        ('{"a": "C:\\x"}]', "backslash"),
        ('{"a": 1', "cut short"),
        ('{"a": "b', "never closed"),
        ("[" * 300, "nested over 256"),
    ],
)
def test_a_fault_in_json_has_its_line(catalogue, fault, reason):
    text = '[{"Object name": "A"},' + "\n" * 70_000 + fault
    with pytest.raises(InputError, match=reason) as raised:
        catalogue.load(text.encode(), mapping=IN_JSON)
    assert raised.value.line == 70_001


def test_json_obeys_marks_and_reads_other_keys_as_headings(catalogue):
    things = [
        {"title": "Shown", "o:is_public": True, "creator": [{"name": "Works"}]},
        {"title": "Hidden", "o:is_public": False},
    ]
    catalogue.load(json.dumps(things).encode(), mapping=mapping('format = "json"; others = true'))
    assert records(catalogue)[1] == {"dc:title": ["Shown"], "dc:creator": ["Works"]}
    assert public_titles(catalogue) == ["Shown"]


NESTED = b"""<ead><c id="s1"><did><unittitle>Accounts</unittitle></did>
<c id="f2"><did><unittitle>Wage book</unittitle></did></c>
<c><did><unittitle>Ledger</unittitle></did><c><did><unittitle>Loose leaf</unittitle></did></c></c>
</c><c id="s2"><private>yes</private><did><unittitle>Staff</unittitle></did>
<c><did><unittitle>Sickness</unittitle></did></c></c></ead>"""
BY_C = mapping('format = "xml"; record = "c"; key = "@id"', 'to = "title"; from = ".//unittitle"')


def test_records_in_records_have_their_own_values_parent_and_order(catalogue):
    assert catalogue.load(NESTED, mapping=BY_C).added == 6
    assert public_titles(catalogue) == ["Accounts", "Ledger", "Loose leaf", "Wage book"]
    assert parents(catalogue) == [
        ("Ledger", "Accounts"),
        ("Loose leaf", "Ledger"),
        ("Wage book", "Accounts"),
    ]
    order = pairs(catalogue, "SELECT ?n ?t { [] dc:title ?t ; <http://schema.org/position> ?n }")
    assert order == [("1", "Loose leaf"), ("1", "Wage book"), ("2", "Ledger")]
    assert catalogue.load(NESTED, mapping=BY_C).unchanged == 6


def test_a_missing_end_tag_is_not_taken_for_nesting(catalogue):
    data = b"<l><c><unittitle>A</unittitle>\n<c><unittitle>B</unittitle></c></l>"
    report = catalogue.load(data, mapping=BY_C, skip_invalid=True)
    assert "A record cannot be read. Its end tag is missing." in messages(report)


def test_a_column_chooses_the_field(catalogue):
    table = (
        "id,Title [de],Tag 1,Tag 2,who,role,text,kind,sys\n"
        "1,Topf,a,NULL,A|B|C,Maker|owner|x,<p>Old &amp; red</p>,item,9\n"
        "2,Scan,,,,,,attachment,9\n"
    )
    rules = mapping(
        'format = "table"; empty = "NULL"; ignore = "sy*"; others = true; '
        'unless = { kind = "Attachment" }',
        'to = "title"; columns = "title{language}"',
        'to = "title"; value = "Untitled"; otherwise = true',
        'to = "subject"; columns = "tag*"',
        'to = { maker = "creator", owner = "", "*" = "contributor" }; by = "role"; from = "who"; '
        'split = "|"',
        'to = "description"; from = "text"; html = true; when = { kind = ["item", "file"] }',
        'to = "date"; from = "year"; optional = true',
    )
    assert imported(catalogue, table, mapping=rules) == [
        {
            "dc:identifier": ["1"],
            "dc:title": ["Topf@de"],
            "dc:subject": ["a"],
            "dc:creator": ["A"],
            "dc:contributor": ["C"],
            "dc:description": ["Old & red"],
        }
    ]


LINKED = (
    'format = "table"; key = "id"; optional = true',
    'to = "title"; from = "title"',
    'to = "isPartOf"; from = "parent"; link = "key"',
)


def test_a_row_links_to_a_later_row_and_to_an_earlier_load(catalogue):
    catalogue.load(b"id,parent,title\n2,1,File\n1,,Fonds\n", mapping=mapping(*LINKED))
    catalogue.load(b"id,parent,title\n3,2,Letter\n", mapping=mapping(*LINKED))
    assert parents(catalogue) == [("File", "Fonds"), ("Letter", "File")]


def test_a_link_follows_a_row_that_is_kept_apart_from_a_stored_record(catalogue):
    rules = mapping(*LINKED)
    catalogue.load(b"id,parent,title\n1,,Mill\n2,1,Flour\n", mapping=rules, collection="a")
    catalogue.load(b"id,parent,title\n1,,Ropeworks\n2,1,Wages\n", mapping=rules, collection="b")
    assert parents(catalogue) == [("Flour", "Mill"), ("Wages", "Ropeworks")]


def test_a_link_finds_a_parent_that_an_earlier_load_kept_apart(catalogue):
    rules = mapping(*LINKED)
    catalogue.load(b"id,parent,title\n1,,Mill\n", mapping=rules, collection="a")
    catalogue.load(b"id,parent,title\n1,,Ropeworks\n", mapping=rules, collection="b")
    rows = b"id,parent,title\n2,1,Wages\n3,9,Stray\n"
    report = catalogue.load(rows, mapping=rules, collection="b")
    assert parents(catalogue) == [("Wages", "Ropeworks")]
    assert messages(report) == ["Links name keys that no record has, or that several have: 9."]


def test_a_link_by_key_reaches_a_row_with_its_own_iri(catalogue):
    table = b"id,parent,title,uri\n2,1,File,\n1,,Fonds,http://x.example/f\n"
    catalogue.load(table, mapping=mapping(*LINKED, 'to = "iri"; from = "uri"'))
    assert pairs(catalogue, "SELECT ?p ?t { [] dcterms:isPartOf ?p . ?p dc:title ?t }") == [
        ("http://x.example/f", "Fonds")
    ]


@pytest.mark.parametrize("broader", ["1", "Vessels"])
def test_a_mapping_makes_concepts_in_a_scheme(catalogue, broader):
    rules = mapping(
        'format = "table"; key = "id"',
        'to = "skos:prefLabel"; columns = "label{language}"',
        'to = "skos:broader"; from = "broader"; link = "key"',
        top='[scheme]\ntitle = "Sea terms"',
    )
    table = f"id,label_en,label_de,broader\n2,Trawlers,,{broader}\n1,Vessels,Schiffe,\n"
    assert messages(catalogue.load(table.encode(), mapping=rules)) == []
    query = """SELECT ?a ?b ?s { [] skos:prefLabel ?a ; skos:broader ?top .
        ?top skos:prefLabel ?b ; skos:topConceptOf/skos:prefLabel ?s FILTER (lang(?b) = 'de') }"""
    assert pairs(catalogue, query) == [("Trawlers", "Schiffe", "Sea terms")]
    assert titles(catalogue) == []
