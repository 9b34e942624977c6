"""Reads RIS, in which each line has a tag, and a reference runs from `TY` to `ER`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.references.genres import genre_named
from triplecat.formats.references.reference import (
    Reference,
    ReferenceField,
    date_from,
    fields_by_name,
)
from triplecat.formats.source_record import SourceRecord

# Some databases put a few lines about the export before the first reference.
_OPENING = re.compile(r"\s*(?:[^\n\"<#`]*\n){0,12}?[ \t]*TY[ \t\xa0]{1,2}[-–—][ \t\xa0]*\w+\s*\n")
_TAGGED = re.compile(r"\ufeff?([ \t]*)([A-Z][A-Z0-9])([ \t\xa0]{1,2})[-–—](?:\s+(.*)|$|(.+))")
# A tag that some program has taken for the rest of the line before it.
_RUN_ON = re.compile(r" {4}([A-Z][A-Z0-9])  - ")
_FIELDS = fields_by_name(
    {
        ReferenceField.TITLE: "TI T1",
        ReferenceField.OTHER_TITLE: "ST TT",
        ReferenceField.AUTHOR: "AU A1",
        ReferenceField.EDITOR: "A2 ED",
        ReferenceField.CONTRIBUTOR: "A3 A4",
        ReferenceField.GENRE: "M3",
        ReferenceField.HOST: "JF T2 BT",
        ReferenceField.HOST_ABBREVIATION: "JO JA J1 J2 JI J9",
        ReferenceField.SERIES: "T3",
        ReferenceField.VOLUME: "VL",
        ReferenceField.ISSUE: "IS CP",
        ReferenceField.EDITION: "ET",
        ReferenceField.PUBLISHER: "PB PU",
        ReferenceField.PLACE: "CY PP PI",
        ReferenceField.DOI: "DO DI",
        ReferenceField.STANDARD_NUMBER: "SN",
        ReferenceField.LINK: "UR L2",
        ReferenceField.ABSTRACT: "AB N2",
        ReferenceField.KEYWORD: "KW",
        ReferenceField.LANGUAGE: "LA",
        ReferenceField.CALL_NUMBER: "CN AV",
        ReferenceField.NOTE: "N1 RN",
        ReferenceField.FILE: "L1 L4",
        ReferenceField.KEY: "ID",
    }
)
# Tags that are read together, to make one date and one range of pages.
_COMBINED = ("TY", "PY", "Y1", "DA", "SP", "EP", "C7")
# In these, a line without a tag is another value. Elsewhere it carries on the text.
# Medical databases put a star before a main keyword.
_SEPARATORS = {
    ReferenceField.KEYWORD: r"(?:^|[\n;])\s*\*?",
    ReferenceField.LINK: r"\n|[;\s]+(?=https?://)",
    ReferenceField.FILE: r"\n",
    ReferenceField.STANDARD_NUMBER: r"\n",
    ReferenceField.LANGUAGE: r"[\n;]",
    ReferenceField.AUTHOR: r"\n",
    ReferenceField.EDITOR: r"\n",
}


@dataclass
class _Line:
    """A tag with its text, and with any untagged lines that follow."""

    tag: str
    text: str
    number: int


def recognises(probe: FileProbe) -> bool:
    return bool(_OPENING.match(probe.head[:2000]))


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    for lines in _entries(document):
        yield _reference(lines, document).record(document)


def _text_lines(document: Document) -> Iterator[str]:
    rest = ""
    for block in document.blocks():
        *lines, rest = (rest + block).split("\n")
        yield from lines
    yield rest


def _entries(document: Document) -> Iterator[list[_Line]]:
    """The lines of each reference that has both its first tag and its last."""
    lines: list[_Line] = []
    for number, text in enumerate(_text_lines(document), 1):
        found = _TAGGED.fullmatch(text.rstrip())
        # With one space, "UK - based" in an abstract would pass for a tag.
        is_tag = found and (len(found[3]) == 2 or found[2] in (*_FIELDS, *_COMBINED, "ER"))
        if not (found and is_tag):
            if lines and lines[-1].tag == "TY":
                if text.strip():
                    document.tally("A line has no tag, and was left out", number)
            elif lines:
                lines[-1].text += f"\n{text}"
            continue
        tag = found[2]
        if tag == "TY" and any(line.tag == "TY" for line in lines):
            document.damaged("Its last line, ER, is missing", lines[0].number)
            lines = []
        if tag != "ER":
            own, *others = _RUN_ON.split(found[4] or found[5] or "")
            lines.append(_Line(tag, own, number))
            lines += [_Line(*pair, number) for pair in zip(others[::2], others[1::2], strict=True)]
        elif any(line.tag == "TY" for line in lines):
            yield lines
            lines = []
        elif lines:
            document.damaged("Its first line, TY, is missing", lines[0].number)
            lines = []
    if lines:
        document.damaged("The file ends before its last line, ER", lines[0].number)


def _reference(lines: list[_Line], document: Document) -> Reference:
    lines = [line for line in lines if line.text.strip() or line.tag == "TY"]
    first = {line.tag: line.text.strip() for line in reversed(lines)}
    genre, start = genre_named(first["TY"]), lines[0].number
    reference = Reference(start, genre)
    is_whole = bool(genre and not genre.is_part)
    for line in lines:
        if line.tag == "ST" and line.text.strip() == first.get("TI", first.get("T1")):
            continue
        if field := _field_of(line, first, is_whole=is_whole):
            separator = _SEPARATORS.get(field)
            for text in re.split(separator, line.text) if separator else [line.text]:
                reference.add(field, text, line.number, line.tag)
        elif line.tag not in _COMBINED:
            document.leave_out(line.tag)
    date_line = next((line.number for line in lines if line.tag in ("PY", "Y1", "DA")), start)
    reference.add(ReferenceField.DATE, _date(first), date_line, "PY")
    pages = dict.fromkeys(filter(None, (first.get("SP"), first.get("EP"))))
    if is_whole and "EP" not in first and first.get("SP", "").isdecimal():
        reference.add(ReferenceField.EXTENT, f"{first['SP']} pages", start, "SP")
    else:
        reference.add(ReferenceField.PAGES, "-".join(pages) or first.get("C7", ""), start, "SP")
    return reference


def _field_of(line: _Line, first: dict[str, str], *, is_whole: bool) -> ReferenceField | None:
    """What a line means, which for some tags depends on the rest of its reference."""
    if line.tag == "BT" and not first.keys() & {"TI", "T1"}:
        return ReferenceField.TITLE
    if line.tag == "T2" and is_whole:
        return ReferenceField.SERIES
    if line.tag in ("L3", "M3") and re.match(r"(?:doi: ?)?10\.\d{4,}/", line.text, re.I):
        return ReferenceField.DOI
    # Of an article, databases have the cited authors in A2 and a classification in M3.
    if line.tag in ("A2", "M3") and first["TY"] == "JOUR":
        return None
    if line.tag == "PB" and line.text.strip() != first["PB"]:
        return None
    return _FIELDS.get(line.tag)


def _date(first: dict[str, str]) -> str:
    """The year of publication, made more precise by any other date in that year."""
    given = [_one_date(first[tag]) for tag in ("PY", "Y1", "DA") if tag in first]
    if not given:
        return ""
    year = given[0][:4]
    if named := re.fullmatch(r"([^\W\d]+)\.? ?(\d{1,2})?", first.get("DA", "")):
        given.append(date_from(year, named[1], named[2] or ""))
    precise = (date for date in given if re.fullmatch(rf"{re.escape(year)}(-\d\d){{1,2}}", date))
    return max(precise, key=len, default=given[0])


def _one_date(text: str) -> str:
    """Reads RIS's own form, `year/month/day/other`, in which any part may be empty."""
    found = re.fullmatch(r"(\d{4})/(\d{0,2}|[^\W\d]+)(?:/(\d{0,2})(?:/.*|\D.*)?)?", text)
    return date_from(found[1], found[2], found[3] or "") if found else text.strip("/")
