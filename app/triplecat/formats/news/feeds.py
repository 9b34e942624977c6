"""Reads the items of RSS 1.0, RSS 2.0 and Atom as clearing-house items."""

from collections.abc import Iterator
from copy import deepcopy
from urllib.parse import urljoin

from triplecat.formats.declarations import FileProbe, ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml.dublin_core import RESOURCE, predicate_of
from triplecat.formats.xml.stream import (
    XML_LANG,
    Element,
    RecordStream,
    children,
    local_name,
    opening,
    text_in,
)
from triplecat.formats.xml.xpath import WRITTEN_NAME, FieldExtractor, strip_namespaces
from triplecat.model.namespaces import DC, DCTERMS, TC

_ALTERNATE = "link[not(@rel) or @rel='alternate']/@href"
_LISTS = ("item", "items", "entry")
_CATEGORIES = (
    "category[text()] | category[not(text())]/@label | category[not(text() or @label)]/@term"
)
_MEDIA_TYPES = {"audio": "Sound", "video": "MovingImage", "image": "StillImage"}
_SET_HERE = (DC.title, DC.description, DC.date)


def item_name(root: Element) -> str | None:
    """What the items are called, if `root` is that of a feed."""
    if local_name(root) == "feed":
        return "entry"
    is_rss = local_name(root) == "RDF" and any(
        local_name(child) == "channel" for child in children(root)
    )
    return "item" if is_rss or local_name(root) == "rss" else None


def recognises(probe: FileProbe) -> bool:
    return probe.root is not None and item_name(probe.root) is not None


def read(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    """Reads each item of a feed as a record."""
    root = opening(document)
    name = None if root is None else item_name(root)
    assert name
    for element in RecordStream(document, [name], is_forgiving=True):
        yield _record(element, document)


def _record(element: Element, document: Document) -> SourceRecord:
    stated = [(predicate_of(str(c.tag)), c.get(RESOURCE)) for c in children(element)]
    channel = _channel(element)
    base = element.base or ""
    item = FieldExtractor(element, document)
    for child, (predicate, link) in zip(list(children(element)), stated, strict=True):
        if predicate and predicate not in _SET_HERE and (predicate in DC or predicate in DCTERMS):
            for value in item.texts("@resource" if link else ".", child):
                item.put(predicate, value.text, value.line, is_link=bool(link))
    record = item.record
    record.usual_class = TC.NewsItem
    address = item.text(_ALTERNATE, "link[text()]", "guid[not(@isPermaLink='false')]", "@about")
    if address and "://" not in address:
        address = _resolved(address, base, _first_text(channel, _ALTERNATE, "link"))
    own = item.text("guid", "id", "@about")
    # Many feeds number their items, and the numbers mean nothing outside the feed.
    scope = "" if ":" in own else _first_text(channel, _ALTERNATE, "link", "title")
    record.key = f"{scope} {own}".strip() if own else address
    enclosed = item.text("enclosure/@url")
    item.put(DC.identifier, address or enclosed or own)
    if enclosed and not address:
        _add_kind_of_enclosure(item)
    item.add(DC.title, *_preferring_own("title"), "title[1]", is_worded=True)
    longer = ("summary", "content", "encoded", "description[1]", "group/description")
    item.add(DC.description, *_preferring_own("description"), *longer, is_worded=True)
    item.add_date(DC.date, "date", "pubDate", "published", "issued", "updated", "modified")
    item.add(DC.creator, "author/name", "author[not(*)]")
    item.add(DC.contributor, "contributor/name")
    item.add(DC.subject, _CATEGORIES)
    item.add(DC.rights, "rights[@_name='rights']")
    item.add(DC.relation, "enclosure/@url | link[@rel='enclosure']/@href")
    if not record.has(DC.title):
        # RSS 2.0 asks for only one of title and description.
        words = next((v.text for v in record.values if v.predicate == DC.description), "")
        item.put(DC.title, words if len(words) <= 80 else words[:80].rsplit(" ", 1)[0] + "…")
    if any(v.predicate == DC.type and not v.text.lower().endswith("text") for v in record.values):
        record.usual_class = TC.Item
    if not record.has(DC.language):
        item.put(DC.language, item.text("@lang"))
    for predicate, default in _defaults(channel).items():
        if not record.has(predicate):
            item.put(predicate, default)
    return item.finish()


def _preferring_own(name: str) -> tuple[str, str]:
    """Paths to Dublin Core's element of that name, and then to the feed's own.

    iTunes and Media RSS have elements of the same names, which say something else.
    """
    return f"{name}[@{WRITTEN_NAME}='dc:{name}']", f"{name}[@{WRITTEN_NAME}='{name}']"


def _add_kind_of_enclosure(item: FieldExtractor) -> None:
    """Takes format and type from the enclosure, for an episode that has no page."""
    media_type = item.text("enclosure/@type")
    kind = _MEDIA_TYPES.get(media_type.partition("/")[0], "")
    for predicate, text in ((DC.format, media_type), (DC.type, kind)):
        if not item.record.has(predicate):
            item.put(predicate, text)


def _defaults(channel: Element) -> dict[str, str]:
    """What the feed says of all its items."""
    return {
        DC.publisher: _first_text(channel, "publisher", "title"),
        DC.creator: _first_text(channel, "author/name", "creator"),
        DC.language: _first_text(channel, "language", "@lang"),
        DC.rights: _first_text(channel, "rights", "copyright"),
        DC.type: "Text",
        DC.format: "text/html",
    }


def _channel(item: Element) -> Element:
    """A copy of what the feed says of itself, since the parser is still at work on the tree."""
    root = item.getroottree().getroot()
    holder = next((each for each in children(root) if local_name(each) == "channel"), root)
    channel = holder.makeelement("channel", {"lang": root.get(XML_LANG, "")})
    channel.extend(deepcopy(c) for c in children(holder) if local_name(c) not in _LISTS)
    strip_namespaces(channel)
    del channel.attrib[WRITTEN_NAME]
    return channel


def _first_text(channel: Element, *paths: str) -> str:
    found = (each for path in paths for each in channel.xpath(path))  # type: ignore[union-attr]
    texts = (text_in(each) if isinstance(each, Element) else str(each) for each in found)
    return " ".join(next(filter(None, texts), "").split())


def _resolved(address: str, *bases: str) -> str:
    try:
        return urljoin(next((base for base in bases if "://" in base), ""), address)
    except ValueError:
        return address
