import pytest
from lxml import etree

from tests.support.rdf import BASE, turtle
from triplecat import Catalogue

RECORD = """PREFIX edm: <http://www.europeana.eu/schemas/edm/>
:pamphlet dc:title "Pamphlet" ; dc:subject "Sea" ; dc:language "en" ; edm:type "TEXT" ;
  edm:provider "P" ; edm:dataProvider "D" ; edm:isShownAt <http://x.example/1> ;
  edm:rights <http://creativecommons.org/publicdomain/zero/1.0/> ;
  dcterms:dateAccepted "2019-03-01T10:00:00Z" ; dcterms:available "2019-03-02" ;
  dc:date "c. 1850" ; dcterms:temporal :century , :war .
:century a edm:TimeSpan ; skos:prefLabel "19. Jh."@de .
:war a edm:TimeSpan ; skos:prefLabel "Crimean War"@en ; edm:begin "1853" ; edm:end "1856" .
"""


@pytest.fixture(scope="module")
def pamphlet(tmp_path_factory):
    with Catalogue.init(tmp_path_factory.mktemp("dates") / "catalogue", base=BASE) as catalogue:
        catalogue.load(turtle(RECORD), profile="dc")
        yield lambda format: catalogue.export(BASE + "pamphlet", format=format)


@pytest.mark.parametrize("format", ["edm", "ese", "oai_dc", "agris"])
def test_the_day_of_accession_is_not_the_date(pamphlet, format):
    assert ">c. 1850<" in pamphlet(format)
    assert "2019" not in pamphlet(format)


def test_a_time_span_has_its_limits(pamphlet):
    spans = etree.fromstring(pamphlet("edm").encode()).iter("{*}TimeSpan")
    assert sorted([child.text for child in span] for span in spans) == [
        ["19. Jh.", "1800-01-01", "1899-12-31"],
        ["Crimean War", "1853", "1856"],
    ]
