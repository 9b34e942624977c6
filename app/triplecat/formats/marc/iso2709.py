"""Reads binary MARC. Leaders misstate lengths and encodings, so the bytes decide."""

import re
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise

from triplecat.formats.document import Document
from triplecat.formats.encoding import guess
from triplecat.formats.inputs import Input
from triplecat.formats.marc.record import MarcField, MarcRecord, legible

# A record's "line" is its number in the file.
_END_OF_RECORD, _END_OF_FIELD, _SUBFIELD = b"\x1d", b"\x1e", b"\x1f"
_OPENING = re.compile(rb"(?:\xef\xbb\xbf)?\s*.{5}[a-z ][a-z].{17}(?:\w{3}\d{9}){1,}", re.S)
_MAX_RECORD = 2**24
_MARC8 = "MARC-8"
_ENTITIES = {b"amp": b"&", b"apos": b"'", b"quot": b'"', b"lt": b"<", b"gt": b">"}
_UNESCAPED_CJK = re.compile(rb"(?<!\x1b)(\$1(?:[!-~]{3})+?)\(B")
# MARC-8 has a code for each half of a mark that spans two letters.
_HALF_MARKS = str.maketrans({"\ufe20": "\u0361", "\ufe21": "", "\ufe22": "\u0360", "\ufe23": ""})
# The accents that MARC-8 puts before their letter, and the letters that commonly take each.
_MARC8_ACCENT = re.compile(
    rb"[\xe0-\xfe]+(?:[aeiouyAEIOUY]|&#x)"
    rb"|\xe2[cnszgkCNSZ]|\xe9[csznrdtCSZNRDT]|\xe4[nN]|\xf0[cstnklgCSTN]"
    rb"|\xe6[gG]|\xe7[zZmnI]|[\xf2\xf6\xf7\xf9][a-zA-Z]|\xeb.{1,3}?\xec\w|\xe3[cghjswCGHJSW]",
    re.S,
)


def recognises(file: Input) -> bool:
    head = file.head(2**16)
    return _END_OF_FIELD in head and bool(_OPENING.match(head))


def records(document: Document) -> Iterator[MarcRecord]:
    """The file's records. `document.encoding` is the one that was asked for, if any."""
    code_page = document.encoding or _code_page(document)
    for number, (offset, data) in enumerate(_split(document), 1):
        try:
            fields = _fields(data)
        except ValueError as fault:
            document.damaged(f"It is record {number:,}, at byte {offset:,}, and {fault}", number)
            continue
        encoding = _encoding_of(data, code_page)
        if encoding != ("utf-8" if data[9:10] == b"a" else _MARC8) and not _is_plain(data):
            document.tally(f"Against its leader, a record was read as {encoding.upper()}", number)
        decoded = [_decoded(tag, content, encoding, number) for tag, content in fields]
        yield MarcRecord(number, data[:24].decode("ascii", "replace"), decoded)


def _split(document: Document) -> Iterator[tuple[int, bytes]]:
    """Each record with its terminator, and where it starts."""
    stage, size = f"Reading {document.name}", document.file.size()
    offset, rest = 0, b""
    with document.file.open() as stream:
        while block := stream.read(2**18):
            document.progress(stage, offset, size)
            *whole, rest = (rest + block).split(_END_OF_RECORD)
            for data in whole:
                # Some systems end each record with a line break too.
                if record := data.removeprefix(b"\xef\xbb\xbf").lstrip(b"\r\n\0"):
                    yield offset, record + _END_OF_RECORD
                offset += len(data) + 1
            if len(rest) > _MAX_RECORD:
                raise document.error(f"The record at byte {offset:,} is over 16 MB long", None)
    if rest.strip(b"\r\n\0\x1a "):
        yield offset, rest


def _fields(data: bytes) -> list[tuple[str, bytes]]:
    """A record's tags and contents. Raises `ValueError`, with the reason, if it is damaged."""
    if not data.endswith(_END_OF_RECORD):
        raise ValueError("the file ends before it does")
    head, *contents = data[:-1].split(_END_OF_FIELD)
    contents = contents[:-1] if contents and not contents[-1] else contents
    # In an oversize record, lengths and offsets have more digits than their place allows.
    sizes = [len(content) + 1 for content in contents]
    spelled = (f"{s:04}{at:05}" for s, at in zip(sizes, accumulate([0, *sizes]), strict=False))
    widths = [3 + len(digits) for digits in spelled]
    if abs(len(head) - sum(widths) - 24) > 2:
        widths = [12] * len(contents)
    # It is counted from its end, since a leader may have lost a byte.
    start = len(head) - sum(widths)
    entries = [head[a:b] for a, b in pairwise(accumulate([start, *widths]))]
    if not entries or abs(start - 24) > 2 or not all(entry[3:].isdigit() for entry in entries):
        raise ValueError("its fields are not those that its directory lists")
    if len(data) <= 99_999:
        # Fields may be stored in another order than they are listed in.
        entries.sort(key=lambda entry: entry[7:])
    tags = (entry[:3].decode("ascii", "replace") for entry in entries)
    return list(zip(tags, contents, strict=True))


def _is_plain(data: bytes) -> bool:
    return data.isascii() and b"\x1b" not in data


def _code_page(document: Document) -> str:
    """Guesses the code page of a file that is neither UTF-8 nor MARC-8; else empty.

    Where whole words are in high bytes with no escape before them, it is not MARC-8.
    """
    legacy = (data for _, data in islice(_split(document), 200) if not _is_utf_8(data))
    sample = b" ".join(data for data in legacy if b"\x1b" not in data)
    runs = re.findall(rb"[\x80-\xff]+", sample)
    return guess(sample) if runs and sum(map(len, runs)) > 3 * len(runs) else ""


def _is_utf_8(data: bytes) -> bool:
    return "\ufffd" not in data.replace(b"\xef\xbf\xbd", b"").decode(errors="replace")


def _encoding_of(data: bytes, code_page: str) -> str:
    """The encoding that one record's bytes show."""
    if data.isascii():
        return _MARC8 if b"\x1b" in data else "utf-8"
    if _is_utf_8(data):
        return "utf-8"
    if code_page or b"\x1b" in data:
        return code_page or _MARC8
    text = data.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", text)) > 2 * text.count("\ufffd"):
        return "utf-8"
    accents = len(re.findall(rb"[\xe0-\xfe]", data))
    others = len(re.findall(rb"[\xe0-\xfe]", _MARC8_ACCENT.sub(b"", data)))
    return "windows-1252" if 2 * others > accents else _MARC8


def _decoded(tag: str, content: bytes, encoding: str, number: int) -> MarcField:
    def text(part: bytes) -> str:
        # A trip through XML leaves its entities behind, and takes the escapes before CJK away.
        part = re.sub(rb"&(amp|apos|quot|lt|gt);", lambda found: _ENTITIES[found[1]], part)
        if part.isascii() and _UNESCAPED_CJK.search(part):
            return _from_marc8(_UNESCAPED_CJK.sub(b"\x1b\\1\x1b(B", part))
        if encoding == _MARC8 and not _is_plain(part):
            return _from_marc8(part)
        return part.decode("ascii" if encoding == _MARC8 else encoding, "replace")

    if tag < "010":
        return MarcField(tag, number, "", [("", content.decode("ascii", "replace"))])
    indicators, *parts = content.split(_SUBFIELD)
    subfields = [(chr(part[0]), legible(text(part[1:]))) for part in parts if part]
    return MarcField(tag, number, indicators.decode("ascii", "replace").ljust(2), subfields)


def _from_marc8(part: bytes) -> str:
    from pymarc.marc8 import marc8_to_unicode

    try:
        text = marc8_to_unicode(part, hide_utf8_warnings=True)
    except UnicodeError:
        return part.decode("ascii", "replace")
    return text.translate(_HALF_MARKS)
