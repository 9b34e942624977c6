import pytest

from tests.support.rdf import BASE, BOOK_SHAPES, column, messages, turtle
from triplecat import Catalogue, InputError, RefusedError, TriplecatError

SHAPES = turtle(BOOK_SHAPES)
GOOD, BAD = turtle(":good a :Book ; dc:title 'G' ."), turtle(":bad a :Book ; :pages 'x' .")
PROFILES = "SELECT ?p { ?r tc:profile ?p }"


def test_a_profile_that_public_records_break_is_refused_with_the_list(catalogue):
    catalogue.load(GOOD, BAD, turtle(":worse a :Book ; dc:title 'W' ; :pages 1, 2 ."))
    with pytest.raises(RefusedError, match="2 public records") as caught:
        catalogue.add_profile(SHAPES, name="book")
    assert {p.record for p in caught.value.report.violations} == {BASE + "bad", BASE + "worse"}
    assert "book" not in [profile.name for profile in catalogue.profiles()]
    assert set(column(catalogue, PROFILES)) == {BASE + "profiles/dc"}


def test_a_profile_takes_over_what_it_targets_and_outlives_the_process(folder):
    Catalogue.init(folder, base=BASE).load(GOOD)
    assert Catalogue(folder).add_profile(SHAPES, name="book").read == 1
    assert column(Catalogue(folder), PROFILES) == [BASE + "profiles/book"]
    assert Catalogue(folder).validate(BAD).rejected == 1


def test_private_records_that_break_it_become_drafts(catalogue):
    catalogue.load(BAD, access="private")
    assert catalogue.add_profile(SHAPES, name="book").drafts == 1
    assert catalogue.load(BAD, access="public", skip_invalid=True).rejected == 1


def test_renewing_a_profile_checks_its_records_again(catalogue):
    catalogue.add_profile(SHAPES, name="book")
    catalogue.load(GOOD)
    with pytest.raises(RefusedError):
        catalogue.add_profile(SHAPES.replace(b"maxCount", b"minCount"), name="book")


def test_every_profile_that_targets_a_record_applies(catalogue):
    catalogue.add_profile(SHAPES, name="book")
    dated = turtle(":D sh:targetClass :Book ; sh:property [ sh:path dc:date ; sh:minCount 1 ] .")
    catalogue.add_profile(dated, name="dated")
    expected = ["Date is required.", "Title is required."]
    assert messages(catalogue.validate(turtle(":a a :Book ."))) == expected
    assert messages(catalogue.validate(turtle(":a a :Book ."), profile="dated")) == expected[:1]


def test_a_profile_that_targets_nothing_is_pointed_out(catalogue):
    untargeted = turtle(":S sh:property [ sh:path dc:date ; sh:minCount 1 ] .")
    assert "targets nothing" in messages(catalogue.add_profile(untargeted, name="dated"))[0]
    assert "targets nothing" in messages(catalogue.add_profile(SHAPES, name="book"))[0]
    assert "targets nothing" in messages(catalogue.validate(b"<x> <p> 1 .", shapes=SHAPES))[0]
    assert "targets nothing" in "".join(
        messages(catalogue.validate(b"<x> <p> 1 .", profile="book"))
    )
    assert messages(catalogue.validate(GOOD, profile="dated")) == ["Date is required."]


def test_an_imposed_profile_with_no_shape_that_fits_refuses(catalogue):
    catalogue.add_profile(turtle(":A sh:targetClass :X . :B sh:targetClass :Y ."), name="two")
    assert "has no shape for this record" in messages(catalogue.validate(GOOD, profile="two"))[0]


def test_a_closed_shape_sees_only_the_record(catalogue):
    closed = ":S sh:closed true ; sh:property [ sh:path dc:title ] ."
    catalogue.add_profile(turtle(closed), name="closed")
    assert catalogue.load(turtle(":a dc:title 'A' ."), profile="closed", collection="c").added == 1
    assert catalogue.validate(turtle(":a dc:title 'A' ; :p 1 .")).rejected == 1


def test_shapes_that_only_pyshacl_takes_still_work(catalogue):
    shapes = ":S sh:targetClass :Book ; sh:property [ sh:path dc:title ; sh:pattern '^(?!G)' ] ."
    catalogue.add_profile(turtle(shapes), name="lookahead")
    assert catalogue.validate(GOOD).rejected == 1


@pytest.mark.parametrize(
    ("shapes", "said"),
    [
        (":S sh:targetClass :T ; sh:in 'a' .", "takes a list"),
        (
            ":S sh:targetClass :T ; sh:sparql [ sh:select 'SELECT $this { $this x:y ?z }' ] .",
            "cannot be used",
        ),
        (":a dc:title 'data, not shapes' .", "no SHACL shapes"),
        (":S sh:targetClass :T ; sh:property [ sh:path :p ; sh:pattern '[' ] .", "cannot be used"),
        (":S sh:targetClass :T ; sh:property [ sh:path [ :p 1 ] ] .", "not a SHACL property path"),
    ],
)
def test_unusable_shapes_are_refused(catalogue, shapes, said):
    with pytest.raises(InputError, match=said):
        catalogue.add_profile(turtle(shapes), name="broken")


@pytest.mark.parametrize("name", ["dc", "../up", "two words", ""])
def test_unusable_names_are_refused(catalogue, name):
    with pytest.raises(TriplecatError, match="name"):
        catalogue.add_profile(SHAPES, name=name)


@pytest.mark.parametrize(
    "nested",
    [
        ":shelf dc:title 'S' ; :holds [ a :Book ] .",
        ":box :holds [ a :Book ] .",
        "[] :holds [ a :Book ] .",
    ],
)
def test_a_profile_reaches_the_blank_nodes_that_it_targets(catalogue, folder, nested):
    catalogue.load(turtle(nested))
    with pytest.raises(RefusedError):
        catalogue.add_profile(SHAPES, name="book")
    other = Catalogue(folder.with_name("other"))
    other.add_profile(SHAPES, name="book")
    assert messages(other.validate(turtle(nested)), "violation") == ["Title is required."]


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ("sh:property [ sh:path :p ; sh:mincount 1 ]", "Did you mean sh:minCount?"),
        ("sh:property [ sh:minCount 1 ]", "no sh:path"),
        ("sh:closed false . :Novel rdfs:subClassOf :Book", "loaded as data"),
        ("sh:sparql [ sh:select 'SELECT $this { $this <a:p> ?o }' ]", "not the whole catalogue"),
    ],
)
def test_shapes_that_check_less_than_they_seem_to_are_pointed_out(catalogue, slip, said):
    catalogue.load(GOOD)
    (warning,) = messages(
        catalogue.add_profile(turtle(f":S sh:targetClass :Book ; {slip} ."), name="p")
    )
    assert said in warning
