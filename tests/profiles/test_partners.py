"""The records that the profiles' partners really write, of which `samples` has made-up examples."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
import tomlkit
from lxml import etree

from tests.support.processes import serving
from tests.support.rdf import BASE, column, imported, iri_of, messages, records, turtle
from tests.support.workbench import Visitor
from triplecat import Catalogue
from triplecat.model.errors import RefusedError

SAMPLES = Path(__file__).with_name("samples")
MUSEUM, MARINE, NEWS = (
    (SAMPLES / name).read_text("utf-8")
    for name in ("natural-europe.xml", "aquaring.rdf", "omnipaper.rdf")
)
PROVIDERS = {"dataProvider": "Sample museum", "provider": "Sample portal", "country": "Finland"}
DEFAULTS = {"data_provider": "Sample museum", "provider": "Sample portal", "country": "Finland"}
LOADS = {
    "natural-europe.xml": {"profile": "ese-cho"},
    "aquaring.rdf": {"profile": "aquaring"},
    "omnipaper.rdf": {"profile": "omnipaper"},
    "oral-history.sql": {"mapping": "pep-oral-history"},
}
BODY = """The harbour ferry will sail again on Monday, after a winter of repairs to the old landing stage.
Passengers of the harbour ferry have had to take a bus around the bay since the storm in November.
The landing stage was rebuilt in oak, and the council paid for most of the work. Commuters welcomed
the news, although fares on the harbour ferry will rise in the summer to pay for a second boat."""
ARTICLE = f"""<nitf baselang="en"><head><docdata><doc-id id-string="F-1"/><date.issue norm="20030531"/>{{}}</docdata></head>
<body><body.head><hedline><hl1>Sailings resume</hl1></hedline></body.head><body.content><p>{BODY}</p>
<media media-type="image"><media-reference source="https://news.example/1.jpg"/></media></body.content></body></nitf>"""


def with_settings(folder, **changes):
    Catalogue.init(folder, base=BASE)
    file = folder / "triplecat.toml"
    file.write_text(tomlkit.dumps(tomlkit.parse(file.read_text("utf-8")).unwrap() | changes))
    return Catalogue(folder)


def having(found, name, value):
    (fields,) = [each for each in found if value in each.get(name, ())]
    return fields


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("partners") / "catalogue"
    with with_settings(folder, defaults=DEFAULTS) as catalogue:
        for name, options in LOADS.items():
            catalogue.load(SAMPLES / name, **options)
    with serving(folder) as server, Catalogue(folder) as catalogue:
        yield server, catalogue


@pytest.mark.parametrize("name", LOADS)
def test_a_second_load_changes_nothing(served, name):
    report = served[1].load(SAMPLES / name, **LOADS[name])
    assert (report.unchanged, report.others_changed) == (report.read, 0)
    assert "Not mapped" not in " ".join(messages(report))


@pytest.mark.parametrize(
    ("word", "title", "shown"),
    [
        (
            "aves",
            "Haematopus ostralegus",
            [
                "Shore birds in photographs",
                "Classification Haematopus ostralegus",
                "Photographer Sample photographer",
                "Version 0.3.beta",
                "59.823° N, 22.968° E",
            ],
        ),
        (
            "jellyfish",
            "Le meduse del porto",
            ["Cinque Terre", "Audience Children", "Any use with permission", "1998 – 2005"],
        ),
        (
            "veerboot",
            "Veerdienst hervat",
            [
                "Keywords veerboot",
                "Of interest to commuters",
                "Section Binnenland",
                "Supplier Mediargus",
                "Subject Economy, business and finance",
            ],
        ),
        ("deepening", "Sample, One", ["Creator Sample interviewer", "42 pages", "Italian"]),
    ],
)
def test_each_is_found_and_shown_under_its_fields_names(served, word, title, shown):
    server, catalogue = served
    (hit,) = catalogue.search(word).results
    page = Visitor(server).open("/resource", uri=hit.iri)
    text = " ".join(" ".join(page.tree.find(".//main").itertext()).split())
    assert [each for each in (title, *shown) if each not in text] == []
    assert "sample1" not in page.response.text


def test_a_museums_record_and_its_collection(served):
    found = records(served[1])
    record = having(found, "dc:title", "Haematopus ostralegus@lat")
    assert record["edm:isShownBy"] == ["<http://museum.example.org/images/b12.jpg>"]
    assert record["edm:isShownAt"] == ["<http://museum.example.org/specimen?id=12>"]
    assert record["edm:object"] == ["<http://museum.example.org/thumbs/b12>"]
    assert record["edm:rights"] == ["<http://creativecommons.org/licenses/by-sa/3.0/>"]
    assert (record["edm:type"], record["edm:country"]) == (["IMAGE"], ["Finland"])
    log = "2012-02-01T10:00:00.000+02:00, content publishing, Sample curator"
    assert log in record["tc:internalNote"]
    collection = having(found, "dc:title", "Shore birds in photographs@eng")
    assert collection["dc:description"] == ["Mounted specimens from the bird room@eng"]
    assert collection["marcrel:cre"] == ["Sample curator"]
    assert "edm:country" not in collection


@pytest.mark.parametrize(
    ("written", "of_record", "of_collection"),
    [("A", "pht", "ann"), ("A (collector)", "col", "col"), ("A (Photographer)", "pht", "pht")],
)
def test_a_contributors_role(catalogue, written, of_record, of_collection):
    tree = etree.fromstring(MUSEUM)
    for contributor in tree.iter("{*}contributor"):
        contributor.attrib.clear()
        contributor.text = written
    record, collection, *_ = imported(
        catalogue, etree.tostring(tree), profile="ese-cho", set=PROVIDERS
    )
    assert record[f"marcrel:{of_record}"] == collection[f"marcrel:{of_collection}"] == ["A"]
    assert "edm:provider" not in collection


@pytest.mark.parametrize("order", ["before", "with", "after"])
def test_a_taxonomy_takes_the_place_of_the_labels(catalogue, order):
    taxonomy = turtle("<http://taxa.example.org/id/40> a skos:Concept ; skos:prefLabel 'Aves' .")
    loads = {
        "before": [[taxonomy], [MUSEUM.encode()]],
        "with": [[MUSEUM.encode(), taxonomy]],
        "after": [[MUSEUM.encode()], [taxonomy]],
    }
    for files in loads[order]:
        catalogue.load(*files, profile="ese-cho", set=PROVIDERS)
    query = "SELECT ?o { <http://taxa.example.org/id/40> ?p ?o FILTER isLiteral(?o) }"
    assert column(catalogue, query) == ["Aves"]


def test_the_concepts_of_a_private_record_are_hidden_with_it(catalogue):
    catalogue.load(MUSEUM.replace(">PUBLIC<", ">PRIVATE<").encode())
    assert "Shore birds" in catalogue.export()
    assert "Haematopus" not in catalogue.export()


def test_a_museums_record_is_refused_until_its_country_is_known(catalogue):
    with pytest.raises(RefusedError) as refusal:
        catalogue.load(MUSEUM.encode(), profile="ese-cho")
    assert "country under [defaults]" in " ".join(messages(refusal.value.report))


def test_a_marine_resource_with_its_instance_and_free_tag(served):
    found = records(served[1])
    record = having(found, "dc:title", "Le meduse del porto@it")
    instance = having(found, "dc:title", "Jellyfish of the harbour@en")
    assert [
        (each["dc:language"], each["dcterms:created"], each["dc:format"], each["dc:identifier"])
        for each in (record, instance)
    ] == [
        (
            ["it"],
            ["2006-07-03"],
            ["application/pdf"],
            ["http://aquarium.example.org/it/meduse.pdf"],
        ),
        (
            ["en"],
            ["2006-09-11"],
            ["application/pdf"],
            ["http://aquarium.example.org/en/jellyfish.pdf"],
        ),
    ]
    assert (record["dc:type"], record["dcterms:extent"]) == (["Text"], ["Size: 240 KBytes"])
    assert record["dcterms:license"] == ["<http://aquarium.example.org/terms>"]
    assert having(found, "rdf:_1", "Sample, Zeta")["rdf:_2"] == ["Sample, Alfa"]
    tag = having(found, "skos:prefLabel", "Cinque Terre@it")
    assert tag["skos:inScheme"] == ["<https://w3id.org/triplecat/vocabularies/land-areas>"]
    assert tag["dc:creator"] == ["Sample aquarium"]


def test_the_seven_access_rights_and_free_text(catalogue):
    spellings = {
        "FREE NON COMMERCIAL": "free-non-commercial",
        "FREE NOT COMMERCIAL NOT DERIVATED UNALTERED": "free-non-commercial-unaltered",
        "FREE NOT COMMERCIAL DERIVATED": "free-non-commercial-derivatives",
        "FREE NOT COMMERCIAL DERIVATED SHARE ALIKE": "free-non-commercial-share-alike",
        "FREE NOT COMMERCIAL DERIVATED SHARE FOR EDUCATIONAL USE": "free-educational-share-alike",
        "NOT FREE COMMERCIAL": "commercial-with-permission",
        "NOT FREE ANY USE": "any-use-with-permission",
        "Ask the keeper": "Ask the keeper",
    }
    files = [
        MARINE.replace("NOT FREE ANY USE", words).replace("doc_17", f"doc_{number}").encode()
        for number, words in enumerate(spellings)
    ]
    report = catalogue.load(*files)
    assert column(catalogue, "SELECT ?a { ?r dcterms:accessRights ?a }") == sorted(
        spellings.values()
    )
    assert sum("Access rights should" in message for message in messages(report)) == 1


def test_a_virtual_instance_a_tgn_path_and_the_catalogues_publisher(folder):
    tree = etree.fromstring(MARINE)
    for name, at in (("{*}Identifier", 1), ("{*}Format", 1), ("{*}Publisher", 0)):
        tree[0].remove(tree[0].findall(name)[at])
    box = tree.find(".//{*}Box")
    box.tag, box[0].text = "{http://purl.org/dc/terms/}TGN", "United Kingdom; England; Devon"
    with with_settings(folder, defaults={"publisher": "Sample host"}) as catalogue:
        report = catalogue.load(etree.tostring(tree))
        instance, record, *_ = records(catalogue)
    assert instance["dc:identifier"] == record["dc:identifier"]
    assert record["dcterms:spatial"] == ["United Kingdom; England; Devon"]
    assert record["dc:publisher"] == ["Sample host"]
    assert "Place should" not in " ".join(messages(report))


@pytest.mark.parametrize("name", ["Key_list", "key_list"])
def test_an_articles_names_and_its_supplier(catalogue, name):
    article, *others = imported(catalogue, NEWS.replace("Key_list", name))
    assert (article["nitf:keyList"], article["newsml:ofInterestTo"]) == (
        ["veerboot"],
        ["commuters"],
    )
    supplier = having(others, "rdfs:label", "Mediargus")
    assert supplier["rdf:type"][0].endswith("#LocalArchivesSupplier>")


def test_keywords_are_extracted_marked_and_linked(catalogue):
    thesaurus = turtle(""":s a skos:ConceptScheme ; skos:hasTopConcept :ferry .
        :ferry a skos:Concept ; skos:inScheme :s ; skos:prefLabel "Harbour ferry"@en .""")
    catalogue.load(thesaurus)
    article = imported(catalogue, ARTICLE.format(""), link_subjects=BASE + "s")[0]
    assert {f"<{BASE}ferry>", "landing stage@en"} <= set(article["nitf:keyList"])
    assert article["tc:keywordOrigin"] == ["Extracted from the body@en"]
    assert article["dcterms:hasPart"] == ["<https://news.example/1.jpg>"]
    assert "take a bus" not in catalogue.export()


def test_another_process_extracts_the_same_keywords(folder, tmp_path):
    (file := tmp_path / "article.xml").write_text(ARTICLE.format(""), "utf-8")
    Catalogue.init(folder, base=BASE).load(file)
    code = (
        "import sys, triplecat; print(triplecat.Catalogue(sys.argv[1]).load(sys.argv[2]).unchanged)"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    output = subprocess.check_output([sys.executable, "-c", code, folder, file], env=environment)
    assert output.strip() == b"1"


def test_an_articles_own_keywords_stay_alone(catalogue):
    own = '<key-list><keyword key="boats"/></key-list>'
    (article,) = imported(catalogue, ARTICLE.format(own))
    assert (article["nitf:keyList"], "tc:keywordOrigin" in article) == (["boats"], False)


def test_no_keyword_comes_from_a_body_that_is_for_staff(folder):
    with with_settings(folder, staff_fields=["tc:body"]) as catalogue:
        (article,) = imported(catalogue, ARTICLE.format(""))
    assert "nitf:keyList" not in article


def test_nitf_comes_back_as_it_went_out_without_the_body(catalogue, tmp_path):
    extra = """<series series.name="Ports &amp; bays"/><doc.copyright year="2003" holder="Sample press"/>
        <key-list><keyword key="boats"/></key-list><date.expire norm="20990101"/>"""
    catalogue.load(ARTICLE.format(extra).encode(), NEWS.encode())
    output = io.BytesIO()
    assert catalogue.export_to(output, format="nitf", include_private=True) == []
    assert b"take a bus" not in output.getvalue()
    with Catalogue.init(tmp_path / "other", base=BASE) as other:
        again = imported(other, output.getvalue())
    sailing = records(catalogue)[0]
    del sailing["tc:body"]
    assert again[0] == sailing | {"dc:title": again[0]["dc:title"]}
    assert again[0]["dc:title"][0].startswith("Sailings resume")
    ferry = having(records(catalogue), "omni:uniqueID", "S-1")
    for name in ("dc:subject", "dcterms:issued", "nitf:section", "nitf:edition", "nitf:keyList"):
        assert again[1][name] == ferry[name]


def test_interviews_get_their_topics_and_their_embargo(served):
    first, second = (having(records(served[1]), "dc:identifier", n) for n in ("INT001", "INT002"))
    assert first["dc:subject"] == ["European Union@en", "European construction@en", "deepening@en"]
    assert (first["dc:date"], first["dc:relation"]) == (["1998-04-23"], ["CV"])
    assert second["tc:closedUntil"] == ["2060-12-31"]
    assert "INT002" not in served[1].export()


def test_an_interview_with_several_topics_in_other_languages(catalogue, tmp_path):
    script = (
        (SAMPLES / "oral-history.sql")
        .read_text("utf-8")
        .replace("'CV', '1016'", "'CV', '1016; 10'")
    )
    script += "INSERT INTO Evoc VALUES ('10', 'fr', 'Énergie', NULL, NULL, NULL, NULL);"
    (file := tmp_path / "interviews.sql").write_text(script, "utf-8")
    first, second = imported(catalogue, file, mapping="pep-oral-history")
    assert set(first["dc:subject"]) - set(second["dc:subject"]) == {"Énergie"}


def test_the_words_on_cards_are_normalised(catalogue):
    rows = [
        "A,1,Audio,mp3,free",
        "B,2,Testo,Pdf,free",
        "C,3,Testo,Html,free",
        "D,4,Map,Vellum,free",
    ]
    table = "\n".join(["title,identifier,type,format,rights", *rows])
    cards = imported(catalogue, table, profile="pep")
    assert [(*card["dc:type"], *card["dc:format"]) for card in cards] == [
        ("Sound", "audio/mpeg"),
        ("Text", "application/pdf"),
        ("Text", "text/html"),
        ("Map", "Vellum"),
    ]


def test_an_address_is_hidden_while_its_resource_is_reserved(catalogue):
    card = """:card a tc:ResourceCard ; dc:title "Card" ; dc:type "Text" ; dc:rights "{}" ;
        dc:identifier <https://vault.example/1.pdf> ; dc:source "See https://vault.example/1.pdf" ."""
    for rights, is_shown in (("free", True), ("Readers", False), ("Free", True)):
        catalogue.load(turtle(card.format(rights)))
        assert ("vault.example" in catalogue.export()) is is_shown
        assert "vault.example" in catalogue.export(iri_of(catalogue, "Card"), include_private=True)


def test_a_collections_contributor_is_an_annotator_by_default(catalogue):
    collection = turtle(""":c a tc:Collection ; dc:title "C" ; dc:creator "A" ; dc:subject "S" ;
        dc:contributor [ rdfs:label "B" ] .""")
    contributor = having(imported(catalogue, collection, fill=True), "rdfs:label", "B")
    assert contributor["tc:role"] == ["<http://id.loc.gov/vocabulary/relators/ann>"]


def test_keywords_are_no_stop_words_of_a_language_that_is_not_named(catalogue):
    body = "Det er ikke lenge til fergen går igjen, for det er fergen som tar folk til byen. " * 4
    article = ARTICLE.format("").replace(BODY, body).replace(' baselang="en"', "")
    keywords = imported(catalogue, article)[0]["nitf:keyList"]
    assert "fergen" in " ".join(keywords)
    assert {"det", "ikke", "til", "som"}.isdisjoint(map(str.lower, keywords))
