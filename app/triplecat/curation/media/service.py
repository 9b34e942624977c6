"""Takes in files, says what they add to a record, and decides who may fetch them."""

import io
import mimetypes
import re
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Self

from triplecat.catalogue.ingest.values import Normaliser
from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.reservations import Reservations
from triplecat.curation.media.file_metadata import FileMetadata
from triplecat.curation.media.position import write_without_position
from triplecat.formats.source_record import Fidelity, SourceValue
from triplecat.model.accounts import Role, User
from triplecat.model.description import Description
from triplecat.model.errors import InputError, NotFoundError
from triplecat.model.namespaces import DC, DCTERMS, EDM, local_name
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, literal, node, plain
from triplecat.storage.key_value import KeyValueStore
from triplecat.storage.media import MediaStore
from triplecat.storage.provenance import Origins
from triplecat.subprocesses import Subprocess

_SECONDS = 60
_KINDS = {
    "image": ("StillImage", "IMAGE"),
    "audio": ("Sound", "SOUND"),
    "video": ("MovingImage", "VIDEO"),
}
_KINDS |= {"text": ("Text", "TEXT"), "model": ("Dataset", "3D")}
_UNKNOWN = "application/octet-stream"


@dataclass(frozen=True)
class MediaFile:
    """A stored file, with the statements that it adds to a record."""

    # Its name under /media.
    name: str
    media_type: str
    # Whether its content, and not just its name, showed that it is of that type.
    is_verified: bool
    # What follows from the file, and what its tags say. Each is a property and a term.
    facts: list[list[str]]
    tags: list[list[str]]
    # Whether the upload had a GPS position, which this file lacks.
    location_removed: bool = False
    # The digests of what was uploaded, if that differs, and of what is served. A file from before
    # positions were removed has neither until it is first asked for.
    original: str = ""
    served: str = ""


class MediaService:
    """Stores files and attaches them to records. Leaving its `with` block stops the decoder."""

    def __init__(self, repository: Repository) -> None:
        settings = repository.settings
        self._repository = repository
        self._store = MediaStore(repository.folder.media, int(settings.media_size_mb * 2**20))
        self._files = KeyValueStore(repository.journal, "media")
        self._reservations = Reservations(repository.library)
        self._prefix = f"{settings.base}media/"
        self._decoder: Subprocess | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._decoder:
            self._decoder.stop()

    def add(
        self, stream: IO[bytes], name: str, *, keep_location: bool = False
    ) -> tuple[MediaFile, str | None]:
        """Stores a file, and returns it with any damage that did not keep it out.

        Unless `keep_location` is set, a photograph with a GPS position is returned as a copy
        without it, and staff can still fetch the original.
        """
        uploaded, is_new = self._store.add(stream, name)
        path = self._store.path(uploaded)
        found = self._examined(path)
        if found.refusal or not path.stat().st_size:
            if is_new:
                path.unlink()
            raise InputError(found.refusal or "It is empty.", name)
        digest = uploaded if keep_location else self._without_position(uploaded)
        media_type = (
            found.media_type
            or mimetypes.guess_type(f"file{PurePosixPath(name).suffix}")[0]
            or _UNKNOWN
        )
        own = digest + (mimetypes.guess_extension(media_type) or "")
        facts = [[EDM.isShownBy, node(self._prefix + own)], [DC.format, literal(media_type)]]
        facts += [[DCTERMS.extent, literal(text)] for text in (_size(path), *found.extents)]
        is_text = re.search("pdf|epub|word|opendocument.text", media_type)
        if kinds := _KINDS.get("text" if is_text else media_type.partition("/")[0]):
            facts += [[DC.type, literal(kinds[0])], [EDM.type, literal(kinds[1])]]
        if found.thumbnail:
            small = self._store.add(io.BytesIO(found.thumbnail), name)[0] + ".jpg"
            if not self._files.get(small):
                self._files.put(
                    small, asdict(MediaFile(small, "image/jpeg", True, [], [], served=small[:64]))
                )
            facts.append([EDM.object, node(self._prefix + small)])
        term = Normaliser(self._prefix, {}, lambda *_: None).term
        tags = [
            [p, term(SourceValue(p, text, 0, language), Fidelity.TIDY)]
            for p, text, language in found.values
        ]
        is_copy = digest != uploaded
        # Whoever uploads a copy again must not cut it off from its original.
        original = uploaded if is_copy else (self._files.get(own) or {}).get("original", "")
        is_verified = bool(found.media_type)
        file = MediaFile(own, media_type, is_verified, facts, tags, is_copy, original, digest)
        self._files.put(own, asdict(file))
        return file, found.damage

    def attached(self, subject: str, statements: Statements) -> MediaFile | None:
        """The stored file that a record shows, if it has one."""
        addresses = map(plain, statements.objects(subject, EDM.isShownBy))
        found = (
            self._files.get(a.removeprefix(self._prefix))
            for a in addresses
            if a.startswith(self._prefix)
        )
        return next((MediaFile(**values) for values in found if values), None)

    def detach(self, subject: str, statements: Statements) -> Statements:
        """Removes the facts of a record's file. Its tags stay: a curator may have checked them."""
        file = self.attached(subject, statements)
        gone = {(subject, predicate, value) for predicate, value in file.facts} if file else set()
        return Statements.of(triple for triple in statements if triple not in gone)

    def attach(
        self, subject: str, statements: Statements, file: MediaFile, page: str
    ) -> Statements:
        """Adds a file's facts in place of an earlier one's. Its tags fill empty fields."""
        single = {EDM.isShownBy, EDM.object, EDM.type} & {predicate for predicate, _ in file.facts}
        kept = Statements.of(
            t for t in self.detach(subject, statements) if t[0] != subject or t[1] not in single
        )

        def is_empty(predicate: str) -> bool:
            name = local_name(plain(predicate))
            return not any(kept.objects(subject, p) for p in (predicate, DC[name], DCTERMS[name]))

        offered = [*file.tags, [EDM.isShownAt, node(page)]]
        added = [*file.facts, *(fact for fact in offered if is_empty(fact[0]))]
        return kept | Statements.of((subject, predicate, value) for predicate, value in added)

    def for_user(
        self, name: str, user: User | None, *, original: bool = False
    ) -> tuple[Path, MediaFile, bool]:
        """The file, and whether anyone may have it. To others it does not exist.

        Only staff may have the `original`, which is the file as it was uploaded.
        """
        values = self._files.get(name) if re.fullmatch(r"[0-9a-f]{64}(\.\w+)?", name) else None
        if not values:
            raise NotFoundError("There is no such file.")
        file = MediaFile(**values)
        is_staff = user is not None and user.role.covers(Role.GUEST)
        if original and is_staff:
            return self._store.path(file.original or name[:64]), file, False
        needs = [self._groups(record) for record in self._public_holders(node(self._prefix + name))]
        own = {group.casefold() for group in user.groups} if user else set()
        is_open = not all(needs)
        if original or not (is_open or is_staff or any(own & groups for groups in needs)):
            raise NotFoundError("There is no such file.")
        if not file.served:
            file = replace(file, served=self._without_position(name[:64]))
            self._files.put(name, asdict(file))
        return self._store.path(file.served), file, is_open

    def reserved_addresses(self, iri: str, user: User | None) -> list[str]:
        """Where a public record's reserved resource is, if the user is in one of its groups."""
        record = self._repository.journal.stored(iri) if user else None
        if not (user and record and record.is_public):
            return []
        if self._groups(record).isdisjoint(group.casefold() for group in user.groups):
            return []
        return list(dict.fromkeys(a for p, a in self._reserved(record) if p != EDM.object))

    def _without_position(self, digest: str) -> str:
        """The digest of a stored file, or if it has a GPS position, of a new copy without it."""
        path = self._store.path(digest)
        with tempfile.TemporaryFile(dir=path.parent) as copy:
            if not write_without_position(path, copy):
                return digest
            copy.seek(0)
            # The limit on uploads may have been lowered since the original was taken.
            store = MediaStore(self._repository.folder.media, path.stat().st_size)
            return store.add(copy, digest)[0]

    def _public_holders(self, address: str) -> Iterator[Description]:
        """The public records that show a file, except those that are just as harvested.

        A source could otherwise publish a withdrawn file again, by linking to it.
        """
        journal = self._repository.journal
        for predicate in (EDM.isShownBy, EDM.object, EDM.hasView):
            for subject, _, _ in self._repository.graph.triples(
                None, predicate, address, private=True
            ):
                record = journal.stored(plain(subject)) or journal.stored(
                    document_of(plain(subject))
                )
                if not (record and record.is_public) or self._is_as_harvested(record):
                    continue
                is_published = address in record.published.objects(subject, predicate)
                if is_published or (predicate, plain(address)) in self._reserved(record):
                    yield record

    def _reserved(self, record: Description) -> list[tuple[str, str]]:
        """The addresses for a record's groups. A field that is for staff anyway has none."""
        settings = self._repository.settings
        library = self._repository.library
        for_staff = set(settings.staff_fields).union(
            *(library[n].staff_only for n in record.profiles)
        )
        found = self._reservations.addresses(record.term, record.statements, record.profiles)
        return [(predicate, address) for predicate, address in found if predicate not in for_staff]

    def _is_as_harvested(self, record: Description) -> bool:
        journal = self._repository.journal
        return (
            bool(Origins(journal).of(record.iri))
            and journal.history(record.iri)[-1][1].action == "harvest"
        )

    def _groups(self, record: Description) -> set[str]:
        """The groups to which a record reserves its file."""
        return self._reservations.groups(record.term, record.statements, record.profiles)

    def _examined(self, path: Path) -> FileMetadata:
        """Has the decoder process read a file, within the time allowed."""
        self._decoder = decoder = self._decoder or Subprocess("triplecat.curation.media.decoder")
        try:
            decoder.connection.send(path.absolute())
            if decoder.connection.poll(_SECONDS):
                found: FileMetadata = decoder.connection.recv()
                return found
        except (EOFError, OSError):
            pass
        decoder.stop()
        self._decoder = None
        return FileMetadata(refusal="Reading it takes more time or memory than a file may.")


def _size(path: Path) -> str:
    size = path.stat().st_size
    if size >= 10**6:
        return f"{size / 10**6:.1f} MB"
    if size >= 1000:
        return f"{size / 1000:.0f} kB"
    return f"{size} bytes"
