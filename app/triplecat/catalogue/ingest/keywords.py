"""Gives an article that came without keywords the most relevant words of its body."""

from functools import cache
from importlib.util import find_spec

from triplecat.model.description import Description
from triplecat.model.namespaces import DC, DCTERMS, NITF, TC
from triplecat.model.statements import Statements
from triplecat.model.terms import is_literal, language_of, literal, plain, primary_language
from triplecat.profiles.vocabularies import concept_of, short_code

MISSING_EXTRA = (
    "Articles without keywords got none from their bodies. That needs 'triplecat[keywords]'."
)

_COUNT = 6
_LONGEST_PHRASE = 2
# The keywords of a shorter body would publish much of it.
_FEWEST_WORDS = 50
_MOST_CHARACTERS = 20_000
# YAKE's names for its lists of stop words, where they are not the language's code.
_STOP_LISTS = {"nb": "no", "nn": "no", "cs": "cz"}
_TRIED = ("en", "de", "fr", "es", "it", "nl", "pt", "no", "da", "sv", "fi", "pl", "cz", "el", "ru")


def is_installed() -> bool:
    return find_spec("yake") is not None


def wants_keywords(record: Description) -> bool:
    """Whether it has no keywords, and a body that is long enough and not for staff only."""
    if TC.body in record.staff_only or record.statements.value(record.term, NITF.keyList):
        return False
    return len(_body(record).split()) >= _FEWEST_WORDS


def extracted_keywords(record: Description) -> Statements:
    """The keywords, with the statement that marks them as extracted. They never vary."""
    from yake import KeywordExtractor

    language = _language(record)
    body = _body(record)
    stop_list = _STOP_LISTS.get(language, language) if language else _likeliest_stop_list(body)
    extractor = KeywordExtractor(lan=stop_list, n=_LONGEST_PHRASE, top=_COUNT)
    phrases = [phrase for phrase, _ in extractor.extract_keywords(body)]
    if not phrases:
        return Statements()
    keywords = [(record.term, NITF.keyList, literal(phrase, language)) for phrase in phrases]
    origin = (record.term, TC.keywordOrigin, literal("Extracted from the body", "en"))
    return Statements.of([*keywords, origin])


def _likeliest_stop_list(body: str) -> str:
    """The language whose stop words are commonest in a text that names none."""
    words = body.lower().split()
    return max(_TRIED, key=lambda code: sum(word in _stop_words(code) for word in words))


@cache
def _stop_words(code: str) -> frozenset[str]:
    from yake import KeywordExtractor

    return frozenset(KeywordExtractor(lan=code).stopword_set)


def _body(record: Description) -> str:
    bodies = filter(is_literal, record.statements.objects(record.term, TC.body))
    return "\n".join(map(plain, bodies))[:_MOST_CHARACTERS]


def _language(record: Description) -> str | None:
    """The code of the article's language, or else of its body's or its title's."""
    statements = record.statements
    for predicate in (DC.language, DCTERMS.language):
        for value in statements.objects(record.term, predicate):
            if concept := concept_of(predicate, value):
                return short_code(concept)
    texts = (
        v for p in (TC.body, DC.title, DCTERMS.title) for v in statements.objects(record.term, p)
    )
    tag = next(filter(None, map(language_of, texts)), None)
    return primary_language(tag) if tag else None
