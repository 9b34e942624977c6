"""Withholds a description's earlier versions from the public, or erases them."""

from triplecat.catalogue.repository import Repository
from triplecat.model.description import Description, Revision
from triplecat.model.errors import CatalogueError, NotFoundError
from triplecat.model.namespaces import RDF, RDFS, TC
from triplecat.model.progress import Progress, uncancellable
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, is_iri, literal, node
from triplecat.storage import schema
from triplecat.storage.baselines import Baselines
from triplecat.storage.journal import Journal
from triplecat.storage.redactions import Redactions, erase_in_copy

_NOTICE = literal("This version has been erased.", "en")


def withhold(repository: Repository, iri: str) -> int:
    """Withholds every version of `iri` but the current one, and says how many there are."""
    journal = repository.journal
    with repository.writing():
        positions = [revision.position for revision in _earlier_versions(journal, iri)]
        with journal.transaction() as connection:
            Redactions.withhold(connection, positions)
    return len(positions)


def erase(repository: Repository, iri: str, progress: Progress) -> int:
    """Removes the text of those versions from the folder, and says how many there are.

    It is safe to repeat, which finishes a run that was killed. Only the derived stores that are
    open are made again, so the caller opens them all.
    """
    journal = repository.journal
    with repository.writing():
        versions = _earlier_versions(journal, iri)
        if not versions:
            return 0
        remnants = {each.position: _remnant(each.description).text for each in versions}
        # Without its digests, a reload would take what a curator removed for something new.
        baselines = Baselines(journal, repository.settings.base)
        iris = {each.description.iri for each in versions}
        pinned = [(each, baselines.of(each).text) for each in iris]
        with journal.transaction() as connection:
            Baselines.write(connection, pinned)
            Redactions.erase(connection, remnants)
        for version in range(1, schema.FORMAT_VERSION):
            if (copy := repository.folder.journal_copy(version)).exists():
                erase_in_copy(copy, remnants)
        repository.remake_derived(uncancellable(progress))
        if not journal.compact():
            raise CatalogueError(
                "The versions are withheld, but a long download or a backup is reading the "
                "journal, so its files still have their text. Erase them again when that has ended."
            )
    return len(versions)


def _earlier_versions(journal: Journal, iri: str) -> list[Revision]:
    """The revisions that are no longer current, of `iri` and of what holds or is a part of it."""
    histories = {
        each: [revision for revision, _ in journal.history(each)]
        for each in (iri, document_of(iri), *journal.fragment_iris(iri))
    }
    if document_of(iri) != iri:
        # A record's versions have its fragments in them.
        holders = (revision.description for revision in histories[document_of(iri)])
        if not any(each.is_record or each.statements.matching(node(iri)) for each in holders):
            del histories[document_of(iri)]
    if not any(histories.values()):
        raise NotFoundError(f"Nothing has ever been described as {iri}.")
    earlier = (revision for history in histories.values() for revision in history[:-1])
    return [revision for revision in earlier if revision.description.statements]


def _remnant(description: Description) -> Statements:
    """What stands for an erased version, which without statements would pass for a deletion.

    Its embargo stays, since that of a deleted record holds when the record is loaded again.
    """
    subject = description.term
    kept = (
        (subject, predicate, value)
        for predicate in (RDF.type, TC.closedUntil)
        for value in description.statements.objects(subject, predicate)
        if predicate == TC.closedUntil or is_iri(value)
    )
    return Statements.of([*kept, (subject, RDFS.comment, _NOTICE)])
