import pytest

from triplecat.model.dcmi_syntax import Box
from triplecat.model.places import points_of, read_place
from triplecat.model.statements import Statements

CRS = "http://www.opengis.net/def/crs"
POINTS = {
    "east=24.31; north=59.41; name=Keila": (59.41, 24.31),
    "59.823, 22.968": (59.823, 22.968),
    "45.6442837,-121.9428256": (45.6442837, -121.9428256),
    "−33.86 151.21": (-33.86, 151.21),
    "35.1; 25.2": (35.1, 25.2),
    "59,41; 24,31": (59.41, 24.31),
    "59,41, 24,31": (59.41, 24.31),
    "59,41 N 24,31 E": (59.41, 24.31),
    "Keila (59.41, 24.31)": (59.41, 24.31),
    "Keila 59.41, 24.31": (59.41, 24.31),
    "Site 12: 59.41, 24.31": (59.41, 24.31),
    "59.41, 24.31 Keila": (59.41, 24.31),
    "59.41°, 24.31°": (59.41, 24.31),
    "33.86S 70.5W": (-33.86, -70.5),
    "S 33.86, W 70.5": (-33.86, -70.5),
    "N59.41 E24.31": (59.41, 24.31),
    "24.31 E, 59.41 N": (59.41, 24.31),
    "59N 24E": (59, 24),
    "lon=24.31, lat=59.41": (59.41, 24.31),
    "Latitude: 12.5 S, Longitude: 24.31 E": (-12.5, 24.31),
    "Kansas, USA (39°05′35″ N, 96°33′31″ W)": (39.093056, -96.558611),
    "45°06′ N, 141°42′ E": (45.1, 141.7),
    "45º06'00''N141º42'00''E": (45.1, 141.7),
    "N 45° 06.000 E 141° 42.000": (45.1, 141.7),
    "45 06 00 N, 141 42 00 E": (45.1, 141.7),
    "45:06:00N 141:42:00E": (45.1, 141.7),
    "45d06m00s N 141d42m00s E": (45.1, 141.7),
    "45 deg 6 min North, 141 deg 42 min East": (45.1, 141.7),
    "-0°30', 141°42'": (-0.5, 141.7),
    "geo:59.41,24.31,12;u=35": (59.41, 24.31),
    "Point(24.31 59.41)": (59.41, 24.31),
    "SRID=4326;POINT Z (24 59 3)": (59, 24),
    f"<{CRS}/OGC/1.3/CRS84> POINT(24.31 59.41)": (59.41, 24.31),
    f"<{CRS}/EPSG/0/4326> POINT(59.41 24.31)": (59.41, 24.31),
}
NO_PLACES = [
    "Keila",
    "1914, 1918",
    "12, 5",
    "12,5",
    "59,41,24,31",
    "05.1914, 11.1918",
    "12.05.1914, 13.05.1914",
    "10.30-12.45",
    "doi:10.1063/1.4914888",
    "10,000; 12,000",
    "1.25, 2.50 m",
    "Rooms 1.12, 1.14",
    "Sections 3.1, 4.2",
    "85.00;05.42;83.44",
    "London N1, E8",
    "Ms. 4° 936",
    "95.41, 24.31",
    "45°61′ N, 141°42′ E",
    "29°41–50′ N, 121°36–52′ E",
    "45.1 N, 41.7 N",
    "45.1 N, -41.7 W",
    # The O is east in German and west in Spanish.
    "45.1 N, 11.7 O",
    "geo:0,0?q=Oslo",
    "geo:59.41,24.31;crs=moon",
    f"<{CRS}/EPSG/0/27700> POINT(24.31 59.41)",
    "LINESTRING(24.31 59.41, 24.32 59.42)",
    "east=24.31; north=59.41; projection=UTM",
]


@pytest.mark.parametrize(("text", "point"), POINTS.items())
def test_a_point_is_read(text, point):
    north, east = point
    assert read_place(text) == pytest.approx((east, north, east, north))


@pytest.mark.parametrize("text", NO_PLACES)
def test_other_numbers_are_no_place(text):
    assert read_place(text) is None


def test_a_box_is_read():
    assert read_place("northlimit=6; southlimit=5; eastlimit=0; westlimit=-2") == (-2, 5, 0, 6)
    assert read_place("(W 124°30′--W 122°/N 48°--N 46°)") == (-124.5, 46, -122, 48)
    assert read_place("(E 170°--W 170°/N 10°--S 10°)") == (170, -10, -170, 10)


def test_points_are_found_on_a_record_on_its_parts_and_on_its_places():
    spatial = "<http://purl.org/dc/terms/spatial>"
    wgs = "<http://www.w3.org/2003/01/geo/wgs84_pos#{}>".format
    geo = "<http://www.opengis.net/ont/geosparql#{}>".format
    record = Statements.of(
        [
            ("<x:r>", spatial, '"1.5, 2.5"'),
            ("<x:r>", spatial, "<geo:3,4>"),
            ("<x:r>", spatial, "_:b"),
            ("_:b", wgs("lat"), '"5"'),
            ("_:b", wgs("long"), '"6,5"'),
            ("<x:r#f>", "<https://schema.org/latitude>", '"7"'),
            ("<x:r#f>", "<https://schema.org/longitude>", '"8° W"'),
            ("<x:r>", spatial, "<x:place>"),
            ("<x:r>", spatial, "<x:unknown>"),
            ("<x:r>", "<http://purl.org/dc/terms/creator>", "<x:agent>"),
            ("<x:r>", "<http://purl.org/dc/terms/extent>", '"11.5, 12.5"'),
        ]
    )
    linked = {
        "<x:place>": Statements.of(
            [
                ("<x:place>", geo("hasGeometry"), "_:g"),
                ("<x:place>", spatial, "<x:place>"),
                ("_:g", geo("asWKT"), f'"POINT(10 9)"^^{geo("wktLiteral")}'),
            ]
        ),
        "<x:agent>": Statements.of([("<x:agent>", spatial, '"13.5, 14.5"')]),
    }
    expected = [(1.5, 2.5), (3, 4), (5, 6.5), (7, -8), (9, 10)]
    found = points_of("<x:r>", record, linked.get)
    assert sorted(found) == sorted(Box(east, north, east, north) for north, east in expected)
