"""Takes texts out of JSON values, in their usual forms, and reads them by heading."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from triplecat.formats.document import Document
from triplecat.formats.mapping.other_columns import OtherColumns
from triplecat.formats.names import key_of, keys_of
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.tabular.column_headings import field_named
from triplecat.formats.xml.stream import Element
from triplecat.formats.xml.xpath import WRITTEN_NAME, without_markup
from triplecat.model.namespaces import RDFS
from triplecat.model.terms import is_absolute_iri, literal, node

# The keys that hold an object's own text, best first.
_TEXT_KEYS = (
    *("value", "name", "label", "preflabel", "displayname", "fullname", "title", "text", "term"),
    *("display", "content"),
)
_LANGUAGE_KEYS = keys_of("language lang")
_NO_LANGUAGE = ("none", "@none", "und")
_TAG = re.compile(r"([a-z]{2,3})(?:[-_][A-Za-z0-9]{2,8})*")


class JsonText(NamedTuple):
    """A text of a JSON value, with its language and the element that held it."""

    text: str
    language: str | None
    element: Element


class HeadedText(NamedTuple):
    """A text with the key or label that says what it is."""

    heading: str
    text: str
    language: str | None = None


def key(element: Element) -> str:
    """An element's key, as the file spells it."""
    return element.get(WRITTEN_NAME, "")


def members(element: Element, *keys: str) -> list[Element]:
    """The values under any of these keys, which are spelled exactly."""
    return [child for name in keys for child in element if key(child) == name]


def scalars(element: Element, *keys: str) -> list[str]:
    """The strings, numbers and truth values under any of these keys."""
    return [text for child in members(element, *keys) if (text := (child.text or "").strip())]


def scalar(element: Element, *keys: str) -> str:
    return next(iter(scalars(element, *keys)), "")


def texts(element: Element) -> list[JsonText]:
    """What a value says: itself, a language map's entries, or an object's name or label."""
    if not len(element):
        text = without_markup((element.text or "").strip())
        return [JsonText(text, None, element)] if text else []
    if _is_language_map(element):
        return [
            text._replace(language=None if key(child) in _NO_LANGUAGE else key(child))
            for child in element
            for text in texts(child)
        ]
    # Of a tree of terms, the narrowest say most.
    if narrower := [text for child in members(element, "children") for text in texts(child)]:
        return narrower
    stated = (child.text for child in element if key_of(key(child)) in _LANGUAGE_KEYS)
    language = next(stated, None) or None
    for wanted in _TEXT_KEYS:
        found = [text for child in element if key_of(key(child)) == wanted for text in texts(child)]
        if found:
            return [text._replace(language=text.language or language) for text in found]
    return []


def is_language_key(element: Element) -> bool:
    return key_of(key(element)) in _LANGUAGE_KEYS


def _is_language_map(element: Element) -> bool:
    keys = {key(child) for child in element}
    # A lone "id" is an identifier far more often than it is Indonesian.
    return keys != {"id"} and all(map(_is_language, keys))


@lru_cache(1024)
def _is_language(name: str) -> bool:
    if not (tag := _TAG.fullmatch(name)):
        return name in _NO_LANGUAGE
    from babel.core import get_global
    from babel.localedata import exists

    code = get_global("language_aliases").get(tag[1], tag[1]).partition("_")[0]
    return name in _NO_LANGUAGE or (len(code) == 2 and exists(code))


def leaves(element: Element, heading: str) -> Iterator[tuple[str, Element]]:
    """Each value inside an element that is no object, with the path of its keys."""
    if not len(element):
        yield heading, element
    for child in element:
        yield from leaves(child, f"{heading}/{key(child)}")


def add_by_headings(
    record: SourceRecord,
    values: Iterable[HeadedText],
    own_names: Mapping[str, str],
    document: Document,
) -> None:
    """Adds values to a record, as if each were a cell under its heading."""
    headings, cells = [], []
    for heading, text, language in values:
        is_tagged = language and field_named(heading, own_names)
        headings.append(f"{heading} [{language}]" if is_tagged else heading)
        cells.append(text)
    OtherColumns(headings, [cells], own_names, document).add_to(record, record.line, cells)


def add_label(record: SourceRecord, iri: str, label: str) -> None:
    """Keeps the name by which a record's source shows something that it links to."""
    if label and label != iri and is_absolute_iri(iri):
        record.n_triples += f"{node(iri)} {RDFS.label} {literal(label)} .\n"


def gave_nothing(reason: str, document: Document) -> None:
    """Refuses a file without records, or passes over it if it only lay in a folder."""
    if not document.file.incidental:
        raise document.error(reason, None)
    document.note(f"Passed over. {reason}.")
