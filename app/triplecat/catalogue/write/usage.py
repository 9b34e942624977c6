"""Finds the records that use a concept which a change deletes."""

from collections.abc import Iterator

from triplecat.catalogue.write.changeset import Changeset
from triplecat.model.problem import Problem, Severity
from triplecat.model.terms import document_of, plain
from triplecat.storage.graph import Graph

IN_USE = "This record uses the concept. Change it first."


def uses_of_deleted_concepts(graph: Graph, changeset: Changeset) -> Iterator[Problem]:
    """Private records and drafts count too, whatever their profile."""
    deleted = [each for each in changeset.vocabulary(unchanged_too=False) if not each.statements]
    for concept in deleted:
        for subject, predicate, _ in graph.triples(None, None, concept.term, private=True):
            for root in map(plain, graph.roots_of(subject, private=True)):
                user = changeset.outcome(root) or changeset.outcome(document_of(root))
                if user and user.is_record and f" {concept.term} ." in user.statements.text:
                    yield Problem(
                        record=user.iri,
                        property=plain(predicate),
                        value=concept.iri,
                        severity=Severity.VIOLATION,
                        message=IN_USE,
                    )
