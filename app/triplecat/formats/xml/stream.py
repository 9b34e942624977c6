"""Gives the record elements of an XML file one at a time, and reads on after a damaged one."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from html.entities import name2codepoint
from itertools import pairwise
from typing import cast
from xml.parsers import expat

from lxml import etree

from triplecat.formats.document import Document
from triplecat.formats.xml.limits import entity_fault
from triplecat.formats.xml.markup import FORBIDDEN

Element = etree._Element

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
MAX_DEPTH = 256
# The attribute with the line of an element that no XML parser has made.
LINE = "_line"

_REFERENCE = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!(?:amp|lt|gt|quot|apos);)(#\d{1,7};|#x[0-9a-fA-F]{1,6};|[\w.-]+;)?",
    re.S,
)
# Java and JavaScript write a character beyond U+FFFF as the two halves that UTF-16 has for it.
_HALVES = re.compile(
    r"&#(5[56][0-9]{3}|x[dD][89abAB][0-9a-fA-F]{2});"
    r"&#(5[67][0-9]{3}|x[dD][c-fC-F][0-9a-fA-F]{2});"
)
_MARKER = "triplecat-resumes-here"
_MAX_CARRIED = 2**24


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def prefixed_name(element: Element) -> str:
    """The element's name as the file spells it."""
    name = local_name(element)
    return f"{element.prefix}:{name}" if element.prefix else name


def namespace(element: Element) -> str:
    return str(element.tag).rpartition("}")[0][1:]


def line_of(element: Element) -> int:
    return element.sourceline or int(element.get(LINE, 0))  # type: ignore[return-value]


def children(element: Element) -> Iterator[Element]:
    return element.iterchildren("*")


def text_in(element: Element) -> str:
    """All the text inside an element, trimmed."""
    text = "".join(map(str, element.itertext())) if len(element) else element.text
    return text.strip() if text else ""


def opening(document: Document, size: int = 2**16) -> Element | None:
    """The tree of the file's beginning, as far as it can be made out."""
    parser = etree.XMLParser(encoding="utf-8", recover=True, resolve_entities=False)
    text = _mended(document.head(size), lambda _: None, is_forgiving=False).lstrip()
    with suppress(etree.XMLSyntaxError):
        return etree.fromstring(text.encode(), parser)
    return None


def has_every_end_tag(document: Document, names: Sequence[str]) -> bool:
    """Whether the elements with these names are closed as often as they are opened."""
    tag = re.compile(
        rf"<(/?)(?:[\w.-]+:)?(?:{'|'.join(map(re.escape, names))})(?:\s[^<>]*+)?(?<!/)>"
    )
    depth, carried = 0, ""
    for block in Document(document.file, document.encoding, "").blocks():
        text = carried + block
        cut = text.rfind("<")
        carried = text[cut:][:_MAX_CARRIED] if cut > text.rfind(">") else ""
        depth += sum(-1 if slash else 1 for slash in tag.findall(text))
    return depth == 0


class RecordStream:
    """The outermost elements with one of `names` whose start tag `is_record` accepts.

    Each is emptied once the next is taken. What stands beside the records stays in the tree.
    """

    def __init__(
        self,
        document: Document,
        names: Sequence[str],
        is_record: Callable[[Element], bool] = lambda _: True,
        *,
        is_forgiving: bool = False,
        every_element: bool = False,
        may_nest: bool = False,
    ) -> None:
        """With `every_element`, `is_record` sees all, and `names` serve only to read on.

        Unless records `may_nest`, one that starts right inside another shows a missing end tag.
        """
        self._may_nest = may_nest
        self._document = document
        self._is_record = is_record
        self._tags = None if every_element else [f"{{*}}{name}" for name in names]
        self._is_forgiving = is_forgiving
        name = rf"(?:[\w.-]+:)?(?:{'|'.join(map(re.escape, names))})"
        self._start_tag = re.compile(rf"<{name}[\s>/]")
        self._boundary = re.compile(rf"(?=<{name}[\s>/])|</{name}\s*>")
        self._open: Element | None = None
        self._latest: Element | None = None
        self.root: Element | None = None

    def __iter__(self) -> Iterator[Element]:
        check_entities(self._document)
        source, parser = self._pieces(), self._parser()
        # The parser may notice a fault only some pieces later; those are then read again.
        unsettled: list[tuple[int, str]] = []
        again: deque[tuple[int, str]] = deque()
        awaited = prefix = ""
        while True:
            piece = again.popleft() if again else next(source, None)
            if awaited and not piece:
                return
            if awaited and piece:
                if not (
                    self._start_tag.match(piece[1]) and re.match(rf"<{awaited}[\s>/]", piece[1])
                ):
                    continue
                parser, awaited = self._resumed(prefix, piece[0]), ""
            if piece:
                unsettled.append(piece)
            fault = None
            try:
                if piece:
                    parser.feed(piece[1].encode())
                else:
                    self.root = parser.close()
            except etree.XMLSyntaxError as error:
                fault = error
            was_open = self._open
            yield from self._finished(parser, is_sound=not fault)
            if fault:
                awaited, prefix = self._report(fault, is_at_end=not piece)
            if self._open is None or self._open is not was_open:
                is_new = piece and self._open is not None
                unsettled = [piece] if piece and is_new else []
            if fault:
                again.extendleft(reversed(unsettled[1:]))
                unsettled = []
                self._open = None
            elif not piece:
                return

    def _parser(self) -> etree.XMLPullParser:
        return etree.XMLPullParser(
            ("start", "end"),
            tag=self._tags,
            encoding="utf-8",
            resolve_entities="internal",  # type: ignore[arg-type]
            no_network=True,
            remove_comments=True,
            remove_pis=True,
        )

    def _resumed(self, prefix: str, line: int) -> etree.XMLPullParser:
        """A parser that stands where the last one did, and counts lines from `line`."""
        parser = self._parser()
        for start in range(1, line, 2**16):
            parser.feed(b"<!---->" + b"\n" * min(2**16, line - start))
        parser.feed(prefix.encode())
        deque(parser.read_events(), 0)
        return parser

    def _finished(self, parser: etree.XMLPullParser, *, is_sound: bool) -> Iterator[Element]:
        """Gives the records that the parser has completed.

        After a fault, lxml ends the open elements as if nothing were wrong.
        """
        for event, element in cast(Iterator[tuple[str, Element]], parser.read_events()):
            if event == "start" and self._open is not None and self._is_unclosed(element):
                self._document.damaged("Its end tag is missing", line_of(self._open))
                self._open = None
            if event == "start" and self._open is None and self._is_record(element):
                self._open = element
            elif event == "end" and element is self._open and is_sound:
                self._open = None
                if (parent := element.getparent()) is not None:
                    self._prune(element, parent)
                self._latest = element
                yield element
                del element[:]

    def _is_unclosed(self, element: Element) -> bool:
        """Whether the open record has run on into the next."""
        parent = None if self._may_nest else element.getparent()
        return parent is not None and parent is self._open and parent.tag == element.tag

    def _prune(self, element: Element, parent: Element) -> None:
        """Takes out the last record, with any wrapper that held nothing but it."""
        done = self._latest
        if done is None or done.getroottree().getroot() is not parent.getroottree().getroot():
            return
        above = set(element.iterancestors())
        while (holder := done.getparent()) is not None and holder not in above:
            done = holder
        if holder is not None:
            holder.remove(done)

    def _report(self, fault: etree.XMLSyntaxError, *, is_at_end: bool) -> tuple[str, str]:
        """Reports a damaged record, or raises if the rest cannot be read either.

        Gives a pattern for the tag to read on at, and the XML that leads up to a record.
        """
        line, column = fault.position
        reason = _reason(fault)
        record = self._open if self._open is not None else self._latest
        parent = None if record is None else record.getparent()
        if record is None or parent is None or re.search("nested over|entities|prefix", reason):
            raise self._document.error(reason, line, column or None)
        if self._open is not None:
            self._document.damaged(f"{reason}, in line {line}", line_of(record))
        elif is_at_end:
            self._document.damaged(f"{reason}; the file seems to be cut short", line)
        else:
            self._document.damaged(reason, line)
        if self._latest is not None and self._latest is not record:
            self._prune(record, parent)
        marker = etree.Element(_MARKER)
        parent.replace(record, marker)
        whole = etree.tostring(parent.getroottree(), encoding="unicode")
        parent.replace(marker, record)
        self._latest = record
        written = prefixed_name(record)
        # Records of one name may hold elements of that name with another prefix.
        awaited = re.escape(written) if self._tags and len(self._tags) == 1 else r"[\w.:-]+"
        return awaited, whole.partition(f"<{_MARKER}")[0].replace("\n", " ")

    def _pieces(self) -> Iterator[tuple[int, str]]:
        """The text with its line numbers, cut wherever a record may start or end."""
        line = 1
        for block in self._whole_markup():
            text = self._mended(block, line)
            cuts = [0, *(found.end() for found in self._boundary.finditer(text)), len(text)]
            for piece in filter(None, (text[start:end] for start, end in pairwise(cuts))):
                yield line, piece
                line += piece.count("\n")

    def _whole_markup(self) -> Iterator[str]:
        """Blocks that end neither inside a tag nor inside a CDATA section."""
        carried = ""
        for index, block in enumerate(self._document.blocks()):
            # Editors leave blank lines before the declaration, which XML forbids.
            text = carried + block if index else re.sub(r"\A(\s+)(<\?xml.*?\?>)", r"\2\1", block)
            section = text.rfind("<![CDATA[")
            cut = section if section > text.rfind("]]>") else text.rfind("<")
            cut = cut if cut >= 0 and len(text) - cut < _MAX_CARRIED else len(text)
            yield text[:cut]
            carried = text[cut:]
        yield carried

    def _mended(self, block: str, line: int) -> str:
        places: list[int] = []
        text = _mended(block, places.append, is_forgiving=self._is_forgiving)
        first = line + block.count("\n", 0, min(places, default=0))
        for _ in places:
            self._document.tally("Characters that XML forbids were read as spaces", first)
        return text


def _mended(text: str, on_forbidden: Callable[[int], None], *, is_forgiving: bool) -> str:
    """The text with HTML's entities spelled as numbers, and spaces for what XML forbids."""

    def space(found: re.Match[str]) -> str:
        on_forbidden(found.start())
        return " "

    def reference(found: re.Match[str]) -> str:
        name = (found[1] or "").rstrip(";")
        if name in name2codepoint:
            return f"&#{name2codepoint[name]};"
        if name.startswith("#"):
            return space(found) if FORBIDDEN.match(chr(_code(name[1:]) % 0x110000)) else found[0]
        return "&amp;" if found[0] == "&" and is_forgiving else found[0]

    text = FORBIDDEN.sub(space, text)
    return _REFERENCE.sub(reference, _HALVES.sub(_whole_character, text)) if "&" in text else text


def _whole_character(halves: re.Match[str]) -> str:
    high, low = _code(halves[1]) - 0xD800, _code(halves[2]) - 0xDC00
    is_pair = 0 <= high < 1024 and 0 <= low < 1024
    return chr(0x10000 + 1024 * high + low) if is_pair else halves[0]


def _code(number: str) -> int:
    return int(number[1:], 16) if number[0] == "x" else int(number)


def check_entities(document: Document) -> None:
    """Raises if the DTD declares an unsafe entity.

    libxml2 has no way to refuse a declaration, so Expat reads the DTD first.
    """

    def declare(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if reason := entity_fault(name, value):
            raise document.error(reason, parser.CurrentLineNumber)

    def stop(*_: object) -> None:
        raise expat.ExpatError

    parser = expat.ParserCreate("utf-8")
    parser.EntityDeclHandler, parser.StartElementHandler = declare, stop
    with suppress(expat.ExpatError):
        for index, block in enumerate(document.blocks()):
            parser.Parse((block if index else block.lstrip()).encode(), False)


def _reason(fault: etree.XMLSyntaxError) -> str:
    message = re.sub(r",? line \d+, column \d+$", "", fault.msg).strip()
    if "Excessive depth" in message:
        return f"Elements are nested over {MAX_DEPTH} deep"
    if "XML_PARSE_HUGE" in message or re.search("too (big|long)|[Hh]uge", message):
        return "A value is over 10 MB long, which is the limit for one value in XML"
    if "amplification" in message or "entity reference loop" in message:
        return "Its entities expand to many times the size of the file"
    if re.match(r"xmlParseEntityRef: no name|EntityRef: expecting", message):
        message = "an & must be written as &amp;"
    return f"The XML is not well formed: {message}"
