"""MARC 21 to Dublin Core, by https://www.loc.gov/marc/marc2dc.html."""

import re
from collections.abc import Iterator

from triplecat.formats.declarations import ReadOptions
from triplecat.formats.document import Document
from triplecat.formats.marc import iso2709
from triplecat.formats.marc.imprint_dates import dated
from triplecat.formats.marc.record import MarcField, MarcRecord, from_xml
from triplecat.formats.privacy.access_words import RESTRICTIONS
from triplecat.formats.privacy.staff_headings import STAFF_PROPERTIES
from triplecat.formats.source_record import SourceMark, SourceRecord, SourceValue
from triplecat.formats.xml.stream import Element
from triplecat.model.namespaces import DC, DCTERMS, TC

_NAME, _TITLE, _ALL = "abcdnq", "abfgknps", "abcdefghijklmnopqrstuvwxyz"
# For some tags: the property, and the subfields that make one value.
_RULES = [
    ("245", DC.title, _TITLE),
    ("130 210 222 240 242 246 730 740", DCTERMS.alternative, _TITLE + "dlmor"),
    ("100 110 111", DC.creator, _NAME),
    ("700 710 711 720", DC.contributor, _NAME),
    ("600 610 611 630 650 653", DC.subject, _ALL.replace("e", "")),
    ("050 060 080 082", DC.subject, "ab"),
    ("651 662 751 752", DC.coverage, _ALL),
    ("648", DCTERMS.temporal, _ALL),
    ("655", DC.type, "a"),
    ("300", DCTERMS.extent, "abcefg"),
    ("340", DCTERMS.medium, "a"),
    ("505", DCTERMS.tableOfContents, "agrt"),
    ("506 540", DC.rights, _ALL),
    ("521", DCTERMS.audience, "a"),
    ("561", DCTERMS.provenance, "a"),
    ("534", DC.source, "t"),
    ("786", DC.source, "ot"),
    ("440 490 800 810 811 830", DCTERMS.isPartOf, "adnptv"),
    ("760 773", DCTERMS.isPartOf, "agot"),
    ("530", DC.relation, _ALL),
    ("762 765 767 770 772 774 775 776 777 780 785 787", DC.relation, "aot"),
]
_BY_TAG = {tag: (predicate, codes) for tags, predicate, codes in _RULES for tag in tags.split()}
_IDENTIFIERS = {"020": "a", "022": "a", "024": "a", "856": "u"}
_TYPES = {
    **dict.fromkeys("acdt", "Text"),
    **dict.fromkeys("ef", "Image"),
    **dict.fromkeys("ij", "Sound"),
    **dict.fromkeys("op", "Collection"),
    "g": "MovingImage",
    "k": "StillImage",
    "m": "Software",
    "r": "PhysicalObject",
}
_ABBREVIATED = re.compile(
    r"(?:(?<![\w'’\u0300-\u036f\ufe20-\ufe2f])[^\W\d_]"
    r"|\b(?:Jr|Sr|Inc|Ltd|Co|Corp|Bros|Dept|Pub|St|etc|eds?|ill|illus|ca)|\.\.)\.$"
)
# With the Arabic comma and semicolon, and the full-width forms of East Asia.
_SEPARATING = (*"/:;=, \t\n\xa0\u060c\u061b\u3000\uff0c\uff0f\uff1a\uff1b\uff1d", "--")
# What stands in a field whose text is only in its 880.
_PLACEHOLDER = re.compile(
    r"[\W_]*|[\[<](no title|untitled|(title )?in \w+( script| characters)?|see 880)[\]>]", re.I
)
# The first indicators of 852 that name a classification, such as Dewey's.
_CLASSIFIED = ("0", "1", "2", "3", "7")
# The fields for staff: their property, and the first indicators with which they are public.
_FOR_STAFF = {
    "365": (TC.valuation, ""),
    "541": (TC.donor, ""),
    "542": (TC.internalNote, "1 "),
    "561": (TC.internalNote, "1 "),
    "583": (TC.internalNote, "1"),
    "852": (TC.shelfLocation, ""),
}
# In these notes, $x is not for the public.
_WITH_NONPUBLIC_NOTE = ("526", "583")
# A bibliographic record has none of these types.
_OTHER_RECORDS = {"z": "an authority", **dict.fromkeys("uvxy", "a holdings")}


def without_isbd(text: str) -> str:
    """Strips the punctuation that led on to the next subfield or closed the field."""
    text = _without_separator(text)
    if text.endswith(".") and not _ABBREVIATED.search(text[-10:]):
        text = _without_separator(text[:-1])
    if text.count("[") != text.count("]"):
        text = text.replace("[", "").replace("]", "")
    return text


def _without_separator(text: str) -> str:
    text = text.strip()
    end = len(text)
    while text.endswith(_SEPARATING, 0, end):
        end -= 2 if text.endswith("--", 0, end) else 1
    return text[:end]


def read_binary(document: Document, options: ReadOptions) -> Iterator[SourceRecord]:
    """Reads a file of ISO 2709 records."""
    for marc in iso2709.records(document):
        yield from record_of(marc, document)


def read_xml(element: Element, document: Document) -> Iterator[SourceRecord]:
    """Reads a `record` element of MARCXML."""
    return record_of(from_xml(element), document)


def record_of(marc: MarcRecord, document: Document) -> Iterator[SourceRecord]:
    """Gives the record in Dublin Core, or nothing but a note if it cannot be used."""
    if marc.is_unimarc:
        reason = "It is UNIMARC, not MARC 21. Convert it, or read it through a mapping"
        document.damaged(reason, marc.line)
        return
    if kind := _OTHER_RECORDS.get(marc.leader[6:7]):
        document.tally(f"Left out, as it describes no resource: {kind} record", marc.line)
        return
    if marc.leader[5:6] == "d":
        document.tally("Left out, as its leader marks it as deleted: a record", marc.line)
        return
    number = marc.control("001").strip()
    fixed = marc.control("008")
    record = SourceRecord(marc.line, key=number and f"{marc.control('003')} {number}".strip())
    record.marks = marks_of(marc)
    record.values += _field_values(marc, document)
    coded = [
        (DC.identifier, number),
        (DC.type, _TYPES.get(marc.leader[6:7], "")),
        (DC.type, "Collection" if marc.leader[7:8] == "c" else ""),
        (DC.language, fixed[35:38] if re.fullmatch("[a-z]{3}", fixed[35:38]) else ""),
    ]
    if number:
        # Without a control number, a call number would be taken to identify the record.
        coded += [(DC.identifier, _call_number(field)) for field in marc.fields]
    record.values += [SourceValue(predicate, text, marc.line) for predicate, text in coded if text]
    yield record


def _field_values(marc: MarcRecord, document: Document) -> Iterator[SourceValue]:
    """The values of all data fields. A field 880 counts as the field that it is linked to."""
    linked = {_in_own_tag(field).tag for field in marc.fields if field.tag == "880"}
    imprint: list[SourceValue] = []
    in_original_script: list[SourceValue] = []
    for field in marc.fields:
        found = [(p, text) for p, text in values_of(_in_own_tag(field)) if text]
        if not found and field.tag not in ("001", "003", "008"):
            document.leave_out(field.tag)
        for predicate, text in found:
            if predicate in STAFF_PROPERTIES:
                document.keep_for_staff(field.tag, predicate)
            value = SourceValue(predicate, text, field.line)
            if predicate == DC.date:
                (in_original_script if field.tag == "880" else imprint).append(value)
            elif not (field.tag in linked and _PLACEHOLDER.fullmatch(text)):
                yield value
    yield from dated(imprint, in_original_script, marc.control("008"), marc.line)


def _call_number(field: MarcField) -> str:
    """The call number in a field 852, if it is of a classification and so names no place."""
    is_classified = field.tag == "852" and field.indicators[:1] in _CLASSIFIED and field.values("h")
    return _joined(field, "hi") if is_classified else ""


def marks_of(marc: MarcRecord) -> list[SourceMark]:
    """The mark with which Koha keeps a record out of its public catalogue."""
    fields = (field for field in marc.fields if field.tag == "942")
    return [SourceMark("942$n", t, f.line, RESTRICTIONS) for f in fields for t in f.values("n")]


def staff_property_of(field: MarcField) -> str | None:
    """The staff-only property of a field that is not for the public."""
    predicate, public = _FOR_STAFF.get(field.tag, (None, ""))
    return None if (field.indicators[:1] or " ") in public else predicate


def _in_own_tag(field: MarcField) -> MarcField:
    """Gives a field 880 the tag of the field whose text it has in the original script."""
    link = field.values("6") if field.tag == "880" else None
    return field._replace(tag=link[0][:3]) if link else field


def values_of(field: MarcField) -> Iterator[tuple[str, str]]:
    """The properties and texts that one field gives."""
    tag = field.tag
    if for_staff := staff_property_of(field):
        yield for_staff, _joined(field, _ALL)
    elif tag in _WITH_NONPUBLIC_NOTE:
        yield DC.description, _joined(field, _ALL.replace("x", ""))
        yield TC.internalNote, _joined(field, "x")
    elif tag in ("250", "254"):
        # An edition mostly ends in an abbreviation, so its full stop stays.
        yield DC.description, _without_separator(_joined(field, "ab"))
    elif tag == "653":
        yield from ((DC.subject, without_isbd(text)) for text in field.values("a"))
    elif tag in _BY_TAG:
        predicate, codes = _BY_TAG[tag]
        text = _joined(field, codes)
        yield predicate, text if tag[0] == "5" else without_isbd(text)
    elif tag == "264" and field.indicators[1:2] in ("2", "3"):
        # A distributor or a printer is no publisher.
        return
    elif tag in ("260", "264"):
        if tag == "260" or field.indicators[1:2] != "4":
            yield DC.publisher, without_isbd(_joined(field, "ab"))
        yield from ((DC.date, _year(without_isbd(text))) for text in field.values("c"))
    elif tag in _IDENTIFIERS:
        for text in field.values(_IDENTIFIERS[tag]):
            yield DC.identifier, text if tag == "856" else _number(tag, text)
        if tag == "856":
            yield from ((DC.format, text) for text in field.values("q"))
    elif tag == "041":
        # Older records run several codes together.
        codes = " ".join(field.values("ad")).lower()
        yield from ((DC.language, code) for code in re.findall("[a-z]{2,3}", codes))
    elif tag.startswith("5"):
        yield DC.description, _joined(field, _ALL)


def _joined(field: MarcField, codes: str) -> str:
    """The subfields with these codes as one text, with the punctuation between them."""
    text = ""
    for code, part in field.subfields:
        if code in codes and part.strip():
            is_subdivision = (field.tag[0] == "6" and code in "vxyz") or field.tag == "752"
            lead = f"{without_isbd(text)}--" if is_subdivision else f"{text} "
            if code == "b" and field.tag in ("245", "260", "264") and text[-1:].isalnum():
                lead = f"{text} : "
            text = (lead if text else "") + part.strip()
        elif code == "h" and field.tag == "245":
            # The medium is left out, but the punctuation after it leads to the subtitle.
            text += "".join(re.findall(r" ?[:;=]$", part.strip()))
    return text


def _number(tag: str, text: str) -> str:
    """A standard number without a remark such as "(pbk.)". A DOI may have brackets of its own."""
    return without_isbd(text).partition(" (" if tag == "024" else "(")[0].strip()


def _year(text: str) -> str:
    found = re.fullmatch(r"\[?(?:[cC©p℗] ?)?(\d{4})\]?", text)
    return found[1] if found else text
