"""Finding and sorting sample records by their places."""

import random

import pytest

from tests.support.rdf import BASE, turtle
from triplecat import TriplecatError

GEO = "@prefix geo: <http://www.w3.org/2003/01/geo/wgs84_pos#> .\n"
CRETE = "23,34,27,36"


def found(catalogue, **options):
    return [hit.iri.removeprefix(BASE) for hit in catalogue.search(**options).results]


def town(latitude):
    return turtle(
        f'{GEO}:town a geo:SpatialThing ; rdfs:label "Town" ; geo:lat "{latitude}" ; geo:long "25.1" .'
    )


def test_each_way_of_giving_a_place_reaches_the_map(catalogue):
    records = f"""{GEO}
    :pair dc:title "A" ; dcterms:spatial "35.3, 25.1" .
    :own dc:title "B" ; geo:lat 35.3 ; geo:long 25.1 .
    :blank dc:title "C" ; dcterms:spatial [ geo:lat "35.3" ; geo:long "25.1" ] .
    :linked dc:title "D" ; dcterms:spatial :town .
    :wkt dc:title "E" ; dcterms:spatial "POINT(25.1 35.3)" .
    :nowhere dc:title "F" ; dcterms:spatial "Crete" .
    """
    catalogue.load(turtle(records), town(35.3))
    hits = catalogue.search(bbox=CRETE).results
    assert [hit.places for hit in hits] == 5 * [[[25.1, 35.3, 25.1, 35.3]]]


def test_a_record_follows_the_place_that_it_links_to(catalogue):
    catalogue.load(turtle(':view dc:title "View" ; dcterms:spatial :town .'))
    assert found(catalogue, bbox=CRETE) == []
    catalogue.load(town(35.3))
    assert found(catalogue, bbox=CRETE) == ["view"]
    catalogue.delete(f"{BASE}town")
    assert found(catalogue, bbox=CRETE) == []
    catalogue.load(town(60.2))
    assert (found(catalogue, bbox=CRETE), found(catalogue, bbox="20,60,30,61")) == ([], ["view"])
    catalogue.load(town(60.2), access="private", replace=True)
    assert found(catalogue, bbox="-180,-90,180,90") == []
    assert catalogue.search().results[0].places == []


def test_the_nearest_come_first_and_the_unplaced_last(catalogue):
    rng = random.Random(1)
    points = [(rng.uniform(-89, 89), rng.uniform(-180, 180)) for _ in range(60)]
    points += [(0, 179.9), (0, -179.8), (0, 179)]
    records = (
        f':r{n} dc:title "R" ; dcterms:spatial "north={north}; east={east}" .'
        for n, (north, east) in enumerate(points)
    )
    catalogue.load(turtle(" ".join(records) + ' :nowhere dc:title "N" .'))
    for near in ("0,180", "88,10", "-33.9, 151.2"):
        hits = catalogue.search(near=near, limit=100).results
        distances = [hit.distance for hit in hits]
        assert distances == [*sorted(distances[:63]), None]
        assert catalogue.search(near=near, offset=3, limit=4).results == hits[3:7]
    assert found(catalogue, near="0,180", limit=3) == ["r60", "r61", "r62"]
    assert catalogue.search(near="0,180").results[2].distance == pytest.approx(111.2, abs=0.1)
    with pytest.raises(TriplecatError, match="give 'near'"):
        catalogue.search(sort="distance")
    with pytest.raises(TriplecatError, match="'near' must be"):
        catalogue.search(near="95,0")
