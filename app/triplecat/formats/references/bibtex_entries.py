"""Splits a BibTeX file into entries, with abbreviations and cross-references resolved."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bibtexparser import model
from bibtexparser.splitter import Splitter

from triplecat.formats.document import Document
from triplecat.formats.references.genres import genre_named

# It logs each damaged entry, which the load reports itself.
logging.getLogger("bibtexparser").setLevel(logging.CRITICAL)

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_BARE = re.compile(r'[^\s#{}"=]+')
_DELIMITER = re.compile(r'\\.|[{}"]', re.S)
_COMMENT = re.compile(r"\s*(?:%.*\s*)*")
# What a cross-referenced entry says only of itself.
_NOT_INHERITED = frozenset(
    (
        *("title", "subtitle", "titleaddon", "shorttitle", "doi", "url", "eprint", "abstract"),
        *("keywords", "note", "annote", "annotation", "file", "crossref", "xdata", "pagetotal"),
    )
)


class BibtexValue(NamedTuple):
    """A field's LaTeX, and its line."""

    latex: str
    line: int


@dataclass
class BibtexEntry:
    """An entry, with its type and the names of its fields in lower case."""

    type: str
    key: str
    line: int
    fields: dict[str, BibtexValue]


def entries_of(document: Document) -> list[BibtexEntry]:
    """All the entries that can be read. The others are reported as damaged."""
    entries = list(_parsed(document))
    by_key = {entry.key.lower(): entry for entry in reversed(entries)}
    for entry in entries:
        _inherit(entry, by_key, document)
    return [entry for entry in entries if entry.type not in ("xdata", "set")]


def _parsed(document: Document) -> Iterator[BibtexEntry]:
    # People take an entry or a field out of use with a per cent sign.
    text = re.sub(r"(?m)^[ \t]*%.*", _uncommented, "".join(document.blocks()))
    strings = {month: month for month in _MONTHS}
    for block in Splitter(text).split().blocks:
        line = (block.start_line or 0) + 1
        if isinstance(block, model.ParsingFailedBlock):
            # One that only repeats a key or a field is still whole.
            if block.ignore_error_block is None:
                document.damaged("A brace, a quotation mark or its key is missing", line)
                continue
            block = block.ignore_error_block
        try:
            if isinstance(block, model.String):
                strings[block.key.lower()] = _expanded(block.value, strings, line, document)
            elif isinstance(block, model.Entry):
                fields = _fields(block, strings, document)
                yield BibtexEntry(block.entry_type.lower(), block.key, line, fields)
        except ValueError as error:
            document.damaged(str(error), line)


def _uncommented(comment: re.Match[str]) -> str:
    """Keeps a line that may be the end of a value, which happens to begin with a per cent sign."""
    text = comment[0]
    is_entry = re.match(r"[\s%]*(?:@|[\w-]+\s*=|[})]\s*,?\s*$)", text)
    return text if not is_entry and re.search(r'[}"],?\s*$', text) and "{" not in text else ""


def _fields(
    entry: model.Entry, strings: dict[str, str], document: Document
) -> dict[str, BibtexValue]:
    fields: dict[str, BibtexValue] = {}
    for field in entry.fields:
        name, line = field.key.rpartition("\n")[2].strip().lower(), field.start_line + 1
        latex = _expanded(str(field.value), strings, line, document)
        if not latex.strip():
            continue
        if name not in fields:
            fields[name] = BibtexValue(latex, line)
        elif name in ("keywords", "keyword"):
            fields[name] = BibtexValue(f"{fields[name].latex}; {latex}", line)
        elif latex != fields[name].latex:
            document.tally(f"An entry has '{name}' twice, and the first was kept", line)
    return fields


def _expanded(value: str, strings: dict[str, str], line: int, document: Document) -> str:
    """Joins the pieces of a value: texts in braces or quotes, numbers and abbreviations."""
    pieces = []
    rest = value.strip()
    while rest:
        if rest[0] in '{"':
            end = _end_of_text(rest)
            pieces.append(rest[1 : end - 1])
        elif bare := _BARE.match(rest):
            end = bare.end()
            pieces.append(strings.get(bare[0].lower(), bare[0]))
            if bare[0].lower() not in strings and not bare[0][0].isdigit():
                document.tally(f"No @string defines '{bare[0]}', which was kept as it is", line)
        else:
            raise ValueError(f"The value on line {line} is not in braces or quotation marks")
        rest = _COMMENT.sub("", rest[end:], count=1)
        if rest and not rest.startswith("#"):
            raise ValueError(f"A comma or a brace is missing after the value on line {line}")
        rest = rest[1:].lstrip()
    return "".join(pieces)


def _end_of_text(text: str) -> int:
    """Where the braces or quotation marks that open `text` are closed."""
    closing, depth = "}" if text[0] == "{" else '"', 0
    for found in _DELIMITER.finditer(text, 1):
        if found[0] == closing and not depth:
            return found.end()
        depth += {"{": 1, "}": -1}.get(found[0], 0)
    raise ValueError("A closing brace or quotation mark is missing")


def _inherit(entry: BibtexEntry, by_key: dict[str, BibtexEntry], document: Document) -> None:
    """Fills an entry's gaps from those that it refers to, and from theirs in turn."""
    lineage, seen = [entry], {entry.key.lower()}
    genre = genre_named(entry.type)
    host = "book" if genre and genre.is_part else "main"
    for child in lineage:
        links = (child.fields[name] for name in ("xdata", "crossref") if name in child.fields)
        for key, line in [(k.strip(), link.line) for link in links for k in link.latex.split(",")]:
            parent = by_key.get(key.lower())
            if not parent:
                document.tally(f"The cross-reference '{key}' names no entry in the file", line)
            elif key.lower() not in seen:
                seen.add(key.lower())
                lineage.append(parent)
                inherited = {n: v for n, v in parent.fields.items() if n not in _NOT_INHERITED}
                if "title" in parent.fields:
                    inherited.setdefault(f"{host}title", parent.fields["title"])
                if "subtitle" in parent.fields and f"{host}title" not in entry.fields:
                    inherited.setdefault(f"{host}subtitle", parent.fields["subtitle"])
                if "year" in entry.fields:
                    inherited.pop("date", None)
                entry.fields = inherited | entry.fields
