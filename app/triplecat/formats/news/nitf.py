"""Reads an article in IPTC's News Industry Text Format."""

from collections.abc import Iterator

from triplecat.formats.document import Document
from triplecat.formats.news import common
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml.stream import Element
from triplecat.formats.xml.xpath import FieldExtractor
from triplecat.model.namespaces import DC, DCTERMS, NITF, OMNI

_DATA, _HEAD = "head/docdata", "body/body.head"


def read(element: Element, document: Document) -> Iterator[SourceRecord]:
    item = FieldExtractor(element, document)
    item.record.key = item.text(f"{_DATA}/doc-id/@id-string")
    item.add(DC.title, f"{_HEAD}/hedline/hl1", "head/title", is_worded=True)
    item.add(NITF.subtitle, f"{_HEAD}/hedline/hl2[not(. = ../hl1)]", is_worded=True)
    item.add(DCTERMS.abstract, f"{_HEAD}/abstract", is_worded=True)
    common.add_byline(
        item, f"{_HEAD}/byline/person", f"{_HEAD}/byline/text()[normalize-space()][1]"
    )
    item.add_date(
        DCTERMS.issued,
        f"{_DATA}/date.issue/@norm",
        "head/pubdata/@date.publication",
        f"{_DATA}/date.release/@norm",
        f"{_HEAD}/dateline/story.date/@norm",
    )
    common.add_validity(item, f"{_DATA}/date.release/@norm", f"{_DATA}/date.expire/@norm")
    common.add_embargo(item, f"{_DATA}/date.release/@norm", f"{_DATA}/@management-status")
    holder = f"{_DATA}/doc.copyright/@holder"
    item.add(DC.publisher, "head/pubdata/@name", f"{_HEAD}/distributor", holder)
    item.add(OMNI.supplier, f"{_HEAD}/distributor", f"{_DATA}/doc-id/@regsrc")
    if owner := item.text(holder):
        year = item.text(f"{_DATA}/doc.copyright/@year")
        item.put(NITF.copyright, " ".join(filter(None, ("©", year, owner))))
    item.add(DC.rights, f"{_DATA}/doc.rights/@limitations | {_HEAD}/rights")
    item.add(DC.language, "@baselang", "@lang", "body/@lang")
    item.add(DC.identifier, "head/pubdata/@ex-ref")
    item.add(NITF.section, "head/pubdata/@position.section")
    item.add(NITF.edition, "head/pubdata/@edition.name")
    item.add(NITF.series, f"{_DATA}/series/@series.name", f"{_HEAD}/series/@series.name")
    item.add(NITF.keyList, f"{_DATA}/key-list/keyword/@key | {_DATA}//classifier")
    common.add_iptc_subjects(item, "head/tobject/tobject.subject/@tobject.subject.refnum")
    named = " | ".join(f"head/tobject/*/@tobject.subject.{n}" for n in ("type", "matter", "detail"))
    item.add(NITF.keyList, named)
    common.add_kinds(item, "head/tobject/@tobject.type | head/tobject/*/@tobject.property.type")
    item.add(DCTERMS.spatial, f"{_DATA}/evloc/@*[name() != '_name']")
    item.add(DCTERMS.spatial, f"{_HEAD}/dateline/location/*", f"{_HEAD}/dateline/location")
    item.add(DCTERMS.hasPart, "body//media-reference/@source")
    common.add_body(item, "body/body.content")
    yield common.finished(item)
