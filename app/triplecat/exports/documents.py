"""Writes a record, a collection or everything as one document, and names what does not fit."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain

from triplecat.catalogue.view import CatalogueView
from triplecat.exports import agris, edm, ese, oai_dc, oai_envelope, topic_map
from triplecat.exports.context import ExportContext, UnfitError
from triplecat.formats.tabular import exact_table
from triplecat.formats.xml.markup import DECLARATION
from triplecat.model.description import Description, Kind, Revision
from triplecat.model.export_formats import EXPORT_FORMATS, ExportFormat
from triplecat.model.problem import Problem, Severity

# Text of the document, or a record that is left out of it.
Piece = str | Problem
_Write = Callable[[Description, ExportContext], str]


def export(
    reader: CatalogueView,
    base: str,
    format: ExportFormat,
    iris: Sequence[str],
    collection: str | None,
) -> Iterator[Piece]:
    """Raises at once if something that is named does not exist."""
    selected = partial(reader.selected, iris, collection)
    revisions, context = selected(), ExportContext(reader)

    def records(write: _Write) -> Iterator[tuple[Revision, str] | Problem]:
        for revision in revisions:
            description = revision.description
            try:
                if description.is_record:
                    yield revision, write(description, context)
                elif description.iri in iris:
                    raise UnfitError("it is not a record")
            except UnfitError as fault:
                message = f"It cannot be written as {format.label}: {fault}."
                yield Problem(record=description.iri, message=message, severity=Severity.VIOLATION)

    def between(opening: str, write: _Write, closing: str) -> Iterator[Piece]:
        pieces = (each if isinstance(each, Problem) else each[1] for each in records(write))
        return chain([DECLARATION + opening], pieces, [closing])

    match format.name:
        case "ese":
            write = partial(ese.written, declared="")
            return between(
                f"<europeana:metadata{ese.DECLARED}>\n", write, "</europeana:metadata>\n"
            )
        case "edm":
            return between(edm.OPENING, edm.written, edm.CLOSING)
        case "agris":
            return between(agris.OPENING, agris.written, agris.CLOSING)
        case "oai_dc" if len(iris) == 1 and collection is None:
            return between("", oai_dc.written, "")
        case "oai_dc":
            return _list_records(base, records(oai_dc.written))
        case "xtm":
            return _topic_map(revisions, context)
    return _table(revisions, selected, reader)


def formats_for(record: Description, reader: CatalogueView) -> Iterator[ExportFormat]:
    """Those that the record can meet."""
    demanding: dict[str, _Write] = {"ese": ese.written, "edm": edm.written, "agris": agris.written}
    context = ExportContext(reader)
    for format in EXPORT_FORMATS:
        with suppress(UnfitError):
            if format.name in demanding:
                demanding[format.name](record, context)
            yield format


def _list_records(base: str, entries: Iterable[tuple[Revision, str] | Problem]) -> Iterator[Piece]:
    yield oai_envelope.opening(base, {"verb": "ListRecords", "metadataPrefix": "oai_dc"})
    lead = "<ListRecords>\n"
    for entry in entries:
        if isinstance(entry, Problem):
            yield entry
            continue
        header = oai_envelope.header(entry[0].description.iri, entry[0].time)
        yield f"{lead}<record>{header}<metadata>\n{entry[1]}</metadata></record>\n"
        lead = ""
    yield '<error code="noRecordsMatch"/>\n' if lead else "</ListRecords>\n"
    yield oai_envelope.CLOSING


def _topic_map(revisions: Iterable[Revision], context: ExportContext) -> Iterator[Piece]:
    topics = topic_map.TopicMap(context)
    yield DECLARATION + topic_map.OPENING
    for description in (revision.description for revision in revisions):
        if description.kind is not Kind.CONTEXT:
            yield topics.described(description)
    yield from topics.remaining()
    yield topic_map.CLOSING


def _table(
    revisions: Iterable[Revision], again: Callable[[], Iterable[Revision]], reader: CatalogueView
) -> Iterator[Piece]:
    """The first pass finds the columns."""

    def row(revision: Revision, headings: set[str] | None) -> dict[str, str]:
        return exact_table.cells_of(revision.description, reader.seen(revision).text, headings)

    used = {heading for revision in revisions for heading in row(revision, None)}
    own = sorted(used - {*exact_table.OWN_COLUMNS}, key=lambda name: (":title" not in name, name))
    headings = [exact_table.ID, *own, *exact_table.PLACEMENT, exact_table.REST]
    # Without a byte-order mark, Excel misreads UTF-8.
    yield "\ufeff" + _csv_line(headings)
    for wants_records in (True, False):
        for revision in again():
            if revision.description.is_record == wants_records:
                cells = row(revision, used)
                yield _csv_line(cells.get(heading, "") for heading in headings)


def _csv_line(cells: Iterable[str]) -> str:
    csv.writer(line := io.StringIO(), quoting=csv.QUOTE_ALL).writerow(
        map(exact_table.guarded, cells)
    )
    return line.getvalue()
