"""A bibliographic reference, whatever its format, and the record that is made of it."""

import html
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple
from urllib.parse import unquote

from triplecat.formats import dates
from triplecat.formats.document import Document
from triplecat.formats.references.genres import Genre
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.model.namespaces import DC, DCTERMS, TC


class ReferenceField(Enum):
    """What a value says of a reference."""

    TITLE = auto()
    OTHER_TITLE = auto()
    AUTHOR = auto()
    EDITOR = auto()
    CONTRIBUTOR = auto()
    DATE = auto()
    GENRE = auto()
    HOST = auto()
    HOST_ABBREVIATION = auto()
    SERIES = auto()
    VOLUME = auto()
    ISSUE = auto()
    PAGES = auto()
    EXTENT = auto()
    EDITION = auto()
    PUBLISHER = auto()
    PLACE = auto()
    DOI = auto()
    # An ISBN or an ISSN, which RIS does not tell apart.
    STANDARD_NUMBER = auto()
    # An address on the web, or the path of a file.
    LINK = auto()
    ABSTRACT = auto()
    KEYWORD = auto()
    LANGUAGE = auto()
    RIGHTS = auto()
    ARCHIVE = auto()
    CALL_NUMBER = auto()
    NOTE = auto()
    FILE = auto()
    # What one library calls it. Another may call something else the same, so it identifies nothing.
    KEY = auto()


class _Text(NamedTuple):
    text: str
    line: int
    # The field's name in the source.
    name: str


_PROPERTIES = {
    ReferenceField.TITLE: DC.title,
    ReferenceField.OTHER_TITLE: DCTERMS.alternative,
    ReferenceField.AUTHOR: DC.creator,
    ReferenceField.EDITOR: DC.contributor,
    ReferenceField.CONTRIBUTOR: DC.contributor,
    ReferenceField.GENRE: DC.type,
    ReferenceField.SERIES: DCTERMS.isPartOf,
    ReferenceField.EXTENT: DCTERMS.extent,
    ReferenceField.PUBLISHER: DC.publisher,
    ReferenceField.ABSTRACT: DCTERMS.abstract,
    ReferenceField.KEYWORD: DC.subject,
    ReferenceField.LANGUAGE: DC.language,
    ReferenceField.RIGHTS: DC.rights,
    ReferenceField.ARCHIVE: DC.source,
}
# The property, and the words that lead the value.
_FOR_STAFF = {
    ReferenceField.CALL_NUMBER: (TC.shelfLocation, ""),
    ReferenceField.NOTE: (TC.internalNote, ""),
    ReferenceField.FILE: (TC.internalNote, "File: "),
    ReferenceField.KEY: (TC.internalNote, "Citation key: "),
}
_VERBATIM = (ReferenceField.LINK, ReferenceField.FILE, ReferenceField.DOI, ReferenceField.KEY)
_PARAGRAPHS = (ReferenceField.ABSTRACT, ReferenceField.NOTE)
_DOI = re.compile(r"10\.\d{4,}/\S+")
_ISBN = re.compile(r"(?<![\d-])(?:97[89][ -]?)?(?:\d[ -]?){9}[\dXx](?![\d-])")
_WEB_ADDRESS = re.compile(r"(?:https?|ftp)://|www\.|urn:", re.I)
_RESOLVER = re.compile(r"https?://(?:dx\.|www\.)?doi\.org/", re.I)
# Only the tags that databases really leave in text, since "a<b and c>d" is no markup.
_ATTRIBUTES = r"""(?:\s+[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'))*\s*/?>"""
_INLINE_TAG = re.compile(
    rf"</?(?:jats:)?(?:[abiu]|em|strong|su[bp]|inf|scp?|span|italic|bold){_ATTRIBUTES}", re.I
)
_BLOCK_TAG = re.compile(rf"</?(?:jats:\w+|p|br|div|h\d|[ou]l|li|blockquote){_ATTRIBUTES}", re.I)
_ENTITY = re.compile(r"&#?\w+;")


def fields_by_name(names: Mapping[ReferenceField, str]) -> dict[str, ReferenceField]:
    """Turns round a table of each field's names, which have spaces between them."""
    return {name: field for field, text in names.items() for name in text.split()}


def date_from(year: str, month: str = "", day: str = "") -> str:
    """One date of its parts. A season or a range of months leaves just the year."""
    if not (re.fullmatch(r"\d{4}", year) and month):
        return year
    for parts in ((day, month), (month,)) if day else ((month,),):
        if month.isdecimal():
            date = "-".join([year, *(part.zfill(2) for part in reversed(parts))])
            is_valid = bool(dates.by_pattern(date, "%Y-%m-%d" if len(parts) == 2 else "%Y-%m"))
        else:
            date = dates.normalised(" ".join([*parts, year]))
            is_valid = date.startswith(f"{year}-")
        if is_valid:
            return date
    return year


def keywords_in(text: str) -> list[str]:
    """Splits a list at its semicolons or, if it has none, at its commas."""
    return text.split(";" if ";" in text else ",")


class Reference:
    """One entry of a reference manager's export."""

    def __init__(self, line: int, genre: Genre | None) -> None:
        self._line = line
        self._genre = genre
        self._values = defaultdict[ReferenceField, list[_Text]](list)

    def add(self, field: ReferenceField, text: str, line: int, name: str) -> None:
        """Adds a value, unless it is empty. `name` is what the source calls its field."""
        text = text.strip() if field in _VERBATIM else _plain(text, field)
        if field is ReferenceField.LINK and _RESOLVER.match(text) and _DOI.search(unquote(text)):
            field = ReferenceField.DOI
        elif field is ReferenceField.LINK and not _WEB_ADDRESS.match(text):
            field = ReferenceField.FILE
        if text:
            self._values[field].append(_Text(text, line, name))

    def first(self, *fields: ReferenceField) -> str:
        """The first value of the first of the fields that has one."""
        return next((value.text for field in fields for value in self._values[field]), "")

    def record(self, document: Document) -> SourceRecord:
        """The reference in Dublin Core."""
        record = SourceRecord(self._line)
        for field, predicate in _PROPERTIES.items():
            record.values += [SourceValue(predicate, v.text, v.line) for v in self._values[field]]
        for field, (predicate, lead) in _FOR_STAFF.items():
            for value in self._values[field]:
                record.values.append(SourceValue(predicate, lead + value.text, value.line))
                document.keep_for_staff(value.name, predicate)
        record.values += [SourceValue(DC.date, v.text, v.line) for v in self._date()]
        derived = [
            (DC.type, self._genre.label if self._genre else ""),
            (DCTERMS.isPartOf, self._host()),
            (DCTERMS.bibliographicCitation, self._citation()),
            *((DC.identifier, text) for text in self._identifiers()),
        ]
        record.values += [SourceValue(p, text, self._line) for p, text in derived if text]
        return record

    def _texts(self, field: ReferenceField) -> list[str]:
        return list(dict.fromkeys(value.text for value in self._values[field]))

    def _date(self) -> list[_Text]:
        return self._values[ReferenceField.DATE][:1]

    def _host(self) -> str:
        return self.first(ReferenceField.HOST, ReferenceField.HOST_ABBREVIATION)

    def _own_isbns(self) -> list[str]:
        """The ISBNs of the work itself. That of a chapter's book is shared by all its chapters."""
        is_part = self._genre.is_part if self._genre else bool(self._host())
        numbers = "" if is_part else "; ".join(self._texts(ReferenceField.STANDARD_NUMBER))
        return ["urn:isbn:" + re.sub("[ -]", "", isbn).upper() for isbn in _ISBN.findall(numbers)]

    def _identifiers(self) -> Iterator[str]:
        for text in self._texts(ReferenceField.DOI):
            if found := _DOI.search(unquote(text) if _RESOLVER.match(text) else text):
                yield f"https://doi.org/{found[0]}"
        yield from self._own_isbns()
        yield from self._texts(ReferenceField.LINK)

    def _citation(self) -> str:
        """The whole reference as a text, which keeps the order of the authors."""
        authors = "; ".join(value.text for value in self._values[ReferenceField.AUTHOR])
        editors = "; ".join(self._texts(ReferenceField.EDITOR))
        editors = editors and f"{editors} (ed.)"
        title, date = self.first(ReferenceField.TITLE), self.first(ReferenceField.DATE)
        year = date[:4] if re.match(r"\d{4}-\d\d(?:-|$)", date) else date
        lead = authors or editors
        volume, issue = self.first(ReferenceField.VOLUME), self.first(ReferenceField.ISSUE)
        numbering = f"{volume}({issue})" if volume and issue else volume or issue
        container = self._host() or self.first(ReferenceField.SERIES)
        if numbering and not container:
            numbering = f"Vol. {numbering}" if volume else f"No. {numbering}"
        pages = re.sub(r"\s*[-‐–—]+\s*", "–", self.first(ReferenceField.PAGES))
        edition = self.first(ReferenceField.EDITION)
        publisher = self.first(ReferenceField.PUBLISHER)
        # Without a publisher, an article's place is often its author's address.
        place = self.first(ReferenceField.PLACE) if publisher or not self._host() else ""
        parts = [
            _joined(" ", lead or title, year and f"({year})"),
            title if lead else "",
            editors if authors else "",
            f"Edition {edition}" if edition.isdecimal() else edition,
            _joined(", ", _joined(" ", container, numbering), pages),
            _joined(": ", place, publisher),
            *(text for text in self._texts(ReferenceField.DOI) if not _DOI.search(text)),
            *([] if self._own_isbns() else self._standard_numbers()),
        ]
        return " ".join(part if part[-1] in ".?!" else f"{part}." for part in parts if part)

    def _standard_numbers(self) -> Iterator[str]:
        for text in self._texts(ReferenceField.STANDARD_NUMBER):
            if re.search("IS[BS]N", text):
                yield text
            elif re.match(r"\d{4}-?\d{3}[\dXx](?![\d-])", text):
                yield f"ISSN {text}"
            else:
                yield f"ISBN {text}" if _ISBN.search(text) else text


def _joined(separator: str, *parts: str) -> str:
    return separator.join(filter(None, parts))


def _plain(text: str, field: ReferenceField) -> str:
    """The text without HTML, and on one line unless its field has paragraphs."""
    text = _BLOCK_TAG.sub("\n", _INLINE_TAG.sub("", text))
    text = _ENTITY.sub(lambda found: html.unescape(found[0]), text)
    lines = (" ".join(line.split()) for line in unicodedata.normalize("NFC", text).split("\n"))
    return _joined("\n" if field in _PARAGRAPHS else " ", *lines)
