"""Changes to single descriptions: the editor's saves, PUT, DELETE and SPARQL Update."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from triplecat.api.indexer import Indexer
from triplecat.catalogue.repository import Repository
from triplecat.catalogue.save import Saved, save
from triplecat.catalogue.triple_patch import TriplePatch
from triplecat.catalogue.write.edits import Edit
from triplecat.model.description import Access, Change, Status, collection_iri
from triplecat.model.errors import UsageError
from triplecat.model.progress import Progress, silent
from triplecat.model.statements import Statements, split_lines
from triplecat.model.terms import document_of, is_iri, plain
from triplecat.sparql.pool import WorkerPool

# Names the stored descriptions that a change is to. It is called once no other writer can come
# between, so it may also check the caller's preconditions.
Targets = Callable[[], Sequence[str]]


class DescriptionWriter:
    """Saves edits of descriptions, and has them indexed before it returns."""

    def __init__(self, repository: Repository, workers: WorkerPool, indexer: Indexer) -> None:
        self._repository = repository
        self._workers = workers
        self._indexer = indexer

    def save(
        self,
        edits: Callable[[], Iterable[Edit]],
        change: Change,
        *,
        drafts: bool = False,
        dry_run: bool = False,
        progress: Progress = silent,
    ) -> Saved:
        """Validates and stores the edits, all or none."""
        with self._indexer.after_write(silent):
            return save(
                self._repository, edits, change, drafts=drafts, dry_run=dry_run, progress=progress
            )

    def put(
        self,
        iri: str,
        statements: Statements,
        replaced: Targets,
        actor: str,
        *,
        access: Access | None,
        status: Status | None,
        collection: str | None,
        profile: str | None,
        dry_run: bool,
    ) -> Saved:
        """Replaces what is said of `iri` and its fragments. An option that is None is kept."""
        _require_only(iri, statements)
        if collection:
            collection = collection_iri(self._repository.settings.base, collection)

        def edits() -> Iterable[Edit]:
            for edit in TriplePatch(self._repository).replace(replaced(), statements):
                yield replace(
                    edit,
                    access=access,
                    status=status,
                    collection=collection,
                    profile=profile,
                    keeps_embargo=True,
                )

        return self.save(edits, Change("put", actor), dry_run=dry_run)

    def delete(self, deleted: Targets, actor: str, *, dry_run: bool) -> Saved:
        def edits() -> Iterable[Edit]:
            return [Edit(iri, Statements()) for iri in deleted()]

        return self.save(edits, Change("delete", actor), dry_run=dry_run)

    def update(self, text: str, actor: str, access: Access | None, *, dry_run: bool) -> Saved:
        """Runs a SPARQL Update. `access` is for the descriptions that it makes."""

        def edits() -> Iterable[Edit]:
            patch = TriplePatch(self._repository)
            for removed, added in self._workers.difference(text).steps:
                patch.apply(
                    Statements.of_lines(split_lines(removed)),
                    Statements.of_lines(split_lines(added)),
                )
            return patch.edits(access)

        return self.save(edits, Change("update", actor), dry_run=dry_run)


def _require_only(iri: str, statements: Statements) -> None:
    """Refuses statements that describe nothing, or anything but `iri` and its fragments."""
    subjects = [plain(subject) for subject in statements.subjects() if is_iri(subject)]
    if not subjects:
        raise UsageError(f"The body says nothing of {iri}. To remove it, send DELETE.")
    strays = [subject for subject in subjects if iri not in (subject, document_of(subject))]
    if strays:
        raise UsageError(f"The body must describe {iri} alone, and it describes {strays[0]}.")
