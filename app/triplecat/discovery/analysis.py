"""Makes text blind to case, accents and Unicode form, and stems it by language."""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import filterfalse, repeat

from tantivy import Filter, TextAnalyzer, TextAnalyzerBuilder, Tokenizer

STEMMERS = {
    "ar": "arabic",
    "da": "danish",
    "de": "german",
    "el": "greek",
    "en": "english",
    "es": "spanish",
    "fi": "finnish",
    "fr": "french",
    "hu": "hungarian",
    "it": "italian",
    "nb": "norwegian",
    "nl": "dutch",
    "no": "norwegian",
    "pt": "portuguese",
    "ro": "romanian",
    "ru": "russian",
    "sv": "swedish",
    "tr": "turkish",
}

# The stemmers that know an ending by its accents, or in Arabic by letters that are folded away.
_READ_ACCENTS = frozenset(
    {"ar", "da", "es", "fi", "fr", "hu", "it", "nb", "no", "pt", "ro", "sv", "tr"}
)

_ACCENTS = r"\u0300-\u036f"
_POINTS = r"\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06ed"
# The primes for soft and hard signs, ayn and alif, and the halves of a ligature.
_ROMANISATION = r"\u02b9-\u02bf\ufe20-\ufe2f"
# The soft hyphen, the tatweel, joiners, direction marks and variation selectors.
_INVISIBLE = (
    r"\u00ad\u0640\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069"
    r"\ufe00-\ufe0f\ufeff"
)
# In Persian, Burmese and Khmer, an invisible character stands between words.
_NO_BREAK = r"(?<![\u0600-\u06ff]\u200c)(?<![\u1000-\u109f\u1780-\u17ff]\u200b)"
# What may stand within a word without being one of its letters.
MARK = rf"[{_ACCENTS}{_POINTS}{_ROMANISATION}{_INVISIBLE}]{_NO_BREAK}"
# The breve of й stays: it is another letter.
_MARKS = re.compile(rf"{MARK}(?<!\u0438\u0306)")
# The dot that İ leaves in lower case is no accent.
_MARKS_BUT_ACCENTS = re.compile(rf"[\u0307{_POINTS}{_ROMANISATION}{_INVISIBLE}]{_NO_BREAK}")

# Letters that do not decompose, and the forms of yeh, kaf, alef, heh and the digits.
_PLAIN_LETTERS = (
    {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}
    | dict.fromkeys("\u0649\u06cc\u06d2", "\u064a")
    | dict.fromkeys("\u06a9\u06aa", "\u0643")
    | dict.fromkeys("\u0671\u0672\u0673", "\u0627")
    | dict.fromkeys("\u0629\u06be\u06c1\u06c3\u06d5", "\u0647")
    | {chr(zero + digit): str(digit) for zero in (0x660, 0x6F0) for digit in range(10)}
)
_VARIANT = re.compile(f"[{''.join(_PLAIN_LETTERS)}]")
# The letters that the stemmers know: Romanian's with a cedilla, and the Arabic yeh and kaf.
_STEMMER_LETTERS = str.maketrans("șț\u06cc\u06a9", "şţ\u064a\u0643")
# Latin accents, teh marbuta and alef maksura.
_TELLS_ENDING = re.compile(rf"[À-ɏ{_ACCENTS}\u0629\u0649]")
# The Arabic stemmer takes the feminine plural ending off a word only if it has the article.
_FEMININE_PLURAL = re.compile(r"(\w{3,})\u0627\u062a\b")
# Scripts without spaces. Each character is a word, and a run of them is searched as a phrase.
UNSPACED = re.compile(
    r"[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0002ffff]"
)
_UNSPACED_PARTS = re.compile(f"({UNSPACED.pattern})")
_SURROGATES = re.compile(r"[\ud800-\udfff]")
# Most text has none of these, which one search settles.
_SPECIAL = re.compile(f"[{''.join(p.pattern[1:-1] for p in (_VARIANT, UNSPACED, _SURROGATES))}]")


def folded(text: str) -> str:
    """Lowers the case and removes accents, so that spellings of a word become equal."""
    if text.isascii():
        return text.lower()
    # One table does it all, for most text of western Europe.
    western = text.encode("latin-1", "ignore").translate(_WESTERN)
    return western.decode() if len(western) == len(text) and western.isascii() else _folded(text)


def _folded(text: str) -> str:
    text = _MARKS.sub("", unicodedata.normalize("NFKD", text).casefold())
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    position = 0
    while found := _SPECIAL.search(text, position):
        if found[0] not in _PLAIN_LETTERS:
            text = _VARIANT.sub(lambda letter: _PLAIN_LETTERS[letter[0]], text)
            return " ".join(_UNSPACED_PARTS.split(_SURROGATES.sub(" ", text)))
        text = text.replace(found[0], _PLAIN_LETTERS[found[0]])
        position = found.end()
    return text


def _folded_byte(code: int) -> int:
    """Folds a Latin-1 character to one ASCII character, or leaves it as it is."""
    plain = _folded(chr(code))
    return ord(plain) if len(plain) == 1 and plain.isascii() else code


_WESTERN = bytes(map(_folded_byte, range(256)))


@lru_cache(2**15)
def _accented(word: str, language: str) -> str:
    """Spells a word with its accents, as a stemmer needs it, if they give it another stem."""
    if not _TELLS_ENDING.search(word):
        return ""
    letters = unicodedata.normalize("NFKD", _SURROGATES.sub(" ", word)).casefold()
    spelling = unicodedata.normalize("NFC", _MARKS_BUT_ACCENTS.sub("", letters))
    spelling = spelling.translate(_STEMMER_LETTERS)
    stemmed = analyser(language).analyze
    return "" if stemmed(spelling) == stemmed(folded(word)) else f" {spelling}"


def stemmer_text(text: str, plain_text: str, language: str) -> str:
    """Gives what is stemmed of `text`: its folded `plain_text`, and its words that have accents.

    The accents tell a stemmer the ending. The folded words match what is typed without them.
    """
    if text.isascii() or language not in _READ_ACCENTS:
        return plain_text
    if language == "ar":
        plain_text = " ".join([plain_text, *_FEMININE_PLURAL.findall(plain_text)])
    marked = filterfalse(str.isascii, text.split())
    return plain_text + "".join(map(_accented, marked, repeat(language)))


@cache
def analyser(language: str | None = None) -> TextAnalyzer:
    """Makes an analyser that splits folded text into words, and with a language, stems them."""
    builder = TextAnalyzerBuilder(Tokenizer.simple()).filter(Filter.remove_long(120))
    if language:
        builder = builder.filter(Filter.stemmer(STEMMERS[language]))
    if language in _READ_ACCENTS:
        builder = builder.filter(Filter.ascii_fold())
    return builder.build()


def words(text: str) -> list[str]:
    """Splits text into folded words, as the index does."""
    return analyser().analyze(folded(text))


def stems(word: str, language: str) -> list[str]:
    """Lists the stems of a word as it is written: without its accents, and with them."""
    return list(
        dict.fromkeys(analyser(language).analyze(stemmer_text(word, folded(word), language)))
    )
