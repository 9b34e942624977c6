"""Finds out whether the journal is sound, and the derived stores hold just what it says."""

from collections.abc import Iterator
from itertools import islice

from triplecat.catalogue.repository import Repository
from triplecat.maintenance.derived_stores import catch_up_all
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress
from triplecat.storage.derived import DerivedStore, Disagreement
from triplecat.storage.journal import Journal
from triplecat.storage.media import missing_files

# The most faults that are listed for one store.
_EXAMPLES = 100
_MEDIA_ADVICE = "Put it back, upload it again, or remove it from the record."


def storage_faults(repository: Repository, progress: Progress) -> list[Problem]:
    """Checks the journal's file and the media, and compares each derived store. Writers wait."""
    with repository.writing():
        findings = [_damage(repository.journal), _missing_media(repository)]
        findings += [_differences(store, progress) for store in catch_up_all(repository, progress)]
        return [
            Problem(record=iri, message=message, severity=Severity.VIOLATION)
            for found in findings
            for iri, message in islice(found, _EXAMPLES)
        ]


def _damage(journal: Journal) -> Iterator[Disagreement]:
    for (verdict,) in journal.rows("PRAGMA quick_check"):
        if verdict != "ok":
            yield Disagreement(None, f"The journal is damaged: {verdict}. Restore a backup.")


def _missing_media(repository: Repository) -> Iterator[Disagreement]:
    for iri, path in missing_files(repository.folder.media, repository.journal):
        yield Disagreement(iri, f"Its media file {path} is missing. {_MEDIA_ADVICE}")


def _differences(store: DerivedStore, progress: Progress) -> Iterator[Disagreement]:
    for iri, message in store.compare(progress):
        yield Disagreement(iri, f"{message} 'triplecat rebuild' mends that.")
