"""The order of keys makes no difference to JSON-LD."""

import json
import random
from pathlib import Path

import rdflib
from rdflib.compare import isomorphic

from tests.support.rdf import BASE, imported
from triplecat.formats.inputs import gathered
from triplecat.formats.registry import read_graph

DOCUMENT = {
    "@context": {"d": "http://d/", "text": "@value", "id": "@id", "items": {"@id": "@list"}},
    "id": "http://a/",
    "@type": "d:Item",
    "stray": 1,
    "d:plain": {"type": "literal", "@value": "a", "@annotation": {}},
    "d:tagged": [{"label": "x", "@language": "en", "text": "b"}, {"@value": 2, "d:note": "y"}],
    "d:typed": {"@type": "d:Code", "stray": True, "@value": "c"},
    "d:list": {"stray": 1, "@list": [{"stray": 1, "@value": "d"}, "e"]},
    "d:set": {"stray": 1, "@set": ["f"]},
    "d:node": {"@context": {"g": "http://d/g"}, "g": "g", "d:h": "h", "id": "http://b/"},
    "@reverse": {"d:has": {"stray": 1, "@id": "http://c/", "d:i": "i"}},
}


def shuffled(value, chance):
    if isinstance(value, list):
        return [shuffled(entry, chance) for entry in value]
    if isinstance(value, dict):
        return {key: shuffled(value[key], chance) for key in chance.sample(list(value), len(value))}
    return value


def test_any_order_of_keys_gives_the_graph_that_rdflib_reads():
    expected = rdflib.Graph().parse(data=json.dumps(DOCUMENT), format="json-ld")
    assert len(expected) == 16
    chance = random.Random(1)
    for _ in range(40):
        text = json.dumps(shuffled(DOCUMENT, chance))
        with gathered([text.encode()]) as inputs:
            found = rdflib.Graph().parse(data=read_graph(inputs, BASE, []).text, format="nt")
        assert isomorphic(found, expected), text


def test_a_value_after_keys_without_a_meaning_is_kept(catalogue):
    (record,) = imported(catalogue, Path(__file__).parent / "samples" / "omeka-s-inlined.json")
    assert record["dcterms:title"] == ["Harbour album"]
    assert catalogue.search("Harbour").total == 1


def test_an_alias_that_is_defined_again_is_no_keyword():
    text = b"""{"@context": {"v": "@value"}, "@id": "a",
        "http://d/p": {"@context": {"v": "http://d/v"}, "v": "x", "http://d/q": "y"}}"""
    with gathered([text]) as inputs:
        assert len(read_graph(inputs, BASE, []).lines) == 3


def test_a_json_literal_is_left_whole_and_what_is_left_out_is_named():
    text = b"""{"@context": {"j": {"@id": "http://d/j", "@type": "@json"}}, "@id": "a",
        "j": {"inside": 1, "@value": 2}, "http://d/p": {"beside": 1, "@value": "x"}}"""
    notes = []
    with gathered([text]) as inputs:
        assert "inside" in read_graph(inputs, BASE, notes).text
    assert [note.message.rpartition(": ")[2] for note in notes] == ["beside."]
