"""Reads one answer of an OAI-PMH provider."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from lxml import etree

from triplecat.fetcher import TransientError
from triplecat.formats.document import Document
from triplecat.formats.encoding import detect
from triplecat.formats.inputs import Input, unpacked
from triplecat.formats.xml.dialects import is_oai_record
from triplecat.formats.xml.stream import Element, RecordStream, namespace
from triplecat.model.errors import InputError
from triplecat.model.problem import Problem

_DATESTAMP = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)


class ListedRecord(NamedTuple):
    """One record of a ListRecords response."""

    identifier: str
    datestamp: str
    namespace: str
    # The `metadata` element. A deleted record has none.
    metadata: str | None


@dataclass
class OaiResponse:
    """What a harvester needs of one response."""

    records: list[ListedRecord] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    time: str = ""
    token: str = ""
    # Whether it has a resumptionToken element, even an empty one.
    has_token: bool = False
    size: int | None = None
    # The code and the message.
    error: tuple[str, str] | None = None
    has_seconds: bool = False
    has_list: bool = False


def read_page(given: Input) -> OaiResponse:
    """Reads a response. Raises `TransientError` for any other answer, such as a proxy's page."""
    try:
        for file in unpacked(given):
            document = Document.opened(file, detect(file, None), "")
            head = document.head()
            if "OAI-PMH" not in head or re.match(r"(?is).{0,300}<html", head):
                break
            return _page(document)
    except InputError as error:
        raise TransientError(f"Its answer cannot be read. {error.reason}") from None
    is_html = b"<html" in given.head(2000).lower()
    raise TransientError(
        f"It answered with {'a web page' if is_html else 'something else'}, not with OAI-PMH."
    )


def _page(document: Document) -> OaiResponse:
    page = OaiResponse()
    stream = RecordStream(document, ["record"], is_oai_record)
    page.records = [_listed(element) for element in stream]
    document.close_tallies()
    page.notes = document.notes
    root = stream.root
    if root is None:
        # The last record was damaged, and the parser never came to what follows it.
        tail = "".join(document.blocks())
        end = re.search(r"(?s).*</(?:[\w.-]+:)?record>(.*</(?:[\w.-]+:)?OAI-PMH>)", tail)
        if not end:
            raise TransientError("Its answer is cut short.")
        opening = re.split(r"<(?:[\w.-]+:)?record[\s>]", tail, maxsplit=1)[0]
        parser = etree.XMLParser(encoding="utf-8", recover=True, resolve_entities=False)
        root = etree.fromstring((opening + end[1]).lstrip().encode(), parser)
    page.time = _text(root, "{*}responseDate")
    page.token = _text(root, "{*}ListRecords/{*}resumptionToken")
    page.has_list = bool(page.records) or root.find("{*}ListRecords") is not None
    page.has_seconds = "hh" in _text(root, "{*}Identify/{*}granularity")
    for token in root.iterfind("{*}ListRecords/{*}resumptionToken"):
        page.has_token = True
        size = token.get("completeListSize", "")
        page.size = int(size) if re.fullmatch("[0-9]{1,12}", size) else None
    for error in root.iterfind("{*}error"):
        page.error = page.error or (error.get("code", ""), (error.text or "").strip()[:300])
    return page


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _listed(record: Element) -> ListedRecord:
    header, holder = record.find("{*}header"), record.find("{*}metadata")
    stamp = _datestamp(_text(record, "{*}header/{*}datestamp"))
    identifier = " ".join(_text(record, "{*}header/{*}identifier").split())
    if header is not None and header.get("status") == "deleted":
        return ListedRecord(identifier, stamp, "", None)
    payload = record.find("{*}metadata/*")
    xml = "" if holder is None else etree.tostring(holder, encoding="unicode", with_tail=False)
    return ListedRecord(identifier, stamp, "" if payload is None else namespace(payload), xml)


def _datestamp(text: str) -> str:
    """The valid datestamp that `text` begins with, or nothing."""
    found = _DATESTAMP.match(text)
    stamp = found[0] if found else ""
    try:
        datetime.fromisoformat(stamp)
    except ValueError:
        return ""
    return stamp
