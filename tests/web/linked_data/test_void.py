"""What VoID and the query page's panel say of the terms in use."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
from rdflib import DC, DCTERMS, SKOS, VOID, URIRef

from tests.support.processes import answering, eventually, serving
from tests.support.rdf import BASE, turtle
from triplecat import Catalogue
from triplecat.model.errors import CatalogueError

HTML = {"Accept": "text/html"}
CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
CC_BY = "http://creativecommons.org/licenses/by/4.0/"


def void_of(server):
    response = server.anonymous.get("/.well-known/void").raise_for_status()
    return rdflib.Graph().parse(data=response.text, format="turtle")


def counted(server):
    return eventually(lambda: (None, VOID.vocabulary, None) in (void := void_of(server)) and void)


def partitions(void, kind, measure):
    return {
        void.value(part, VOID[kind]): int(void.value(part, measure))
        for part in void.objects(None, VOID[f"{kind}Partition"])
    }


@pytest.mark.parametrize("served", ["site", "columnar_site"])
def test_partitions_count_what_is_public(request, served):
    site = request.getfixturevalue(served)
    void = counted(site)
    dump = rdflib.Graph().parse(data=site.anonymous.get("/data?default").text, format="turtle")
    properties = partitions(void, "property", VOID.triples)
    assert partitions(void, "class", VOID.entities) == {SKOS.Concept: 3}
    for predicate in set(dump.predicates()):
        assert properties[predicate] == len(list(dump.subject_objects(predicate)))
    assert DC.creator not in properties
    assert {URIRef(str(DC)), URIRef(str(SKOS).rstrip("#"))} < set(
        void.objects(None, VOID.vocabulary)
    )
    for path in ("/sparql", "/.well-known/void"):
        page = site.owner.get(path, headers=HTML).text
        assert ("<code>dc:title<" in page, "<code>dc:creator<" in page) == (True, False)


def test_licences_and_the_date_follow_public_changes(shared):
    assert list(void_of(shared).objects(None, DCTERMS.modified)) == []
    one = turtle(f":one dc:title 'One' ; dcterms:license <{CC0}>, 'Ask us' ; :rare 1 .")
    shared.load(one + turtle(f":two dc:title 'Two' ; dcterms:license <{CC_BY}> ."))
    void = counted(shared)
    assert set(map(str, void.objects(None, DCTERMS.license))) == {CC0, CC_BY}
    (modified,) = void.objects(None, DCTERMS.modified)
    assert modified.toPython().tzinfo

    shared.load(turtle(":secret dc:title 'Secret' ; :hidden 1 ."), access="private")
    assert counted(shared).isomorphic(void)

    shared.load(one, access="private")
    assert URIRef(BASE + "rare") not in partitions(void_of(shared), "property", VOID.triples)
    assert set(map(str, counted(shared).objects(None, DCTERMS.license))) == {CC_BY}


def with_licence(folder, licence):
    with Catalogue.init(folder, base=BASE) as catalogue:
        catalogue.load(turtle(f":one dc:title 'One' ; dcterms:license <{CC_BY}> ."))
    settings = folder / "triplecat.toml"
    settings.write_text(f'licence = "{licence}"\n{settings.read_text()}')


def test_the_pages_answer_while_the_workers_are_busy(folder):
    with_licence(folder, CC0)
    release = threading.Event()
    with (
        answering(lambda _: release.wait(60) and b"") as (url, requests),
        serving(folder, sparql_workers=1, sparql_services=url) as server,
        ThreadPoolExecutor() as threads,
    ):
        slow = threads.submit(server.ask, f"ASK {{ SERVICE <{url}> {{ ?s ?p ?o }} }}")
        eventually(lambda: requests)
        void = void_of(server)
        page = server.anonymous.get("/sparql", headers=HTML)
        release.set()
        slow.result()
        assert (None, VOID.triples, None) in void
        assert (None, VOID.propertyPartition, None) not in void
        assert "not been counted yet" in page.text
        assert set(map(str, counted(server).objects(None, DCTERMS.license))) == {CC0}


def test_the_pages_answer_when_the_count_fails(folder):
    with_licence(folder, CC0)
    with serving(folder, sparql_result_mb=0.0001) as server:
        assert set(map(str, void_of(server).objects(None, DCTERMS.license))) == {CC0}
        assert "not been counted yet" in server.anonymous.get("/sparql", headers=HTML).text


def test_a_licence_must_be_an_address(folder):
    with_licence(folder, "CC BY")
    with pytest.raises(CatalogueError, match=r"licence in .* address"), Catalogue(folder) as c:
        c.query("ASK {}")
