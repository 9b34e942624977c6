"""Reads JSON and JSON Lines as a tree of elements, so that XPath can find its values.

Each top-level value, and each member of a top-level array, is an `item` under the root `json`.
A key is a child element, and an array repeats that element.
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from lxml import etree

from triplecat.formats.document import Document
from triplecat.formats.xml.markup import FORBIDDEN
from triplecat.formats.xml.stream import LINE, MAX_DEPTH, Element
from triplecat.formats.xml.xpath import WRITTEN_NAME
from triplecat.model.errors import InputError
from triplecat.model.limits import MAX_TRIPLE_BYTES

TOP_LEVEL = "json/item"

# The attribute of an element that is a member of an array.
_LISTED = "_listed"
_OPENING = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:\{\s*["}]|\]\s*\Z))')
_TOKEN = re.compile(r'(\s*+)("(?:[^"\\]++|\\.)*+"|[\[\]{}:,]|[^\s\[\]{}:,"]++)', re.S)
_BARE_VALUE = re.compile(r"true|false|null|NaN|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?")
_PREFIXED = re.compile(r"[A-Za-z_][\w.-]*:([A-Za-z_][\w.-]*)")
_HALF = re.compile("[\ud800-\udfff]")
_TITLES = ("title", "label", "name", "headline")


class _Next(Enum):
    """What may come next in the text."""

    VALUE = "a value"
    KEY = "a key in quotation marks"
    COLON = "a colon"
    COMMA = "a comma or a closing bracket"


@dataclass(slots=True)
class _Container:
    """An object or array that has been opened."""

    # What its members are added to.
    element: Element
    closer: str
    key: str = "item"
    # False for an array whose members are repeats of its key, and which has no element itself.
    has_element: bool = True


def recognises(head: str) -> bool:
    return bool(_OPENING.match(head))


def opening(document: Document, size: int = 2**16) -> Element:
    """The tree of the file's beginning, as far as it can be made out."""
    root = etree.Element("json")
    with suppress(InputError):
        for _ in _elements([document.head(size)], root, document):
            pass
    return root


def records(document: Document, is_record: Callable[[Element], bool]) -> Iterator[Element]:
    """The outermost elements that `is_record` accepts. Each is dropped once the next is taken."""
    for element in _elements(document.blocks(), etree.Element("json"), document):
        parent = element.getparent()
        is_outermost = is_record(element) and not any(map(is_record, element.iterancestors()))
        if parent is not None and is_outermost:
            yield element
            parent.remove(element)


def is_listed(element: Element) -> bool:
    """Whether an element is a member of an array."""
    return bool(element.get(_LISTED))


def top_level(document: Document) -> Iterator[Element]:
    """The top-level objects, and those of a top-level array."""
    return records(document, lambda element: len(list(element.iterancestors())) == 1)


def likeliest_path(root: Element) -> str:
    """The path of the records: the top-level objects, or the longest list in a lone wrapper."""
    if len(root) != 1 or is_listed(root[0]):
        return TOP_LEVEL
    wrapper = root[0]
    lists = Counter(
        "/".join(str(e.tag) for e in reversed([member, *member.iterancestors()]))
        for member in first_lists(wrapper)
    )
    has_title = any(str(child.tag).lower() in _TITLES for child in wrapper)
    return TOP_LEVEL if has_title or not lists else lists.most_common(1)[0][0]


def first_lists(element: Element) -> Iterator[Element]:
    """The objects in arrays that are in no other array."""
    for child in element:
        if not is_listed(child):
            yield from first_lists(child)
        elif len(child):
            yield child


def _elements(blocks: Iterable[str], root: Element, document: Document) -> Iterator[Element]:
    """Builds the tree under `root`, and gives the element of each object when it is complete."""
    stack = [_Container(root, "")]
    expected, line = _Next.VALUE, 1
    for token, line in _tokens(blocks, document):
        top = stack[-1]
        lacks_value = expected is _Next.COLON or (expected is _Next.VALUE and token == "}")
        if token == top.closer and not lacks_value:
            stack.pop()
            if top.has_element:
                yield top.element
            expected = _Next.COMMA if stack[-1].closer else _Next.VALUE
        elif expected is _Next.COMMA and token == ",":
            expected = _Next.KEY if top.closer == "}" else _Next.VALUE
        elif expected is _Next.KEY and token[0] == '"':
            top.key = _text(token, line, document)
            expected = _Next.COLON
        elif expected is _Next.COLON and token == ":":
            expected = _Next.VALUE
        elif expected is _Next.VALUE and token in ("{", "["):
            if len(stack) > MAX_DEPTH:
                raise _error(f"The JSON is nested over {MAX_DEPTH} deep", line, document)
            stack.append(_opened(token, top, line))
            expected = _Next.KEY if token == "{" else _Next.VALUE
        elif expected is _Next.VALUE and top.closer and _is_scalar(token):
            _member(top, line).text = _text(token, line, document)
            expected = _Next.COMMA
        else:
            reason = f"The JSON is not well formed: {expected.value} must come before {token[:30]}"
            raise _error(reason, line, document)
    if len(stack) > 1:
        raise _error("The JSON is not well formed: it seems to be cut short", line, document)


def _is_scalar(token: str) -> bool:
    return token[0] == '"' or bool(_BARE_VALUE.fullmatch(token))


def _opened(bracket: str, within: _Container, line: int) -> _Container:
    if bracket == "{":
        return _Container(_member(within, line), "}")
    if within.closer == "]":
        return _Container(_member(within, line), "]")
    return _Container(within.element, "]", within.key, has_element=False)


def _member(container: _Container, line: int) -> Element:
    attributes = {WRITTEN_NAME: container.key, LINE: str(line)}
    if container.closer == "]":
        attributes[_LISTED] = "true"
    return etree.SubElement(container.element, _element_name(container.key), attributes)


@lru_cache(4096)
def _element_name(key: str) -> str:
    """A key without its prefix, and with `_` for each character that XML's names lack."""
    prefixed = _PREFIXED.fullmatch(key)
    name = "".join(c if _is_name(f"_{c}") else "_" for c in (prefixed[1] if prefixed else key))
    return name if _is_name(name) else f"_{name}"


def _is_name(text: str) -> bool:
    try:
        etree.QName(text)
    except ValueError:
        return False
    return True


def _text(token: str, line: int, document: Document) -> str:
    if token[0] != '"':
        return "" if token in ("null", "NaN") else token
    if "\\" not in token:
        return FORBIDDEN.sub(" ", token[1:-1])
    try:
        return FORBIDDEN.sub(" ", _HALF.sub("\ufffd", json.loads(token, strict=False)))
    except ValueError:
        reason = "The JSON is not well formed: a backslash in a text must be doubled"
        raise _error(reason, line, document) from None


def _tokens(blocks: Iterable[str], document: Document) -> Iterator[tuple[str, int]]:
    """Each string, bare word and mark of punctuation, with its line."""
    line, rest = 1, ""
    for block in blocks:
        text, at = rest + block, 0
        # The token at the end of a block may go on in the next.
        while (found := _TOKEN.match(text, at)) and found.end() < len(text):
            line += found[1].count("\n")
            yield found[2], line
            line += found[2].count("\n")
            at = found.end()
        rest = text[at:]
        if len(rest) > MAX_TRIPLE_BYTES:
            raise _error("A value is over 16 MB long, which is the limit", line, document)
    if last := _TOKEN.match(rest):
        yield last[2], line + last[1].count("\n")
    elif rest.strip():
        reason = "The JSON is not well formed: a quotation mark is never closed"
        raise _error(reason, line, document)


def _error(reason: str, line: int, document: Document) -> InputError:
    return InputError(f"{reason}.", document.name, line)
