"""Plain JSON, CSL-JSON, Omeka S, schema.org and IIIF, each known by its content."""

import json
from pathlib import Path

import pytest

from tests.support.rdf import exported, graph, imported, messages, public_titles, records, turtle
from triplecat import InputError, bundled

CASES = Path(__file__).parent / "cases"
SAMPLES = bundled.MAPPINGS / "samples"
SITE = "https://example.org/"
JUG = {"dc:identifier": ["a1"], "dc:title": ["Harvest jug"]}
BOWL = {"dc:identifier": ["a2"], "dc:title": ["Milk bowl"]}
POTTER = {"dc:creator": ["Ada Potter"]}
TIDE_POOLS = {
    "dc:title": ["Tide pools"],
    "dc:creator": ["Ira Moss"],
    "dc:type": ["Book"],
    "dcterms:issued": ["2019"],
}
EXPECTED = {
    "plain.json": [JUG | POTTER | {"dc:date": ["1872"]}, BOWL | POTTER | {"dc:date": ["1875"]}],
    "plain.jsonl": [JUG, BOWL],
    "iiif.json": [{"dc:title": ["Harbour album@en"]}],
    "omeka-s.json": [{"dcterms:title": ["Harbour album"]}],
    "omeka-s-inlined.json": [{"dcterms:title": ["Harbour album"]}],
    "schemaorg.json": [TIDE_POOLS],
    "schemaorg-inlined.json": [TIDE_POOLS],
}
OBJECTS = [{"id": "a1", "title": "Harvest jug"}, {"id": "a2", "title": "Milk bowl"}]


def loaded(catalogue, value):
    return imported(catalogue, json.dumps(value))


def public_text(catalogue):
    return "\n".join(exported(catalogue))


@pytest.mark.parametrize("name", EXPECTED)
def test_a_file_gives_its_records_and_a_reload_changes_nothing(catalogue, name):
    assert imported(catalogue, CASES / name) == EXPECTED[name]
    assert catalogue.load(CASES / name).unchanged == len(EXPECTED[name])


@pytest.mark.parametrize(
    "value",
    [
        {"info": {"total": 2}, "response": {"docs": OBJECTS}},
        {"title": "Pottery", "items": OBJECTS},
        [{"page": 1, "results": OBJECTS[:1]}, {"page": 2, "results": OBJECTS[1:]}],
        {"hits": {"hits": [{"_source": each} for each in OBJECTS]}},
        {"a1": {"title": "Harvest jug"}, "a2": {"name": "Milk bowl"}},
        {"version": 1, "pots": {"x": OBJECTS[0], "y": OBJECTS[1]}},
    ],
    ids=["wrapped", "titled wrapper", "pages", "envelopes", "keyed", "wrapped and keyed"],
)
def test_objects_are_found_wherever_the_file_keeps_them(catalogue, value):
    assert loaded(catalogue, value) == [JUG, BOWL]


def test_lists_names_languages_and_pairs_are_values(catalogue):
    one = {
        "id": 7,
        "title": {"en": "Jug", "de": ["Krug"]},
        "makers": [{"name": "Sample Works"}, {"family": "Potter", "given": "Ada"}],
        "tags": ["clay", {"name": "colours", "children": [{"label": {"fr": "rouge"}}]}],
        "description": "<p>Glazed &amp; fired</p>",
        "date_display": "c. 1872",
        "location": {"lat": 50.1, "lng": -5.5},
        "metadata": [{"label": "Material", "value": "Earthenware"}],
        "publisher": None,
    }
    assert loaded(catalogue, one) == [
        {
            "dc:identifier": ["7"],
            "dc:title": ["Jug@en", "Krug@de"],
            "dc:creator": ["Potter, Ada", "Sample Works"],
            "dc:subject": ["clay", "rouge@fr"],
            "dc:description": ["Glazed & fired"],
            "dc:date": ["c. 1872"],
            "dcterms:spatial": ["north=50.1; east=-5.5"],
            "dcterms:medium": ["Earthenware"],
            "column:tags-2f-name": ["colours"],
        }
    ]


def test_marks_and_keys_for_staff_are_obeyed(catalogue):
    objects = [
        {"id": 1, "title": "Unmarked"},
        {"id": 2, "title": "Open", "public": True, "donor": {"name": "D1"}, "kiln": "K1"},
        {"id": 3, "title": "Closed", "public": False},
    ]
    report = catalogue.load(json.dumps(objects).encode())
    assert public_titles(catalogue) == ["Open"]
    assert records(catalogue)[1]["tc:donor"] == ["D1"]
    assert any("kiln" in message for message in messages(report))
    assert not any(secret in public_text(catalogue) for secret in ("D1", "K1"))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("[]", "no records in it"),
        ('[{"ref": 1, "what": "Jug"}]', "Its keys are: ref, what. Rename one"),
        ('{"ref": 1, "artists": [{"name": "Works"}]}', "no object in it has a title"),
        ('[{"ref": 1 "title": "Jug"}]', "not well formed"),
        ('{"@context": "https://schema.org", "@type": "Person", "name": "A"}', "only: Person"),
        ('{"@context": "http://iiif.io/api/presentation/3/context.json"}', "no manifest"),
        ('{"@context": "/api-context", "@type": "o:Site", "o:id": 1}', "/api/items"),
        ('{"@context": "https://example.org/c", "title": "Jug"}', "never fetched"),
    ],
)
def test_a_file_that_gives_nothing_is_refused_with_a_way_on(catalogue, text, reason):
    with pytest.raises(InputError, match=reason):
        catalogue.load(text.encode())


def test_csl_json(catalogue):
    article, book, log = imported(catalogue, SAMPLES / "csl-json.json")
    assert article == {
        "dc:title": ["Sample: Patella on the shore"],
        "dc:creator": ["Moss, Ira", "Sample Marine Station"],
        "dc:contributor": ["van den Berg, A."],
        "dc:identifier": ["https://doi.org/10.5555/sample.1", "sample-1"],
        "dc:subject": ["limpets", "tides"],
        "dc:type": ["article-journal"],
        "dcterms:issued": ["2019-03"],
        "dcterms:isPartOf": ["ISSN 0000-0019", "Sample Journal"],
        "dcterms:bibliographicCitation": ["Sample Journal, vol. 4, no. 2, pp. 10-19"],
        "tc:internalNote": ["Ask for a better scan"],
    }
    assert (book["dcterms:issued"], log["dcterms:issued"]) == (["1901/1905-12-01"], ["c. 1850"])


def test_schema_org_graph(catalogue):
    assert imported(catalogue, SAMPLES / "schema-org.json") == [
        {
            "dc:title": ["Musterhafen@de", "Sample harbour@en"],
            "dc:creator": ["Moss, Ira", "Sample Studio"],
            "dc:subject": ["boats", "quays"],
            "dc:language": ["en"],
            "dc:type": ["Photograph"],
            "dcterms:created": ["1911-05"],
            "dcterms:spatial": ["Sample Bay"],
            "column:creator-2f--40-id": ["#studio"],
            "dcterms:license": ["<http://creativecommons.org/licenses/by/4.0/>"],
            "edm:isShownBy": [f"<{SITE}photo.jpg>"],
        }
    ]


def test_schema_org_that_has_records_as_rdf_stays_the_same_graph(catalogue):
    book = json.loads((CASES / "schemaorg-inlined.json").read_text())
    text = json.dumps(book | {"http://purl.org/dc/terms/title": "Tide pools"}).encode()
    catalogue.load(text)
    assert exported(catalogue) == graph(text, "jsonld")


def test_schema_org_that_a_profile_targets_stays_the_same_graph(catalogue):
    shapes = """:Book a sh:NodeShape ; sh:targetClass <https://schema.org/Book> ;
        sh:property [ sh:path <https://schema.org/name> ; sh:minCount 1 ] ."""
    catalogue.add_profile(turtle(shapes), name="books")
    text = (CASES / "schemaorg-inlined.json").read_bytes()
    assert catalogue.load(text).added == 1
    assert exported(catalogue) == graph(text, "jsonld")


def omeka(kind, number, values):
    own = {"@context": f"{SITE}api-context", "@id": f"{SITE}{number}", "@type": kind}
    return own | {"o:id": number, "o:is_public": True} | values


def test_omeka_s(catalogue):
    def medium(number, is_public):
        file = {"o:original_url": f"{SITE}{number}.jpg", "o:is_public": is_public}
        return omeka("o:Media", number, file | {"o:item": {"@id": f"{SITE}1"}})

    item = {
        "o:item_set": [{"@id": f"{SITE}2", "o:id": 2}],
        "dcterms:title": [{"@value": "Album", "@language": "en", "is_public": True}],
        "dcterms:subject": [{"type": "uri", "@id": f"{SITE}boats", "o:label": "Boats"}],
        "dcterms:creator": [{"type": "resource", "@id": f"{SITE}3", "display_title": "Hidden"}],
        "dcterms:source": [
            {"@value": "Hidden seller", "is_public": False, "property_label": "Source"}
        ],
        "dcterms:relation": [
            {"type": "resource", "@id": f"{SITE}9", "display_title": "Hidden afar"}
        ],
        "schema:datePublished": [{"@value": "1911"}],
        "bibo:edition": [{"@value": "2nd"}],
    }
    untitled = {
        "o:title": "Hidden name",
        "dcterms:title": [{"@value": "Hidden name", "is_public": False}],
    }
    resources = [
        omeka(["o:Item", "dctype:StillImage"], 1, item),
        omeka("o:ItemSet", 2, untitled),
        omeka("o:Item", 3, {"o:is_public": False, "o:title": "Hidden"}),
        medium(4, False),
        medium(5, True),
    ]
    found = loaded(catalogue, resources)
    assert {
        "dcterms:title": ["Album@en"],
        "dcterms:type": ["StillImage"],
        "dcterms:issued": ["1911"],
        "dcterms:subject": [f"<{SITE}boats>"],
        "dcterms:creator": [f"<{SITE}3>"],
        "dcterms:isPartOf": [f"<{SITE}2>"],
        "http://purl.org/ontology/bibo/edition": ["2nd"],
        "edm:isShownBy": [f"<{SITE}5.jpg>"],
        "tc:internalNote": [
            f"Media: {SITE}4.jpg",
            "Source: Hidden seller",
            f"dcterms:relation: Hidden afar {SITE}9",
        ],
    } in found
    public = public_text(catalogue)
    assert "Boats" in public
    assert not any(secret in public for secret in ("Hidden", "4.jpg"))


def said(text):
    return {"none": [text]}


IIIF_2 = {
    "@context": "http://iiif.io/api/presentation/2/context.json",
    "@id": f"{SITE}m",
    "@type": "sc:Manifest",
    "label": [{"@value": "Album", "@language": "en"}],
    "description": "<p>Views</p>",
    "metadata": [
        {"label": "Author:", "value": ["A", "B"]},
        {"label": "Date Statement", "value": "1911"},
    ],
    "attribution": "Sample library",
    "license": "https://creativecommons.org/licenses/by/4.0/",
    "thumbnail": f"{SITE}t.jpg",
    "related": {"@id": f"{SITE}page"},
    "sequences": [
        {
            "canvases": [
                {"label": n, "images": [{"resource": {"@id": f"{SITE}{n}.jpg"}}]} for n in "12"
            ]
        }
    ],
}
IIIF_3 = {
    "@context": [
        "http://www.w3.org/ns/anno.jsonld",
        "http://iiif.io/api/presentation/3/context.json",
    ],
    "id": f"{SITE}m",
    "type": "Manifest",
    "label": {"en": ["Album"]},
    "summary": said("Views"),
    "metadata": [
        {"label": {"cy": ["Awdur"], "en": ["Author"]}, "value": {"none": ["A", "B"]}},
        {"label": said("Title"), "value": said("Album")},
    ],
    "navDate": "1911-01-01T00:00:00Z",
    "requiredStatement": {"label": said("Attribution"), "value": said("Sample library")},
    "rights": "http://creativecommons.org/licenses/by/4.0/",
    "thumbnail": [{"id": f"{SITE}t.jpg"}],
    "homepage": [{"id": f"{SITE}page"}],
    "items": [
        {"label": said(n), "items": [{"items": [{"body": {"id": f"{SITE}{n}.jpg"}}]}]} for n in "12"
    ],
}


@pytest.mark.parametrize("manifest", [IIIF_2, IIIF_3], ids=["2", "3"])
def test_a_iiif_manifest_is_one_record(catalogue, manifest):
    assert loaded(catalogue, manifest) == [
        {
            "dc:title": ["Album@en"],
            "dc:description": ["Views"],
            "dc:creator": ["A", "B"],
            "dc:date": ["1911"],
            "dc:rights": ["<http://creativecommons.org/licenses/by/4.0/>", "Sample library"],
            "edm:object": [f"<{SITE}t.jpg>"],
            "edm:isShownAt": [f"<{SITE}page>"],
            "edm:isShownBy": [f"<{SITE}1.jpg>"],
        }
    ]


def test_a_iiif_collection_links_to_its_members_and_does_not_replace_them(catalogue):
    (album,) = loaded(catalogue, IIIF_3)
    member = {"id": f"{SITE}m", "type": "Manifest", "label": said("Album")}
    collection = {"id": f"{SITE}c", "type": "Collection", "label": said("Books"), "items": [member]}
    first, second = loaded(catalogue, collection | {"@context": IIIF_3["@context"]})
    assert album.items() <= first.items()
    assert second["dcterms:hasPart"] == [f"<{SITE}m>"]


def test_omeka_s_warns_of_the_title_of_an_item_that_is_not_in_the_file(catalogue):
    link = {"property_id": 2, "@id": "https://s.example/api/items/2", "display_title": "Sample"}
    item = {
        "@context": "https://s.example/api-context",
        "@id": "https://s.example/api/items/1",
        "@type": "o:Item",
        "o:id": 1,
        "o:title": "Quay",
        "dcterms:creator": [link],
    }
    report = catalogue.load(json.dumps([item]).encode())
    assert "check that the item is public" in str(report.to_json())
