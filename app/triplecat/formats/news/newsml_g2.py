"""Reads a news item or a package of NewsML-G2."""

from collections.abc import Iterator

from triplecat.formats.document import Document, RecordState
from triplecat.formats.news import common
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml.stream import Element
from triplecat.formats.xml.xpath import FieldExtractor
from triplecat.model.description import Access
from triplecat.model.namespaces import DC, DCTERMS, NEWSML, NITF, OMNI

ITEMS = ("newsItem", "packageItem")

_IS_SUB = "contains(translate(@role, 'S', 's'), 'sub')"
_TYPES = {"text": "Text", "picture": "StillImage", "graphic": "StillImage", "audio": "Sound"}
_TYPES |= {"video": "MovingImage", "composite": "Collection"}


def _named(path: str) -> tuple[str, ...]:
    """The paths to a party's or a concept's name or literal, to its code, and to its URI."""
    return f"{path}/name[1] | {path}[not(name)]/@literal", f"{path}/@qcode", f"{path}/@uri"


def read(element: Element, document: Document) -> Iterator[SourceRecord]:
    item = FieldExtractor(element, document)
    item.record.key = item.text("@guid")
    item.add(DC.identifier, "@guid")
    item.add(
        DC.title,
        f"contentMeta/headline[not({_IS_SUB})]",
        "itemMeta/title",
        "(contentSet//hl1)[1]",
        "contentMeta/slugline",
        "contentMeta/description[1]",
        is_worded=True,
    )
    item.add(NITF.subtitle, f"contentMeta/headline[{_IS_SUB}]", is_worded=True)
    item.add(DCTERMS.abstract, "contentMeta/description", is_worded=True)
    common.add_byline(item, "contentMeta/by", *_named("contentMeta/creator"))
    item.add(DC.contributor, *_named("contentMeta/contributor"))
    item.add_date(DCTERMS.issued, "itemMeta/firstCreated", "itemMeta/versionCreated")
    item.add_date(DCTERMS.modified, "contentMeta/contentModified", "itemMeta/versionCreated")
    item.add_date(DCTERMS.created, "contentMeta/contentCreated")
    common.add_validity(item, "itemMeta/embargoed", "itemMeta/expires")
    provider = _named("itemMeta/provider")
    item.add(DC.publisher, *_named("rightsInfo/copyrightHolder")[:1], *provider)
    item.add(OMNI.supplier, *provider)
    item.add(NITF.copyright, "rightsInfo/copyrightNotice", "contentMeta/creditline")
    item.add(DC.rights, "rightsInfo/usageTerms")
    item.add(DC.language, "contentMeta/language/@tag", "@lang")
    item.add(NITF.keyList, "contentMeta/keyword | " + _named("contentMeta/subject")[0])
    item.add(DCTERMS.spatial, *_named("contentMeta/located"))
    item.add(NEWSML.ofInterestTo, *_named("contentMeta/audience"))
    item.add(DCTERMS.hasPart, "groupSet//itemRef/@residref | contentSet/remoteContent/@href")
    item.add(DCTERMS.references, "itemMeta/link/@residref | itemMeta/link/@href")
    item.add(DCTERMS.medium, "contentSet/remoteContent/@contenttype")
    common.add_iptc_subjects(item, "contentMeta/subject/@qcode")
    item.add(DC.subject, "contentMeta/subject/@uri")
    common.add_kinds(item, "contentMeta/genre/name[1] | contentMeta/genre[not(name)]/@qcode")
    item.put(DC.type, _TYPES.get(item.text("itemMeta/itemClass/@qcode").rpartition(":")[2], ""))
    common.add_body(item, "contentSet//body.content", "contentSet/*[starts-with(name(), 'inline')]")
    common.add_embargo(item, "itemMeta/embargoed", "itemMeta/pubStatus/@qcode")
    if item.elements("itemMeta/embargoed[not(normalize-space())]"):
        item.record.state = RecordState(Access.PRIVATE)
    yield common.finished(item)
