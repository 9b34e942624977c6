"""Decides which description each staged subject of a load belongs to, and of what kind."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from triplecat.catalogue.write.blank_nodes import BlankNodes
from triplecat.catalogue.write.classifier import VOCABULARY_TYPES, Classifier
from triplecat.catalogue.write.ownership import belongs_to
from triplecat.catalogue.write.proposer import Proposer
from triplecat.catalogue.write.staging import Staging
from triplecat.catalogue.write.state import Fill
from triplecat.catalogue.write.submission import Workspace
from triplecat.formats.document import SubjectBlock
from triplecat.model.description import Description, Kind
from triplecat.model.namespaces import RDF, SKOS, abbreviate
from triplecat.model.options import LoadOptions
from triplecat.model.progress import tracked
from triplecat.model.statements import Statements, may_have_blanks, split_lines, triple_of
from triplecat.model.terms import document_of, node, plain


class Planner:
    """Sorts a load's subjects into descriptions.

    Records are proposed as they are read. Other subjects wait until all records are known, since
    they may be fragments of one.
    """

    def __init__(
        self,
        workspace: Workspace,
        staging: Staging,
        classifier: Classifier,
        options: LoadOptions,
        fill: Fill,
    ) -> None:
        self._database = workspace.database
        self._changeset = workspace.changeset
        self._journal = workspace.journal
        self._progress = workspace.progress
        self._staging = staging
        self._classifier = classifier
        self._options = options
        self.proposer = Proposer(workspace, staging, classifier, options, fill)
        self._record_types: Counter[str] = Counter()
        self._proposed: dict[str, Kind] = {}
        self.concepts: set[str] = set()
        # The numbers of the files that describe a record or a concept.
        self.files_with_records: set[int] = set()

    def is_whole_record(self, iri: str) -> bool:
        """Whether the load has given `iri` as a record, and not just added to it."""
        return self._proposed.get(iri) is Kind.RECORD

    def anticipate(self, blocks: Iterable[SubjectBlock], file: int) -> Iterator[SubjectBlock]:
        """Proposes a block that looks like a whole record or concept, as the reader reads on.

        Most are whole. `plan` takes back the proposal for one that turns out to be a part.
        """
        for block in blocks:
            is_promising = len(block.lines) > 1 and not may_have_blanks(block.text)
            iri = plain(block.subject)
            if is_promising and iri not in self._proposed:
                self._try_alone(iri, Statements.of_lines(split_lines(block.text)), {file})
            yield block

    def plan(self, blank_nodes: BlankNodes) -> None:
        """Proposes all that is staged, and has not been anticipated whole."""
        staging, progress = self._staging, self._progress
        self._database.execute(
            "CREATE TABLE waiting (document TEXT, iri TEXT, files TEXT, text TEXT)"
        )
        for subject, blocks in tracked(staging.iris(), progress, "Sorting", staging.count_iris()):
            if (iri := plain(subject)) in self._proposed:
                if blocks == 1:
                    continue
                self.forget(iri)
            statements, files = staging.described(subject)
            statements = blank_nodes.canonical(subject, statements)
            if not self._try_alone(iri, statements, files):
                self._hold(iri, statements, files)
        self._promote_untitled()
        for document, entries in groupby(self._waiting(), lambda entry: document_of(entry[0])):
            self._settle(document, entries)
        for label, statements in blank_nodes.orphans():
            self.proposer.add_to(label, self._journal.stored(label), statements)

    def _try_alone(self, iri: str, statements: Statements, files: set[int]) -> bool:
        """Proposes a record or new vocabulary, whose fate depends on nothing else in the load."""
        subject, classifier = node(iri), self._classifier
        types, stored = statements.objects(subject, RDF.type), self._journal.stored(iri)
        if VOCABULARY_TYPES.intersection(types) and not stored:
            self._proposed[iri] = Kind.VOCABULARY
            self._count_if_concept(iri, statements)
            self.files_with_records |= files
            self.proposer.propose(iri, statements, Kind.VOCABULARY, None)
            return True
        if not classifier.is_record(subject, statements):
            return False
        is_addition = stored is not None and not self._options.replace
        if stored and is_addition and classifier.is_vocabulary(subject, stored.statements):
            return False
        self._record_types.update(types)
        self._propose_record(iri, stored, statements, files)
        return True

    def forget(self, iri: str) -> None:
        """Takes back the proposal for `iri`, if one was anticipated."""
        if iri not in self._proposed:
            return
        was_record = self._proposed.pop(iri) is Kind.RECORD
        if was_record and (proposal := self._changeset.proposed(iri)):
            self._record_types -= Counter(proposal.statements.objects(proposal.term, RDF.type))
        self.proposer.retract(iri)

    def _count_if_concept(self, iri: str, statements: Statements) -> None:
        if SKOS.Concept in statements.objects(node(iri), RDF.type):
            self.concepts.add(iri)

    def _hold(self, iri: str, statements: Statements, files: set[int]) -> None:
        self._count_if_concept(iri, statements)
        if self._classifier.kind_of_other(node(iri), statements) is Kind.VOCABULARY:
            self.files_with_records |= files
        row = (document_of(iri), iri, " ".join(map(str, files)), statements.text)
        self._database.execute("INSERT INTO waiting VALUES (?, ?, ?, ?)", row)

    def _waiting(self) -> Iterator[tuple[str, Statements, set[int]]]:
        query = "SELECT iri, text, files FROM waiting ORDER BY document, iri"
        for iri, text, files in self._database.execute(query):
            if iri not in self._proposed:
                yield iri, Statements(text), set(map(int, files.split()))

    def _promote_untitled(self) -> None:
        """Points out untitled resources among records, or imposes the profile on them."""
        classifier, unlinked = self._classifier, set()
        for iri, statements, files in self._waiting():
            subject = node(iri)
            types = self._record_types.keys() & statements.objects(subject, RDF.type)
            if classifier.is_part(subject, statements):
                continue
            if types and not classifier.is_vocabulary(subject, statements):
                if classifier.imposed:
                    self._propose_record(iri, self._journal.stored(iri), statements, files)
                elif not self._is_record(iri):
                    kind = abbreviate(plain(max(sorted(types), key=self._record_types.__getitem__)))
                    self.proposer.note(
                        iri,
                        f"It has no title, unlike others of the type {kind}, "
                        "so it is kept as context and is not a record.",
                    )
            elif classifier.suits_imposed(subject, statements):
                unlinked.add(subject)
        if not unlinked:
            return
        for text in self._staging.texts():
            unlinked -= {v for s, _, v in map(triple_of, split_lines(text)) if v != s}
        for iri, statements, files in self._waiting():
            if node(iri) in unlinked and not ("#" in iri and self._is_record(document_of(iri))):
                self._propose_record(iri, self._journal.stored(iri), statements, files)

    def _is_record(self, iri: str) -> bool:
        outcome = self._changeset.outcome(iri)
        return outcome is not None and outcome.is_record

    def _settle(self, document: str, entries: Iterator[tuple[str, Statements, set[int]]]) -> None:
        """Proposes a document and its fragments, none of which came as a record."""
        owner = self._changeset.outcome(document)
        parts: list[str] = []
        for iri, statements, files in entries:
            stored = self._journal.stored(iri)
            if (owner and owner.is_record) or (stored and stored.is_record):
                self.files_with_records |= files
            if owner and belongs_to(owner, node(iri), statements, stored, self._classifier):
                parts += statements.lines
            else:
                self.proposer.add_to(iri, stored, statements)
                owner = self._changeset.outcome(document) if iri == document else owner
        if not (owner and parts):
            return
        added = Statements.of_lines(parts)
        if document in self._proposed:
            whole = owner.statements | added
            self.proposer.propose(document, whole, Kind.RECORD, self._journal.stored(document))
        else:
            self.proposer.add_to(document, self._journal.stored(document), added, owner.statements)

    def _propose_record(
        self, iri: str, stored: Description | None, statements: Statements, files: set[int]
    ) -> None:
        self._proposed[iri] = Kind.RECORD
        self.files_with_records |= files
        self.proposer.propose(iri, statements, Kind.RECORD, stored)
