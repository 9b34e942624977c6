"""Streams a document of any size."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from itertools import chain

from flask import Response

from triplecat.api.operations.reads import ExportDocument
from triplecat.api.operations.redaction import GetExportWarnings
from triplecat.formats.rdf.writer import N_TRIPLES, TURTLE, Syntax, write_stream
from triplecat.formats.xml.markup import comment
from triplecat.model.accounts import Role
from triplecat.model.errors import UnwritableError
from triplecat.model.export_formats import ExportFormat
from triplecat.model.problem import Problem
from triplecat.web.auth.identity import may
from triplecat.web.site import site

WARNING_HEADER = "Triplecat-Warning"


def privacy_warnings(iris: Sequence[str], collection: str | None, format: str) -> list[str]:
    """What to tell staff who download this with its private data."""
    problems = site().backend.run(GetExportWarnings(tuple(iris), collection, format))
    return [problem.message for problem in problems]


def streamed(n_triples: Iterable[str], syntax: Syntax, warnings: Sequence[str] = ()) -> Response:
    """A response that streams the triples in an RDF syntax."""
    return _streamed(write_stream(n_triples, syntax), syntax.media_type, warnings)


def download(
    format: ExportFormat, iris: Sequence[str], collection: str | None, *, private: bool = False
) -> Response:
    """An export as an attachment. It is an error if the only record asked for does not fit."""
    pieces = site().backend.run(ExportDocument(format, tuple(iris), collection, private))
    if len(iris) == 1 and collection is None:
        whole = list(pieces)
        if unfit := [piece for piece in whole if isinstance(piece, Problem)]:
            raise UnwritableError(unfit[0].message)
        pieces = iter(whole)
    warnings = privacy_warnings(iris, collection, format.name) if private else []
    response = _streamed(_encoded(pieces, format), format.media_type, warnings)
    # Several formats share the extension of XML, so there the name tells them apart.
    stem = format.name if format.extension == "xml" else "records"
    response.headers["Content-Disposition"] = f'attachment; filename="{stem}.{format.extension}"'
    return response


def _encoded(pieces: Iterable[str | Problem], format: ExportFormat) -> Iterator[bytes]:
    """The document's bytes. In XML, a comment names each record that was left out."""
    for piece in pieces:
        if isinstance(piece, str):
            yield piece.encode()
        elif format.media_type.endswith("xml"):
            yield comment(f"Left out: {piece.record} {piece.message}").encode()


def _commented(
    body: Iterable[bytes], media_type: str, warnings: Sequence[str]
) -> Generator[bytes, None, None]:
    """The body with the warnings, if its format has comments. XML must begin as it does."""
    pieces = iter(body)
    first = next(pieces, b"")
    if media_type in (TURTLE.media_type, N_TRIPLES.media_type):
        first = "".join(f"# {warning}\n" for warning in warnings).encode() + first
    yield first
    yield from pieces
    if media_type.endswith("xml"):
        yield from (comment(warning).encode() for warning in warnings)


def _streamed(body: Iterable[bytes], media_type: str, warnings: Sequence[str]) -> Response:
    """A streamed response. An anonymous reader holds a download slot until it closes."""
    with ExitStack() as held:
        if not may(Role.GUEST):
            held.enter_context(site().download_slots.taken())
        pieces = held.enter_context(closing(_commented(body, media_type, warnings)))
        # An error in the first piece can still be an error status.
        response = Response(chain([next(pieces, b"")], pieces), mimetype=media_type)
        response.vary.add("Accept")
        response.headers.setlist(WARNING_HEADER, warnings)
        response.call_on_close(held.pop_all().close)
        return response
