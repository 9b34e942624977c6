"""Finds the records of the XML formats in a file, alone or inside OAI-PMH responses."""

from collections.abc import Callable, Iterator, Sequence

from triplecat.formats.declarations import FileProbe, XmlFormat
from triplecat.formats.document import Document
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml import edm
from triplecat.formats.xml.stream import (
    Element,
    RecordStream,
    children,
    has_every_end_tag,
    line_of,
    local_name,
    namespace,
    opening,
    text_in,
)
from triplecat.model.problem import Severity

_NO_RECORDS = ("Identify", "ListSets", "ListMetadataFormats", "ListIdentifiers")
# Pictures and pages may have Dublin Core in them, and are no files of records.
_NOT_DATA = ("svg", "html", "xmpmeta")


def named(*names: str) -> Callable[[Element], bool]:
    """A recogniser of the elements with one of these names, in any namespace."""
    return lambda element: local_name(element) in names


def is_oai(root: Element) -> bool:
    """Whether the tree holds an OAI-PMH response, or records saved from one."""
    return next(root.iter("{*}OAI-PMH"), None) is not None or any(
        is_oai_record(each) and each.find("{*}header") is not None
        for each in root.iter("{*}record")
    )


def is_oai_file(probe: FileProbe) -> bool:
    root = probe.root
    return root is not None and local_name(root) not in _NOT_DATA and is_oai(root)


def has_records(probe: FileProbe, format: XmlFormat) -> bool:
    """Whether the head of a file holds a record of the format."""
    root = probe.root
    if root is None or local_name(root) in _NOT_DATA:
        return False
    return _records_in(root, [format]) is not None


def read(document: Document, formats: Sequence[XmlFormat]) -> Iterator[SourceRecord]:
    """Reads an XML file's records, each in the first of `formats` that recognises it."""
    root = opening(document)
    assert root is not None
    if is_oai(root):
        yield from read_oai(document, formats)
    elif local_name(root) == "RDF":
        yield from _read_edm(document)
    elif found := _records_in(root, formats):
        chosen, elements = found
        names = chosen.element_names or sorted({local_name(element) for element in elements})
        # In EMu's reports, some of a record's fields have the name that records have.
        alike = (child for each in elements for child in each.iterchildren(str(each.tag)))
        may_nest = not all(map(chosen.recognises, alike)) and has_every_end_tag(document, names)
        for element in RecordStream(document, names, may_nest=may_nest):
            yield from _read_payload(element, document, formats, chosen)


def read_oai(document: Document, formats: Sequence[XmlFormat]) -> Iterator[SourceRecord]:
    """Reads the records of OAI-PMH responses, each with its header's identifier as its key."""
    stream = RecordStream(document, ["record"], is_oai_record)
    is_empty = True
    for element in stream:
        is_empty = False
        identifier = (element.findtext("{*}header/{*}identifier") or "").strip()
        records = _read_payload(element, document, formats)
        yield from _known_as(identifier, records) if identifier else records
    if stream.root is not None and is_empty:
        _explain_absence(stream.root, document)


def _known_as(identifier: str, records: Iterator[SourceRecord]) -> Iterator[SourceRecord]:
    """Gives records this key. Those nested in one keep their own, and their link to it."""
    former = ""
    for record in records:
        if record.is_nested:
            record.key_links = [
                link._replace(text=identifier) if link.text == former else link
                for link in record.key_links
            ]
        else:
            former = record.key
            record.key = identifier
        yield record


def is_oai_record(element: Element) -> bool:
    """Whether a `record` element is OAI-PMH's own, and not one of the format inside."""
    parent = element.getparent()
    is_listed = parent is not None and local_name(parent) in ("ListRecords", "GetRecord")
    return is_listed or "openarchives.org/OAI/2.0" in namespace(element)


def _records_in(
    root: Element, formats: Sequence[XmlFormat]
) -> tuple[XmlFormat, list[Element]] | None:
    """The first format that recognises any element in `root`, with its records."""
    holder = root.find("{*}metadata") if is_oai_record(root) else None
    for each in formats:
        # An `about` may have Dublin Core too, of the metadata itself.
        scope = holder if holder is not None and each.is_generic else root
        if elements := list(filter(each.recognises, scope.iter("*"))):
            return each, _outermost(elements)
    return None


def _outermost(candidates: list[Element]) -> list[Element]:
    """The candidates that are neither inside a record nor a list of titled records."""
    titled = (each for each in candidates if each.find("{*}title") is not None)
    lists = {above for each in titled for above in each.iterancestors()}
    records = {each for each in candidates if each not in lists}
    return [
        each for each in candidates if each in records and records.isdisjoint(each.iterancestors())
    ]


def _read_payload(
    element: Element,
    document: Document,
    formats: Sequence[XmlFormat],
    expected: XmlFormat | None = None,
) -> Iterator[SourceRecord]:
    """Reads an element as the `expected` format, or else the records inside it."""
    if element.find("{*}header[@status='deleted']") is not None:
        message = "A record is marked as deleted, which only a harvest acts on"
        document.tally(message, line_of(element), Severity.INFO)
    elif expected and expected.recognises(element):
        yield from expected.read(element, document)
    elif found := _records_in(element, formats):
        format, records = found
        for each in records:
            yield from format.read(each, document)
    else:
        inner = element.find("{*}metadata/*")
        if inner is None:
            reason = "It holds no field that is known"
        else:
            reason = f"Its format <{local_name(inner)}> needs a mapping"
        document.damaged(reason, line_of(element))


def _read_edm(document: Document) -> Iterator[SourceRecord]:
    def is_node(element: Element) -> bool:
        parent = element.getparent()
        return parent is not None and parent.getparent() is None

    for element in RecordStream(document, edm.NODE_NAMES, is_node, every_element=True):
        yield from edm.read_node(element, document)


def _explain_absence(root: Element, document: Document) -> None:
    """Says why an OAI-PMH response has no records."""
    for error in root.iter("{*}error"):
        reason = f"It is the OAI-PMH error {error.get('code')}: {text_in(error)}".rstrip(": .")
        if error.get("code") != "noRecordsMatch" and not document.file.incidental:
            raise document.error(reason, None)
        document.note(f"{reason}.", line_of(error))
    for verb in (local_name(each) for each in children(root)):
        if verb in _NO_RECORDS:
            document.note(f"It is the OAI-PMH answer to {verb}. Only ListRecords has records.")
