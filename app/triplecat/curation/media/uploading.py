"""Makes one record of each uploaded file."""

import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath
from urllib.parse import unquote, urlsplit

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.saving import Edit
from triplecat.curation.media.library import Library
from triplecat.fetching import Fetcher
from triplecat.formats.inputs import Input, members
from triplecat.model.errors import InputError
from triplecat.model.namespaces import DC, DCTERMS
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress
from triplecat.model.statements import Statements
from triplecat.model.terms import literal, node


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
    with Library(repository) as library:
        for file in (member for upload in uploads for member in members(upload)):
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
                title = re.sub(r"[_\s]+", " ", PurePosixPath(file.name).stem).strip() or "?"
                said |= Statements.of([(subject, DC.title, literal(title, language))])
            if damage:
                notes.append(
                    Problem(record=edit.iri, message=f"It seems damaged: {damage}", file=file.name)
                )
            edits.append(replace(edit, statements=said))
    return edits
