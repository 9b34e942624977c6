"""Validates all that is stored again, and reports on its vocabularies and collections."""

from collections.abc import Iterator

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.thesaurus import Thesaurus
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.proposed_graph import ProposedGraph
from triplecat.catalogue.write.reports import in_reading_order
from triplecat.catalogue.write.staging import scratch_database
from triplecat.catalogue.write.validation import BatchValidator
from triplecat.model.description import Description
from triplecat.model.namespaces import RDF, SKOS
from triplecat.model.options import ShaclEngine
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress, tracked
from triplecat.model.report import Report
from triplecat.model.terms import is_iri
from triplecat.profiles.messages import problem_of
from triplecat.profiles.spelling import misspellings


def check(repository: Repository, engine: ShaclEngine | None, progress: Progress) -> Report:
    """Validates every description. `rejected` counts those with a violation, other than drafts."""
    report, thesaurus = Report(), Thesaurus(None)
    drafts: set[str] = set()
    collections: set[str] = set()

    def descriptions() -> Iterator[Description]:
        for revision in tracked(
            repository.journal.current(private=True), progress, "Checking", None
        ):
            description, statements = revision.description, revision.description.statements
            report.read += description.is_record
            if description.draft:
                drafts.add(description.iri)
            collections.update(filter(None, [description.collection]))
            if SKOS.iri in statements.text:
                for subject in filter(is_iri, statements.subjects()):
                    report.concepts += SKOS.Concept in statements.objects(subject, RDF.type)
                    thesaurus.add(subject, statements)
            for predicate, advice in misspellings(frozenset(p for _, p, _ in statements)).items():
                problem = Problem(record=description.iri, property=predicate[1:-1], message=advice)
                report.problems.append(problem)
            yield description

    with repository.writing(), scratch_database() as database:
        graph = ProposedGraph(Changeset(database, repository.journal), repository.graph)
        classifier = Classifier.of(repository)
        for result in BatchValidator(classifier, graph, engine).validate(descriptions()):
            for iri, findings in result.findings.items():
                report.problems += [problem_of(result.profile.shapes, f, iri) for f in findings]
        message = "The collection has only a name. Describe this IRI as a tc:Collection."
        undescribed = (iri for iri in collections if not repository.journal.stored(iri))
        report.problems += [Problem(record=iri, message=message) for iri in undescribed]
    report.problems = in_reading_order([*dict.fromkeys(report.problems), *thesaurus.problems()])
    invalid = {p.record for p in report.problems if p.severity is Severity.VIOLATION}
    report.drafts, report.rejected = len(drafts), len(invalid - drafts)
    return report
