"""Shapes that carry no message still give plain words, the same from both engines."""

import pytest

from tests.support.rdf import BASE, messages, turtle
from triplecat import Catalogue


@pytest.mark.parametrize("engine", [None, "pyshacl"])
@pytest.mark.parametrize(
    ("rule", "values", "message"),
    [
        ("sh:minCount 2", "1", "Page count must have at least 2 values."),
        ("sh:maxCount 1", "1, 2", "Page count must have at most 1 value."),
        (
            "sh:name 'length' ; sh:datatype rdf:langString",
            "'x'",
            "Length must be text with a language tag.",
        ),
        ("sh:in ( 'a' :b )", "'x'", f"Page count must be one of a, {BASE}b."),
        ("sh:class skos:Concept", ":x", "Page count must be a resource of the type skos:Concept."),
        ("sh:minInclusive 5 ; sh:severity sh:Warning", "1", "Page count should be at least 5."),
        ("sh:pattern '^a'", "'x'", "Page count must match the pattern ^a."),
        (
            "sh:uniqueLang true",
            "'x'@en, 'y'@en",
            "Page count must have only one value in each language.",
        ),
        (
            "sh:or ( [ sh:nodeKind sh:IRI ] [ sh:datatype xsd:gYear ] )",
            "'x'",
            "Page count must be an IRI, or be a year such as 1970 (xsd:gYear).",
        ),
        (
            "sh:node [ sh:property [ sh:path rdfs:label ; sh:minCount 1 ] ]",
            "[]",
            "Page count must have rdfs:label.",
        ),
        ("sh:nodeKind sh:IRI ; sh:message 'Όχι'@el, 'Not {$value}.'@en", "'x'", "Not x."),
    ],
)
def test_wording(folder, engine, rule, values, message):
    shapes = turtle(f":S sh:targetNode :a ; sh:property [ sh:path :pageCount ; {rule} ] .")
    data = turtle(f":a :pageCount {values} .")
    assert messages(Catalogue(folder).validate(data, shapes=shapes, engine=engine)) == [message]


def test_a_fault_in_a_blank_node_is_laid_on_its_record_at_its_line(catalogue):
    shapes = ":S sh:targetClass :T . :P sh:targetClass :Part ; sh:property [ sh:path :n ; sh:datatype xsd:integer ] ."
    catalogue.add_profile(turtle(shapes), name="parts")
    data = turtle(":a a :T ; :has [ a :Part ; :n 1 ] .\n:b a :T ; :has [ a :Part ;\n :n 'x' ] .")
    (problem,) = catalogue.validate(data).problems
    assert (problem.record, problem.value, problem.line) == (BASE + "b", "x", 3)


@pytest.mark.parametrize(
    ("data", "line"),
    [
        (
            b"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/dc/terms/">
            <rdf:Description rdf:about="a">
              <title>A</title>
              <date>soon</date>
            </rdf:Description></rdf:RDF>""",
            4,
        ),
        (
            b"""{"@context": {"@vocab": "http://purl.org/dc/terms/"}, "@graph": [
            {"@id": "b", "title": "B", "relation": {"@id": "a"}},
            {"@id": "a", "title": "A", "date": "soon"}]}""",
            3,
        ),
    ],
    ids=["rdfxml", "jsonld"],
)
def test_other_syntaxes_give_lines_too(catalogue, data, line):
    (problem,) = catalogue.validate(data).problems
    assert (problem.property, problem.line) == ("http://purl.org/dc/terms/date", line)
