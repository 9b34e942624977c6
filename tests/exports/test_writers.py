import csv
import io

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from tests.support import schemas
from tests.support.rdf import BASE, column, exported, records, titles, turtle
from triplecat import Catalogue, RefusedError
from triplecat.model.terms import literal

OBJECT = """PREFIX edm: <http://www.europeana.eu/schemas/edm/>
:{name} a edm:ProvidedCHO ; dcterms:title "Bell <1> & \\u000B"@en ; dc:subject :sea ; dc:language "en" ;
  dc:creator [ rdfs:label "Foundry" ] ; dcterms:created "1901"^^xsd:gYear ; dcterms:spatial "name=Quay; north=1.5; east=2" ;
  edm:type "{kind}" ; edm:provider "P" ; edm:dataProvider "D" ; edm:rights <http://www.europeana.eu/rights/rr-f/> ;
  edm:isShownBy <http://x.example/{name}.jpg> ; dc:relation :secret .
"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Catalogue.demo(tmp_path_factory.mktemp("demo") / "catalogue", base=BASE) as catalogue:
        catalogue.load(
            turtle(
                OBJECT.format(name="bell", kind="SOUND")
                + OBJECT.format(name="scan", kind="3D")
                + ':sea a skos:Concept ; skos:prefLabel "Sea"@en, "Meer"@de . :plain dc:title "Plain" .'
            ),
            collection="test",
        )
        catalogue.load(
            turtle(':secret dc:title "CLASSIFIED" .'), access="private", collection="test"
        )
        yield catalogue


def written(catalogue, format, *iris, **options):
    unfit = catalogue.export_to(output := io.BytesIO(), *iris, format=format, **options)
    return output.getvalue(), {problem.record: problem.message for problem in unfit}


@pytest.mark.parametrize(
    ("format", "names"), [("ese", schemas.ESE), ("edm", schemas.EDM), ("oai_dc", schemas.OAI)]
)
def test_the_samples_are_valid_by_the_official_schemas(corpus, demo, format, names):
    xml, _ = written(demo, format)
    assert xml.count(b"</dc:title>") > 20
    schemas.assert_valid(corpus, xml, *names)
    schemas.assert_valid(corpus, demo.export(BASE + "bell", format=format), *names)


def test_edm_conforms_to_europeanas_shacl(corpus, demo):
    folder = corpus / "schemas" / "edm-shacl"
    data = rdflib.Graph().parse(data=written(demo, "edm")[0], format="xml")
    data.parse(folder / "edm_ext_class_definitions.ttl")
    shapes = (folder / "edm_ext_shacl_shapes.ttl").read_text("utf-8")
    report = demo.validate(data.serialize(format="nt").encode(), shapes=shapes.encode())
    assert (report.read > 50, report.violations) == (True, [])


def test_the_topic_map_is_valid_and_whole(corpus, demo):
    tree = etree.fromstring(written(demo, "xtm")[0])
    etree.RelaxNG(etree.parse(corpus / "schemas" / "xtm" / "xtm2.rnc")).assertValid(tree)
    ids = [topic.get("id") for topic in tree.iter("{*}topic")]
    assert {reference.get("href")[1:] for reference in tree.iter("{*}topicRef")} <= set(ids)
    assert len(ids) == len(set(ids))
    assert {"Sea", "Meer", "Plain"} <= {value.text for value in tree.iter("{*}value")}


def test_a_record_that_does_not_fit_is_listed_with_the_reason(demo):
    xml, unfit = written(demo, "ese", collection="test")
    assert xml.count(b"<europeana:record>") == 1
    assert "only EDM can carry" in unfit[BASE + "scan"]
    assert "it has no edm:rights" in unfit[BASE + "plain"]
    with pytest.raises(RefusedError, match="1 record cannot be written as agris"):
        demo.export(BASE + "plain", format="agris")


@pytest.mark.parametrize("format", ["csv", "oai_dc", "ese", "edm", "agris", "xtm"])
def test_what_is_written_is_public_and_loads_again(demo, catalogue, format):
    data, _ = written(demo, format, collection="test")
    assert b"CLASSIFIED" not in data
    if format != "xtm":
        assert catalogue.load(data).added > 0
        assert "Bell <1> &" in str(records(catalogue))


def test_edm_has_todays_rights_and_its_context(demo, catalogue):
    catalogue.load(demo.export(BASE + "bell", format="edm").encode())
    bell = records(catalogue)[0]
    assert bell["edm:rights"] == ["<http://rightsstatements.org/vocab/InC/1.0/>"]
    assert column(
        catalogue, "SELECT ?l { :bell dc:subject|dcterms:spatial [ skos:prefLabel ?l ] }"
    ) == ["Meer", "Quay", "Sea"]


def test_the_whole_catalogue_loads_back_from_csv(demo, catalogue):
    catalogue.load(demo.export(format="csv", include_private=True).encode())
    for include_private in (True, False):
        assert exported(catalogue, include_private=include_private) == exported(
            demo, include_private=include_private
        )
    query = "SELECT (CONCAT(STR(?r), STR(?p), STR(?v)) AS ?x) { VALUES ?p { tc:profile tc:collection } ?r ?p ?v }"
    assert column(catalogue, query) == column(demo, query)


@settings(max_examples=12)
@given(
    st.lists(st.text("a |\"'\\=-@,;\t\r\n\x00é\xa0\u2028", max_size=6), min_size=20, max_size=30)
)
def test_any_text_survives_csv_and_is_no_formula(tmp_path_factory, texts):
    folder = tmp_path_factory.mktemp("csv")
    triples = "".join(
        f":r{n % 9} dc:title 'T' ; :p {literal(text)} ." for n, text in enumerate(texts)
    )
    with Catalogue.init(folder / "c", base=BASE) as catalogue:
        catalogue.load(turtle(triples))
        table = catalogue.export(format="csv")
        assert catalogue.load(table.encode()).unchanged == 9
    cells = [cell for row in csv.reader(io.StringIO(table, newline="")) for cell in row]
    assert [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))] == []


def test_a_row_added_to_an_exported_table_is_a_new_record(catalogue):
    catalogue.load(turtle(':a dc:title "A" .'))
    catalogue.load(catalogue.export(format="csv").encode() + b",B\r\n")
    assert titles(catalogue) == ["A", "B"]


def test_by_command_and_by_download(cli, server):
    server.load(
        turtle(OBJECT.format(name="bell", kind="SOUND") + ':plain dc:title "Plain--" .'),
        collection="c",
    )
    done = cli("export", "--format", "ese", status=1)
    assert (done.stdout.count("<europeana:record>"), BASE + "plain" in done.stderr) == (1, True)
    get = server.anonymous.get
    listing = get("/data", params={"collection": "c", "format": "edm"})
    comments = etree.fromstring(listing.content).xpath("//comment()")
    assert [BASE + "plain" in comment.text for comment in comments] == [True]
    assert "<europeana:record>" in get("/doc/bell?format=ese").text
    refusal = get("/doc/plain?format=ese")
    assert (refusal.status_code, "edm:type" in refusal.text) == (406, True)
    pages = [
        get(f"/doc/{name}", headers={"Accept": "text/html"}).text
        for name in ("bell", "plain", "collection/c")
    ]
    assert ["format=ese" in page for page in pages] == [True, False, True]


def test_a_record_that_another_links_to_has_one_class_in_edm(catalogue):
    both = "".join(OBJECT.format(name=name, kind="IMAGE") for name in "ab")
    extra = ':a dc:subject :b ; edm:hasView "http://x.example/back.jpg" .'
    catalogue.load(turtle(both.replace("a edm:ProvidedCHO ;", "") + extra))
    tree = etree.fromstring(written(catalogue, "edm")[0])
    assert [etree.QName(e).localname for e in tree if BASE + "b" in e.values()] == ["ProvidedCHO"]
    assert [view.values() for view in tree.iter("{*}hasView")] == [["http://x.example/back.jpg"]]


def test_no_two_agris_records_have_one_number(catalogue):
    said = 'dc:title "T" ; dc:date "2001" ; dc:subject "s" ; dc:language "en" ; dc:identifier "NL2001000001"'
    catalogue.load(turtle(f":a {said} . :b {said} ."))
    first, second = (e.values()[0] for e in etree.fromstring(written(catalogue, "agris")[0]))
    assert (first, second[:6], len(second)) == ("NL2001000001", "XX2001", 12)
