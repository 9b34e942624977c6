"""A value past the limit is refused by every reader, with the limit and the place."""

import pytest

from tests.formats.tabular.test_spreadsheets import ods, ods_rows
from tests.support.rdf import titles
from triplecat import InputError

DC = "http://purl.org/dc/elements/1.1/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
TEMPLATES = {
    "cell": "id,Title,Description\n1,T,VALUE\n",
    "cell of lines": 'id,Title,Description\n1,T,"LINES"\n',
    "cell of wide letters": "id,Title,Description\n1,T,WIDE\n",
    "own table": "tc:id,title,description\nhttp://example.org/a,T,VALUE\n",
    "turtle": f'\n<a> <{DC}title> "VALUE" .',
    "json-ld": f'{{\n"@id": "a", "{DC}title": "VALUE"}}',
    "rdf/xml": f'<r:RDF xmlns:r="{RDF}" xmlns="{DC}">\n<r:Description r:about="a"><title>VALUE</title></r:Description></r:RDF>',
    "xml": f'<r xmlns:dc="{DC}"><dc:title>T</dc:title>\n<dc:description>VALUE</dc:description></r>',
}


@pytest.mark.parametrize("way", TEMPLATES)
def test_text(catalogue, way):
    text = TEMPLATES[way].replace("VALUE", "word " * 3_600_000).replace("WIDE", "港" * 6_000_000)
    with pytest.raises(InputError, match="10 MB" if way == "xml" else "16 MB") as refusal:
        catalogue.load(text.replace("LINES", f"{'word ' * 20}\n" * 180_000).encode())
    assert (refusal.value.line, titles(catalogue)) == (2, [])


def test_a_workbook(catalogue):
    data = ods(ods_rows([["Title"], ["word " * 3_600_000]]))
    with pytest.raises(InputError, match="16 MB") as refusal:
        catalogue.load(data)
    assert refusal.value.line == 2


def test_a_value_that_the_graph_could_not_parse(catalogue):
    value = f'{{"@value": "x", "@type": "{RDF}langString"}}'
    with pytest.raises(InputError, match="language tag instead"):
        catalogue.load(f'{{"@id": "a", "{DC}source": {value}}}'.encode())
