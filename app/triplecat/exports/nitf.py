"""Writes IPTC's News Industry Text Format 3.6. An article's body is never written."""

import re
from collections import defaultdict
from collections.abc import Iterator

from triplecat.catalogue.simple_dc import as_text
from triplecat.exports.context import ExportContext, UnfitError, values_of
from triplecat.exports.writer import ExportJob, ExportWriter, Piece
from triplecat.formats.xml.markup import DECLARATION, attributes, element
from triplecat.model.dcmi_syntax import components
from triplecat.model.description import Description
from triplecat.model.namespaces import DC, DCTERMS, NITF, OMNI
from triplecat.model.terms import plain
from triplecat.profiles.ontology import element_of

NAMESPACE = "http://iptc.org/std/NITF/2006-10-18/"

# The properties that have a place of their own. Any other goes where its element does.
_OWN = {
    *(NITF.subtitle, NITF.section, NITF.edition, NITF.series, NITF.keyList, NITF.copyright),
    *(OMNI.uniqueID, OMNI.supplier, OMNI.kindOfArticle),
    *(DCTERMS.alternative, DCTERMS.abstract, DCTERMS.issued, DCTERMS.valid),
    *(DCTERMS.spatial, DCTERMS.hasPart),
}
_IPTC_CODE = re.compile(r"<https?://cv\.iptc\.org/newscodes/subjectcode/(\d{8})>")
_COPYRIGHT = re.compile(r"(?is)(?:©|\(c\)|copyright)?\s*(?:(\d{4})\s+)?(.*)")
_KINDS = {"OpinionLetter": "Opinion"}
_CODES = "IPTC subject codes"

_Fields = defaultdict[str, list[str]]


def write_record(record: Description, context: ExportContext) -> str:
    """A `nitf` element. Raises `UnfitError` for a record without a title."""
    fields = _fields(record, context)
    if not fields[DC.title]:
        raise UnfitError("it has no title")
    language = next(filter(re.compile(r"[A-Za-z-]+").fullmatch, fields[DC.language]), "")
    root = {"xmlns": NAMESPACE, "baselang": language}
    lines = [
        f"<nitf{attributes({name: value for name, value in root.items() if value})}>",
        *("<head>", element("title", fields[DC.title][0]), *_subjects(fields)),
        *("<docdata>", *_document_data(record, fields), "</docdata>"),
        *(_publication(fields), "</head>", "<body>"),
        *("<body.head>", *_heading(fields), "</body.head>"),
        *_media(fields),
        "</body>",
        "</nitf>\n",
    ]
    return "\n".join(filter(None, lines))


def _fields(record: Description, context: ExportContext) -> _Fields:
    """The record's published values as text, by property."""
    fields: _Fields = defaultdict(list)
    statements = record.published
    for predicate, value in values_of(record):
        narrowed = element_of(predicate)
        field = predicate if predicate in _OWN else narrowed
        if field == DC.subject and (code := _IPTC_CODE.fullmatch(value)):
            fields[_CODES].append(code[1])
        elif field:
            text = as_text(narrowed or predicate, value, statements, context.label)
            fields[field].append(plain(text or value))
    return fields


def _empty(name: str, values: dict[str, list[str]]) -> str:
    """An element with the first of each attribute's values, or nothing if none has any."""
    given = {attribute: texts[0] for attribute, texts in values.items() if texts}
    return f"<{name}{attributes(given)}/>" if given else ""


def _subjects(fields: _Fields) -> Iterator[str]:
    kinds = [_KINDS.get(kind, kind) for kind in fields[OMNI.kindOfArticle]]
    if kinds or fields[_CODES]:
        yield f"<tobject{attributes({'tobject.type': (kinds or ['news'])[0]})}>"
        for code in fields[_CODES]:
            yield _empty("tobject.subject", {"tobject.subject.refnum": [code]})
        yield "</tobject>"


def _document_data(record: Description, fields: _Fields) -> Iterator[str]:
    key = [*fields[OMNI.uniqueID], record.iri]
    yield _empty("doc-id", {"id-string": key, "regsrc": fields[OMNI.supplier]})
    yield _empty("date.issue", {"norm": fields[DCTERMS.issued] or fields[DC.date]})
    for validity in fields[DCTERMS.valid][:1]:
        limits = components(validity) or {"end": validity}
        for name, limit in (("date.release", "start"), ("date.expire", "end")):
            if limits.get(limit):
                yield _empty(name, {"norm": [limits[limit]]})
    for series in fields[NITF.series]:
        yield _empty("series", {"series.name": [series]})
    for notice in fields[NITF.copyright]:
        if parts := _COPYRIGHT.fullmatch(notice.strip()):
            years = [parts[1]] if parts[1] else []
            yield _empty("doc.copyright", {"year": years, "holder": [parts[2]]})
    for rights in fields[DC.rights]:
        yield _empty("doc.rights", {"limitations": [rights]})
    if keywords := dict.fromkeys(fields[NITF.keyList] + fields[DC.subject]):
        yield "<key-list>"
        yield from (_empty("keyword", {"key": [keyword]}) for keyword in keywords)
        yield "</key-list>"


def _publication(fields: _Fields) -> str:
    places = {
        "name": fields[DC.publisher],
        "edition.name": fields[NITF.edition],
        "position.section": fields[NITF.section],
        "ex-ref": fields[DC.identifier],
    }
    return _empty("pubdata", places)


def _heading(fields: _Fields) -> Iterator[str]:
    title, *others = fields[DC.title]
    yield "<hedline>"
    yield element("hl1", title)
    subtitles = (*fields[NITF.subtitle], *others, *fields[DCTERMS.alternative])
    yield from (element("hl2", text) for text in subtitles)
    yield "</hedline>"
    yield from (f"<byline>{element('person', name)}</byline>" for name in fields[DC.creator])
    for place in fields[DCTERMS.spatial]:
        yield f"<dateline>{element('location', place)}</dateline>"
    for text in fields[DCTERMS.abstract] or fields[DC.description]:
        yield f"<abstract>{element('p', text)}</abstract>"


def _media(fields: _Fields) -> Iterator[str]:
    if parts := fields[DCTERMS.hasPart]:
        yield '<body.content><media media-type="other">'
        yield from (_empty("media-reference", {"source": [part]}) for part in parts)
        yield "</media></body.content>"


def _document(job: ExportJob) -> Iterator[Piece]:
    """One article stands alone. The format has no list, so several go in a plain wrapper."""
    if job.is_single:
        return job.between(DECLARATION, write_record, "")
    return job.between(f"{DECLARATION}<articles>\n", write_record, "</articles>\n")


WRITER = ExportWriter(_document, write_record)
