"""Files on their way through the write transaction."""

import sqlite3
from collections.abc import Mapping, Sequence
from dataclasses import replace

from triplecat.catalogue.harvest_batch import HarvestBatch, OwnershipFilter
from triplecat.catalogue.ingest.access_triples import AccessTriples
from triplecat.catalogue.ingest.constants import Constants
from triplecat.catalogue.ingest.conversion import Conversion
from triplecat.catalogue.ingest.edm_merge import EdmMerge
from triplecat.catalogue.ingest.identities import Identities
from triplecat.catalogue.ingest.key_links import stored_targets
from triplecat.catalogue.ingest.lookalikes import hide_lookalikes
from triplecat.catalogue.ingest.malformed_iris import MalformedIris
from triplecat.catalogue.ingest.matching import RecordMatcher
from triplecat.catalogue.ingest.ontology_concepts import OntologyConcepts
from triplecat.catalogue.ingest.stand_ins import StandIns
from triplecat.catalogue.ingest.subject_links import link_subjects
from triplecat.catalogue.write.blank_nodes import BlankNodes
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.defaults import Completion, exempt_collections, is_collection
from triplecat.catalogue.write.intake import Intake
from triplecat.catalogue.write.load_guards import guard_load
from triplecat.catalogue.write.merge import ReloadMerge
from triplecat.catalogue.write.planner import Planner
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.catalogue.write.staging import Staging
from triplecat.catalogue.write.submission import Submission, Workspace
from triplecat.formats.inputs import Input
from triplecat.formats.mapping.parser import read_mapping
from triplecat.formats.registry import read_files
from triplecat.model.description import Access
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import Statements
from triplecat.model.terms import node, plain
from triplecat.profiles.registry import ProfileRegistry


class FileSubmission(Submission):
    """The files of a load, or what a harvest has fetched."""

    # These come with `stage` and `plan`.
    staging: Staging
    planner: Planner
    _matcher: RecordMatcher

    def __init__(
        self,
        library: ProfileRegistry,
        inputs: Sequence[Input],
        options: LoadOptions,
        batch: HarvestBatch | None,
    ) -> None:
        self._inputs = inputs
        self._options = options
        self._batch = batch
        self._filter: OwnershipFilter | None = None
        self._merge: ReloadMerge | None = None
        self.notes: list[Problem] = []
        # What the readers have said. A violation among these is a record that cannot be read.
        self.file_notes: list[Problem] = list(batch.notes) if batch else []
        self._mapping = None
        if options.mapping is not None:
            name = options.mapping_name or "<mapping>"
            self._mapping = read_mapping(options.mapping, name, self.notes)
        named = options.profile or (self._mapping and self._mapping.profile)
        self._is_for_vocabulary = bool(named and library[named].is_for_vocabulary)
        self.hints = SourceHints(
            imposed=named if named and not library[named].is_for_vocabulary else None,
            scope=f"{batch.owner} " if batch else "",
        )
        self._access_triples = AccessTriples(self.hints)
        self._malformed_iris = MalformedIris()
        self._concepts = OntologyConcepts(
            self.notes, is_asked=bool(named) and not self.hints.imposed
        )

    @property
    def damaged(self) -> int:
        """How many records could not be read."""
        return sum(note.severity is Severity.VIOLATION for note in self.file_notes)

    @property
    def deleted(self) -> int:
        """How many records the source has deleted."""
        return self._filter.count_deleted() if self._filter else 0

    def stage(self, workspace: Workspace) -> SourceHints:
        repository, hints, options = workspace.repository, self.hints, self._options
        base, library = repository.settings.base, repository.library
        imposed = library[hints.imposed] if hints.imposed else None
        conversion = Conversion.of(imposed, self._mapping, library)
        hints.staff_only = conversion.staff_only
        read_options = replace(conversion.options, is_for_vocabulary=self._is_for_vocabulary)
        files = read_files(
            self._inputs,
            (self._batch and self._batch.base) or base,
            self.file_notes,
            options.encoding,
            workspace.progress,
            replace(conversion, options=read_options, scope=hints.scope, base=base),
        )
        self.staging = Staging(workspace.database)
        # It sees the hints as they grow, and so its proposals are provisional.
        self.planner = self._planner(workspace, Classifier.of(repository, hints))
        intake = Intake(
            base, library, hints, self.file_notes, is_private=options.access is Access.PRIVATE
        )
        identities, edm_merge = Identities(hints, base, self.notes), EdmMerge(self.notes)
        stand_ins = StandIns()
        for file in files:
            name = file.document.name
            blocks = identities.observe(intake.screen(file), name)
            blocks = self._access_triples.observe(blocks, file.document, self.planner.forget)
            blocks = edm_merge.observe(stand_ins.observe(blocks, name))
            blocks = self._malformed_iris.observe(blocks, name)
            blocks = self._concepts.observe(blocks, name, file.number)
            self.staging.add(name, self.planner.anticipate(blocks, file.number))
        self.staging.finish()
        stand_ins.settle(self.staging, workspace.journal)
        identities.settle(self.staging, self.planner.forget)
        edm_merge.settle(self.staging, self.planner.forget)
        self._concepts.settle(self.staging, self.planner.forget)
        return hints

    def plan(self, workspace: Workspace, classifier: Classifier) -> None:
        base = workspace.repository.settings.base
        self._access_triples.remember_blanks(self.staging)
        blank_nodes = BlankNodes(self.staging, classifier, base, self.notes)
        self.hints.minted |= blank_nodes.minted
        self._access_triples.follow_blanks(self.staging, blank_nodes.minted)
        self._matcher = RecordMatcher(workspace, self.staging, self.hints, self._options)
        # A harvest's records are told apart by their source's own identifiers.
        new_terms = {} if self._batch else self._matcher.match()
        if not self._batch:
            new_terms |= stored_targets(workspace, self.hints, self._options.collection, self.notes)
        if new_terms:
            self.staging.rename_records(new_terms)
            self.hints.rename(new_terms)
            self._access_triples.rename(new_terms)
            self.notes = [_renamed(note, new_terms) for note in self.notes]
        if new_terms or classifier.has_new_targets or self.hints.parts:
            workspace.changeset.clear()
            self.planner = self._planner(workspace, classifier)
        self.planner.plan(blank_nodes)
        self._access_triples.settle(workspace, self.planner.proposer)
        self.notes += self._matcher.problems

    def adjust(self, workspace: Workspace, classifier: Classifier) -> None:
        changeset, options = workspace.changeset, self._options
        exempt_collections(workspace, classifier)
        self.notes += Completion(workspace, classifier, fill=options.fill).run()
        if options.link_subjects:
            graph = workspace.repository.graph
            self.notes += link_subjects(changeset, graph, options.link_subjects)
        if self._batch:
            keys = self.hints.keys
            self._filter = OwnershipFilter(self._batch, changeset, workspace.journal, keys)
            self.notes += self._filter.screen(has_damage=bool(self.damaged))
        else:
            self._merge = ReloadMerge(workspace, self.planner, self.staging, self.hints, options)
            self.notes += self._merge.run()
            # A merge proposes with the load's options again.
            exempt_collections(workspace, classifier)
        self.notes += guard_load(workspace, self.staging, options.access)
        if not options.access:
            self.notes += hide_lookalikes(workspace, self.staging, self.hints)
        elif options.access is Access.PUBLIC:
            self.notes += self._overridden_marks()
        self.notes += self.planner.proposer.problems()
        self.notes += self._malformed_iris.reject(changeset)

    def _overridden_marks(self) -> list[Problem]:
        count = sum(state.access is Access.PRIVATE for state in self.hints.states.values())
        records = "1 record" if count == 1 else f"{count:,} records"
        message = f"--access public publishes {records} that the source marks as private."
        return [Problem(message=message)] if count else []

    def write_beside(self, connection: sqlite3.Connection) -> None:
        if self._filter:
            self._filter.write(connection)
        if self._merge:
            self._merge.write(connection)
            self._matcher.write(connection)

    def _planner(self, workspace: Workspace, classifier: Classifier) -> Planner:
        base = workspace.repository.settings.base
        constants = Constants(self._options.constants, classifier.library, base)

        def filled(subject: str, statements: Statements, profiles: tuple[str, ...]) -> Statements:
            """The constants are for a file's records, not for the collection that holds them."""
            is_holder = subject in self.hints.records and is_collection(subject, statements)
            return statements if is_holder else constants.filled(subject, statements, profiles)

        return Planner(workspace, self.staging, classifier, self._options, filled)


def _renamed(note: Problem, new_terms: Mapping[str, str]) -> Problem:
    new = new_terms.get(node(note.record or ""))
    return replace(note, record=plain(new)) if new else note
