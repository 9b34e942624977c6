"""Makes one record of each uploaded file."""

import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath
from urllib.parse import unquote, urlsplit

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.save import Edit
from triplecat.curation.media.service import MediaService
from triplecat.fetcher import Fetcher
from triplecat.formats.inputs import Input, members
from triplecat.model.errors import InputError
from triplecat.model.namespaces import DC, DCTERMS
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress
from triplecat.model.statements import Statements
from triplecat.model.terms import literal, node

# What Windows leaves in a folder.
_LITTER = ("thumbs.db", "desktop.ini")


@contextmanager
def fetched(repository: Repository, url: str) -> Iterator[Input]:
    settings = repository.settings
    fetcher = Fetcher(
        max_bytes=int(settings.media_size_mb * 2**20),
        timeout=30,
        allows_private=settings.media_private_addresses,
    )
    with tempfile.TemporaryFile() as body:
        fetcher.fetch(url.strip(), body)
        yield Input.of_stream(PurePosixPath(unquote(urlsplit(url).path)).name or "file", body)


def records_of(
    repository: Repository,
    uploads: Sequence[Input],
    new_record: Callable[[], Edit],
    language: str,
    notes: list[Problem],
    progress: Progress,
) -> list[Edit]:
    """A file that is refused gets a violation among `notes`, and keeps no other out."""
    edits: list[Edit] = []
    with MediaService(repository) as library:
        for file in (file for upload in uploads for file in _files_in(upload)):
            progress("Reading files", len(edits), None)
            try:
                with file.open() as stream:
                    stored, damage = library.add(stream, file.name)
            except InputError as error:
                notes.append(
                    Problem(message=error.reason, file=file.name, severity=Severity.VIOLATION)
                )
                continue
            edit = new_record()
            subject = node(edit.iri)
            said = library.attach(subject, edit.statements or Statements(), stored, edit.iri)
            if not (said.objects(subject, DC.title) or said.objects(subject, DCTERMS.title)):
                said |= Statements.of([(subject, DC.title, literal(_title(file.name), language))])
            if damage:
                notes.append(
                    Problem(record=edit.iri, message=f"It seems damaged: {damage}", file=file.name)
                )
            edits.append(replace(edit, statements=said))
    if not (edits or notes):
        raise InputError("It holds no files.", uploads[0].name)
    return edits


def _files_in(upload: Input) -> Iterator[Input]:
    """Many formats, such as KMZ and 3MF, are zips inside and one work all the same."""
    if PurePosixPath(upload.name).suffix.lower() not in ("", ".zip"):
        return iter([upload])
    return (f for f in members(upload) if PurePosixPath(f.name).name.lower() not in _LITTER)


def _title(name: str) -> str:
    """macOS writes accents apart from their letters."""
    stem = re.sub(r"\.\d?[^\W\d][^\s.]{0,7}$", "", PurePosixPath(name).name)
    return re.sub(r"[_\s\x00-\x1f]+", " ", unicodedata.normalize("NFC", stem)).strip() or "?"
