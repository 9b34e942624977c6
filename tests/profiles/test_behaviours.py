"""What the annotations on the shapes and the ontology make the catalogue do."""

import re

import pytest

from tests.support.rdf import BASE, column, exported, graph, messages, sparql, turtle
from triplecat import Catalogue

HTML = {"Accept": "text/html"}
SPECIES = "https://w3id.org/triplecat/vocabularies/species/"


def without(template, *properties):
    pattern = rf"^ *({'|'.join(properties)}) .*\n"
    return re.sub(pattern, "", template, flags=re.M).encode()


@pytest.mark.parametrize(
    ("predicate", "meant"),
    [
        ("dc:Title", "dc:title"),
        ("dc:author", "dc:creator"),
        ("dc:titel", "dc:title"),
        ("dc:created", "dcterms:created"),
        ("dcterms:ispartof", "dcterms:isPartOf"),
        ("dcterms:licence", "dcterms:license"),
        ("<https://purl.org/dc/terms/title>", "dcterms:title"),
        ("<https://purl.org/dc/elements/1.1/title>", "dc:title"),
        ("<http://purl.org/dc/elements/1.1#title>", "dc:title"),
        ("<http://purl.org/dc/elements/1.0/creator>", "dc:creator"),
    ],
)
def test_a_misspelt_term_gets_a_suggestion(catalogue, predicate, meant):
    report = catalogue.validate(
        turtle(f":a dc:type <http://purl.org/dc/dcmitype/Text> ;\n {predicate} 'A' .")
    )
    (problem,) = (problem for problem in report.problems if problem.property)
    assert (f"Did you mean {meant}," in problem.message, problem.line) == (True, 2)


def test_sound_terms_get_none(catalogue):
    data = ":a dc:title 'A' ; dcterms:rightsHolder :b ; dc:date '1999'^^dcterms:W3CDTF ; a dcterms:Agent ."
    assert catalogue.validate(turtle(data)).problems == []


def test_fill_takes_settings_defaults_and_the_classification(folder):
    catalogue = Catalogue.init(folder, base=BASE)
    with (folder / "triplecat.toml").open("a") as settings:
        settings.write(
            '[defaults]\ndata_provider = "Ours"\nprovider = "Theirs"\ncountry = "Greece"\n'
        )
    filled = ("dc:title", "dcterms:alternative", "dc:subject", "edm:dataProvider", "edm:provider")
    data = without(catalogue.template("ese-cho"), *filled, "edm:country", "ne:version", "tc:role")
    assert catalogue.validate(data).rejected == 1
    assert catalogue.load(data, fill=True).problems == []
    assert catalogue.load(data, fill=True).unchanged == 1
    assert column(catalogue, "SELECT ?o { ?s dc:title|dc:subject|tc:role ?o }") == [
        "Monachus monachus",
        "http://id.loc.gov/vocabulary/relators/pht",
        SPECIES + "animalia",
        SPECIES + "mammalia",
    ]
    assert all(text in catalogue.export() for text in ("Μεσογειακή φώκια", "Ours", "Theirs"))


def test_fill_derives_the_year_and_keeps_what_is_given(folder):
    catalogue = Catalogue.init(folder, base=BASE)
    with (folder / "triplecat.toml").open("a") as settings:
        settings.write('[defaults]\nrights_holder = "Us"\npublisher = "Not used"\n')
    catalogue.load(without(catalogue.template("chm"), "dc:rights", "dc:creator"), fill=True)
    values = column(
        catalogue, "SELECT ?o { ?s dc:rights|dcterms:temporal|dc:publisher|dc:creator ?o }"
    )
    assert values == ["2002", "A sample agency", "Copyright 2002 Us"]


@pytest.mark.parametrize("profile", [None, "aquaring"])
def test_an_instance_is_part_of_its_record(catalogue, profile):
    text, _, instance = catalogue.template("aquaring").partition("tc:instance [")
    text += f"tc:instance <item/new#el> . <item/new#el> {instance.replace('] ;', '')}"
    report = catalogue.load(text.encode(), access="private", profile=profile)
    assert (report.read, report.problems) == (1, [])
    assert catalogue.delete(BASE + "item/new") == 1
    assert catalogue.export(include_private=True) == ""


def test_a_full_thesaurus_can_stand_in_for_a_starter(catalogue):
    record = (
        catalogue.template("aquaring").replace(f"<{SPECIES}octopus-vulgaris>", "<squid>").encode()
    )
    thesaurus = turtle(
        ":squid a skos:Concept . :fishes a skos:ConceptScheme ; skos:hasTopConcept :squid ."
    )
    assert catalogue.validate(record, thesaurus).rejected == 1
    catalogue.load(thesaurus, turtle(f":fishes dcterms:replaces <{SPECIES[:-1]}> ."))
    assert catalogue.load(record).added == 1


def test_a_closed_record_is_private_whatever_was_asked(catalogue):
    data = turtle(
        ":a dc:title 'A' ; tc:closedUntil '2999' . :b dc:title 'B' ; tc:closedUntil '2001' ."
    )
    assert "closed until a later date" in messages(catalogue.load(data, access="public"))[0]
    assert column(catalogue, "SELECT ?t { ?s dc:title ?t }") == ["B"]


def test_a_body_is_kept_and_never_published(server, folder):
    server.load(data := turtle(":a dc:title 'A' ; tc:body 'WITHHELD' . <a#p> tc:body 'WITHHELD' ."))
    answers = [server.anonymous.get(path) for path in ("/doc/a", "/data", "/doc/a?format=html")]
    answers += [
        server.ask("SELECT * { ?s ?p ?o }"),
        server.anonymous.get("/resource", params={"uri": BASE + "a#p"}),
    ]
    assert ["WITHHELD" in answer.text for answer in answers] == [False] * 5
    assert exported(Catalogue(folder), include_private=True) == graph(data)


def test_pages_show_expiry_the_other_side_of_a_pair_and_the_names_of_codes(server, folder):
    article = (
        Catalogue(folder)
        .template("omnipaper")
        .replace('# dcterms:valid ""', "dcterms:valid 'end=2003-06'")
    )
    server.load(article.encode())
    server.load(article.replace("item/new", "item/current").replace("2003-06", "2999").encode())
    server.load(
        turtle(":a dc:title 'Sequel' ; dcterms:references <item/new> ; dc:language 'gre' .")
    )
    server.load(turtle(":b dc:title 'HIDDEN' ; dcterms:references <item/new> ."), access="private")
    expired, current, sequel = (
        server.anonymous.get(f"/doc/{path}", headers=HTML | {"Accept-Language": "de"}).text
        for path in ("item/new", "item/current", "a")
    )
    assert ["Expired" in expired, "Expired" in current] == [True, False]
    assert re.search(r"Is referenced by.*?Sequel", expired, re.S)
    assert f"{BASE}b" not in expired
    assert "griechisch" in sequel.lower()


def test_a_collection_works_by_name_and_is_flagged_until_described(server, folder):
    catalogue, iri = Catalogue(folder), BASE + "collection/Rare%20books"
    catalogue.load(turtle(":a dc:title 'A member' ."), collection="Rare books")
    page = server.anonymous.get(
        "/collection/Rare%20books", headers=HTML, follow_redirects=True
    ).text
    assert ["A member" in page, "not been described" in page] == [True, True]
    assert [problem.record for problem in catalogue.check().problems] == [iri]
    catalogue.load(catalogue.template("collection").replace("<item/new>", f"<{iri}>").encode())
    assert catalogue.check().problems == []


def test_the_simple_view(server):
    server.load(
        turtle("""
        :a dcterms:title "A"@en ; dcterms:alternative "B" ; dcterms:created "1999"^^xsd:gYear ;
          dcterms:creator [ a rdf:Seq ; rdf:_1 "One" ; rdf:_2 [ rdfs:label "Two" ] ] ;
          dcterms:subject :sea, :secret ; dcterms:language "eng" ; dcterms:isPartOf :sea ;
          dc:type <http://purl.org/dc/dcmitype/Text> ; :shelf "7" ;
          <http://id.loc.gov/vocabulary/relators/pht> "Studio" ;
          <urn:nitf:iptc.org:20010419:NITF#copyright> "Ours" .
        :sea skos:prefLabel "Sea"@en .""")
    )
    server.load(turtle(":secret rdfs:label 'HIDDEN' ."), access="private")
    expected = turtle(f""":a dc:title "A"@en, "B" ; dc:date "1999" ; dc:creator "One", "Two" ;
        dc:subject "Sea"@en, "{BASE}secret" ; dc:language "en" ; dc:relation "{BASE}sea" ;
        dc:type "Text" ; dc:contributor "Studio" ; dc:rights "Ours" .""")
    by_token = server.anonymous.get("/a?_profile=dc", follow_redirects=True)
    by_header = server.anonymous.get(
        "/doc/a", headers={"Accept-Profile": f"<urn:x>;q=0.9, <{BASE}profiles/dc>;q=0.5"}
    )
    assert graph(by_token.content) == graph(by_header.content) == graph(expected)
    assert by_header.headers["Content-Profile"] == f"<{BASE}profiles/dc>"
    assert by_header.headers["Content-Location"] == "/doc/a?_profile=dc&format=ttl"
    assert "Accept-Profile" in server.anonymous.get("/doc/a").headers["Vary"]
    assert server.anonymous.get("/doc/a?_profile=marc").status_code == 406


def test_the_log_tells_each_action(server, folder):
    catalogue = Catalogue(folder)
    catalogue.load(turtle(":a dc:title 'A' ."), access="private", status="editing in progress")
    catalogue.load(turtle(":a dc:title 'B' ."))
    catalogue.load(turtle(":a dc:title 'B' ."), access="public", status="complete")
    catalogue.delete(BASE + "a")
    actions = [entry.action for entry in catalogue.log(BASE + "a")]
    assert actions == ["creation", "annotation", "validation", "content publishing", "deletion"]
    assert server.anonymous.get("/api/log", params={"uri": BASE + "a"}).status_code == 401


def test_the_sample_catalogue(folder):
    with Catalogue.demo(folder) as samples:
        report = samples.check()
        assert (report.read, report.problems) == (100, [])
        used = {iri.rpartition("/")[2] for iri in column(samples, "SELECT ?p { ?r tc:profile ?p }")}
        assert used == {profile.name for profile in samples.profiles()} - {"skos"}
        languages = set(column(samples, "SELECT (LANG(?t) AS ?l) { ?r dc:title ?t }"))
        assert {"de", "el", "en", "fr", "pt"} <= languages
        assert len(column(samples, "SELECT ?r { ?r tc:modified ?t }")) == 96
        unmarked = (
            "ASK { ?r tc:profile ?p FILTER NOT EXISTS { ?r rdfs:comment 'Sample record.'@en } }"
        )
        dangling = (
            "ASK { ?r dc:subject|dc:relation|dcterms:references ?o FILTER NOT EXISTS { ?o ?p ?v } }"
        )
        assert not any(
            samples.query(sparql(q), include_private=True).askAnswer for q in (unmarked, dangling)
        )
