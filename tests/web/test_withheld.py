"""Staff-only fields, held descriptions and withheld versions reach no anonymous route."""

import re

import pytest

from tests.support.backend import flask_app
from tests.support.processes import serving
from tests.support.rdf import BASE, sparql, turtle
from tests.support.workbench import bearing, new_user, operation, signed_in
from triplecat import Catalogue
from triplecat.model.export_formats import EXPORT_FORMATS

MARK = "classified"
TURTLE = {"Accept": "text/turtle"}
STAFF_FIELDS = ["dc:creator", "dc:date", "dc:subject", "dc:coverage", "skos:altLabel"]


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("withheld") / "catalogue"
    with Catalogue.init(folder, base=BASE) as catalogue:
        # The first version is from before its field was staff-only, and the second lacks it.
        catalogue.load(turtle(f":jug dc:title 'Jug' ; dc:creator '{MARK} potter' ."))
        catalogue.load(turtle(":jug dc:title 'Old jug' ."))
    settings = folder / "triplecat.toml"
    settings.write_text(f"staff_fields = {STAFF_FIELDS}\n{settings.read_text()}")
    with Catalogue(folder) as catalogue:
        catalogue.load(
            turtle(f"""
                :vase dc:title 'Vase' ; dc:type :ware ; dc:date '1873' ; dc:subject '{MARK} topic' ;
                  dc:creator '{MARK} maker' ; dc:coverage '{MARK} cave' ; tc:donor :giver ;
                  dc:relation :jug ; tc:valuation [ rdfs:label '{MARK} sum' ] ;
                  tc:internalNote <vase#note> .
                <vase#note> rdfs:label '{MARK} note' .
                :giver rdfs:label '{MARK} giver' ; dc:relation :vase .
                :ware a skos:Concept ; skos:prefLabel 'Ware'@en ; skos:altLabel '{MARK} ware'@en .
            """),
            collection="Pots",
        )
        for name in ("withdrawn", "deleted"):
            record = turtle(f":{name} dc:title '{MARK}' .")
            catalogue.load(record, collection=f"{MARK}-{name}")
        catalogue.load(turtle(f":withdrawn dc:title '{MARK}' ."), access="private")
        catalogue.delete(BASE + "deleted")
        box = turtle(
            f":box a tc:Collection ; dc:creator 'Us' ; dc:subject 'Ours' ; dc:title '{MARK} box' ."
        )
        catalogue.load(box)
        catalogue.load(turtle(f":held dc:title '{MARK} held' ."), collection=BASE + "box")
        catalogue.load(box, access="private")
    with serving(folder) as server:
        server.folder = folder
        yield server


def test_no_anonymous_route_has_a_marked_word(shared, tmp_path):
    with flask_app(tmp_path / "routes") as app:
        rules = {rule.rule for rule in app.url_map.iter_rules() if "GET" in rule.methods}
    rules = {rule for rule in rules if not rule.startswith("/curate")}
    names = ["vase", "jug", "ware", "giver", "held", "box", "withdrawn", "deleted"]
    formats = ["html", "ttl", "jsonld", *(each.name for each in EXPORT_FORMATS)]
    paths = [rule for rule in rules if "<" not in rule]
    paths += [f"/doc/{name}?format={format}" for name in names for format in formats]
    extras = ["", "%23note", "&timemap", "&version=1", "&version=2", "&_profile=dc"]
    paths += [f"/resource?uri={BASE}{name}{extra}" for name in names for extra in extras]
    paths += [f"/data?format={format}" for format in formats]
    paths += [f"/channels/{name}.{kind}" for name in ("all", "Pots") for kind in ("rdf", "atom")]
    paths += [f"/search?q=vase&format={format}" for format in ("html", "csv", "atom", "ttl")]
    paths += ["/api/search?q=clasified", "/api/search?q=vase+-clasified", "/api/suggest?q=class"]
    paths += ["/api/suggest?q=ware", "/oai?verb=ListSets", "/doc/collection/Pots"]
    prefixes = filter(None, (each.metadata_prefix for each in EXPORT_FORMATS))
    paths += [f"/oai?verb=ListRecords&metadataPrefix={prefix}" for prefix in prefixes]
    paths.append("/sparql?query=SELECT*{?s?p?o}")
    answered = 0
    for path in paths:
        response = shared.anonymous.get(path, headers={"Accept": "text/html, */*;q=0.1"})
        answered += response.is_success
        assert response.status_code < 500, path
        assert not re.search(rf"{MARK}|\b1873\b", response.text.lower()), path
    assert answered > 60


@pytest.mark.parametrize("search", [f"q={MARK}", "from=1870&to=1880", f"subject={MARK} topic"])
def test_a_staff_only_field_finds_nothing(shared, search):
    assert shared.anonymous.get(f"/api/search?{search}").json()["total"] == 0


def test_a_collection_without_public_records_has_no_channel_but_tells_its_harvesters(shared):
    assert shared.anonymous.get(f"/channels/{MARK}-deleted.atom").status_code == 404
    path = f"/oai?verb=ListIdentifiers&metadataPrefix=oai_dc&set=collection:{MARK}-deleted"
    assert 'status="deleted"' in shared.anonymous.get(path).text


def test_staff_see_their_fields_marked(shared):
    page = signed_in(shared, "guest").open("/doc/vase")
    assert f"Staff only {MARK} maker" in page.text
    assert operation(shared, "check")["rejected"] == 0


def test_a_download_of_private_data_warns(shared):
    response = shared.owner.get("/doc/held?format=oai_dc")
    assert "not public" in response.headers["Triplecat-Warning"]
    assert re.search(r"<!--.*not public", response.text)
    assert "staff-only" in shared.owner.get("/doc/vase?format=ttl").headers["Triplecat-Warning"]
    assert "Triplecat-Warning" not in shared.owner.get("/doc/jug?format=ttl").headers


def versions(server, name):
    """The title of each version that the TimeMap lists, by number."""
    address = f"/resource?uri={BASE}{name}"
    numbers = re.findall(r"version=(\d+)", server.anonymous.get(f"{address}&timemap").text)
    answers = {
        n: server.anonymous.get(f"{address}&version={n}", headers=TURTLE) for n in range(1, 5)
    }
    found = {n: re.search(r'"(\w+)"', a.text)[1] for n, a in answers.items() if a.is_success}
    assert list(found) == list(map(int, numbers))
    early = {"Accept-Datetime": "Thu, 31 May 2007 20:35:00 GMT"}
    assert server.anonymous.get(address, headers=early).headers["Location"].endswith(numbers[0])
    return found


def test_redacted_versions_are_withheld_and_the_others_keep_their_numbers(shared):
    for title in ("One", "Two"):
        shared.load(turtle(f":lamp dc:title '{title}' ."))
    assert versions(shared, "lamp") == {1: "One", 2: "Two"}
    assert operation(shared, "redact", iri=BASE + "lamp") == 1
    shared.load(turtle(":lamp dc:title 'Three' ."))
    assert versions(shared, "lamp") == {2: "Two", 3: "Three"}


@pytest.mark.parametrize("way", ["private", "embargo", "deletion"])
def test_versions_from_before_a_withdrawal_stay_withheld(shared, way):
    shared.load(turtle(f":{way} dc:title 'One' ."))
    if way == "private":
        shared.load(turtle(f":{way} dc:title 'One' ."), access="private")
    elif way == "embargo":
        shared.load(turtle(f":{way} dc:title 'One' ; tc:closedUntil '2999-01-01' ."))
    else:
        operation(shared, "delete", iris=[BASE + way])
    shared.load(turtle(f":{way} dc:title 'Two' ."), access="public")
    assert versions(shared, way) == {2: "Two"}


def test_a_reload_does_not_bring_back_what_a_curator_removed_and_erased(shared):
    word, iri = "zqxjkvwpfgh", BASE + "letter"
    file = turtle(f":letter dc:title 'Letter' ; dc:description '{word}' .")
    shared.load(file)
    update = sparql("DELETE WHERE { :letter dc:description ?d }")
    shared.owner.post("/sparql", data={"update": update}).raise_for_status()
    curator = bearing(shared, new_user(shared))
    assert curator.post("/api/operations/erase", json={"iri": iri}).status_code == 403
    assert curator.post("/api/operations/redact", json={"iri": iri, "erase": True}).is_error
    assert Catalogue(shared.folder).redact(iri, erase=True) == 1
    files = (path for path in shared.folder.rglob("*") if path.is_file())
    assert [path for path in files if word.encode() in path.read_bytes()] == []
    assert "has been erased" in signed_in(shared).open("/curate/history", uri=iri).text
    shared.load(file)
    answer = shared.ask(sparql("SELECT ?o { :letter ?p ?o }")).text
    assert "Letter" in answer
    assert word not in answer
