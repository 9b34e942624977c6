import pytest

from tests.support.processes import listening
from tests.support.rdf import BASE, column, imported, messages, records, titles, turtle
from triplecat import InputError, RefusedError

DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"'
ESE = f"""<?xml version="1.0" encoding="UTF-8"?>
<metadata {DC} xmlns:e="http://www.europeana.eu"><record>
  <e:type>image</e:type><dc:title xml:lang="eng">Phare d'Éckmühl</dc:title><dc:date/>
  <dc:language>fre</dc:language><dc:subject>Sea</dc:subject><e:provider>P</e:provider>
  <e:isShownAt> http://x.example/1 </e:isShownAt><e:colour>red</e:colour>
</record></metadata>"""
RIGHTS = {"rights": "CC0", "Data provider": "Museum"}


def listed(*bodies):
    return f"<list {DC}>\n" + "".join(f"<record>{body}</record>\n" for body in bodies) + "</list>"


def oai(*entries):
    body = "".join(
        f"<record><header><identifier>{name}</identifier></header><metadata>{payload}</metadata></record>\n"
        for name, payload in entries
    )
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" {DC}><ListRecords>\n{body}</ListRecords></OAI-PMH>'


def simple(title):
    return f"<dc><dc:title>{title}</dc:title></dc>"


@pytest.mark.parametrize(
    "data",
    [
        ESE.encode(),
        ESE.encode("utf-8-sig"),
        ESE.replace("UTF-8", "UTF-16").encode("utf-16"),
        ESE.replace("UTF-8", "ISO-8859-1").replace("\n", "\r\n").encode("latin-1"),
        ESE.encode("cp1252"),
        f"\n\n{ESE}".replace("É", "&Eacute;").encode(),
    ],
)
def test_ese_in_an_old_namespace_however_it_was_saved(catalogue, data):
    assert imported(catalogue, data, set=RIGHTS) == [
        {
            "rdf:type": ["<http://www.europeana.eu/schemas/edm/ProvidedCHO>"],
            "dc:title": ["Phare d'Éckmühl@eng"],
            "dc:language": ["fre"],
            "dc:subject": ["Sea"],
            "edm:type": ["IMAGE"],
            "edm:provider": ["P"],
            "edm:dataProvider": ["Museum"],
            "edm:rights": ["<http://creativecommons.org/publicdomain/zero/1.0/>"],
            "edm:isShownAt": ["<http://x.example/1>"],
        }
    ]


def test_ese_goes_into_europeana_unless_a_profile_is_imposed(catalogue):
    report = catalogue.validate(ESE.encode())
    assert {p.line for p in report.violations} == {2}
    assert "e:colour (1)" in " ".join(messages(report))
    assert "rdf:type" not in imported(catalogue, ESE, profile="dc")[0]


EDM = f"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" {DC} xmlns:skos="http://www.w3.org/2004/02/skos/core#"
  xmlns:edm="http://www.europeana.eu/schemas/edm/" xmlns:ore="http://www.openarchives.org/ore/terms/">
<edm:EuropeanaAggregation rdf:about="/e/1"><edm:aggregatedCHO rdf:resource="/1"/><dc:creator>Europeana</dc:creator>
  <edm:provider>Europeana</edm:provider></edm:EuropeanaAggregation>
<ore:Proxy rdf:about="/p/1"><dc:title>Bell</dc:title><dc:subject rdf:resource=" http://x.example/c"/>
  <ore:proxyFor rdf:resource="/1"/><edm:type>SOUND</edm:type></ore:Proxy>
<rdf:Description><ore:Aggregation rdf:about="/a/1"><edm:aggregatedCHO rdf:resource="https://example.org/1"/>
  <edm:provider>P</edm:provider><edm:dataProvider>D</edm:dataProvider><edm:rights>CC0</edm:rights>
  <edm:isShownBy><edm:WebResource rdf:about="http://x.example/a b.mp3"><dc:title>Take 1</dc:title></edm:WebResource></edm:isShownBy>
</ore:Aggregation></rdf:Description>
<edm:ProvidedCHO rdf:about="/1"/>
<skos:Concept rdf:about="http://x.example/c"><skos:prefLabel>Bells</skos:prefLabel><skos:prefLabel xml:lang="">Gongs</skos:prefLabel></skos:Concept>
</rdf:RDF>"""


@pytest.mark.parametrize("data", [EDM, oai(("a", EDM))])
def test_edm_makes_one_record(catalogue, data):
    report = catalogue.load(data.encode())
    record = records(catalogue)[0]
    assert (report.read, column(catalogue, "SELECT ?r { ?r tc:profile ?p }")) == (1, [BASE + "1"])
    assert (record["dc:title"], record["edm:provider"], record["edm:type"]) == (
        ["Bell"],
        ["P"],
        ["SOUND"],
    )
    assert record["edm:isShownBy"] == ["<http://x.example/a%20b.mp3>"]
    assert "dc:creator" not in record
    assert "dc:creator (1)" in " ".join(messages(report))
    assert catalogue.load(data.encode()).unchanged == 1


def test_an_aggregation_of_something_else_is_left_as_it_is(catalogue):
    aggregation = ":a <http://www.europeana.eu/schemas/edm/aggregatedCHO> :b . :b dc:title 'B' ."
    assert len(imported(catalogue, turtle(aggregation))) == 2


def test_a_saved_oai_response(catalogue):
    deleted = '<record><header status="deleted"><identifier>c</identifier></header></record></ListRecords>'
    page = oai(("a", simple("A\x0bB")), ("b", simple("C&#11;D"))).replace("</ListRecords>", deleted)
    report = catalogue.load(page.encode())
    assert titles(catalogue) == ["A B", "C D"]
    assert ["forbids" in m or "deleted" in m for m in messages(report)] == [True, True]
    assert catalogue.load(oai(("a", simple("New"))).encode()).replaced == 1


def test_pages_whose_oai_identifiers_are_all_one_do_not_replace_each_other(catalogue):
    for page in ("AB", "CD"):
        catalogue.load(oai(*(("same", simple(title)) for title in page)).encode())
    assert titles(catalogue) == list("ABCD")


def test_an_oai_error_is_named(catalogue):
    with pytest.raises(InputError, match="badArgument: No such set"):
        catalogue.load(
            b'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><error code="badArgument">No such set</error></OAI-PMH>'
        )


def test_qualified_dublin_core(catalogue):
    data = listed(
        "<dcterms:title>A</dcterms:title><dc:issued>1999-1-2</dc:issued><dcterms:isPartOf>http://x.example/</dcterms:isPartOf>"
    )
    assert imported(catalogue, data) == [
        {
            "dcterms:title": ["A"],
            "dcterms:issued": ["1999-01-02"],
            "dcterms:isPartOf": ["<http://x.example/>"],
        }
    ]


def test_agris(catalogue):
    data = f"""<ags:resources xmlns:ags="http://purl.org/agmes/1.1/" {DC}><ags:resource ags:ARN="XF2015000001">
      <dc:title xml:lang="en">Barley<dcterms:alternative xml:lang="fr">Orge</dcterms:alternative></dc:title>
      <dc:creator><ags:creatorCorporate>Station</ags:creatorCorporate></dc:creator>
      <dc:publisher><ags:publisherPlace>Rome</ags:publisherPlace><ags:publisherName>Press</ags:publisherName></dc:publisher>
      <dc:date><dcterms:dateIssued>2015-</dcterms:dateIssued></dc:date></ags:resource></ags:resources>"""
    assert imported(catalogue, data) == [
        {
            "dc:identifier": ["XF2015000001"],
            "dc:title": ["Barley@en"],
            "dcterms:alternative": ["Orge@fr"],
            "dc:creator": ["Station"],
            "dc:publisher": ["Rome, Press"],
            "dcterms:issued": ["2015"],
        }
    ]


def test_natural_europe_keeps_private_records_private(catalogue):
    record = """<record><header><id>{0}</id><access>{1}</access><status>Editing in progress</status><log>x</log></header>
      <metadata><dc:title>{0}</dc:title><dc:contributor role="photographer">Studio</dc:contributor>
      <classification>Mollusca</classification></metadata></record>"""
    data = f"""<collection xmlns="http://www.natural-europe.eu/nhm/aip/" {DC}><metadata><dc:title>All</dc:title></metadata>
      <records>{record.format("A", "Public")}{record.format("B", "private")}</records></collection>"""
    report = catalogue.load(data.encode())
    assert column(catalogue, "SELECT ?t { ?r dc:title ?t }") == ["A"]
    assert records(catalogue)[1] == {
        "dc:title": ["B"],
        "marcrel:pht": ["Studio"],
        "ne:classification": ["Mollusca"],
    }
    assert "header/log (2)" in " ".join(messages(report))


@pytest.mark.parametrize(
    "damage",
    [
        "<dc:title>R & D</dc:title>",
        "<dc:title>Open",
        "<dc:title>A</dc:titel>",
        '<dc:title lang="en>A</dc:title>',
        "<dc:title>&undeclared;</dc:title>",
        "<dc:title><![CDATA[A</dc:title>",
        "<dc:title>A</dc:title><!-- open",
    ],
)
@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_damaged_record_is_reported_at_its_line_and_the_rest_loads(catalogue, damage, place):
    bodies = [f"<dc:title>{title}</dc:title>" for title in "ABC"]
    bodies.insert(place, damage)
    data = listed(*bodies, "<dc:creator>Untitled</dc:creator>").encode()
    with pytest.raises(RefusedError):
        catalogue.load(data)
    report = catalogue.load(data, skip_invalid=True)
    assert titles(catalogue) == list("ABC")
    assert (report.read, [p.line for p in report.violations]) == (5, [place + 2, 6])


def test_a_record_without_its_end_tag(catalogue):
    data = listed(*(f"<dc:title>{t}</dc:title>" for t in "ABC")).replace(
        "A</dc:title></record>", "A</dc:title>"
    )
    report = catalogue.load(data.encode(), skip_invalid=True)
    assert (titles(catalogue), report.violations[0].line) == (["B", "C"], 2)


def test_a_file_that_is_cut_short(catalogue):
    data = listed(*(f"<dc:title>{title}</dc:title>" for title in "ABC"))
    report = catalogue.load(data[:-25].encode(), skip_invalid=True)
    assert (titles(catalogue), [p.line for p in report.violations]) == (["A", "B"], [4])


def test_entities_are_limited_and_never_fetched(catalogue):
    laughs = '<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">'
    blown_up = f'<!ENTITY b "{"x" * 2000}">'
    with listening() as (url, requests):
        cases = [
            (laughs, "&b;", "several other entities"),
            (f'<!ENTITY b SYSTEM "{url}">', "&b;", "never fetched"),
            (blown_up, "&b;" * 50_000, "many times the size"),
            ("", "<b>" * 5000 + "</b>" * 5000, "nested over 256 deep"),
        ]
        for declarations, title, reason in cases:
            data = f"<!DOCTYPE list [{declarations}]>" + listed(
                "<dc:title>A</dc:title>", f"<dc:title>{title}</dc:title>"
            )
            with pytest.raises(InputError, match=reason):
                catalogue.load(data.encode())
        data = f'<!DOCTYPE list SYSTEM "{url}" [<!ENTITY b "B">]>' + listed(
            "<dc:title>&b;</dc:title>"
        )
        assert (imported(catalogue, data), requests) == ([{"dc:title": ["B"]}], [])


def test_unknown_xml_points_to_mappings(catalogue):
    with pytest.raises(InputError, match="mapping draft"):
        catalogue.load(b"<things>\n<thing><label>A</label></thing></things>")


def test_elements_inside_a_value_are_not_run_together(catalogue):
    body = """<dc:title lang="el">A <i>b</i>c</dc:title><dc:subject><bag><li>x</li><li>y</li></bag></dc:subject>
      <dc:creator><first>Bell</first><last>Works</last></dc:creator><dcterms:spatial lat="1"/>"""
    report = catalogue.load(listed(body).encode())
    assert records(catalogue) == [
        {"dc:title": ["A bc@el"], "dc:subject": ["x", "y"], "dc:creator": ["Bell Works"]}
    ]
    assert "dcterms:spatial (1)" in " ".join(messages(report))


def test_a_private_record_of_natural_europe_stays_so_outside_its_list(catalogue):
    header = "<header><identifier>1</identifier><access>private</access></header>"
    catalogue.load(listed(f"{header}<metadata><dc:title>A</dc:title></metadata>").encode())
    assert (titles(catalogue), catalogue.export()) == (["A"], "")


def test_edm_is_resolved_against_its_xml_base(catalogue):
    data = f"""<rdf:RDF {DC} xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xml:base="http://x.example/o/"
      xmlns:edm="http://www.europeana.eu/schemas/edm/" xmlns:ore="http://www.openarchives.org/ore/terms/">
      <edm:ProvidedCHO rdf:about="1"><dc:title>A</dc:title></edm:ProvidedCHO><ore:Aggregation rdf:about="a">
      <edm:aggregatedCHO rdf:resource="1"/><edm:isShownBy rdf:resource="1.jpg"/></ore:Aggregation></rdf:RDF>"""
    (record,) = imported(catalogue, data, profile="dc")
    assert record["edm:isShownBy"] == ["<http://x.example/o/1.jpg>"]


@pytest.mark.parametrize(
    "place",
    [
        '<spatial lat="1.5" lon="2">Quay</spatial>',
        "<spatial><name>Quay</name><latitude>1.5</latitude><longitude>2</longitude></spatial>",
    ],
)
def test_coordinates_of_natural_europe_become_a_point(catalogue, place):
    data = f"<collection><records><record><metadata><title>A</title>{place}</metadata></record></records></collection>"
    assert imported(catalogue, data)[0]["dcterms:spatial"] == ["name=Quay; north=1.5; east=2"]


def test_records_are_told_from_their_list_and_from_their_parts(catalogue):
    data = f"""<list {DC}><dc:title>All</dc:title><r><dc:title>A</dc:title>
      <terms><dc:subject>x</dc:subject></terms><terms><dc:subject>y</dc:subject></terms></r>
      <other><dc:title>B</dc:title></other></list>"""
    catalogue.load(data.encode())
    assert titles(catalogue) == ["A", "B"]
