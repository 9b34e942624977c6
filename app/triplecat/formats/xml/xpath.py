"""Takes values out of a record's element by XPath, and counts what nothing took."""

import re
from collections.abc import Iterator
from functools import lru_cache
from html import unescape
from math import isfinite
from typing import Any, NamedTuple

from lxml import etree, html

from triplecat.formats import dates
from triplecat.formats.document import Document
from triplecat.formats.source_record import SourceRecord, SourceValue
from triplecat.formats.xml.stream import Element, line_of

# The attribute that keeps an element's name as it was written, once it has lost its namespace.
WRITTEN_NAME = "_name"

_PREFIXED_STEP = re.compile(
    r"""'[^']*'|"[^"]*"|(@?)(?<![\w.-])([A-Za-z_][\w.-]*):([A-Za-z_][\w.-]*|\*)"""
)
_BLOCKS = {"p", "div", "br", "li", "tr", "td", "block", "h1", "h2", "h3", "h4", "hl1", "hl2"}
_BLOCKS |= {"byttl", "dt", "dd"}
_BLOCKS |= {"lb", "item", "head", "entry"}
_INLINE = {"emph", "a", "b", "i", "u", "em", "strong", "span", "font", "small", "sub", "sup", "hi"}
# A start tag alone, as in "The <blink> tag", is likelier to be text.
_MARKUP = re.compile(r"</[a-z]\w*\s*>|<(?:br|p|img|hr|li)\b[^<>]*>|&#?\w+;", re.IGNORECASE)


class ExtractedValue(NamedTuple):
    """Text that a path found, with its line and language."""

    text: str
    line: int
    language: str | None = None


@lru_cache(1024)
def compiled(path: str) -> etree.XPath:
    """Compiles a path for a tree that `strip_namespaces` has prepared.

    A name without a prefix matches in any namespace; one with a prefix, as it is written.
    """

    def step(found: re.Match[str]) -> str:
        at, prefix, name = found.groups()
        if not prefix:
            return found[0]
        if at or name == "*":
            return at + name
        return f"{name}[@{WRITTEN_NAME}='{prefix}:{name}' or @{WRITTEN_NAME}='{name}']"

    return etree.XPath(_PREFIXED_STEP.sub(step, path))


def names_in(path: str) -> list[str]:
    """The words of a path that may be names of elements or attributes."""
    return re.findall(r"[A-Za-z_][\w.-]*", path)


def strip_namespaces(root: Element) -> None:
    """Takes the namespaces off a tree's names, and keeps each name as it was written."""
    for element in root.iter("*"):
        if element.get(WRITTEN_NAME) is None:
            name = str(element.tag).rpartition("}")[2]
            for key in [key for key in map(str, element.keys()) if key[0] == "{"]:
                element.set(key.rpartition("}")[2], element.attrib.pop(key, ""))
            element.set(WRITTEN_NAME, f"{element.prefix}:{name}" if element.prefix else name)
            if name != element.tag:
                element.tag = name


def running_text(element: Element) -> str:
    """An element's text on one line, with a space wherever a paragraph or the like ends."""
    if not len(element):
        return " ".join((element.text or "").split())
    parts = []
    for event, each in etree.iterwalk(element, ("start", "end", "comment", "pi")):
        is_shown = isinstance(each.tag, str) and each.tag not in ("script", "style")
        if each.tag in _BLOCKS or (event == "start" and _is_next_part(each)):
            parts.append(" ")
        if event == "start" and is_shown:
            parts.append(each.text or "")
        elif event != "start" and each is not element:
            parts.append(each.tail or "")
    return " ".join("".join(parts).split())


def _is_next_part(element: Element) -> bool:
    """Whether an element starts a new word with no space before it, as a surname may."""
    before = element.getprevious()
    return before is not None and not before.tail and element.tag not in _INLINE


def without_markup(text: str) -> str:
    """The text without its tags and entities, if it looks like HTML."""
    # Sites escape the HTML in their JSON-LD, since it stands inside a page.
    if text.startswith(("&lt;p&gt;", "&lt;p ", "&lt;div")):
        text = unescape(text)
    if not _MARKUP.search(text):
        return text
    return running_text(html.fragment_fromstring(f"<div>{text}</div>", create_parent=True))


class FieldExtractor:
    """Builds a `SourceRecord` from one element by XPath, and tracks what was used."""

    def __init__(self, element: Element, document: Document) -> None:
        strip_namespaces(element)
        self._element = element
        self._document = document
        self._used: set[Element] = set()
        self._used_attributes: set[Element] = set()
        self._hidden: set[Element] = set()
        self.record = SourceRecord(line_of(element))

    def elements(self, path: str) -> list[Element]:
        found: Any = compiled(path)(self._element)
        return [e for e in found if isinstance(e, Element)] if isinstance(found, list) else []

    def texts(self, path: str, within: Element | None = None) -> list[ExtractedValue]:
        """The values at a path that are not empty. Their elements count as used."""
        context = self._element if within is None else within
        found: Any = compiled(path)(context)
        if not isinstance(found, list):
            # An expression does not say which elements it read.
            for name in names_in(path):
                self._used.update(e for e in context.iterdescendants(name) if not len(e))
            found = [_spelled(found)]
        values = (self._extracted(each, context) for each in found if not self._is_hidden(each))
        return [value for value in values if value.text]

    def use(self, element: Element) -> None:
        """Counts an element as used, though no path has taken it."""
        self._used.add(element)

    def hide(self, element: Element) -> None:
        """Keeps an element's text and attributes from every path. Conditions still see its name."""
        element.text = None
        for inner in element.iterdescendants():
            inner.text = None
            inner.tail = None
        self._hidden.update(element.iter("*"))
        self._used.add(element)

    def _is_hidden(self, found: Any) -> bool:
        return getattr(found, "is_attribute", False) and found.getparent() in self._hidden

    def first_of(self, *paths: str) -> list[ExtractedValue]:
        """What the first path that finds anything finds."""
        return next(filter(None, map(self.texts, paths)), [])

    def text(self, *paths: str) -> str:
        """The first text that any of the paths finds, or the empty string."""
        return next((extracted.text for extracted in self.first_of(*paths)), "")

    def add(self, predicate: str, *paths: str, is_worded: bool = False) -> None:
        """Adds to the record what the first path that finds anything finds.

        A value that `is_worded` is in a language, and may hold HTML.
        """
        for text, line, language in self.first_of(*paths):
            value = SourceValue(predicate, text, line)
            if is_worded:
                value = value._replace(text=without_markup(text), language=language)
            if value.text:
                self.record.values.append(value)

    def add_date(self, predicate: str, *paths: str) -> None:
        """Adds the first value that the paths find, as a W3CDTF date."""
        for extracted in self.first_of(*paths)[:1]:
            self.put(predicate, self.w3cdtf(extracted), extracted.line)

    def w3cdtf(self, extracted: ExtractedValue) -> str:
        moment = dates.normalised(dates.with_century(extracted.text))
        if (day := dates.day_if_zoneless(moment)) != moment:
            self._document.tally("A time without a zone was cut to its day", extracted.line)
        return day

    def put(self, predicate: str, text: str, line: int = 0, *, is_link: bool = False) -> None:
        """Adds one value to the record, unless it is empty."""
        if text:
            self.record.values.append(
                SourceValue(predicate, text, line or self.record.line, None, is_link)
            )

    def unused(self) -> Iterator[tuple[str, Element]]:
        """Each element with a value that no path took, and its path."""
        return self._unused(self._element, "")

    def finish(self) -> SourceRecord:
        """Gives the record, and counts the fields that nothing took as left out."""
        kept = {value.text for value in self.record.values}
        for path, element in self.unused():
            # News and feeds say much twice over.
            if running_text(element) not in kept:
                self._document.leave_out(path)
        return self.record

    def _extracted(self, found: Any, context: Element) -> ExtractedValue:
        if isinstance(found, Element):
            self._used.add(found)
            holder = found
            text = running_text(found)
        else:
            parent = found.getparent() if hasattr(found, "getparent") else None
            if parent is not None:
                used = self._used_attributes if found.is_attribute else self._used
                used.add(parent)
            holder = context if parent is None else parent
            text = " ".join(str(found).split())
        return ExtractedValue(text, line_of(holder), _language(holder))

    def _unused(self, parent: Element, path: str) -> Iterator[tuple[str, Element]]:
        for element in parent.iterchildren("*"):
            if element in self._used:
                continue
            is_bare = not len(element) and element not in self._used_attributes
            stated = (v for k, v in element.items() if k[0] != "_" and k not in ("lang", "type"))
            if (element.text or "").strip() or (is_bare and any(stated)):
                yield f"{path}{element.tag}", element
            yield from self._unused(element, f"{path}{element.tag}/")


def _spelled(result: str | float | bool) -> str:
    if isinstance(result, bool):
        return str(result).lower()
    if isinstance(result, float):
        return f"{result:.15g}" if isfinite(result) else ""
    return str(result)


def _language(element: Element) -> str | None:
    for each in (element, *element.iterancestors()):
        found = each.get("lang", each.get("{http://www.w3.org/XML/1998/namespace}lang"))
        if found is not None:
            # Adlib numbers its languages.
            return found if re.match(r"[a-zA-Z]{2,3}($|[-_])", found) else None
    return None
