"""Makes plain values of a cell, which may be a list or be written in HTML."""

import re
from collections.abc import Iterator
from functools import cache
from html import unescape
from html.entities import html5

from triplecat.model.namespaces import COLUMN, MARCREL, NITF, RDF, local_name
from triplecat.model.terms import plain

# In these a `|`, a `;` or a line break stands between values. In others it may be punctuation.
_LISTS = {"subject", "creator", "contributor", "type", "language", "coverage", "spatial"}
_LISTS |= {"temporal", "format", "medium", "identifier", "audience", "hasView"}
_LISTS |= {"date", "created", "issued"}
_PIPED = {"publisher", "relation", "isPartOf", "hasPart"}
# A semicolon, or something that may have one in it: brackets, an entity or an address.
_PIECE = re.compile(r"\([^()]*\)|&#\w+;|&(\w+;)|://[^\s;]*(?:;(?!https?:)[^\s;]+)*|;")
_DCMI_ENCODED = re.compile(r"\w\s*=")
# DSpace writes a value's authority key and confidence after it.
_AUTHORITY = re.compile(r"::[^\s:]+(?::[^\s:]+)*::-?\d{1,3}$")

_BLOCK = "p|div|br|hr|ul|ol|li|dl|dt|dd|h[1-6]|blockquote|table|tbody|thead|tr|td|th|pre"
_INLINE = "a|b|i|u|em|strong|span|font|small|sub|sup|cite|abbr|q|img|o:p"
_ATTRIBUTES = r"(?:\s++[\w:-]++\s*+=[^<>]*+)?\s*/?"
# A start tag alone, as in "The <b> tag", is likelier to be text.
_IS_HTML = re.compile(rf"</(?:{_BLOCK}|{_INLINE})>|<(?:br|p){_ATTRIBUTES}>", re.I)
_BLOCK_TAG = re.compile(rf"</?(?:{_BLOCK}){_ATTRIBUTES}>", re.I)
_INLINE_TAG = re.compile(rf"</?(?:{_INLINE}){_ATTRIBUTES}>", re.I)
_LINK = re.compile(r"""<a\s[^<>]{0,200}?href=["'](http[^"'<>]++)["'][^<>]*+>([^<]*+)</a>""", re.I)
_ENTITY = re.compile(r"&(?:#\d{1,7};|#[xX][\da-fA-F]{1,6};|(\w+;))")


def as_text(cell: str) -> str:
    """A cell without HTML's tags and entities. A paragraph is a line; a link keeps its address."""
    if "<" in cell and _IS_HTML.search(cell):
        bare = _INLINE_TAG.sub("", _BLOCK_TAG.sub("\n", _LINK.sub(_link_text, cell)))
        lines = (" ".join(line.split()) for line in _without_entities(bare).split("\n"))
        return "\n".join(filter(None, lines))
    return _without_entities(cell).strip() if "&" in cell else cell


def _link_text(link: re.Match[str]) -> str:
    address, text = link[1], link[2].strip()
    return address if text in ("", address) else f"{text} ({address})"


def _without_entities(text: str) -> str:
    return _ENTITY.sub(lambda e: html5.get(e[1], e[0]) if e[1] else unescape(e[0]), text)


@cache
def _separators(predicate: str) -> str:
    name = "" if predicate in COLUMN else local_name(plain(predicate))
    if name in _LISTS or predicate in MARCREL or predicate in (NITF.keyList, RDF.type):
        # A medium is often a sentence, which may be wrapped.
        return "|;" if name == "medium" else "|;\n"
    return "|" if name in _PIPED else ""


def values_in(cell: str, predicate: str) -> list[str]:
    """The values in a cell, split by the separators that its property allows."""
    separators = _separators(predicate)
    if "<" in cell or "&" in cell:
        cell = as_text(cell)
    if "||" in cell:
        parts = cell.split("||")
    elif "^^" in cell and separators:
        parts = cell.split("^^")
    elif "|" in cell and "|" in separators:
        parts = cell.split("|")
    elif ";" in cell and ";" in separators and not _DCMI_ENCODED.search(cell):
        parts = list(_between_semicolons(cell))
    else:
        parts = [cell]
    if "\n" in cell and "\n" in separators and not _DCMI_ENCODED.search(cell):
        parts = [line for part in parts for line in part.split("\n")]
    return [text for part in parts if (text := _without_authority(part.strip()))]


def _between_semicolons(cell: str) -> Iterator[str]:
    start = 0
    for found in _PIECE.finditer(cell):
        # "R&D;" is no entity.
        if found[0] == ";" or (found[1] and found[1] not in html5):
            yield cell[start : found.end() - 1]
            start = found.end()
    yield cell[start:]


def _without_authority(text: str) -> str:
    return _AUTHORITY.sub("", text) if "::" in text else text
