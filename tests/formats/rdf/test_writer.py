import pytest
import rdflib

from tests.support.rdf import graph
from triplecat.formats.rdf.writer import RDF_XML, SYNTAXES, write, write_stream
from triplecat.model.errors import UnwritableError

TRICKY = (
    '<a:s> <http://purl.org/dc/terms/title> "<a> & \\"b\\" \\r\\n c\u2028d"@en-gb .\n'
    '<a:s> <http://e/n> "01"^^<http://www.w3.org/2001/XMLSchema#integer> .\n'
    '<a:s> <http://e/n> "1"^^<http://www.w3.org/2001/XMLSchema#boolean> .\n'
    "<a:s> <http://e/link> <http://purl.org/dc/terms/a/b.> .\n"
    "<a:s> <http://e/part> _:1x .\n"
    "_:1x <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://e/Type> .\n"
)
each_syntax = pytest.mark.parametrize("syntax", SYNTAXES, ids=lambda syntax: syntax.name)


@each_syntax
@pytest.mark.parametrize("text", [TRICKY, ""], ids=["tricky", "empty"])
def test_what_is_written_reads_back_the_same(syntax, text):
    written = write(text, syntax)
    assert graph(written, syntax.extension) == graph(text)
    assert len(rdflib.Graph().parse(data=written, format=syntax.media_type)) == text.count(" .\n")


@each_syntax
def test_a_long_stream_is_one_document_in_many_pieces(syntax):
    lines = [f'<http://e/{n}> <http://e/p> "{"x" * 200}" .\n' for n in range(3000)] + [TRICKY]
    pieces = list(write_stream(lines, syntax))
    assert len(pieces) > 2
    assert graph(b"".join(pieces), syntax.extension) == graph("".join(lines))


@pytest.mark.parametrize(
    "text",
    [
        '<a:s> <http://e/p> "\\u000B" .\n',
        '<a:s> <http://e/1> "x" .\n',
        '<a:s> <http://purl.org/dc/terms/> "x" .\n',
    ],
)
def test_rdf_xml_refuses_what_it_cannot_express(text):
    with pytest.raises(UnwritableError, match="another format"):
        write(text, RDF_XML)


@pytest.mark.parametrize("kind", ["http://e/1", "http://e/", "urn:x:1"])
def test_rdf_xml_can_name_any_type(kind):
    text = f"<a:s> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{kind}> .\n"
    assert len(rdflib.Graph().parse(data=write(text, RDF_XML), format="xml")) == 1
