"""Makes one record of each uploaded file."""

import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath
from urllib.parse import unquote, urlsplit

from triplecat.catalogue.write.edits import Edit
from triplecat.curation.media.service import MediaService
from triplecat.fetcher import Fetcher
from triplecat.formats.inputs import Input, members
from triplecat.model.errors import InputError
from triplecat.model.namespaces import DC, DCTERMS
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress
from triplecat.model.statements import Statements
from triplecat.model.terms import literal, node
from triplecat.storage.settings import Settings

LOCATION_REMOVED = "Its GPS position was removed from the public copy."
# What Windows leaves in a folder.
_LITTER = ("thumbs.db", "desktop.ini")


@contextmanager
def fetched(settings: Settings, url: str) -> Iterator[Input]:
    """Downloads a file, within the media limits, for the length of the block."""
    fetcher = Fetcher(
        max_bytes=int(settings.media_size_mb * 2**20),
        timeout=30,
        allows_private=settings.media_private_addresses,
    )
    with tempfile.TemporaryFile() as body:
        fetcher.fetch(url.strip(), body)
        yield Input.of_stream(PurePosixPath(unquote(urlsplit(url).path)).name or "file", body)


def records_of(
    media: MediaService,
    uploads: Sequence[Input],
    new_record: Callable[[], Edit],
    language: str,
    notes: list[Problem],
    progress: Progress,
    *,
    keep_location: bool = False,
) -> list[Edit]:
    """Stores the files, and returns the edits that create a record for each.

    A file that is refused gets a violation among `notes`, and keeps no other out.
    """
    edits: list[Edit] = []
    for file in (file for upload in uploads for file in _files_in(upload)):
        progress("Reading files", len(edits), None)
        try:
            with file.open() as stream:
                stored, damage = media.add(stream, file.name, keep_location=keep_location)
        except InputError as error:
            notes.append(Problem(message=error.reason, file=file.name, severity=Severity.VIOLATION))
            continue
        edit = new_record()
        subject = node(edit.iri)
        statements = media.attach(subject, edit.statements or Statements(), stored, edit.iri)
        if not (
            statements.objects(subject, DC.title) or statements.objects(subject, DCTERMS.title)
        ):
            statements |= Statements.of([(subject, DC.title, literal(_title(file.name), language))])
        if damage:
            notes.append(
                Problem(record=edit.iri, message=f"It seems damaged: {damage}", file=file.name)
            )
        if stored.location_removed:
            notes.append(Problem(record=edit.iri, message=LOCATION_REMOVED, file=file.name))
        edits.append(replace(edit, statements=statements))
    if not (edits or notes):
        raise InputError("It holds no files.", uploads[0].name)
    return edits


def _files_in(upload: Input) -> Iterator[Input]:
    """The members of a zip, or else the upload itself.

    Many formats, such as KMZ and 3MF, are zips inside and one work all the same.
    """
    if PurePosixPath(upload.name).suffix.lower() not in ("", ".zip"):
        return iter([upload])
    return (f for f in members(upload) if PurePosixPath(f.name).name.lower() not in _LITTER)


def _title(name: str) -> str:
    """A title made of a file's name, with accents composed, since macOS writes them apart."""
    stem = re.sub(r"\.\d?[^\W\d][^\s.]{0,7}$", "", PurePosixPath(name).name)
    return re.sub(r"[_\s\x00-\x1f]+", " ", unicodedata.normalize("NFC", stem)).strip() or "?"
