"""Reads an HTML page into a tree that a mapping's paths can be used on."""

from lxml import etree, html

from triplecat.formats.document import Document
from triplecat.formats.xml.markup import FORBIDDEN
from triplecat.formats.xml.stream import MAX_DEPTH, Element
from triplecat.formats.xml.xpath import WRITTEN_NAME

_MAX_PAGE = 2**25


def page_of(document: Document) -> Element:
    """Parses a whole HTML page, however badly it is formed."""
    if document.file.size() > _MAX_PAGE:
        raise document.error("A page is at most 32 MB long", None)
    parser = html.HTMLParser(encoding="utf-8", remove_comments=True)
    text = FORBIDDEN.sub(" ", "".join(document.blocks()))
    page: Element | None = etree.fromstring(text.encode(), parser) if text.strip() else None
    # The parser gives up at that depth, and keeps what it has read so far.
    for fault in parser.error_log:
        if "Excessive depth" in fault.message:
            reason = f"Elements are nested over {MAX_DEPTH} deep, as when end tags are missing"
            raise document.error(reason, fault.line)
    page = etree.Element("html") if page is None else page
    for element in page.iter("*"):
        element.set(WRITTEN_NAME, str(element.tag))
    return page
