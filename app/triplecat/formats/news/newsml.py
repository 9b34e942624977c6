"""Reads a `NewsItem` of NewsML 1."""

from collections.abc import Iterator

from triplecat.formats.document import Document
from triplecat.formats.news import common
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml.stream import Element
from triplecat.formats.xml.xpath import FieldExtractor
from triplecat.model.namespaces import DC, DCTERMS, NEWSML, NITF, OMNI

_ID, _ABOUT = "Identification/NewsIdentifier", ".//DescriptiveMetadata"
_RELEASE = "NewsManagement/StatusWillChange[FutureStatus/@FormalName='Usable']/DateAndTime"


def read(element: Element, document: Document) -> Iterator[SourceRecord]:
    item = FieldExtractor(element, document)
    # Without the revision, so that a correction replaces the article.
    parts = (item.text(f"{_ID}/{part}") for part in ("ProviderId", "DateId", "NewsItemId"))
    item.record.key = ":".join(filter(None, parts))
    item.add(DC.identifier, f"{_ID}/PublicIdentifier")
    item.add(
        DC.title,
        "(.//HeadLine[normalize-space()])[1]",
        "(.//hl1)[1]",
        "(.//SlugLine)[1]",
        "Identification/NameLabel",
        is_worded=True,
    )
    item.add(NITF.subtitle, "(.//SubHeadLine)[1]", is_worded=True)
    item.add(DCTERMS.abstract, "(.//body.head/abstract)[1]", is_worded=True)
    common.add_byline(item, ".//NewsLines/ByLine", ".//Creator/Party/@FormalName")
    item.add_date(DCTERMS.issued, "NewsManagement/FirstCreated", f"{_ID}/DateId")
    item.add_date(DCTERMS.modified, "NewsManagement/ThisRevisionCreated")
    common.add_validity(item, "(.//UsageRights/StartDate)[1]", "(.//UsageRights/EndDate)[1]")
    item.add(DC.publisher, ".//Provider/Party/@FormalName", f"{_ID}/ProviderId")
    item.add(OMNI.supplier, f"{_ID}/ProviderId")
    item.add(NITF.copyright, ".//CopyrightLine", ".//CopyrightHolder")
    item.add(DC.rights, ".//RightsLine | .//UsageRights/UsageType")
    item.add(DC.language, f"{_ABOUT}/Language/@FormalName", "@lang")
    item.add(NITF.series, ".//SeriesLine")
    item.add(NITF.keyList, f".//KeywordLine | {_ABOUT}/Property[@FormalName='Keyword']/@Value")
    item.add(NEWSML.ofInterestTo, f"{_ABOUT}/OfInterestTo/@FormalName")
    item.add(DCTERMS.spatial, f"{_ABOUT}/Location/Property/@Value")
    item.add(DCTERMS.references, "NewsManagement/AssociatedWith/@NewsItem")
    item.add(DCTERMS.isVersionOf, "NewsManagement/DerivedFrom/@NewsItem")
    item.add(DCTERMS.hasPart, ".//NewsItemRef/@NewsItem | .//ContentItem/@Href")
    common.add_iptc_subjects(item, f"{_ABOUT}/SubjectCode/*/@FormalName")
    common.add_kinds(item, f"NewsManagement/NewsItemType/@FormalName | {_ABOUT}/Genre/@FormalName")
    common.add_embargo(item, _RELEASE, "NewsManagement/Status/@FormalName")
    common.add_body(item, ".//DataContent//body.content", ".//DataContent")
    yield common.finished(item)
