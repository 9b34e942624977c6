import shutil
import subprocess
import threading
from datetime import UTC, datetime

import pytest
from lxml import etree
from sickle import Sickle

from tests.support import schemas
from tests.support.processes import eventually, serving
from tests.support.rdf import BASE, column, turtle
from triplecat import Catalogue
from triplecat.model.description import Change
from triplecat.storage.journal import Journal

OBJECT = """PREFIX edm: <http://www.europeana.eu/schemas/edm/>
:bell a edm:ProvidedCHO ; dc:title "Bell" ; dc:subject "x" ; edm:type "SOUND" ; edm:provider "P" ;
  edm:dataProvider "D" ; edm:rights <http://creativecommons.org/licenses/by/4.0/> ; edm:isShownBy <http://x.example/1> ."""


def numbered(*numbers, title="R"):
    return turtle("".join(f':r{n} dc:title "{title}{n}" .' for n in numbers))


def ask(server, **arguments):
    return etree.fromstring(server.anonymous.get("/oai", params=arguments).content)


def listing(page):
    headers = page.iter("{*}header")
    return [(h.findtext("{*}identifier").removeprefix(BASE), h.get("status")) for h in headers]


def harvested(server, page=None, **arguments):
    if page is None:
        page = ask(server, **{"verb": "ListRecords", "metadataPrefix": "oai_dc"} | arguments)
    token = page.findtext(".//{*}resumptionToken")
    rest = (
        harvested(server, ask(server, verb="ListRecords", resumptionToken=token)) if token else []
    )
    return listing(page) + rest


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "catalogue"
    with Catalogue.demo(folder, base=BASE) as catalogue:
        odd = ':control dc:title "a\\u000Bb\\uFFFF" . <θάλασσα> dc:title "Greek" . :gone dc:title "G" .'
        catalogue.load(turtle(odd), collection="Ξένα & more")
        catalogue.delete(BASE + "gone")
        count = len(column(catalogue, "SELECT DISTINCT ?r { ?r tc:profile ?p }"))
    with serving(folder, oai_page_size=17) as server:
        server.count = count
        yield server


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sickle_harvests_everything(demo, method):
    client = Sickle(f"{demo.url}oai", http_method=method, proxies={"http": ""})
    records = list(client.ListRecords(metadataPrefix="oai_dc", ignore_deleted=True))
    assert len({record.header.identifier for record in records}) == len(records) == demo.count
    assert client.Identify().deletedRecord == "persistent"
    for spec in [each.setSpec for each in client.ListSets()]:
        members = {
            h.identifier
            for h in client.ListIdentifiers(metadataPrefix="oai_dc", set=spec, ignore_deleted=True)
        }
        marked = {
            r.header.identifier
            for r in records
            if any(f"{s}:".startswith(f"{spec}:") for s in r.header.setSpecs)
        }
        assert members == marked != set()


def test_the_perl_harvester_harvests_everything(demo):
    if not shutil.which("oai_pmh"):
        pytest.skip("oai_pmh, of Debian's libhttp-oai-perl, is not installed")
    command = ["oai_pmh", "--metadataPrefix", "oai_dc", f"{demo.url}oai"]
    output = subprocess.run(
        command, capture_output=True, check=True, env={"PATH": "/usr/bin:/bin"}
    ).stdout
    assert (output.count(b"identifier: "), output.count(b"status: deleted")) == (demo.count + 1, 1)


ERRORS = [
    ("", "badVerb"),
    ("verb=Nothing", "badVerb"),
    ("verb=Identify&verb=Identify", "badVerb"),
    ("verb=Identify&x%0B=1", "badArgument"),
    ("verb=ListRecords", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&metadataPrefix=oai_dc", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&from=2020-02-30", "badArgument"),
    (
        "verb=ListRecords&metadataPrefix=oai_dc&from=2020-01-01&until=2021-01-01T00:00:00Z",
        "badArgument",
    ),
    ("verb=ListRecords&metadataPrefix=oai_dc&from=2021-01-01&until=2020-01-01", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&set=a b", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&resumptionToken=x", "badArgument"),
    ("verb=ListRecords&resumptionToken=junk%FF", "badResumptionToken"),
    ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
    ("verb=ListIdentifiers&metadataPrefix=marc", "cannotDisseminateFormat"),
    (f"verb=GetRecord&metadataPrefix=ese&identifier={BASE}control", "cannotDisseminateFormat"),
    ('verb=GetRecord&metadataPrefix=oai_dc&identifier=invalid"id[', "idDoesNotExist"),
    ("verb=ListMetadataFormats&identifier=a:b", "idDoesNotExist"),
    (f"verb=ListMetadataFormats&identifier={BASE}gone", "noMetadataFormats"),
    ("verb=ListRecords&metadataPrefix=oai_dc&until=2000-01-01", "noRecordsMatch"),
    ("verb=ListRecords&metadataPrefix=oai_dc&set=collection:none", "noRecordsMatch"),
]


def test_every_error(demo):
    pages = (etree.fromstring(demo.anonymous.get(f"/oai?{query}").content) for query, _ in ERRORS)
    assert [page.find("{*}error").get("code") for page in pages] == [code for _, code in ERRORS]


def test_every_response_is_valid(corpus, demo):
    queries = [query for query, _ in ERRORS] + [
        f"verb={v}" for v in ("Identify", "ListSets", "ListMetadataFormats")
    ]
    queries += [
        f"verb=GetRecord&metadataPrefix=oai_dc&identifier={BASE}{n}"
        for n in ("gone", "control", "θάλασσα")
    ]
    queries += [
        f"verb={v}&metadataPrefix={p}"
        for v in ("ListRecords", "ListIdentifiers")
        for p in ("oai_dc", "ese", "edm")
    ]
    for query in queries:
        body = demo.anonymous.get(f"/oai?{query}").content
        # Each format has its own schema for the namespace of Dublin Core.
        own = (
            schemas.EDM if b"<rdf:RDF" in body else schemas.ESE if b"<europeana:" in body else None
        )
        schemas.assert_valid(corpus, body, *((schemas.OAI[0], *own) if own else schemas.OAI))
        if token := etree.fromstring(body).findtext(".//{*}resumptionToken"):
            queries.append(f"{query.partition('&')[0]}&resumptionToken={token}")
    assert len(queries) > len(ERRORS) + 25


def test_an_empty_catalogue_has_no_sets(server):
    server.load(numbered(1), access="private", collection="secret")
    assert ask(server, verb="ListSets").find("{*}error").get("code") == "noSetHierarchy"


def test_only_what_was_public_is_ever_mentioned(server):
    server.load(numbered(1, 2, 3))
    server.load(numbered(4, 5), access="private")
    server.load(numbered(1, title="CLASSIFIED"), access="private", collection="CLASSIFIED")
    server.owner.post("/api/delete", json={"iris": [BASE + "r2", BASE + "r5"]})
    before = server.anonymous.get("/changes").text
    server.load(numbered(1, 4, title="CLASSIFIED again"))
    assert harvested(server) == [("r3", None), ("r1", "deleted"), ("r2", "deleted")]
    assert (
        ask(server, verb="GetRecord", metadataPrefix="oai_dc", identifier=BASE + "r4").find(
            "{*}error"
        )
        is not None
    )
    texts = [
        server.anonymous.get(p).text
        for p in ("/changes", "/oai?verb=ListSets", "/oai?verb=ListRecords&metadataPrefix=oai_dc")
    ]
    assert (texts[0], "CLASSIFIED" in "".join(texts)) == (before, False)
    server.load(numbered(1), access="public")
    assert harvested(server)[-1] == ("r1", None)


def test_a_record_that_no_longer_qualifies_is_deleted_in_that_format(server):
    server.load(turtle(OBJECT))
    server.load(numbered(1, 2))
    server.load(numbered(1, title="Again"))
    assert harvested(server, metadataPrefix="ese") == [("bell", None)]
    server.load(turtle(':bell dc:title "Bell" .'))
    assert harvested(server, metadataPrefix="edm") == [("bell", "deleted")]


def test_from_and_until_include_their_ends(server):
    server.load(numbered(1))
    first = ask(server, verb="ListIdentifiers", metadataPrefix="oai_dc").findtext(".//{*}datestamp")
    second = eventually(lambda: (now := f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}") > first and now)
    server.load(numbered(2))
    assert (
        harvested(server, until=first)
        == harvested(server, until=first, **{"from": first})
        == [("r1", None)]
    )
    assert harvested(server, **{"from": second}) == [("r2", None)]
    assert len(harvested(server, until="9999-12-31", **{"from": first[:10]})) == 2
    assert ("r1", None) in harvested(server, until=first[:10])


def test_a_token_survives_writes_and_a_restart(folder):
    Catalogue.init(folder, base=BASE).load(numbered(*range(8)))
    with serving(folder) as server:
        first = ask(server, verb="ListRecords", metadataPrefix="oai_dc")
        server.load(numbered(0, 4, 8, title="New"))
        server.owner.post("/api/delete", json={"iris": [BASE + "r1"]})
    with serving(folder) as server:
        found = harvested(server, first)
    assert [name for name, _ in found] == [f"r{n}" for n in (0, 1, 2, 3, 5, 6, 7, 0, 4, 8, 1)]


def test_the_clock_stands_still_while_a_change_is_stored(tmp_path):
    """Otherwise a harvest that ran meanwhile would ask, next time, from after the change."""
    journal, seen = Journal(tmp_path / "journal"), []

    def slowly(_):
        eventually(lambda: f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}" > journal.clock())
        reader = threading.Thread(target=lambda: seen.append(journal.clock()))
        reader.start()
        reader.join()

    journal.commit(Change("test", "owner"), [], {}, slowly)
    assert seen == [row[0] for row in journal.rows("SELECT time FROM change")] < [journal.clock()]


def test_changes_are_listed_after_a_position(server):
    server.load(numbered(1, 2, 3))
    server.owner.post("/api/delete", json={"iris": [BASE + "r1"]})
    first = server.anonymous.get("/changes?limit=2").json()
    rest = server.anonymous.get("/changes", params={"after": first["position"]}).json()
    assert (first["more"], rest["more"]) == (True, False)
    changes = first["changes"] + rest["changes"]
    assert [(c["iri"][-2:], c["deleted"], "triples" in c) for c in changes] == [
        ("r2", False, True),
        ("r3", False, True),
        ("r1", True, False),
    ]
    assert server.anonymous.get("/changes?after=-1").status_code == 400
