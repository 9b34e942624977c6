"""Turns the staged subjects of a load into proposed descriptions."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from triplecat.catalogue.writing.anonymous import AnonymousNodes
from triplecat.catalogue.writing.changeset import Changeset
from triplecat.catalogue.writing.classifier import Classifier
from triplecat.catalogue.writing.staging import Staging
from triplecat.model.description import Access, Description, Kind, collection_iri
from triplecat.model.namespaces import RDF, SKOS, abbreviate
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem, Severity
from triplecat.model.progress import Progress, tracked
from triplecat.model.statements import Statements, split_lines, triple_of
from triplecat.model.terms import document_of, is_blank, node, plain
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
    ) -> None:
        self._database, self._staging, self._changeset = database, staging, changeset
        self._journal, self._classifier, self._options = journal, classifier, options
        self._base = base
        self._collection = options.collection and collection_iri(base, options.collection)
        self._record_types: Counter[str] = Counter()
        self._incoming_records: set[str] = set()
        self.problems: list[Problem] = []
        self.concepts = 0
        # The numbers of the files that describe a record or a concept.
        self.fruitful_files: set[int] = set()
        database.execute("CREATE TABLE waiting (document TEXT, iri TEXT, files TEXT, text TEXT)")

    def plan(self, progress: Progress) -> None:
        staging = self._staging
        anonymous = AnonymousNodes(staging, self._classifier, self._base, self.problems)
        subjects = tracked(staging.described_iris(), progress, "Sorting", staging.count_iris())
        for subject, statements, files in subjects:
            self._sort(plain(subject), anonymous.canonical(subject, statements), files)
        self._promote_untitled()
        for document, entries in groupby(self._waiting(), lambda entry: document_of(entry[0])):
            self._settle(document, entries)
        for label, statements in anonymous.orphans():
            self._add_to(label, self._journal.stored(label), statements)

    def _sort(self, iri: str, statements: Statements, files: set[int]) -> None:
        subject, classifier = node(iri), self._classifier
        types = statements.objects(subject, RDF.type)
        self.concepts += SKOS.Concept in types
        if classifier.is_record(subject, statements):
            stored = self._journal.stored(iri)
            adds_to_vocabulary = stored and not self._options.replace
            if not (
                stored
                and adds_to_vocabulary
                and classifier.is_vocabulary(subject, stored.statements)
            ):
                self._record_types.update(types)
                self._propose_record(iri, stored, statements, files)
                return
        if classifier.kind_of_other(subject, statements) is Kind.VOCABULARY:
            self.fruitful_files |= files
        row = (document_of(iri), iri, " ".join(map(str, files)), statements.text)
        self._database.execute("INSERT INTO waiting VALUES (?, ?, ?, ?)", row)

    def _waiting(self) -> Iterator[tuple[str, Statements, set[int]]]:
        query = "SELECT iri, text, files FROM waiting ORDER BY document, iri"
        for iri, text, files in self._database.execute(query):
            if iri not in self._incoming_records:
                yield iri, Statements(text), set(map(int, files.split()))

    def _promote_untitled(self) -> None:
        """Points out untitled resources among records, or imposes the profile on them."""
        classifier, unlinked = self._classifier, set()
        for iri, statements, files in self._waiting():
            subject = node(iri)
            types = self._record_types.keys() & statements.objects(subject, RDF.type)
            if types and not classifier.is_vocabulary(subject, statements):
                if classifier.imposed:
                    self._propose_record(iri, self._journal.stored(iri), statements, files)
                elif not self._is_record(iri):
                    kind = abbreviate(plain(max(sorted(types), key=self._record_types.__getitem__)))
                    self._note(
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
            if owner and owner.is_record and iri != document and not (stored and stored.is_record):
                parts += statements.lines
            else:
                self._add_to(iri, stored, statements)
                owner = self._changeset.outcome(document) if iri == document else owner
        if not (owner and parts):
            return
        added = Statements.of_lines(parts)
        if document in self._incoming_records:
            self._changeset.amend(replace(owner, statements=owner.statements | added))
        else:
            self._add_to(document, self._journal.stored(document), added, owner.statements)

    def _propose_record(
        self, iri: str, stored: Description | None, statements: Statements, files: set[int]
    ) -> None:
        self._incoming_records.add(iri)
        self.fruitful_files |= files
        self._propose(Description(iri, statements, Kind.RECORD), stored)

    def _add_to(
        self,
        iri: str,
        stored: Description | None,
        added: Statements,
        kept: Statements | None = None,
    ) -> None:
        subject, options = node(iri), self._options
        kept = kept or (stored.statements if stored else Statements())
        if options.replace:
            kept = kept.without(added.subjects())
        statements = kept | added if kept else added
        kind = self._classifier.kind_of_other(subject, statements)
        if stored and stored.is_record:
            has_parts = any(s != subject and not is_blank(s) for s in statements.subjects())
            if has_parts or not self._classifier.is_vocabulary(subject, statements):
                kind = Kind.RECORD
                if not options.replace and statements != stored.statements:
                    self._note(
                        iri,
                        "It is a stored record and has no title here, so these "
                        "statements were added to it instead of replacing it.",
                    )
        description = Description(iri, statements, kind)
        hides = options.access is Access.PRIVATE and not options.replace
        if stored and stored.is_public and hides:
            self._keep_public(description, stored)
        else:
            self._propose(description, stored)

    def _keep_public(self, description: Description, stored: Description) -> None:
        """A private load neither hides what others rely on, nor adds its secrets to it."""
        advice = "Use --replace to make it private."
        if description.statements == stored.statements:
            self._changeset.propose(stored, stored)
            self._note(stored.iri, f"It is public already, and stays so. {advice}")
        else:
            self._changeset.propose(description, stored)
            self._changeset.reject(stored.iri)
            message = f"It is public, so a private load cannot add to it. {advice}"
            self._note(stored.iri, message, Severity.VIOLATION)

    def _propose(self, description: Description, stored: Description | None) -> None:
        """Proposes `description` under the load's options, or else those it was stored with."""
        options, before = self._options, stored or description
        description = replace(description, access=options.access or before.access)
        if description.is_record:
            imposed = (options.profile,) if options.profile else before.profiles * before.imposed
            description = replace(
                description,
                profiles=imposed,
                imposed=bool(imposed),
                collection=self._collection or before.collection,
                status=options.status or before.status,
            )
        if before.access is Access.PRIVATE and options.access is None:
            message = "It is private, and stays so. Use --access public to publish it."
            self._note(description.iri, message, Severity.INFO)
        self._changeset.propose(self._classifier.profiled(description), stored)

    def _note(self, iri: str, message: str, severity: Severity = Severity.WARNING) -> None:
        file, line = self._staging.place(node(iri))
        problem = Problem(record=iri, message=message, severity=severity, file=file, line=line)
        self.problems.append(problem)
