"""Makes text blind to case, accents and Unicode form, and stems it by language."""

import re
import unicodedata
from functools import cache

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

# Accents, Hebrew and Arabic points, and soft hyphens. The breve of й stays: it is another letter.
_MARKS = re.compile(r"[\u0300-\u036f\u0591-\u05bd\u064b-\u0655\u0640\u00ad](?<!\u0438\u0306)")
# These letters do not decompose.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_UNDECOMPOSED = re.compile("[øłđıæœ]")
# Scripts without spaces. Each character is a word, and a run of them is searched as a phrase.
UNSPACED = re.compile(
    r"[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0002ffff]"
)
_SURROGATES = re.compile(r"[\ud800-\udfff]")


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
    text = unicodedata.normalize("NFC", _SURROGATES.sub(" ", text))
    text = text.translate(_PLAIN_LETTERS) if _UNDECOMPOSED.search(text) else text
    return UNSPACED.sub(r" \g<0> ", text)


def _folded_byte(code: int) -> int:
    """Folds a Latin-1 character to one ASCII character, or leaves it as it is."""
    plain = _folded(chr(code))
    return ord(plain) if len(plain) == 1 and plain.isascii() else code


_WESTERN = bytes(map(_folded_byte, range(256)))


@cache
def analyser(language: str | None = None) -> TextAnalyzer:
    """Makes an analyser that splits folded text into words, and with a language, stems them."""
    builder = TextAnalyzerBuilder(Tokenizer.simple()).filter(Filter.remove_long(120))
    if language:
        builder = builder.filter(Filter.stemmer(STEMMERS[language]))
    return builder.build()


def words(text: str) -> list[str]:
    """Splits text into folded words, as the index does."""
    return analyser().analyze(folded(text))


def stem(word: str, language: str) -> str:
    return "".join(analyser(language).analyze(word))
