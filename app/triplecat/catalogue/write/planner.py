"""Decides which description each staged subject of a load belongs to, and of what kind."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from triplecat.catalogue.write.blank_nodes import BlankNodes
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import VOCABULARY_TYPES, Classifier
from triplecat.catalogue.write.proposer import Fill, Proposer
from triplecat.catalogue.write.staging import Staging
from triplecat.formats.document import SubjectBlock
from triplecat.model.description import Description, Kind
from triplecat.model.namespaces import RDF, SKOS, abbreviate
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem
from triplecat.model.progress import Progress, tracked
from triplecat.model.statements import Statements, may_have_blanks, split_lines, triple_of
from triplecat.model.terms import document_of, node, plain
from triplecat.storage.journal import Journal


class Planner:
    """Records are proposed as they come. The rest waits, as its fate depends on the records."""

    def __init__(
        self,
        database: sqlite3.Connection,
        staging: Staging,
        changeset: Changeset,
        journal: Journal,
        classifier: Classifier,
        options: LoadOptions,
        base: str,
        fill: Fill,
    ) -> None:
        self._database, self._staging, self._changeset = database, staging, changeset
        self._journal, self._classifier, self._options = journal, classifier, options
        self._base = base
        self._record_types: Counter[str] = Counter()
        self._proposed: dict[str, Kind] = {}
        self.problems: list[Problem] = []
        self._proposer = Proposer(
            staging, changeset, journal, classifier, options, base, self.problems, fill
        )
        self.concepts: set[str] = set()
        # The numbers of the files that describe a record or a concept.
        self.fruitful_files: set[int] = set()
        database.execute("CREATE TABLE waiting (document TEXT, iri TEXT, files TEXT, text TEXT)")

    def anticipating(self, passages: Iterable[SubjectBlock], file: int) -> Iterator[SubjectBlock]:
        """Proposes a passage that looks like a whole record or concept, as the reader reads on.

        Most are whole. `plan` takes back the proposal for one that turns out to be a part.
        """
        for passage in passages:
            is_promising = len(passage.lines) > 1 and not may_have_blanks(passage.text)
            if is_promising and (iri := plain(passage.subject)) not in self._proposed:
                self._try_alone(iri, Statements.of_lines(split_lines(passage.text)), {file})
            yield passage

    def plan(self, progress: Progress, *, afresh: bool) -> None:
        """`afresh` takes back all that was anticipated."""
        staging = self._staging
        anonymous = BlankNodes(staging, self._classifier, self._base, self.problems)
        for subject, passages in tracked(staging.iris(), progress, "Sorting", staging.count_iris()):
            if (iri := plain(subject)) in self._proposed:
                if passages == 1 and not afresh:
                    continue
                self.forget(iri)
            statements, files = staging.described(subject)
            statements = anonymous.canonical(subject, statements)
            if not self._try_alone(iri, statements, files):
                self._hold(iri, statements, files)
        self._promote_untitled()
        for document, entries in groupby(self._waiting(), lambda entry: document_of(entry[0])):
            self._settle(document, entries)
        for label, statements in anonymous.orphans():
            self._proposer.add_to(label, self._journal.stored(label), statements)
        self._proposer.finish()

    def _try_alone(self, iri: str, statements: Statements, files: set[int]) -> bool:
        """Proposes a record or new vocabulary, whose fate depends on nothing else in the load."""
        subject, classifier = node(iri), self._classifier
        types, stored = statements.objects(subject, RDF.type), self._journal.stored(iri)
        if VOCABULARY_TYPES.intersection(types) and not stored:
            self._proposed[iri] = Kind.VOCABULARY
            self.concepts.update([iri] * (SKOS.Concept in types))
            self.fruitful_files |= files
            self._proposer.propose(iri, statements, Kind.VOCABULARY, None)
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
        self._proposer.retract(iri)

    def _hold(self, iri: str, statements: Statements, files: set[int]) -> None:
        self.concepts.update([iri] * (SKOS.Concept in statements.objects(node(iri), RDF.type)))
        if self._classifier.kind_of_other(node(iri), statements) is Kind.VOCABULARY:
            self.fruitful_files |= files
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
                    self._proposer.note(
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
        for iri, statements, _ in entries:
            stored = self._journal.stored(iri)
            if owner and iri != document and self._belongs_to(owner, iri, statements, stored):
                parts += statements.lines
            else:
                self._proposer.add_to(iri, stored, statements)
                owner = self._changeset.outcome(document) if iri == document else owner
        if not (owner and parts):
            return
        added = Statements.of_lines(parts)
        if document in self._proposed:
            whole = owner.statements | added
            self._proposer.propose(document, whole, Kind.RECORD, self._journal.stored(document))
        else:
            self._proposer.add_to(document, self._journal.stored(document), added, owner.statements)

    def _belongs_to(
        self, owner: Description, iri: str, statements: Statements, stored: Description | None
    ) -> bool:
        """Vocabulary stands alone: it is added to over time, while a record is replaced."""
        if not owner.is_record or self._classifier.is_vocabulary(node(iri), statements):
            return False
        return not stored or (
            stored.kind is Kind.CONTEXT and (stored.is_public or not owner.is_public)
        )

    def _propose_record(
        self, iri: str, stored: Description | None, statements: Statements, files: set[int]
    ) -> None:
        self._proposed[iri] = Kind.RECORD
        self.fruitful_files |= files
        self._proposer.propose(iri, statements, Kind.RECORD, stored)
