"""Writes a record, a collection or everything as one document, and names what does not fit."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from triplecat.catalogue.view import CatalogueView
from triplecat.exports.context import ExportContext, UnfitError
from triplecat.exports.writer import ExportJob, Piece, writer_of
from triplecat.model.description import Description
from triplecat.model.export_formats import EXPORT_FORMATS, ExportFormat


def export(
    reader: CatalogueView,
    base: str,
    format: ExportFormat,
    iris: Sequence[str],
    collection: str | None,
) -> Iterator[Piece]:
    """Streams the document. Raises at once if something that is named does not exist."""
    return writer_of(format).document(ExportJob(reader, base, format, iris, collection))


def formats_for(record: Description, reader: CatalogueView) -> Iterator[ExportFormat]:
    """The formats in which the record can be written."""
    context = ExportContext(reader)
    for format in EXPORT_FORMATS:
        with suppress(UnfitError):
            if write := writer_of(format).record:
                write(record, context)
            yield format
