import shutil
import unicodedata
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.rdf import BASE, turtle
from triplecat import Catalogue, TriplecatError
from triplecat.discovery import search_run

THESAURUS = turtle("""
:animals a skos:Concept ; skos:prefLabel "Animals"@en, "Животные"@ru ; skos:narrower :birds .
:birds a skos:Concept ; skos:prefLabel "Birds"@en ; skos:altLabel "Aves"@la .
:gulls a skos:Concept ; skos:prefLabel "Gulls"@en ; skos:broader :birds .
:seals a skos:Concept ; skos:prefLabel "Seals"@en ; skos:broader :animals .
:theirs a skos:Concept ; skos:prefLabel "Φώκιες"@el ; skos:exactMatch :seals .
""")
RECORDS = turtle("""
:deja dc:title "Déjà vu"@fr ; dc:date "1999-05" ; dc:language "fre" ; dc:subject :gulls, :birds ;
  dcterms:spatial "north=48.1; east=-4.3", "FR" ; dc:creator :studio .
:sea dcterms:title "Θάλασσα"@el ; dcterms:created "1911" ; dc:language "el" ; dc:subject :seals ;
  dcterms:spatial "northlimit=-12; southlimit=-21; westlimit=176; eastlimit=-178" .
:harbour dc:title "Harbour lights" ; dc:description "Boats were sailing past the old pier." ;
  dc:date "1999-01-02" ; dc:language "eng" ; dc:subject [ rdfs:label "Navigation" ] ; dc:creator "Pier Company" .
:pier dc:title "The pier"@en ; dc:description "Old lights of the harbour."@en ; dc:language "en" ;
  dc:identifier "INV-0042" ; tc:body "unpublished zeppelin" .
:tokyo dc:title "東京湾の灯台"@ja ; dc:description "Die Häuser am Großen Hafen"@de .
:studio rdfs:label "Lumière studio" .
""")


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    with Catalogue.init(tmp_path_factory.mktemp("search") / "catalogue", base=BASE) as catalogue:
        catalogue.load(THESAURUS, RECORDS)
        yield catalogue


def found(catalogue, text="", **options):
    results = catalogue.search(text, **options)
    assert results.total == len(results.results) or "limit" in options
    return [hit.iri.removeprefix(BASE) for hit in results.results]


def counts(catalogue, facet, text="", **options):
    return {value.label: value.count for value in catalogue.search(text, **options).facets[facet]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("deja vu", ["deja"]),
        (unicodedata.normalize("NFD", "DÉJÀ"), ["deja"]),
        ("θαλασσα", ["sea"]),
        ("ΘΑΛΑΣΣΕΣ", ["sea"]),
        ("boat sails", ["harbour"]),
        ("haus grossen", ["tokyo"]),
        ("灯台", ["tokyo"]),
        ("台灯", []),
        ("harbour", ["harbour", "pier"]),
        ("pier", ["pier", "harbour"]),
        ('"old pier"', ["harbour"]),
        ("“old lights”", ["pier"]),
        ('"boat"', []),
        ("harbour -boats", ["pier"]),
        ("title:pier", ["pier"]),
        ("creator:pier", ["harbour"]),
        ("subject:navigation", ["harbour"]),
        ("author:lumiere", ["deja"]),
        ("inv-0042", ["pier"]),
        ("harb* boats", ["harbour"]),
        ("灯台 OR nothing", ["tokyo"]),
        ("north", []),
    ],
)
def test_words(filled, text, expected):
    assert found(filled, text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("животных", {"deja", "sea"}), ("aves", {"deja"}), ("gull", {"deja"}), ("φωκιες", {"sea"})],
)
def test_labels_find_what_is_indexed_at_or_below_their_concept(filled, text, expected):
    assert set(found(filled, text)) == expected
    assert found(filled, text, expand=False) == []


def test_a_hit_says_why(filled):
    (hit,) = filled.search("animals θαλασσα").results
    assert hit.via == [{"iri": BASE + "seals", "label": "Seals", "matched": "Animals"}]
    (hit,) = filled.search("boat sails").results
    assert [hit.snippet[start:end] for start, end in hit.highlights] == ["Boats", "sailing"]


def test_a_body_is_found_and_never_shown(filled):
    assert "zeppelin" not in repr(filled.search("zeppelin").results[0])
    assert filled.search("zepelin").suggestion is None


def test_a_slip_gets_a_suggestion(filled):
    assert filled.search("title:harbuor lihgts").suggestion == "title:harbour lights"


@settings(max_examples=150)
@given(st.text('ab "*-:()[]~^\\/OR AND title:灯é\0\u0301', max_size=20) | st.text(max_size=20))
def test_no_text_is_an_error(filled, text):
    assert (
        0
        <= filled.search(text, filters={"creator": f"x{text}"} if len(text) % 2 else {}).total
        <= 5
    )


def test_facets(filled):
    assert counts(filled, "language") == {"English": 2, "French": 1, "Modern Greek (1453-)": 1}
    assert counts(filled, "subject") == {"Animals": 2, "Navigation": 1}
    assert counts(filled, "subject", filters={"subject": BASE + "animals"}) == {
        "Birds": 1,
        "Seals": 1,
    }
    assert counts(filled, "creator", "vu") == {"Lumière studio": 1}
    assert counts(filled, "country") == {"France": 1}
    assert counts(filled, "year") == {"1910–1919": 1, "1990–1999": 2}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"filters": {"language": "fra"}}, ["deja"]),
        ({"filters": [("subject", BASE + "birds"), ("profile", "dc")]}, ["deja"]),
        ({"year_to": 1950}, ["sea"]),
        ({"bbox": "-5,48,-4,49"}, ["deja"]),
        ({"bbox": "-179,-15,-170,0"}, ["sea"]),
        ({"bbox": "170,-90,-170,90"}, ["sea"]),
        ({"bbox": "0,-90,170,90"}, []),
        ({"sort": "title"}, ["deja", "harbour", "pier", "sea", "tokyo"]),
        ({"sort": "date", "limit": 3}, ["sea", "harbour", "deja"]),
        ({"sort": "newest", "limit": 2, "offset": 1}, ["harbour", "sea"]),
    ],
)
def test_filters_and_orders(filled, options, expected):
    assert found(filled, **options) == expected


@pytest.mark.parametrize(
    "options", [{"bbox": "1,2"}, {"sort": "size"}, {"filters": {"colour": "red"}}, {"limit": 5000}]
)
def test_a_wrong_option_is_refused(filled, options):
    with pytest.raises(TriplecatError):
        filled.search(**options)


def test_counts_are_exact_over_many_segments(catalogue):
    expected = Counter()
    catalogue.search()
    for batch in range(3):
        # Each load has its own favourites, behind which one steady creator hides.
        creators = [f"own {batch} {n}" for n in range(150) for _ in range(3)]
        creators += ["steady"] * (2 if batch else 9)
        expected.update(creators)
        lines = (
            f":r{batch}x{n} dc:title 'T' ; dc:creator '{c}' .\n" for n, c in enumerate(creators)
        )
        catalogue.load(turtle("".join(lines)))
    shown = counts(catalogue, "creator")
    assert shown["steady"] == 13
    assert shown == {creator: expected[creator] for creator in shown}


@pytest.mark.parametrize("is_kept_open", [True, False])
def test_a_thesaurus_has_the_same_effect_whenever_it_comes(folder, filled, is_kept_open):
    with Catalogue.init(folder, base=BASE) as catalogue:

        def load(data, **options):
            catalogue.search()
            if not is_kept_open:
                catalogue.close()
            catalogue.load(data, **options)

        load(RECORDS)
        load(THESAURUS)
        assert counts(catalogue, "subject") == counts(filled, "subject")
        assert set(found(catalogue, "животные")) == {"deja", "sea"}
        load(turtle(":animals a skos:Concept ; skos:prefLabel 'Beasts'@en ."), replace=True)
        assert (found(catalogue, "beasts"), found(catalogue, "животные")) == (["sea"], [])


def test_an_xl_label_can_come_later(catalogue):
    xl = "<http://www.w3.org/2008/05/skos-xl#"
    catalogue.load(
        turtle(f":r dc:title 'R' ; dc:subject :c . :c a skos:Concept ; {xl}prefLabel> :l .")
    )
    assert found(catalogue, "walrus") == []
    catalogue.load(turtle(f":l a {xl}Label> ; {xl}literalForm> 'Walrus'@en ."))
    assert found(catalogue, "walrus") == ["r"]


def test_an_instance_leads_to_its_record(catalogue):
    template = catalogue.template("aquaring")
    catalogue.load(template.encode())
    assert catalogue.search("περιληψης").results[0].instance == {
        "language": "el",
        "is_translated": False,
    }
    catalogue.load(template.replace("films/1.mp4", "films/el.mp4", 1).encode())
    assert catalogue.search("περιληψης").results[0].instance["is_translated"]
    assert found(catalogue, "molluscs") == ["item/new"]


@pytest.mark.parametrize("damaged", ["", "position", "records/meta.json"])
def test_a_lost_or_damaged_index_is_built_again(folder, damaged):
    catalogue = Catalogue.init(folder, base=BASE)
    catalogue.load(RECORDS)
    assert found(catalogue, "deja") == ["deja"]
    if damaged:
        (folder / "index" / damaged).write_text("damaged")
    else:
        shutil.rmtree(folder / "index")
    assert found(catalogue, "deja") == ["deja"]


def test_kept_facet_counts_belong_to_one_search_and_one_moment(catalogue, monkeypatch):
    monkeypatch.setattr(search_run, "LARGE_RESULT", 1)

    def creators(text, **options):
        return {
            each.value: each.count for each in catalogue.search(text, **options).facets["creator"]
        }

    catalogue.load(
        turtle(":a dc:title 'Red' ; dc:creator 'A' . :b dc:title 'Red too' ; dc:creator 'B' .")
    )
    assert creators("red") == creators("red", offset=1) == {"A": 1, "B": 1}
    assert creators("too") == creators("red", filters={"creator": "B"}) == {"B": 1}
    catalogue.load(turtle(":b dc:title 'Red too' ; dc:creator 'B' ."), access="private")
    assert creators("red") == {"A": 1}


def test_a_prefix_finds_every_word_that_begins_so(catalogue):
    shelf = (f':s{n} dc:title "Shelf item" ; dc:identifier "MS/{n}" .' for n in range(100, 220))
    many = " ".join(f"1{n}" for n in range(17_000))
    last = f':list dc:title "List" ; dc:description "{many} folio 19999" .'
    catalogue.load(turtle(" ".join([*shelf, last])))
    assert catalogue.search("identifier:MS/1*").total == catalogue.search("MS/1*").total == 100
    assert found(catalogue, "folio/1*") == ["list"]
