"""The fast engine against the reference, on generated shapes and data."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.benchmarks import make_records
from tests.benchmarks.run import PROFILE
from tests.support.rdf import turtle
from triplecat import Catalogue

_PATHS = [":p", ":q", "( :p :q )", "[ sh:inversePath :p ]", "[ sh:alternativePath ( :p :q ) ]"]
_SIMPLE = st.sampled_from(
    [
        *("sh:datatype xsd:integer", "sh:datatype xsd:date", "sh:datatype rdf:langString"),
        *("sh:datatype xsd:string", "sh:nodeKind sh:IRI", "sh:nodeKind sh:Literal", "sh:class :T"),
        *("sh:minLength 2", "sh:maxLength 3", "sh:pattern '^[a-z]+$'", "sh:minInclusive 2"),
        *("sh:in ( 'x' 1 :a )", "sh:languageIn ( 'en' )", "sh:hasValue 'x'"),
    ]
)
_RULES = st.one_of(
    _SIMPLE,
    st.sampled_from(["sh:minCount 1", "sh:maxCount 1", "sh:uniqueLang true", "sh:equals :q"]),
    st.builds(
        "sh:{} ( [ {} ] [ {} ] )".format, st.sampled_from(["or", "and", "xone"]), _SIMPLE, _SIMPLE
    ),
    _SIMPLE.map("sh:not [ {} ]".format),
    _SIMPLE.map("sh:qualifiedValueShape [ {} ] ; sh:qualifiedMinCount 1".format),
)
_VALUES = [
    ":a",
    ":b",
    "[ :q 'x' ]",
    "1",
    "7",
    "'x'",
    "'word'",
    "'x'@en",
    "'y'@en",
    "'z'@en-GB",
    "''",
]
_VALUES += ["'2020-02-29'^^xsd:date", "'2021-02-29'^^xsd:date", "'one'^^xsd:integer", "'θ'@el"]
_FACTS = st.builds(
    "{} {} {} .".format, *map(st.sampled_from, ([":a", ":b", ":c"], [":p", ":q"], _VALUES))
)
_PROPERTIES = st.builds("[ sh:path {} ; {} ]".format, st.sampled_from(_PATHS), _RULES)


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    pytest.importorskip("shacl", reason="the fast engine has no wheel for this machine")
    catalogue = Catalogue(tmp_path_factory.mktemp("none") / "catalogue")
    return lambda data, shapes: [
        catalogue.validate(data, shapes=shapes, engine=engine).to_json()
        for engine in ("shacl", "pyshacl")
    ]


@settings(max_examples=200)
@given(st.lists(_PROPERTIES, min_size=1, max_size=3), st.lists(_FACTS, min_size=3, max_size=10))
def test_on_generated_shapes_and_data(verdicts, properties, facts):
    shapes = turtle(f":S sh:targetClass :T ; sh:property {', '.join(properties)} .")
    fast, reference = verdicts(turtle("\n".join([":a a :T . :b a :T .", *facts])), shapes)
    assert fast == reference


def test_on_the_benchmark_records(verdicts):
    text = make_records.PREFIXES + "".join([*make_records.records(400)])
    text += "".join(f"c:{n} a skos:Concept .\n" for n in range(make_records.CONCEPTS))
    fast, reference = verdicts(text.encode(), PROFILE)
    assert fast == reference
    assert (fast["read"], fast["rejected"]) == (400, 4)
