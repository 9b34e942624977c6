"""Loads files: reads, plans, reviews and commits them as one change."""

from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import urlsplit

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.writing import reporting
from triplecat.catalogue.writing.changeset import Changeset
from triplecat.catalogue.writing.classifier import Classifier
from triplecat.catalogue.writing.ownership import reconcile_fragments
from triplecat.catalogue.writing.planning import Planner
from triplecat.catalogue.writing.reclassifying import reclassify, stored_subclass_links
from triplecat.catalogue.writing.review import Review
from triplecat.catalogue.writing.staging import Staging, scratch_database
from triplecat.formats.document import Passage
from triplecat.formats.inputs import Input
from triplecat.formats.registry import ReadFile, read_files
from triplecat.model.description import CATALOGUE_PROPERTIES, Access, Change
from triplecat.model.errors import RefusedError
from triplecat.model.namespaces import RDFS, TC
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem, Severity, counted
from triplecat.model.progress import Progress, tracked
from triplecat.model.report import Report
from triplecat.model.statements import Statements, split_lines, triple_of
from triplecat.model.terms import plain
from triplecat.profiles.w3c_report import w3c_report

# The first segments of the paths that the server answers itself.
RESERVED_PATHS = (
    *(".well-known", "api", "changes", "channels", "curate", "data", "doc", "health", "oai"),
    *("ontology", "profiles", "resource", "search", "sparql", "static"),
)


def load(
    repository: Repository,
    inputs: Sequence[Input],
    options: LoadOptions,
    actor: str,
    progress: Progress,
) -> Report:
    """Raises `RefusedError` if a violation keeps all of it out."""
    if options.profile:
        repository.library[options.profile]
    with repository.writing(), scratch_database() as database:
        staging, changeset = Staging(database), Changeset(database, repository.journal)
        intake = _Intake(repository.settings.base)
        for file in read_files(inputs, intake.base, intake.notes, options.encoding, progress):
            staging.add(file.document.name, intake.screened(file))
        staging.finish()

        stored_links = stored_subclass_links(repository)
        new_links = intake.subclass_links if options.access is not Access.PRIVATE else []
        classifier = Classifier(repository.library, stored_links + new_links, options.profile)
        planner = Planner(
            database, staging, changeset, repository.journal, classifier, options, intake.base
        )
        planner.plan(progress)
        if new_links:
            before = Classifier(repository.library, stored_links, None)
            if before.targeted_classes() != classifier.targeted_classes():
                retargeted = reclassify(repository, changeset, classifier, progress)
                changeset.tie(RDFS.subClassOf, [*retargeted, *(plain(s) for s, _ in new_links)])
        reconcile_fragments(changeset, repository.journal)

        in_part = options.skip_invalid or options.drafts
        review = Review(repository, changeset, classifier, progress, options.engine)
        review.run(
            changeset.to_validate(unchanged_too=options.dry_run),
            settle=in_part,
            may_be_draft=lambda description: options.drafts and description.is_record,
        )

        report = reporting.counts_of(changeset, rest_is_stored=in_part)
        report.concepts = planner.concepts
        problems = [*intake.notes, *planner.problems, *reporting.problems_of(review, staging.place)]
        problems += _fruitless(staging.files, planner.fruitful_files)
        if options.profile and not report.read:
            problems.append(Problem(message=f"The profile {options.profile} targets nothing here."))
        report.problems = reporting.in_reading_order(problems)
        if options.shacl_report:
            findings = [entry for iri in list(review.findings) for entry in review.findings_on(iri)]
            report.shacl_report = w3c_report(
                findings + [entry for breakage in review.breakages for entry in breakage.findings]
            )
        if report.rejected and not in_part:
            invalid = counted(report.rejected, "description is", "descriptions are")
            raise RefusedError(f"Nothing was stored: {invalid} not valid.", report)
        if report.rejected:
            report.rejected_turtle = reporting.rejected_turtle(changeset, report.problems)
        if not options.dry_run and (total := changeset.count_changes()):
            change = Change("load", actor, ", ".join(given.name for given in inputs[:20]))
            changes = tracked(changeset.changes(), progress, "Storing", total)
            repository.commit(change, changes, progress)
        return report


class _Intake:
    """Looks at passages on their way to staging."""

    def __init__(self, base: str) -> None:
        self.base = base
        self.notes: list[Problem] = []
        self.subclass_links: list[tuple[str, str]] = []
        self._reserved: set[str] = set()

    def screened(self, file: ReadFile) -> Iterator[Passage]:
        own_prefix, has_catalogue_triples = f"<{self.base}", False
        for passage in file.passages():
            if RDFS.subClassOf in passage.text:
                self.subclass_links += Statements(passage.text).pairs(RDFS.subClassOf)
            if passage.subject.startswith(own_prefix):
                self._check_path(passage, file.document.name)
            if TC.iri in passage.text:
                kept = _without_catalogue_triples(passage)
                has_catalogue_triples |= kept != passage
                passage = kept
            if passage.text:
                yield passage
        if has_catalogue_triples:
            file.document.note(
                "Its tc:profile, tc:collection and tc:modified were left out: "
                "the catalogue sets those itself."
            )

    def _check_path(self, passage: Passage, file: str) -> None:
        iri = plain(passage.subject)
        segment = urlsplit("/" + iri.removeprefix(self.base).lstrip("/")).path.split("/")[1]
        if segment in RESERVED_PATHS and iri not in self._reserved:
            self._reserved.add(iri)
            message = (
                f"Its IRI is under /{segment}, a path that the catalogue keeps for itself. "
                "It can be fetched through /resource?uri=, but may not dereference."
            )
            line = passage.start or None
            self.notes.append(Problem(record=iri, message=message, file=file, line=line))


def _without_catalogue_triples(passage: Passage) -> Passage:
    entries = zip(split_lines(passage.text), passage.lines, strict=True)
    kept = [entry for entry in entries if triple_of(entry[0])[1] not in CATALOGUE_PROPERTIES]
    text = "".join(f"{line}\n" for line, _ in kept)
    return passage._replace(text=text, lines=[number for _, number in kept])


def _fruitless(files: Iterable[str], fruitful: set[int]) -> Iterator[Problem]:
    message = (
        "It holds no record and no concept. A record needs a dc:title or dcterms:title, "
        "or a type that a profile targets."
    )
    for number, file in enumerate(files):
        if number not in fruitful:
            yield Problem(message=message, file=file, severity=Severity.WARNING)
