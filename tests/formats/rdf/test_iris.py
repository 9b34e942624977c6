"""One malformed IRI costs at most one description."""

import json
from pathlib import Path

import pytest

from tests.support.rdf import BASE, column, titles, turtle
from triplecat import RefusedError

TITLE, RELATION = (
    "http://purl.org/dc/elements/1.1/title",
    "http://purl.org/dc/elements/1.1/relation",
)


def written(syntax, iri):
    """Three records, a line to each. The second links to `iri`."""
    rows = [("A", BASE), ("B", iri), ("C", BASE)]
    if syntax == "nt":
        lines = (f'<{BASE}{t}> <{TITLE}> "{t}" . <{BASE}{t}> <{RELATION}> <{o}> .' for t, o in rows)
    elif syntax == "ttl":
        lines = (f"<{t}> <{TITLE}> '{t}' ; <{RELATION}> [ <{RELATION}> <{o}> ] ." for t, o in rows)
    elif syntax == "jsonld":
        nodes = (json.dumps({"@id": t, TITLE: t, RELATION: {"@id": o}}) for t, o in rows)
        return ("[" + ",\n".join(nodes) + "]").encode()
    else:
        root = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://purl.org/dc/elements/1.1/">'
        nodes = (
            f'<r:Description r:about="{t}"><title>{t}</title><relation r:resource="{o}"/></r:Description>'
            for t, o in rows
        )
        return (root + "\n".join(nodes) + "</r:RDF>").encode()
    return "\n".join(lines).encode()


SYNTAXES = ["nt", "ttl", "jsonld", "rdf"]


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_forbidden_characters_are_encoded_with_a_warning(catalogue, syntax):
    iri = "http://a.example/é b[1]|50%#c#d"
    (warning,) = catalogue.load(written(syntax, iri)).problems
    assert (warning.severity, warning.value, warning.line) == ("warning", iri, 2)
    assert "<http://a.example/é%20b%5B1%5D%7C50%25#c%23d>" in catalogue.export(format="nt")


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_doubtful_iri_costs_its_whole_description_and_no_other(catalogue, syntax):
    data = written(syntax, "http://a example/b")
    with pytest.raises(RefusedError):
        catalogue.load(data)
    report = catalogue.load(data, skip_invalid=True)
    assert [(p.record, p.value, p.line) for p in report.violations] == [
        (BASE + "B", "http://a example/b", 2)
    ]
    assert (report.rejected, titles(catalogue)) == (1, ["A", "C"])
    assert catalogue.validate(report.rejected_turtle.encode()).rejected == 1


def test_a_concept_with_a_space_in_its_iri_is_loaded(catalogue):
    assert catalogue.load(Path(__file__).parent / "samples" / "skos-space.rdf").concepts == 2
    assert column(catalogue, "SELECT ?c { ?c skos:prefLabel 'Nets and lines'@en }") == [
        "https://vocab.example.org/t/Nets%20and%20lines"
    ]


def test_what_looks_like_an_iri_in_a_text_is_left_alone(catalogue, tmp_path, monkeypatch):
    monkeypatch.setattr("triplecat.formats.background.WORTHWHILE_SIZE", 1)
    long = "<http://a/b c>\n" * 40_000
    data = f"""# it's <not one>\n:it\\'s dc:title '<x y>', "\\"<x y>", '''{long}''' ; dc:relation <d e> ."""
    (path := tmp_path / "long.ttl").write_bytes(turtle(data))
    assert [problem.value for problem in catalogue.load(path).problems] == ["d e"]
    assert titles(catalogue) == ['"<x y>', long, "<x y>"]


def test_a_real_thesaurus_with_spaces_in_its_iris_loads(catalogue, corpus):
    path = corpus / "exports" / "skos-no.rdf"
    report = catalogue.load(path)
    assert (report.concepts, report.rejected) == (
        path.read_text("utf-8").count("<skos:Concept "),
        0,
    )
