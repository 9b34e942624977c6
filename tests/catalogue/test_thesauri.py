import pytest

from tests.support.rdf import BASE, column, messages, turtle
from triplecat import Catalogue, RefusedError
from triplecat.profiles.vocabularies import concept_of

SCHEME = ":s a skos:ConceptScheme ; skos:hasTopConcept :a . "
TREE = SCHEME + "".join(
    f":{name} a skos:Concept ; skos:inScheme :s ; skos:prefLabel '{name}'@en .\n" for name in "abcd"
)
TREE += ":b skos:broader :a . :b skos:narrower :c ."


def flagged(report, said):
    return sorted(p.record.removeprefix(BASE) for p in report.problems if said in p.message)


@pytest.mark.parametrize(
    ("addition", "said", "concepts"),
    [
        (":c skos:narrower :a .", "cycle", ["a", "b", "c"]),
        (":d skos:broader :d .", "cycle", ["d"]),
        (":a skos:related :c . :d skos:related :c .", "own ancestor or descendant", ["a"]),
        (":d skos:broader :nowhere .", "missing concept", ["d"]),
        (":e a skos:Concept ; skos:prefLabel 'e' .", "in no scheme", ["e"]),
        (":t a skos:ConceptScheme .", "no top concept", ["t"]),
    ],
)
def test_flaws_are_warnings_on_loading_and_in_a_check(catalogue, addition, said, concepts):
    assert catalogue.load(turtle(TREE)).problems == []
    assert flagged(catalogue.load(turtle(addition)), said)
    report = catalogue.check()
    assert (flagged(report, said), len(report.problems), report.rejected) == (
        concepts,
        len(concepts),
        0,
    )


def test_a_long_cycle_hangs_nothing(server, folder):
    ring = "".join(
        f":c{n} a skos:Concept ; skos:broader :c{(n + 1) % 3000} .\n" for n in range(3000)
    )
    assert len(flagged(Catalogue(folder).load(turtle(ring)), "cycle")) == 3000
    assert server.anonymous.get("/doc/c0", headers={"Accept": "text/html"}).status_code == 200


def test_a_free_tag_may_be_attached_from_above(catalogue):
    tag = ":tag a skos:Concept, tc:FreeTag ; skos:inScheme :s ; skos:prefLabel 't'@en ; dc:creator 'C' ."
    assert catalogue.load(turtle(f"{TREE} :a skos:narrower :tag . {tag}")).problems == []


def test_a_second_preferred_label_is_refused_across_loads(catalogue):
    catalogue.load(turtle(TREE))
    with pytest.raises(RefusedError):
        catalogue.load(turtle(":a skos:prefLabel 'other'@en ."))


def test_pages_show_xl_labels_and_both_directions(server):
    xl = "<http://www.w3.org/2008/05/skos-xl#"
    server.load(
        turtle(
            f":x skos:broader :y . :x {xl}prefLabel> :label . :label {xl}literalForm> 'Child' . :y a skos:Concept ."
        )
    )
    page = server.anonymous.get("/doc/y", headers={"Accept": "text/html"}).text
    assert ["Narrower" in page, ">Child<" in page] == [True, True]


def test_a_concept_in_use_cannot_be_deleted(catalogue):
    catalogue.load(turtle(TREE))
    catalogue.load(turtle(":r dc:title 'R' ; :about [ :topic :d ] ."), access="private")
    with pytest.raises(RefusedError, match="in use") as caught:
        catalogue.delete(BASE + "c", BASE + "d")
    assert [(p.record, p.value) for p in caught.value.report.problems] == [(BASE + "r", BASE + "d")]
    assert catalogue.delete(BASE + "r", BASE + "d") == 2


def test_check_finds_a_private_record_that_has_lost_its_context(catalogue, cli):
    catalogue.add_profile(
        turtle(":S sh:targetClass :T ; sh:property [ sh:path :by ; sh:class :Agent ] ."), name="p"
    )
    catalogue.load(turtle(":r a :T ; :by :x . :x a :Agent ."), access="private")
    catalogue.close()
    assert "all valid" in cli("check").stdout
    cli("delete", BASE + "x")
    assert BASE + "r" in cli("check", status=1).stdout


def test_the_shipped_vocabularies_are_sound(catalogue):
    vocabularies = catalogue.vocabularies()
    report = catalogue.add_vocabularies(*(vocabulary.name for vocabulary in vocabularies))
    assert (report.problems, report.concepts) == ([], sum(v.concepts for v in vocabularies))
    sizes = {v.name: v.concepts for v in vocabularies}
    assert [sizes[n] for n in ("dcmi-types", "countries", "access-rights", "audiences")] == [
        12,
        249,
        7,
        5,
    ]
    assert all("starter" in v.title for v in vocabularies if v.is_starter)


@pytest.mark.parametrize(
    "spelling",
    ['"el"', '"ell"', '"GRE"', '"el-GR"', "<https://id.loc.gov/vocabulary/iso639-2/gre>"],
)
def test_a_language_is_one_concept_however_it_is_written(spelling):
    assert (
        concept_of("<http://purl.org/dc/terms/language>", spelling)
        == "<http://id.loc.gov/vocabulary/iso639-1/el>"
    )


def test_the_full_thesaurus_replaces_a_stored_starter(catalogue):
    catalogue.add_vocabularies("eurovoc")
    politics = "<http://eurovoc.europa.eu/100142>"
    report = catalogue.load(
        turtle(f"{politics} a skos:Concept ; skos:prefLabel '04 POLITICS'@en .")
    )
    assert messages(report, "violation") == []
    assert column(catalogue, f"SELECT ?l {{ {politics} skos:prefLabel ?l }}") == ["04 POLITICS"]
