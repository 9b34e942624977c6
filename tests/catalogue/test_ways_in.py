"""The same graph gives the same descriptions, whichever way it comes in."""

from dataclasses import replace

import pytest

from tests.support.backend import open_backend
from tests.support.processes import serving
from tests.support.rdf import BASE, sparql, turtle
from tests.support.workbench import signed_in
from triplecat import Catalogue
from triplecat.model.blank_nodes import unshared
from triplecat.model.statements import Statements

PROFILE = turtle("""
<shapes> a <http://www.w3.org/2002/07/owl#Ontology> ; tc:partProperty :leaf ; tc:partClass :Seal .
:Codex a rdfs:Class, sh:NodeShape ; sh:property [ sh:path dc:title ; sh:minCount 1 ] .
:Scroll a rdfs:Class, sh:NodeShape ; sh:property [ sh:path :length ; sh:maxCount 1 ] .
""")
# @ stands for the record's name. With each graph go the descriptions that it must give.
GRAPHS = {
    "plain": ("<@> dc:title 'T' ; :n 01 ; :at [ :x 1 ] . <@#f> :y 2 .", {"": "record"}),
    "part-property": ("<@> a :Codex ; dc:title 'T' ; :leaf <@#1> . <@#1> dc:title 'L' .", {"": "record"}),
    "part-class": ("<@> dc:title 'T' . <@#s> a :Seal ; dc:title 'S' .", {"": "record"}),
    "titled-fragment": ("<@> dc:title 'T' . <@#2> dc:title 'U' .", {"": "record", "#2": "record"}),
    "targeted-fragment": ("<@> dc:title 'T' . <@#2> a :Scroll .", {"": "record", "#2": "record"}),
    "untitled-record": ("<@> a :Scroll ; :length 2 . <@#end> :torn true .", {"": "record"}),
    "concept": ("<@> dc:title 'T' . <@#c> a skos:Concept ; skos:prefLabel 'C' .", {"": "record", "#c": "vocabulary"}),
    "context": ("<@> rdfs:label 'A' . <@#it> rdfs:label 'B' .", {"": "context", "#it": "context"}),
    "marked": ("<@> dc:title 'T' ; tc:access 'private' .", {"": "record"}),
    "embargo": ("<@> dc:title 'T' ; tc:closedUntil '2999-01-01' . <@#f> :y 2 .", {"": "record"}),
}  # fmt: skip


def by_load(server, name, text):
    server.load(turtle(text))


def by_put(server, name, text):
    server.owner.put(f"/doc/{name}", content=turtle(text)).raise_for_status()


def by_update(server, name, text):
    update = sparql(f"INSERT DATA {{ {text} }}")
    server.owner.post("/sparql", data={"update": update}).raise_for_status()


def by_harvest(server, name, text):
    (file := server.scratch / f"{name}.ttl").write_bytes(turtle(text))
    catalogue = Catalogue(url=server.url, token=server.token)
    catalogue.add_source(name, str(file))
    catalogue.run_source(name)


def by_restoring(server, name, text):
    server.load(turtle(text))
    Catalogue(url=server.url, token=server.token).delete(BASE + name)
    server.curator.open("/curate/deleted").press("Restore")


WAYS = [by_put, by_update, by_harvest, by_restoring]


@pytest.fixture(scope="module")
def descriptions(tmp_path_factory):
    """What each way has made of each graph, with the record's name replaced by "it"."""
    folder = tmp_path_factory.mktemp("ways") / "catalogue"
    Catalogue.init(folder, base=BASE).add_profile(PROFILE, name="codex")
    with serving(folder) as server:
        server.scratch, server.curator = folder.parent, signed_in(server)
        for way in (by_load, *WAYS):
            for case, (text, _) in GRAPHS.items():
                name = f"{way.__name__}.{case}"
                way(server, name, text.replace("@", name))
    found = {}
    with open_backend(folder) as backend:
        for revision in backend.repository.journal.current(private=True):
            stored = revision.description
            name = stored.iri.removeprefix(BASE).partition("#")[0]
            statements = unshared(Statements(stored.statements.text.replace(name, "it")))
            fragment = stored.iri.removeprefix(BASE + name)
            found.setdefault(name, {})[fragment] = replace(stored, iri="it", statements=statements)
    return found


@pytest.mark.parametrize("case", GRAPHS)
def test_a_load_gives_the_expected_descriptions(descriptions, case):
    loaded = descriptions[f"by_load.{case}"]
    assert {fragment: each.kind for fragment, each in loaded.items()} == GRAPHS[case][1]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("case", GRAPHS)
def test_every_other_way_gives_the_same(descriptions, case, way):
    assert descriptions[f"{way.__name__}.{case}"] == descriptions[f"by_load.{case}"]
