"""Deletes descriptions, unless a public record needs them."""

from collections.abc import Sequence
from dataclasses import replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.writing import reporting
from triplecat.catalogue.writing.changeset import Changeset
from triplecat.catalogue.writing.classifier import Classifier
from triplecat.catalogue.writing.reclassifying import stored_subclass_links
from triplecat.catalogue.writing.review import Review
from triplecat.catalogue.writing.staging import scratch_database
from triplecat.model.description import Change, Description
from triplecat.model.errors import NotFoundError, RefusedError
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import silent
from triplecat.model.report import Report
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, node, plain


def delete(repository: Repository, iris: Sequence[str], actor: str) -> int:
    """Deletes all of `iris` or none, and says how many that is."""
    with repository.writing(), scratch_database() as database:
        changeset = Changeset(database, repository.journal)
        for iri in iris:
            stored = _stored(repository, iri)
            changeset.propose(replace(stored, statements=Statements()), stored)
        count = changeset.count_changes()
        _refuse_concepts_in_use(repository, changeset)
        classifier = Classifier(repository.library, stored_subclass_links(repository), None)
        review = Review(repository, changeset, classifier, silent)
        review.run([], settle=False)
        if review.breakages:
            problems = list(reporting.problems_of(review, reporting.nowhere))
            report = Report(rejected=count - changeset.count_changes(), problems=problems)
            raise RefusedError("Nothing was deleted: public records depend on it.", report)
        if count:
            repository.commit(Change("delete", actor), changeset.rows(silent), silent)
        return count


def _refuse_concepts_in_use(repository: Repository, changeset: Changeset) -> None:
    """Private records and drafts count too, whatever their profile."""
    graph, problems = repository.graph, []
    for concept in changeset.vocabulary(unchanged_too=False):
        for subject, predicate, _ in graph.triples(None, None, concept.term, private=True):
            for root in map(plain, graph.roots_of(subject, private=True)):
                user = changeset.outcome(root) or changeset.outcome(document_of(root))
                if user and user.is_record:
                    problems.append(
                        Problem(
                            record=user.iri,
                            property=plain(predicate),
                            value=concept.iri,
                            severity=Severity.VIOLATION,
                            message="This record uses the concept. Change it first.",
                        )
                    )
    if problems:
        report = Report(rejected=len({problem.value for problem in problems}), problems=problems)
        raise RefusedError("Nothing was deleted: a concept in use cannot be deleted.", report)


def _stored(repository: Repository, iri: str) -> Description:
    if stored := repository.journal.stored(iri):
        return stored
    owner = repository.journal.stored(document_of(iri))
    if owner and owner.statements.matching(node(iri)):
        raise NotFoundError(
            f"{iri} is part of the record {owner.iri}. Delete that, or load it without this part."
        )
    raise NotFoundError(f"Nothing is described as {iri}. Nothing was deleted.")
