"""Writes descriptions as the CSV that loads back as the same triples."""

import csv
import io
from collections.abc import Iterable, Iterator
from dataclasses import replace

from triplecat.exports.writer import ExportJob, ExportWriter, Piece
from triplecat.formats.tabular import exact_table
from triplecat.model.description import Access, Revision


def _document(job: ExportJob) -> Iterator[Piece]:
    """Finds the columns in a first pass, then writes the records, then the other descriptions."""

    def row(revision: Revision, headings: set[str] | None) -> dict[str, str]:
        text = job.context.reader.seen(revision).text
        description = revision.description
        if description.access is Access.HELD:
            # What hides it may not be in the file, or in the catalogue that loads the file.
            description = replace(description, access=Access.PRIVATE)
        return exact_table.cells_of(description, text, headings)

    used = {heading for revision in job.revisions for heading in row(revision, None)}
    own = sorted(used - {*exact_table.OWN_COLUMNS}, key=lambda name: (":title" not in name, name))
    headings = [exact_table.ID, *own, *exact_table.STATE_COLUMNS, exact_table.REST]
    # Without a byte-order mark, Excel misreads UTF-8.
    yield "\ufeff" + _csv_line(headings)
    for wants_records in (True, False):
        for revision in job.read_again():
            if revision.description.is_record == wants_records:
                cells = row(revision, used)
                yield _csv_line(cells.get(heading, "") for heading in headings)


def _csv_line(cells: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line, quoting=csv.QUOTE_ALL).writerow(map(exact_table.guarded, cells))
    return line.getvalue()


WRITER = ExportWriter(_document)
