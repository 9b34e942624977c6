"""Keeps the indexes in step with the journal. They hold nothing but what is public."""

import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tantivy import Document, IndexWriter, Query, Searcher

from triplecat.catalogue.repository import Repository
from triplecat.discovery import schemas
from triplecat.discovery.documents import Fields, RecordDocuments, term_documents
from triplecat.discovery.hierarchy import LINKS, Hierarchy
from triplecat.discovery.layout import IndexLayout, layout_of
from triplecat.discovery.linked_resources import LinkedResources, changed_resources
from triplecat.model.description import Description, Revision
from triplecat.model.errors import CatalogueError
from triplecat.model.namespaces import SKOS, SKOSXL
from triplecat.model.progress import Progress, tracked
from triplecat.model.search import Search
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import document_of, is_iri, node, plain
from triplecat.profiles.vocabularies import starters
from triplecat.storage.derived import DerivedStore, Disagreement
from triplecat.storage.folder import Folder
from triplecat.storage.graph import Graph
from triplecat.storage.journal_file import lost_journal

_HEAP_BYTES = 128 * 2**20
_STARTERS = "urn:triplecat:starters"
# The file with the schemas' version and the position. It is written after both indexes have
# committed; applying a revision twice is harmless.
_MARKER = "position"


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Both indexes and the hierarchy, as of one journal position."""

    records: Searcher
    terms: Searcher
    hierarchy: Hierarchy
    layout: IndexLayout
    facet_counts: dict[Search, Any] = field(default_factory=dict)


class SearchIndex(DerivedStore):
    """The two Tantivy indexes: one of the public records, and one of labelled terms."""

    title = "search index"

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._journal = repository.journal
        self._folder = self.path_in(repository.folder)
        self._marker = self._folder / _MARKER
        # Even an empty journal is ahead of a new index, which lacks the starter vocabularies.
        self.position = -1
        self.snapshot: Snapshot | None = None
        self._layout = layout_of(repository.library)
        # They stay open, so that a save neither starts their threads nor waits for a merge.
        self._writers: list[IndexWriter] = []

    @classmethod
    def path_in(cls, folder: Folder) -> Path:
        return folder.index

    @classmethod
    def stored_position(cls, folder: Folder) -> int | None:
        try:
            return int((folder.index / _MARKER).read_text().split()[1])
        except FileNotFoundError:
            return 0
        except (OSError, ValueError, IndexError):
            return None

    def close(self) -> None:
        while self._writers:
            with suppress(ValueError):
                self._writers.pop().wait_merging_threads()

    def catch_up(self, progress: Progress) -> Snapshot:
        """Indexes the revisions after `position`, and returns the snapshot that has them."""
        with self._repository.writing():
            self._layout = layout_of(self._repository.library)
            previous = self.snapshot
            if (
                previous
                and previous.layout is self._layout
                and self.position == self._journal.position
            ):
                return previous
            try:
                if previous and previous.layout.version != self._layout.version:
                    # A profile has changed the fields. Searches use the old index meanwhile.
                    self.close()
                    previous = None
                self.snapshot = self._advanced(previous, progress)
            except BaseException as error:
                # It may show what has been withdrawn since, so nobody may go on reading it.
                self.snapshot = None
                self.close()
                if isinstance(error, ValueError | OSError):
                    # Tantivy does not pass on what stopped one of its threads.
                    is_full = shutil.disk_usage(self._repository.folder.path).free < _HEAP_BYTES
                    cause = "the disk is full" if is_full else error
                    raise CatalogueError(
                        f"The last change is stored, but the search index cannot take it in: "
                        f"{cause}. It will as soon as the cause is mended."
                    ) from error
                raise
            return self.snapshot

    def remake(self, progress: Progress) -> None:
        with self._repository.writing():
            self.close()
            self.snapshot = None
            self.discard(self._repository.folder)
            self.catch_up(progress)

    def compare(self, progress: Progress) -> Iterator[Disagreement]:
        snapshot = self.catch_up(progress)
        records, graph = snapshot.records, self._repository.graph
        hits = records.search(Query.all_query(), records.num_docs + 1, False, "position").hits
        indexed = dict(hits)
        if len(indexed) < records.num_docs:
            yield Disagreement(None, "The search index has a record twice.")
        terms = _iri_counts(snapshot.terms)
        terms.subtract(fields["iri"][0] for fields in labelled_terms(graph, "", starters()))
        for revision in self._journal.current(private=False):
            description = revision.description
            if description.is_record and indexed.pop(revision.position, None) is None:
                yield Disagreement(description.iri, "The search index lacks its newest revision.")
            found = labelled_terms(
                graph, description.iri, description.published, description.is_record
            )
            terms.subtract(fields["iri"][0] for fields in found)
        for address in indexed.values():
            iri = records.doc(address)["iri"][0]
            yield Disagreement(iri, "The search index has a past revision.")
        for iri, surplus in terms.items():
            if surplus:
                yield Disagreement(iri, "The search index differs from the journal on its labels.")

    def _advanced(self, previous: Snapshot | None, progress: Progress) -> Snapshot:
        if not previous:
            self._open()
        start, end = self.position, self._journal.position
        moved, is_relinked = self._changed_links(start, end)
        graph = self._repository.graph
        hierarchy = previous.hierarchy if previous and not is_relinked else Hierarchy(graph)
        if start != end:
            revisions: Iterable[Revision] = self._journal.live_in_order()
            if start >= 0:
                linked = self._changed_resources(start, end)
                iris = dict.fromkeys(
                    [*self._journal.iris_between(start, end), *self._indexed_under(moved | linked)]
                )
                iris |= dict.fromkeys(self._labelled_by(iris))
                revisions = filter(None, map(self._journal.latest, iris))
            self._write(tracked(revisions, progress, "Indexing for search", None), hierarchy)
            draft = self._marker.with_suffix(".new")
            draft.write_text(f"{self._layout.version} {end}")
            draft.replace(self._marker)
            self.position = end
        self._records.reload()
        self._terms.reload()
        return Snapshot(self._records.searcher(), self._terms.searcher(), hierarchy, self._layout)

    def _open(self) -> None:
        """Starts afresh unless what is on disk is whole, of this version, and of this journal."""
        if not self._journal.position and self.stored_position(self._repository.folder):
            raise lost_journal(self._repository.folder, "empty")
        try:
            version, self.position = map(int, self._marker.read_text().split())
            if version != self._layout.version or self.position > self._journal.position:
                raise ValueError
            self._open_indexes()
        except (OSError, ValueError):
            self.discard(self._repository.folder)
            self.position = -1
            self._open_indexes()

    def _open_indexes(self) -> None:
        if self.position >= 0:
            # Tantivy would put an empty index in the place of a lost one, where this raises.
            for name in ("records", "terms"):
                (self._folder / name / "meta.json").stat()
        self._records = schemas.opened(self._layout.schema, self._folder / "records")
        self._terms = schemas.opened(schemas.TERMS, self._folder / "terms")

    def _changed_links(self, start: int, end: int) -> tuple[set[str], bool]:
        """The concepts whose parents changed, and whether any link between concepts did."""
        if start < 0:
            return set(), False
        moved = set()
        is_relinked = False
        for older, newer in self._journal.versions(start, end, SKOS.iri):
            before, after = (_public_links(r.description if r else None) for r in (older, newer))
            for subject, predicate, value in map(triple_of, before ^ after):
                is_relinked = True
                if predicate in (SKOS.broader, SKOS.narrower):
                    moved.add(plain(subject if predicate == SKOS.broader else value))
        return moved, is_relinked

    def _changed_resources(self, start: int, end: int) -> set[str]:
        """Finds the places and time spans of indexed records that have changed, as their links."""
        searcher = self._records.searcher()
        if not searcher.num_docs:
            return set()
        return changed_resources(
            self._journal, start, end, lambda key: searcher.doc_freq("link", key) > 0
        )

    def _indexed_under(self, links: set[str]) -> list[str]:
        """Finds the records with these links. A record has the ancestors of its subjects too."""
        searcher = self._records.searcher()
        if not links or not searcher.num_docs:
            return []
        query = Query.term_set_query(schemas.RECORDS, "link", list(links))
        hits = searcher.search(query, searcher.num_docs).hits
        return [searcher.doc(address)["iri"][0] for _, address in hits]

    def _labelled_by(self, iris: Iterable[str]) -> list[str]:
        """The concepts whose SKOS-XL labels are among `iris`."""
        graph = self._repository.graph
        found = []
        for predicate in (SKOSXL.prefLabel, SKOSXL.altLabel, SKOSXL.hiddenLabel):
            if not any(graph.triples(None, predicate, None, private=False)):
                continue
            for iri in iris:
                if not iri.startswith("_:"):
                    links = graph.triples(None, predicate, f"<{iri}>", private=False)
                    found += [plain(subject) for subject, _, _ in links if is_iri(subject)]
        return [owner for iri in found for owner in (iri, document_of(iri))]

    def _write(self, revisions: Iterable[Revision], hierarchy: Hierarchy) -> None:
        if not self._writers:
            self._writers = [
                self._records.writer(_HEAP_BYTES, 1),
                self._terms.writer(_HEAP_BYTES // 4, 1),
            ]
        records, terms = self._writers
        graph = self._repository.graph
        # A deletion is kept until the commit and tried on every segment, so none is made in vain.
        old_records, old_terms = self._records.searcher(), self._terms.searcher()
        documents = RecordDocuments(hierarchy, self._layout, LinkedResources(self._journal))
        changed: set[IndexWriter] = set()

        def add(writer: IndexWriter, found: Iterable[Fields]) -> None:
            for fields in found:
                changed.add(writer)
                writer.add_document(
                    Document.from_dict(
                        fields, self._layout.schema if writer is records else schemas.TERMS
                    )
                )

        if self.position < 0:
            add(terms, labelled_terms(graph, _STARTERS, starters()))
        for revision in revisions:
            description = revision.description
            iri = description.iri
            for writer, old, key in ((records, old_records, "iri"), (terms, old_terms, "owner")):
                if old.num_docs and old.doc_freq(key, iri):
                    writer.delete_documents_by_term(key, iri)
                    changed.add(writer)
            if description.is_public and description.statements:
                if description.is_record:
                    add(records, [documents.of(revision)])
                add(terms, labelled_terms(graph, iri, description.published, description.is_record))
        for writer in changed:
            writer.commit()


def labelled_terms(
    graph: Graph, owner: str, statements: Statements, is_record: bool = False
) -> Iterable[Fields]:
    """Makes the term index's documents for a description. Of a record, only its parts count."""

    def xl_forms(label: str) -> list[str]:
        return [
            form for _, _, form in graph.triples(label, SKOSXL.literalForm, None, private=False)
        ]

    if is_record:
        if not (parts := statements.parts(node(owner))):
            return ()
        statements = statements.about(filter(is_iri, parts))
    return term_documents(owner, statements, xl_forms)


def _iri_counts(searcher: Searcher) -> Counter[str]:
    hits = searcher.search(Query.all_query(), searcher.num_docs + 1, False).hits
    return Counter(searcher.doc(address)["iri"][0] for _, address in hits)


def _public_links(description: Description | None) -> set[str]:
    if not (description and description.is_public and SKOS.iri in description.statements.text):
        return set()
    return {line for line in description.published.lines if triple_of(line)[1] in LINKS}
