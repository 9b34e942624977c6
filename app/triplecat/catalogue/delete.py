"""Deletes descriptions, unless a record needs them."""

from collections.abc import Sequence

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.save import save
from triplecat.catalogue.write.edits import Edit
from triplecat.catalogue.write.usage import IN_USE
from triplecat.model.description import Change
from triplecat.model.errors import NotFoundError, RefusedError
from triplecat.model.report import Report
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, node


def delete(repository: Repository, iris: Sequence[str], actor: str) -> Report:
    """Deletes all of `iris` or none."""

    def edits() -> list[Edit]:
        return [Edit(_stored(repository, iri), Statements()) for iri in iris]

    try:
        return save(repository, edits, Change("delete", actor)).report
    except RefusedError as refusal:
        is_in_use = any(problem.message == IN_USE for problem in refusal.report.problems)
        reason = (
            "a concept in use cannot be deleted" if is_in_use else "public records depend on it"
        )
        raise RefusedError(f"Nothing was deleted: {reason}.", refusal.report) from None


def _stored(repository: Repository, iri: str) -> str:
    if repository.journal.stored(iri):
        return iri
    owner = repository.journal.stored(document_of(iri))
    if owner and owner.statements.matching(node(iri)):
        raise NotFoundError(
            f"{iri} is part of the record {owner.iri}. Delete that, or load it without this part."
        )
    raise NotFoundError(f"Nothing is described as {iri}. Nothing was deleted.")
