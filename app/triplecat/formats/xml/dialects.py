"""Tells the XML formats apart, and reads each alone or inside OAI-PMH responses."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from triplecat.formats.document import Document
from triplecat.formats.marc import crosswalk
from triplecat.formats.marc.record import claims, from_xml
from triplecat.formats.news import feeds, newsml, newsml_g2, nitf
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml import agris, dublin_core, edm, natural_europe
from triplecat.formats.xml.stream import (
    Element,
    RecordStream,
    children,
    line_of,
    local_name,
    namespace,
    text_in,
)
from triplecat.model.problem import Severity


@dataclass(frozen=True)
class XmlFormat:
    # Whether a whole element is one of its records.
    claims: Callable[[Element], bool]
    read: Callable[[Element, Document], Iterator[SourceRecord]]


def _named(*names: str) -> Callable[[Element], bool]:
    return lambda element: local_name(element) in names


# A format that may hold another comes before it.
FORMATS = (
    XmlFormat(_named("newsItem", "packageItem"), newsml_g2.read),
    XmlFormat(_named("NewsItem"), newsml.read),
    XmlFormat(_named("nitf"), nitf.read),
    XmlFormat(claims, lambda e, document: crosswalk.record_of(from_xml(e), document)),
    XmlFormat(agris.claims, agris.read),
    XmlFormat(natural_europe.claims, natural_europe.read),
    XmlFormat(edm.claims, edm.read),
)
# Many other formats have some Dublin Core in them, so these come last.
GENERIC = (
    XmlFormat(dublin_core.is_ese, dublin_core.read_ese),
    XmlFormat(dublin_core.holds_dublin_core, dublin_core.read),
)
_NO_RECORDS = ("Identify", "ListSets", "ListMetadataFormats", "ListIdentifiers")


def is_oai(root: Element) -> bool:
    return next(root.iter("{*}OAI-PMH"), None) is not None or any(
        is_oai_record(each) and each.find("{*}header") is not None
        for each in root.iter("{*}record")
    )


def recognises(root: Element, formats: Sequence[XmlFormat]) -> bool:
    if local_name(root) in ("svg", "html", "xmpmeta"):
        return False
    return bool(is_oai(root) or feeds.item_name(root) or _records_in(root, formats))


def read(document: Document, root: Element, formats: Sequence[XmlFormat]) -> Iterator[SourceRecord]:
    """`root` is that of the file's opening."""
    if is_oai(root):
        yield from read_oai(document, formats)
    elif name := feeds.item_name(root):
        for item in RecordStream(document, [name], is_forgiving=True):
            yield from feeds.read(item, document)
    elif local_name(root) == "RDF":
        yield from _read_edm(document)
    elif found := _records_in(root, formats):
        chosen, elements = found
        names = sorted({local_name(element) for element in elements})
        names = ["newsItem", "packageItem"] if chosen is FORMATS[0] else names
        for element in RecordStream(document, names):
            yield from _read_payload(element, document, formats, chosen)


def read_oai(document: Document, formats: Sequence[XmlFormat]) -> Iterator[SourceRecord]:
    stream, count = RecordStream(document, ["record"], is_oai_record), 0
    for element in stream:
        count += 1
        identifier = (element.findtext("{*}header/{*}identifier") or "").strip()
        for record in _read_payload(element, document, formats):
            record.key = identifier or record.key
            yield record
    if stream.root is not None and not count:
        _explain_absence(stream.root, document)


def is_oai_record(element: Element) -> bool:
    parent = element.getparent()
    is_listed = parent is not None and local_name(parent) in ("ListRecords", "GetRecord")
    return is_listed or "openarchives.org/OAI/2.0" in namespace(element)


def _records_in(
    root: Element, formats: Sequence[XmlFormat]
) -> tuple[XmlFormat, list[Element]] | None:
    """The first format that claims anything in `root`, with what it claims."""
    holder = root.find("{*}metadata") if is_oai_record(root) else None
    for each in formats:
        # An `about` may have Dublin Core too, of the metadata itself.
        scope = holder if holder is not None and each in GENERIC else root
        if elements := list(filter(each.claims, scope.iter("*"))):
            return each, _outermost(elements)
    return None


def _outermost(claimed: list[Element]) -> list[Element]:
    """A list that has a title of its own is still no record, if titled records are in it."""
    titled = (each for each in claimed if each.find("{*}title") is not None)
    lists = {above for each in titled for above in each.iterancestors()}
    records = {each for each in claimed if each not in lists}
    return [
        each for each in claimed if each in records and records.isdisjoint(each.iterancestors())
    ]


def _read_payload(
    element: Element,
    document: Document,
    formats: Sequence[XmlFormat],
    expected: XmlFormat | None = None,
) -> Iterator[SourceRecord]:
    if element.find("{*}header[@status='deleted']") is not None:
        message = "A record is marked as deleted, which only a harvest acts on"
        document.tally(message, line_of(element), Severity.INFO)
    elif expected and expected.claims(element):
        yield from expected.read(element, document)
    elif found := _records_in(element, formats):
        for each in found[1]:
            yield from found[0].read(each, document)
    else:
        inner = element.find("{*}metadata/*")
        what = f"<{local_name(inner)}> needs a mapping" if inner is not None else ""
        reason = f"Its format {what}" if what else "It holds no field that is known"
        document.damaged(reason, line_of(element))


def _read_edm(document: Document) -> Iterator[SourceRecord]:
    def is_node(element: Element) -> bool:
        parent = element.getparent()
        return parent is not None and parent.getparent() is None

    for element in RecordStream(document, edm.NODE_NAMES, is_node, every_element=True):
        yield from edm.read_node(element, document)


def _explain_absence(root: Element, document: Document) -> None:
    for error in root.iter("{*}error"):
        reason = f"It is the OAI-PMH error {error.get('code')}: {text_in(error)}".rstrip(": .")
        if error.get("code") != "noRecordsMatch" and not document.file.incidental:
            raise document.error(reason, None)
        document.note(f"{reason}.", line_of(error))
    for verb in (local_name(each) for each in children(root)):
        if verb in _NO_RECORDS:
            document.note(f"It is the OAI-PMH answer to {verb}. Only ListRecords has records.")
