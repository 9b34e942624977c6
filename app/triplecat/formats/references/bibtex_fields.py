"""Makes a reference of a BibTeX entry's fields."""

import re
from collections.abc import Iterator

from bibtexparser.middlewares import names

from triplecat.formats.document import Document
from triplecat.formats.references.bibtex_entries import BibtexEntry
from triplecat.formats.references.genres import genre_named
from triplecat.formats.references.latex import text_of
from triplecat.formats.references.reference import (
    Reference,
    ReferenceField,
    date_from,
    fields_by_name,
    keywords_in,
)

_FIELDS = fields_by_name(
    {
        ReferenceField.TITLE: "title",
        ReferenceField.OTHER_TITLE: "shorttitle origtitle",
        ReferenceField.AUTHOR: "author",
        ReferenceField.EDITOR: "editor",
        ReferenceField.CONTRIBUTOR: """translator editora editorb editorc annotator commentator
            introduction foreword afterword bookauthor holder collaborator""",
        ReferenceField.DATE: "date",
        ReferenceField.GENRE: "type",
        ReferenceField.HOST: "journal journaltitle booktitle",
        ReferenceField.HOST_ABBREVIATION: "shortjournal",
        ReferenceField.SERIES: "series maintitle",
        ReferenceField.VOLUME: "volume",
        ReferenceField.ISSUE: "number issue",
        ReferenceField.PAGES: "pages eid articleno",
        ReferenceField.EXTENT: "pagetotal numpages",
        ReferenceField.EDITION: "edition version",
        ReferenceField.PUBLISHER: "publisher school institution organization howpublished",
        ReferenceField.PLACE: "address location",
        ReferenceField.DOI: "doi",
        ReferenceField.STANDARD_NUMBER: "isbn issn",
        ReferenceField.LINK: "url ee",
        ReferenceField.ABSTRACT: "abstract",
        ReferenceField.KEYWORD: "keywords keyword author_keywords",
        ReferenceField.LANGUAGE: "language",
        ReferenceField.RIGHTS: "copyright rights",
        ReferenceField.CALL_NUMBER: "library lccn",
        ReferenceField.NOTE: "note annote annotation addendum comment review",
        ReferenceField.FILE: "file pdf local-url",
    }
)
_NAMES = (ReferenceField.AUTHOR, ReferenceField.EDITOR, ReferenceField.CONTRIBUTOR)
_SUBTITLES = {
    "title": ("subtitle", "titleaddon"),
    "booktitle": ("booksubtitle", "booktitleaddon"),
    "journaltitle": ("journalsubtitle",),
    "maintitle": ("mainsubtitle",),
}
# Fields that are read with another.
_COMBINED = {"year", "month", "day", "crossref", "xdata", "archiveprefix", "eprinttype"}.union(
    *_SUBTITLES.values()
)
_ARCHIVES = {
    "arxiv": "https://arxiv.org/abs/",
    "jstor": "https://www.jstor.org/stable/",
    "pubmed": "https://pubmed.ncbi.nlm.nih.gov/",
    "hdl": "https://hdl.handle.net/",
}
# The keys that BibLaTeX prints as words, where the entry's type does not say as much.
_KEYWORDS = {"mathesis": "Master's thesis", "phdthesis": "Doctoral thesis", "newseries": ""}
_KEYWORDS |= {"resreport": "Research report", "techreport": "Technical report", "oldseries": ""}
_PATENT_KEY = re.compile(r"pat(?:ent|req)(?:[a-z]{2})?")
_ADDRESS = re.compile(r"https?://[^\s{}]+")


def reference_of(entry: BibtexEntry, document: Document) -> Reference:
    genre = genre_named(entry.type)
    reference = Reference(entry.line, genre)
    reference.add(ReferenceField.KEY, entry.key, entry.line, "the key")
    for name, (latex, line) in entry.fields.items():
        field = _FIELDS.get(name)
        archive = _ARCHIVES.get(_text(entry, "eprinttype", "archiveprefix").lower())
        if name == "eprint" and archive:
            field, latex = ReferenceField.LINK, archive + latex.removeprefix("arXiv:")
        elif name == "howpublished" and (address := _ADDRESS.search(latex)):
            field, latex = ReferenceField.LINK, address[0]
        elif name == "booktitle" and genre and not genre.is_part and "title" in entry.fields:
            # A book repeats its title there, for its chapters to inherit.
            continue
        elif name in ("type", "series"):
            latex = "" if _PATENT_KEY.fullmatch(latex) else _KEYWORDS.get(latex, latex)
        if field:
            for text in _texts(entry, name, field, latex):
                reference.add(field, text, line, name)
        elif name not in _COMBINED:
            document.leave_out(name)
    if "year" in entry.fields:
        month, day = _text(entry, "month"), _text(entry, "day")
        date = date_from(_text(entry, "year"), month, day)
        reference.add(ReferenceField.DATE, date, entry.fields["year"].line, "year")
    return reference


def _text(entry: BibtexEntry, *choices: str) -> str:
    """The text of the first of these fields that the entry has."""
    values = (entry.fields[name] for name in choices if name in entry.fields)
    return next((text_of(value.latex).strip() for value in values), "")


def _texts(entry: BibtexEntry, name: str, field: ReferenceField, latex: str) -> Iterator[str]:
    """The values in one field."""
    # A line may be broken anywhere. Only an empty line ends a paragraph.
    latex = "\n".join(" ".join(part.split()) for part in re.split(r"\n\s*\n", latex))
    if field in (ReferenceField.LINK, ReferenceField.DOI):
        address = re.sub(r"\\url|\\(?=[_%&#~$])|[{}]", "", latex.replace(r"\textunderscore", "_"))
        yield from re.split(r"\s+(?=https?://)", address)
    elif field is ReferenceField.FILE:
        yield latex
    elif field in _NAMES:
        people = names.split_multiple_persons_names(latex)
        yield from (_inverted(person) for person in people if person != "others")
    elif field is ReferenceField.KEYWORD:
        yield from keywords_in(text_of(latex))
    elif field is ReferenceField.LANGUAGE:
        yield from (re.sub("^lang(?=...)", "", each) for each in text_of(latex).split(" and "))
    elif field is ReferenceField.EXTENT and latex.isdecimal():
        yield f"{latex} pages"
    else:
        subtitles = (_text(entry, each) for each in _SUBTITLES.get(name, ()))
        yield ": ".join(filter(None, [text_of(latex), *subtitles]))


def _inverted(name: str) -> str:
    """A name with the surname first. One that is wholly in braces is a body's, and stays so."""
    # BibLaTeX can name the parts, as in "family=Gogh, given=Vincent, prefix=van".
    named = dict(re.findall(r"(\w+)=([^,]*)", name))
    if "family" in named:
        surname = f"{named.get('prefix', '')} {named['family']}"
        parts = [surname, named.get("given", ""), named.get("suffix", "")]
    else:
        try:
            split = names.parse_single_name_into_parts(name)
        except names.InvalidNameError:
            return text_of(name)
        parts = [" ".join(words) for words in (split.von + split.last, split.first, split.jr)]
    return ", ".join(filter(None, (text_of(part).strip() for part in parts)))
