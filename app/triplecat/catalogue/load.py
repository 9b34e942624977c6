"""Loads files: reads, plans, reviews and commits them as one change."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from triplecat.catalogue.harvest_batch import HarvestBatch, OwnershipFilter
from triplecat.catalogue.ingest.constants import Constants
from triplecat.catalogue.ingest.conversion import Conversion
from triplecat.catalogue.ingest.edm_merge import EdmMerge
from triplecat.catalogue.ingest.identities import Identities
from triplecat.catalogue.ingest.subject_links import link_subjects
from triplecat.catalogue.repository import Repository
from triplecat.catalogue.thesaurus import Thesaurus
from triplecat.catalogue.write import reports
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.defaults import fill
from triplecat.catalogue.write.intake import Intake
from triplecat.catalogue.write.ownership import reconcile_fragments
from triplecat.catalogue.write.planner import Planner
from triplecat.catalogue.write.proposed_graph import ProposedGraph
from triplecat.catalogue.write.reclassify import reclassify, stored_subclass_links
from triplecat.catalogue.write.review import Review
from triplecat.catalogue.write.staging import Staging, scratch_database
from triplecat.formats.inputs import Input
from triplecat.formats.mapping.parser import read_mapping
from triplecat.formats.registry import read_files
from triplecat.model.description import Access, Change
from triplecat.model.errors import RefusedError
from triplecat.model.namespaces import RDFS
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem, Severity, counted
from triplecat.model.progress import Progress
from triplecat.model.report import Report
from triplecat.model.terms import node, plain
from triplecat.profiles.w3c_report import w3c_report


def load(
    repository: Repository,
    inputs: Sequence[Input],
    options: LoadOptions,
    actor: str,
    progress: Progress,
    delivery: HarvestBatch | None = None,
    *,
    previews_rdf: bool = False,
) -> Report:
    """Raises `RefusedError` if a violation keeps all of it out."""
    base, library, notes = repository.settings.base, repository.library, list[Problem]()
    mapping = None
    if options.mapping is not None:
        mapping = read_mapping(options.mapping, options.mapping_name or "<mapping>", notes)
    named = options.profile or (mapping and mapping.profile)
    imposed = named if named and not library[named].is_for_vocabulary else None
    scope = f"{delivery.owner} " if delivery else ""
    conversion = Conversion.of(library[imposed] if imposed else None, mapping)
    conversion = replace(conversion, scope=scope, base=base)
    with repository.writing(), scratch_database() as database:
        staging, changeset = Staging(database), Changeset(database, repository.journal)
        classifier = Classifier(repository.library, stored_subclass_links(repository), imposed)
        constants = Constants(options.constants, repository.library, base).filled
        planner = Planner(
            database, staging, changeset, repository.journal, classifier, options, base, constants
        )
        intake = Intake(base, classifier.part_properties)
        intake.notes += delivery.notes if delivery else ()
        classifier.claims.scope, relative_to = scope, (delivery and delivery.base) or base
        identities, folding = Identities(classifier.claims, base, notes), EdmMerge(notes)
        for file in read_files(
            inputs, relative_to, intake.notes, options.encoding, progress, conversion
        ):
            passages = folding.noticing(
                identities.claimed(intake.screened(file), file.document.name)
            )
            staging.add(file.document.name, planner.anticipating(passages, file.number))
        staging.finish()
        identities.settle(staging, planner.forget)
        folding.settle(staging, planner.forget)

        new_links = intake.subclass_links if options.access is not Access.PRIVATE else []
        is_retargeted = classifier.learn(new_links)
        classifier.parts = intake.parts
        planner.plan(progress, afresh=is_retargeted or bool(intake.parts))
        if is_retargeted:
            retargeted = reclassify(repository, changeset, classifier, progress)
            changeset.tie(RDFS.subClassOf, [*retargeted, *(plain(s) for s, _ in new_links)])
        reconcile_fragments(changeset, repository.journal)
        if options.link_subjects:
            notes += link_subjects(changeset, repository.graph, options.link_subjects)
        if options.fill:
            surroundings = ProposedGraph(changeset, repository.graph)
            fill(changeset, surroundings, classifier, repository.settings.defaults)

        damaged = sum(note.severity is Severity.VIOLATION for note in intake.notes)
        keys = classifier.claims.keys
        gate = OwnershipFilter(delivery, changeset, repository.journal, keys) if delivery else None
        notes += gate.screen(has_damage=bool(damaged)) if gate else ()

        in_part = options.skip_invalid or options.drafts
        review = Review(repository, changeset, classifier, progress, options.engine)
        review.run(
            changeset.to_validate(unchanged_too=options.dry_run),
            settle=in_part,
            may_be_draft=lambda description: options.drafts and description.is_record,
        )

        report = reports.counts_of(changeset, damaged, rest_is_stored=in_part)
        if options.dry_run and (classifier.claims.records or previews_rdf):
            report.preview = reports.preview(changeset)
        report.concepts = len(planner.concepts)
        problems = [
            *notes,
            *intake.notes,
            *planner.problems,
            *reports.problems_of(review, staging.place),
        ]
        problems += _thesaurus_problems(repository, changeset, staging, options.dry_run)
        problems += _fruitless(staging.files, planner.fruitful_files, intake.notes)
        if imposed and inputs and not report.read:
            problems.append(Problem(message=f"The profile {imposed} targets nothing here."))
        report.problems = reports.in_reading_order(problems)
        if options.shacl_report:
            findings = [entry for iri in list(review.findings) for entry in review.findings_on(iri)]
            report.shacl_report = w3c_report(
                findings + [entry for breakage in review.breakages for entry in breakage.findings]
            )
        if report.rejected and not in_part:
            invalid = counted(report.rejected, "description is", "descriptions are")
            raise RefusedError(f"Nothing was stored: {invalid} not valid.", report)
        if report.rejected > damaged:
            report.rejected_turtle = reports.rejected_turtle(changeset, report.problems)
        report.deleted = gate.count_deleted() if gate else 0
        if not options.dry_run and changeset.count_changes():
            names = ", ".join(given.name for given in inputs[:20])
            change = Change("harvest" if gate else "load", actor, names)
            repository.commit(
                change, changeset.rows(progress), progress, also=gate.write if gate else None
            )
        elif gate and not options.dry_run:
            with repository.journal.transaction() as connection:
                gate.write(connection)
        return report


def _thesaurus_problems(
    repository: Repository, changeset: Changeset, staging: Staging, unchanged_too: bool
) -> Iterator[Problem]:
    thesaurus = Thesaurus(repository.graph if repository.journal.position else None)
    for description in changeset.vocabulary(unchanged_too=unchanged_too):
        thesaurus.add(description.term, description.statements)
    for problem in thesaurus.problems():
        subject, predicate = node(problem.record or ""), node(problem.property or "")
        file, line, _ = staging.place(subject, [predicate], problem.value and node(problem.value))
        yield replace(problem, file=file, line=line)


def _fruitless(files: Iterable[str], fruitful: set[int], notes: list[Problem]) -> Iterator[Problem]:
    message = (
        "It holds no record and no concept. A record needs a dc:title or dcterms:title, "
        "or a type that a profile targets."
    )
    damaged = {note.file for note in notes if note.severity is Severity.VIOLATION}
    for number, file in enumerate(files):
        if number not in fruitful and file not in damaged:
            yield Problem(message=message, file=file, severity=Severity.WARNING)
