"""Works out a text file's encoding from what it marks, declares and holds."""

import codecs
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from triplecat.formats.inputs import Input
from triplecat.model.errors import InputError, UsageError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_DECLARATION = re.compile(
    rb"\s*<(?:\?xml[^>]*?encoding|(?:!doctype\s+)?html.*?<meta[^<>]*?charset)\s*=\s*[\"']?([\w.:-]+)",
    re.IGNORECASE | re.DOTALL,
)
_PUNCTUATION = "\xa0«»„“”‘’–—…€°".encode("cp1252")
_CYRILLIC = ["cp1251", "koi8_r"]
_LEGACY = [*_CYRILLIC, "cp1253", "cp1255", "cp1256", "iso8859_7", "cp874"]
_LEGACY += ["cp932", "gb18030", "big5", "euc_kr", "euc_jp"]
# The first bytes of punctuation and of the characters in everyday use.
_COMMON_ROWS = {
    "cp932": {0x81, 0x82, 0x83, *range(0x88, 0x99)},
    "gb18030": {0xA1, 0xA3, *range(0xB0, 0xD8)},
    "euc_kr": {0xA1, 0xA3, *range(0xB0, 0xC9)},
}
# Doubled initials, compound vowels and finals that few Korean words have.
_RARE_JAMO = re.compile(
    "[\u1101\u1104\u1108\u110a\u110d\u1163\u1164\u116b\u1170\u1171"
    "\u11a9\u11aa\u11ac-\u11ae\u11b0-\u11b6\u11b9-\u11bb\u11bd-\u11c2]"
)
# The code pages of Latin script, each with the letters of the languages that use it.
_WESTERN = "àâæçéèêëîïôœùûüÿ äöüßé áéíñóúüª áàâãçéêíóôõúº àèéìòù æøåé åäöéšž áðéíóúýþæö àçèéíïòóúü"
_LATIN = {
    "windows-1252": _WESTERN,
    "windows-1250": "áčďéěíňóřšťúůýžäĺľôŕ ąćęłńóśźż áéíóöőúüű ăâîşţ čćđšž",
    "windows-1254": "çğıi̇öşüâîû",
    "windows-1257": "āčēģīķļņšūž ąčęėįšųūž äõöüšž",
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
}
_SIGNS = "\xa0\xad«»„“”‘’–—…€°©®™£§•·×½¼¾²³´¿¡±"


@dataclass(frozen=True)
class Encoding:
    """A character encoding, and whether it was only guessed."""

    name: str
    guessed: bool = False


def detect(file: Input, given: str | None) -> Encoding:
    """Works out a file's encoding. `given` is the one that the user named, if any."""
    head = file.head(4096)
    for mark, name in _MARKS:
        if head.startswith(mark):
            return Encoding(name)
    if given and not _is_known(given):
        raise UsageError(f"'{given}' is not a known encoding. Try one such as windows-1252.")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) <= max(even, odd) / 10:
        return Encoding("utf-16-be" if even > odd else "utf-16-le", guessed=True)
    declared = _declared(head)
    if (not given or not even + odd) and _decodes(file, "utf-8"):
        # Legacy text is all but never valid UTF-8. Editors leave an old declaration in place,
        # and a load that names an encoding for one file may have UTF-8 beside it.
        return Encoding("utf-8", guessed=bool(declared) and not _decodes(file, "ascii"))
    if given:
        return Encoding(given)
    if declared:
        # As browsers do: files that claim Latin-1 hold Windows quotation marks and dashes.
        is_windows = declared == "iso8859-1" and _decodes(file, "windows-1252")
        return Encoding("windows-1252" if is_windows else declared)
    return Encoding(_guess(file), guessed=True)


def undecodable(file: Input, encoding: str) -> InputError:
    """The error for a file that does not decode, with the line where it fails."""
    with file.open() as stream:
        decoder, line = codecs.getincrementaldecoder(encoding)(), 1
        try:
            for block in stream:
                line += decoder.decode(block).count("\n")
        except UnicodeError:
            pass
    reason = (
        f"The text is not valid {encoding.upper()} here. "
        "Save the file as UTF-8, or name its encoding with --encoding."
    )
    return InputError(reason, file.name, line)


def _is_known(encoding: str) -> bool:
    try:
        b"text".decode(encoding, "replace")
    except (LookupError, ValueError):
        return False
    return True


def _declared(head: bytes) -> str | None:
    """The legacy encoding that an XML declaration or an HTML page names."""
    found = _DECLARATION.match(head)
    if not found or not _is_known(found[1].decode()):
        return None
    name = codecs.lookup(found[1].decode()).name
    return None if name.startswith(("utf", "ascii")) else name


def _decodes(file: Input, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    with file.open() as stream:
        try:
            while block := stream.read(2**20):
                decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return False
    return True


def _is_likely_utf_8(run: bytes) -> bool:
    """A legacy letter before punctuation, as in `ß“`, is valid UTF-8 too, for one rare letter."""
    text = run.decode(errors="replace")
    return "\ufffd" not in text and (len(text) > 1 or text < "\u0180" or "\u2000" < text < "\u2200")


def _guess(file: Input) -> str:
    with file.open() as stream:
        sample = b"".join(islice((line for line in stream if not line.isascii()), 2000))[: 2**20]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(_is_likely_utf_8, runs)) * 3 >= len(runs):
        # UTF-8 with some foreign bytes: reading it all as a code page would garble the rest.
        raise undecodable(file, "utf-8")
    return guess(sample)


def _is_everyday(sample: bytes, encoding: str) -> bool:
    """Whether the text, so decoded, is words of an East Asian script's common characters."""
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(sample[: 2**14])
    except UnicodeError:
        return False
    runs = re.findall(r"[^\x00-\x7f]+", text)
    letters = "".join(runs)
    # Misread, the accents of Latin script give single characters inside words.
    if len(letters) < 2 * len(runs) or re.search(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", text):
        return False
    codes = [char.encode(encoding, "replace") for char in letters]
    # The capitals of Cyrillic and Greek pair up as well, but have no byte below this.
    is_alphabet = min(b"".join(codes), default=0xC0) >= 0xC0
    common = sum(len(code) == 2 and code[0] in _COMMON_ROWS[encoding] for code in codes)
    return not is_alphabet and common >= 0.9 * len(codes)


def _east_asian(sample: bytes) -> str | None:
    """The code page of Japanese or Chinese text, which may be too short for statistics."""
    fitting = [encoding for encoding in _COMMON_ROWS if _is_everyday(sample, encoding)]
    if fitting == ["gb18030", "euc_kr"]:
        # Any Korean is common Chinese too, but Chinese read as Korean has rare syllables.
        jamo = unicodedata.normalize("NFD", sample[: 2**14].decode("euc_kr", "ignore"))
        vowels = re.findall("[\u1161-\u1175]", jamo)
        return "gb18030" if 4 * len(_RARE_JAMO.findall(jamo)) > len(vowels) else "euc_kr"
    return fitting[0] if fitting else None


def guess(sample: bytes) -> str:
    """The code page of text that is not UTF-8."""
    if encoding := _east_asian(sample):
        return encoding
    # In Latin script, accented letters stand alone among ASCII; in other scripts they make words.
    letters = re.findall(rb"[\x80-\xff]+", sample.translate(None, _PUNCTUATION))
    latin = min(_LATIN, key=lambda encoding: _misfits(sample, encoding))
    if sum(map(len, letters)) > 2.5 * len(letters) or "\ufffd" in sample.decode(latin, "replace"):
        import charset_normalizer

        words = b" ".join(re.findall(rb"[^\s\"<>]*[\x80-\xff][^\s\"<>]*", sample[: 2**14]))
        if best := charset_normalizer.from_bytes(words, cp_isolation=_LEGACY).best():
            # Each of these reads the other's small letters as capitals.
            twins = _CYRILLIC if best.encoding in _CYRILLIC else [best.encoding]
            return max(twins, key=lambda name: sum(map(str.islower, words.decode(name, "replace"))))
    return latin


def _misfits(sample: bytes, encoding: str) -> float:
    """How badly the text, so decoded, fits the language that it fits best."""
    text = sample[: 2**16].decode(encoding, "replace")
    beyond_ascii = Counter(re.findall(r"[^\x00-\x7f]", text.lower()))
    letters = {char: count for char, count in beyond_ascii.items() if char.isalpha()}
    foreign = min(
        sum(count for char, count in letters.items() if char not in alphabet)
        for alphabet in _LATIN[encoding].split()
    )
    odd = sum(
        count for char, count in beyond_ascii.items() if char not in _SIGNS + "".join(letters)
    )
    # A sign inside a word, or a capital after a small letter, is a letter that was misread.
    inside = len(re.findall(r"[a-z](?:[^\w\x00-\x7f’‘´–—…\xa0\xad·]|[À-ÞŠŽŒŸ¹²³])[a-z]", text))
    misfits = foreign + 2 * odd + 2 * inside
    # Western text often has names from several languages, and is the commonest.
    return misfits * 0.4 if encoding == "windows-1252" else misfits + 0.5
