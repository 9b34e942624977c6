import pytest

from tests.support.rdf import BASE, turtle
from triplecat import Catalogue
from triplecat.discovery.analysis import stems

TITLES = {
    "plate": '"Assiette décorée"@fr',
    "boat": '"embarcação"@pt',
    "ligature": '"Navigat\ufe20s\ufe21ii\ufe20a\ufe21 I\ufe20A\ufe21kovlev"',
    "ayn": '"al-Ma\u02bbrifah"',
    "prime": '"Gor\u02b9kii"',
    "apostrophe": '"Qur\'an"',
    "invisible": '"\u200flight\u200eho\u2060use"',
    "sea": '"در\u064aا \u0643تاب \u0661\u0663\u0664\u0665"',
    "school": '"المدرس\u0640ة"@ar',
    "houses": '"خانه\u200cها"@fa',
}
SHARED_STEMS = [
    ("fr", "décorée", "décoré"),
    ("fr", "décorée", "décorés"),
    ("fr", "décorée", "decore"),
    ("pt", "embarcação", "embarcações"),
    ("pt", "embarcação", "embarcacao"),
    ("sv", "fiskebåt", "fiskebåtarna"),
    ("hu", "ház", "házból"),
    ("ar", "المدرسة", "مدرسة"),
]


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    records = [
        f":{name} dc:title {title} . :{name}-note dc:title 'Note' ; dc:description {title} ."
        for name, title in TITLES.items()
    ]
    with Catalogue.init(tmp_path_factory.mktemp("words") / "catalogue", base=BASE) as catalogue:
        catalogue.load(turtle("\n".join(records)))
        yield catalogue


@pytest.mark.parametrize(("language", "word", "other"), SHARED_STEMS)
def test_forms_of_a_word_share_a_stem(language, word, other):
    assert set(stems(word, language)) & set(stems(other, language))


@pytest.mark.parametrize(
    ("text", "name", "marked"),
    [
        ("decoree", "plate", "décorée"),
        ("embarcacao", "boat", "embarcação"),
        ("Iakovlev", "ligature", "I\ufe20A\ufe21kovlev"),
        ("navigatsi*", "ligature", "Navigat\ufe20s\ufe21ii\ufe20a\ufe21"),
        ("Marifah", "ayn", "Ma\u02bbrifah"),
        ("Ma'rifah", "ayn", "Ma\u02bbrifah"),
        ("Gorkii", "prime", "Gor\u02b9kii"),
        ("Qur\u02bcan", "apostrophe", "Qur an"),
        ("lighthouse", "invisible", "light\u200eho\u2060use"),
        ("در\u06ccا", "sea", "در\u064aا"),
        ("\u06a9تاب", "sea", "\u0643تاب"),
        ("1345", "sea", "\u0661\u0663\u0664\u0665"),
        ("المدرسه", "school", "المدرس\u0640ة"),
        ("خانه", "houses", "خانه"),
        ("خانهها", "houses", "خانه ها"),
    ],
)
def test_a_word_is_found_and_marked_however_it_is_spelled(filled, text, name, marked):
    hits = {hit.iri: hit for hit in filled.search(text).results}
    assert hits.keys() == {BASE + name, f"{BASE}{name}-note"}
    note = hits[f"{BASE}{name}-note"]
    assert " ".join(note.snippet[start:end] for start, end in note.highlights) == marked


def test_a_word_with_marks_is_respelled_whole(filled):
    assert filled.search("I\ufe20A\ufe21kovlew").suggestion == "iakovlev"
