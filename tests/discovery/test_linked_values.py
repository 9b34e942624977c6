"""Time spans described apart from their records, and rarer spellings. The records are samples."""

import pytest

from tests.support.rdf import BASE, turtle
from triplecat import Catalogue

EDM = "http://www.europeana.eu/schemas/edm/"


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    with Catalogue.init(tmp_path_factory.mktemp("linked") / "catalogue", base=BASE) as catalogue:
        catalogue.load(
            turtle("""
            :jug dc:title "jug" ; dcterms:created :reign .
            :map dc:title "map" ; dcterms:temporal :age .
            :mill dc:title "mill" ; dcterms:spatial "52°30' NB, 4°54' OL" .
            :tower dc:title "tower" ; dcterms:spatial "+48.8584+002.2945/" .
            :codices dc:title "المخطوطات"@ar .
            """)
        )
        yield catalogue


def titles(catalogue, text="", **options):
    return [hit.title for hit in catalogue.search(text, **options).results]


def reign(begin, end):
    return turtle(f':reign a <{EDM}TimeSpan> ; <{EDM}begin> "{begin}" ; <{EDM}end> "{end}" .')


def test_a_record_follows_the_time_span_that_dates_it(catalogue):
    assert titles(catalogue, year_from=1855, year_to=1855) == []
    catalogue.load(reign(1850, 1860))
    assert titles(catalogue, year_from=1855, year_to=1855) == ["jug"]
    assert catalogue.search("jug").results[0].year == "1850"
    catalogue.load(reign(1750, 1760))
    assert titles(catalogue, year_from=1755, year_to=1755) == ["jug"]
    catalogue.load(reign(1750, 1760), access="private", replace=True)
    assert titles(catalogue, year_from=1755, year_to=1755) == []
    assert catalogue.search("jug").results[0].year is None


def test_a_period_is_read_from_the_label_that_is_a_date(catalogue):
    catalogue.load(
        turtle(f':age a <{EDM}TimeSpan> ; skos:prefLabel "Enlightenment"@en, "18. Jh."@de .')
    )
    assert titles(catalogue, covers_from=1750, covers_to=1760) == ["map"]


def test_dutch_and_iso_coordinates_are_places(catalogue):
    assert titles(catalogue, bbox="4.8,52.4,5,52.6") == ["mill"]
    assert titles(catalogue, bbox="2.2,48.8,2.3,48.9") == ["tower"]


def test_an_arabic_plural_is_found_without_its_article(catalogue):
    assert titles(catalogue, "مخطوطات") == ["المخطوطات"]
