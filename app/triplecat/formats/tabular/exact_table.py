"""The CSV that Triplecat writes, which loads back as the same triples.

A column has the values of one property in one form, such as `dc:title[en]` or `dc:subject[@id]`.
What a cell could not hold unchanged goes into the last column, as N-Triples.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

import pyoxigraph

from triplecat.formats import dates
from triplecat.formats.document import Document, RecordState
from triplecat.formats.names import key_of
from triplecat.formats.privacy.marks import MarkColumns
from triplecat.formats.privacy.staff_headings import STAFF_PROPERTIES
from triplecat.formats.rdf.parser import TOO_LARGE
from triplecat.formats.source_record import Fidelity, SourceRecord, SourceValue
from triplecat.formats.tabular.column_headings import field_named
from triplecat.formats.tabular.headed_columns import keep_column
from triplecat.formats.tabular.tables import Table
from triplecat.model.description import Access, Description, Status
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import DC, DCTERMS, PREFIXES, RDF, TC, XSD, abbreviate
from triplecat.model.options import choice
from triplecat.model.problem import Severity
from triplecat.model.statements import triple_of
from triplecat.model.terms import datatype_of, is_absolute_iri, is_iri, language_of, node, plain

ID, REST = "tc:id", "tc:triples"
STATE_COLUMNS = ("tc:profile", "tc:collection", "tc:access", "tc:status")
OWN_COLUMNS = (ID, *STATE_COLUMNS, REST)

_BETWEEN, _LINK = "||", "@id"
_AWKWARD = re.compile(
    r"^[\s\u200b\ufeff|]|[\s\u200b\ufeff|]$|^$|\|\||[\x00-\x09\x0b-\x1f]|\\\"|\\$"
)
_HEADING = re.compile(r"(<[^>]*>|[^\[]+)(?:\[(.*)\])?")
_FORMULA = ("=", "+", "-", "@", "'")
# A date as a spreadsheet program writes one that it has read.
_LOCAL_DATE = re.compile(r"\d\d?([-/.])\d\d?\1\d\d(?:\d\d)?(?: \d\d?:\d\d(?::\d\d)?)?")
_DATED = ("date", "created", "issued", "modified", "available", "valid", "dateAccepted")
_DATES = {DC.date, TC.closedUntil, TC.expires, DCTERMS.dateCopyrighted, DCTERMS.dateSubmitted}
_DATES |= {DCTERMS[name] for name in _DATED}


def guarded(cell: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would run, or take for a local date."""
    is_at_risk = cell.lstrip().startswith(_FORMULA) or _LOCAL_DATE.fullmatch(cell)
    return f"'{cell}" if is_at_risk else cell


def _unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and guarded(cell[1:]) == cell else cell


def cells_of(description: Description, text: str, headings: set[str] | None) -> dict[str, str]:
    """The row for the N-Triples `text`, with no columns but `headings` if they are given."""
    values = defaultdict[str, list[str]](list)
    rest = []
    for line in text.split("\n")[:-1]:
        subject, predicate, value = triple_of(line)
        is_own = subject == description.term and is_iri(subject) and not value.startswith("_")
        heading = is_own and not _AWKWARD.search(plain(value)) and _heading(predicate, value)
        if heading and heading not in OWN_COLUMNS and (headings is None or heading in headings):
            values[heading].append(plain(value))
        else:
            # With \" in it, the file would look as if it escaped quotation marks so.
            rest.append(re.sub(r'\\(["\\])', lambda found: f"\\u{ord(found[1]):04X}", line))
    own = {ID: description.iri if is_iri(description.term) else "", REST: "\n".join(rest)}
    state = (
        description.profiles[0] if description.imposed else "",
        description.collection or "",
        Access.PRIVATE if description.draft or description.access is Access.PRIVATE else "",
        description.status if description.is_record else "",
    )
    joined = {heading: _BETWEEN.join(texts) for heading, texts in values.items()}
    return joined | own | dict(zip(STATE_COLUMNS, state, strict=True))


def _heading(predicate: str, value: str) -> str:
    if is_iri(value):
        form = _LINK
    elif datatype := datatype_of(value):
        form = _name(datatype)
    else:
        form = language_of(value) or ""
    return f"{_name(predicate)}[{form}]" if form else _name(predicate)


@lru_cache(4096)
def _name(term: str) -> str:
    short = abbreviate(plain(term))
    return short if re.fullmatch(r"\w+:\w+", short) and _term(short) == term else term


def _term(name: str) -> str | None:
    prefix, colon, local = name.partition(":")
    if name.startswith("<"):
        iri = name[1:-1]
    elif colon:
        iri = PREFIXES.get(prefix, "") + local
    else:
        return None
    return node(iri) if is_absolute_iri(iri) else None


def read(table: Table, document: Document) -> Iterator[SourceRecord]:
    """Reads each row back as the triples and the state that it was written from."""
    headings = table.header[1]
    patterns = [_pattern(heading) for heading in headings]
    # The columns that a curator has added may be marks. Those that were written hold values.
    written = {key_of(h) for h in headings if h != "tc:access" and _is_written(h)}
    mark_columns = MarkColumns(headings, table.early, written)
    for line, given in table.rows:
        cells = list(map(_unguarded, given))
        own = dict(zip(headings, cells, strict=False))
        record = SourceRecord(line, iri=own.get(ID) or None, fidelity=Fidelity.EXACT)
        record.marks = mark_columns.marks(line, cells)
        profile, collection, _, status = (own.get(name) or None for name in STATE_COLUMNS)
        try:
            record.state = RecordState(None, choice(Status, status), collection, profile)
            record.n_triples = _canonical(own.get(REST, ""))
        except (UsageError, SyntaxError) as error:
            document.damaged(str(error).rstrip("."), line)
            continue
        for at, cell in enumerate(cells):
            pattern = patterns[at] if at < len(patterns) else None
            if at in mark_columns.switches:
                continue
            if cell and pattern:
                if pattern.predicate in STAFF_PROPERTIES and not _is_written(headings[at]):
                    document.keep_for_staff(headings[at], pattern.predicate)
                is_dated = pattern.predicate in _DATES or pattern.datatype in (
                    XSD.date,
                    XSD.dateTime,
                )
                if is_dated and _LOCAL_DATE.fullmatch(given[at]):
                    cell = _date_read_back(cell, line, document)
                texts = filter(None, (text.strip() for text in cell.split(_BETWEEN)))
                record.values += [pattern._replace(text=text, line=line) for text in texts]
            elif cell and (at >= len(headings) or headings[at] not in OWN_COLUMNS):
                heading = headings[at] if at < len(headings) else ""
                keep_column(record, heading or f"column {at + 1}", cell, line, document)
        # A row that a curator has added has no IRI yet.
        record.is_record = bool(profile or status or (record.values and not record.iri))
        yield record


def _is_written(heading: str) -> bool:
    """Whether a heading is a property's name as the export spells it."""
    return heading.startswith("<") or (heading.partition(":")[0] in PREFIXES and ":" in heading)


def _date_read_back(cell: str, line: int, document: Document) -> str:
    """The W3CDTF form of a date that a spreadsheet program has rewritten, if that is certain."""
    usual = dates.normalised(cell)
    if usual == cell:
        message = (
            "A date was kept as given, since its day and month could be either way round or its "
            "century is missing. A spreadsheet program may have rewritten it. "
            "Write it as YYYY-MM-DD"
        )
        document.tally(message, line)
    else:
        document.tally("A date in a local form was read as YYYY-MM-DD", line, Severity.INFO)
    return usual


def _pattern(heading: str) -> SourceValue | None:
    """A value without text, in the form that a column's heading gives its cells."""
    found = None if heading in OWN_COLUMNS else _HEADING.fullmatch(heading)
    if not found:
        return None
    named = field_named(found[1], {})
    form = found[2] or ""
    predicate = _term(found[1]) or (named and named.predicate)
    if not predicate:
        return None
    if ":" in form:
        if _term(form) in (RDF.langString, RDF.dirLangString):
            return SourceValue(predicate, "", 0)
        return SourceValue(predicate, "", 0, datatype=_term(form))
    return (
        SourceValue(predicate, "", 0, is_link=True)
        if form == _LINK
        else SourceValue(predicate, "", 0, form)
    )


def _canonical(n_triples: str) -> str:
    if "<<(" in re.sub(r'"(?:[^"\\]|\\.)*"', "", n_triples):
        raise UsageError("RDF 1.2 triple terms are not supported")
    syntax = pyoxigraph.RdfFormat.N_TRIPLES
    triples = pyoxigraph.parse(n_triples, syntax) if n_triples else ()
    try:
        return (pyoxigraph.serialize(triples, format=syntax) or b"").decode()
    except MemoryError:
        raise UsageError(TOO_LARGE) from None
