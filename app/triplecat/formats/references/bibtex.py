"""Reads BibTeX and BibLaTeX. Its libraries are imported on first use, since few loads need them."""

import re
from collections.abc import Iterator

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.source_record import SourceRecord

_ENTRY = re.compile(r"^[ \t]*@[ \t]*\w+\s*[{(]", re.M)
_COMMENT = re.compile(r"^[ \t]*(?:%.*)?\n", re.M)
_MOST_LEADING_LINES = 3


def recognises(probe: FileProbe) -> bool:
    """Whether an entry comes early. A README that quotes one further down is no bibliography."""
    if not (entry := _ENTRY.search(probe.head)):
        return False
    lead = _COMMENT.sub("", probe.head[: entry.start()])
    is_early = lead.count("\n") <= _MOST_LEADING_LINES and not re.search(r'[`"<#]', lead)
    return is_early or probe.document.name.lower().endswith(".bib")


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    from triplecat.formats.references.bibtex_entries import entries_of
    from triplecat.formats.references.bibtex_fields import reference_of

    for entry in entries_of(document):
        yield reference_of(entry, document).record(document)
