"""What the readers of NITF and NewsML have in common."""

import re

from triplecat.formats.document import RecordState
from triplecat.formats.source_record import SourceRecord
from triplecat.formats.xml.xpath import FieldExtractor, without_markup
from triplecat.model.blank_nodes import digest
from triplecat.model.description import Access
from triplecat.model.namespaces import DC, DCTERMS, OMNI, TC

_KINDS = {"news": "News", "current": "News", "interview": "Interview", "review": "Review"}
_KINDS |= {"opinion": "OpinionLetter"}
_SCHEMES = {"medtop": "mediatopic", "subj": "subjectcode"}


def iptc_concept(code: str) -> str | None:
    """The IRI for an IPTC subject code or QCode."""
    if found := re.fullmatch(r"(?:(medtop|subj):)?([0-9]{8})", code):
        return f"http://cv.iptc.org/newscodes/{_SCHEMES[found[1] or 'subj']}/{found[2]}"
    return None


def add_iptc_subjects(item: FieldExtractor, path: str) -> None:
    """Adds IPTC subject codes and QCodes as links. A provider's own code stays text."""
    for code, line, _ in item.texts(path):
        iri = iptc_concept(code)
        item.put(DC.subject, iri or code, line, is_link=bool(iri))


def add_kinds(item: FieldExtractor, path: str) -> None:
    """Adds the kind of article, or a dc:type where the profile has no such kind."""
    for text, line, _ in item.texts(path):
        kind = _KINDS.get(text.lower().rpartition(":")[2])
        item.put(OMNI.kindOfArticle if kind else DC.type, kind or text, line)


def add_validity(item: FieldExtractor, start: str, end: str) -> None:
    """Adds dcterms:valid as a DCMI Period, if the item has an end."""
    if ends := item.texts(end):
        limits = [("start", value) for value in item.texts(start)[:1]] + [("end", ends[0])]
        period = "; ".join(f"{name}={item.w3cdtf(value)}" for name, value in limits)
        item.put(DCTERMS.valid, period, ends[0].line)


def add_embargo(item: FieldExtractor, end: str, status: str) -> None:
    """Adds the end of an embargo. An item that is held back with no such date is private."""
    item.add_date(TC.closedUntil, end)
    word = item.text(status).lower().rpartition(":")[2]
    is_open_ended = word == "embargoed" and not item.record.has(TC.closedUntil)
    if is_open_ended or word in ("withheld", "canceled", "cancelled"):
        item.record.state = RecordState(Access.PRIVATE)


def add_byline(item: FieldExtractor, *paths: str) -> None:
    for text, line, _ in item.first_of(*paths):
        item.put(DC.creator, re.sub(r"(?i)^by:?\s+", "", text).rstrip(", "), line)


def add_body(item: FieldExtractor, *paths: str) -> None:
    texts = item.first_of(*paths)
    item.put(TC.body, "\n".join(without_markup(value.text) for value in texts))


def finished(item: FieldExtractor) -> SourceRecord:
    """The item's record as an article, with a key made of its title and date if it has none."""
    record = item.finish()
    record.usual_class = OMNI.Article
    if not record.key:
        # The profile asks for an identifier, and some agencies send none.
        telling = (v.text for v in record.values if v.predicate in (DC.title, DCTERMS.issued))
        record.key = digest(*telling)
    item.put(OMNI.uniqueID, record.key)
    return record
