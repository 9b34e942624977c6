"""Reads descriptions from the journal, which has them as they were spelled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from triplecat.catalogue.repository import Repository
from triplecat.model.blank_nodes import without_repeats
from triplecat.model.description import Description, Kind, Revision, collection_iri
from triplecat.model.errors import GoneError, NotFoundError
from triplecat.model.labels import LABEL_PROPERTIES
from triplecat.model.statements import Statements
from triplecat.model.terms import address_of, document_of, in_language, node
from triplecat.storage.journal import Journal

# A document with more descriptions than this is streamed.
_DOCUMENT_SIZE = 2000
_RECENT = 12


@dataclass(frozen=True)
class Found:
    """The answer to a look-up: what is said, and the revisions that say it."""

    iri: str
    statements: Statements
    revisions: list[Revision]
    is_partial: bool = False


@dataclass(frozen=True)
class Overview:
    counts: dict[Kind, int]
    triples: int
    recent: list[Description]


class Reader:
    """The catalogue as one kind of caller sees it. Without `private`, only what is public."""

    def __init__(self, repository: Repository, *, private: bool = False) -> None:
        self._repository, self._journal, self._private = repository, repository.journal, private

    def describe(self, iri: str) -> Found:
        """A document with its fragments, or one fragment."""
        if "#" not in iri:
            return self._document(iri, address_of(iri))
        candidates = self._visible([self._journal.latest(i) for i in (iri, document_of(iri))])
        for revision in candidates:
            if statements := revision.description.statements.about([node(iri)]):
                return Found(iri, statements, [revision])
        raise self._missing(iri, [r for r in candidates if not r.description.statements])

    def describe_address(self, address: str) -> Found:
        """The document whose IRI, with its percent-encoding undone, is `address`."""
        return self._document(address, address)

    def whole_document(self, found: Found) -> Iterator[str]:
        revisions = self._journal.at_address(address_of(found.iri), private=self._private)
        return without_repeats(revision.description.statements for revision in revisions)

    def overview(self) -> Overview:
        """Of the public part, whoever asks."""
        return _overview(self._journal, self._journal.position)

    def export(self, iris: Sequence[str] = (), collection: str | None = None) -> Iterator[str]:
        """N-Triples of `iris` and of a collection's records, or with neither, of everything."""
        named = {iri: self._own(iri) for iri in iris}
        members: Iterator[Revision] = iter(())
        if collection is not None:
            group = collection_iri(self._repository.settings.base, collection)
            if not any(self._journal.current(private=self._private, collection=group)):
                raise NotFoundError(f"The collection '{collection}' has no records to export.")
            members = self._journal.current(private=self._private, collection=group)
        elif not iris:
            members = self._journal.current(private=self._private)

        def descriptions() -> Iterator[Statements]:
            yield from named.values()
            yield from (r.description.statements for r in members if r.description.iri not in named)

        return without_repeats(descriptions())

    def knows(self, term: str) -> bool:
        return any(self._repository.graph.triples(term, None, None, private=self._private))

    def label(self, term: str, languages: Sequence[str] = ()) -> str | None:
        for predicate in LABEL_PROPERTIES:
            triples = self._repository.graph.triples(term, predicate, None, private=self._private)
            if found := in_language((value for _, _, value in triples), languages):
                return found
        return None

    def _own(self, iri: str) -> Statements:
        """The description of `iri`, without fragments that are records themselves."""
        for revision in self._visible([self._journal.latest(iri)]):
            if revision.description.statements:
                return revision.description.statements
        return self.describe(iri).statements

    def _visible(self, revisions: Sequence[Revision | None]) -> list[Revision]:
        return [r for r in revisions if r and (self._private or r.description.is_public)]

    def _document(self, name: str, address: str) -> Found:
        revisions = self._journal.at_address(address, private=self._private)
        live: list[Revision] = []
        tombstones: list[Revision] = []
        for revision in revisions:
            (live if revision.description.statements else tombstones).append(revision)
            if len(live) > _DOCUMENT_SIZE:
                break
        if not live:
            raise self._missing(name, tombstones)
        statements = live[0].description.statements
        if len(live) > 1:
            lines = (line for revision in live for line in revision.description.statements.lines)
            statements = Statements.of_lines(lines)
        documents = [document_of(revision.description.iri) for revision in live]
        iri = name if name in documents else documents[0]
        return Found(iri, statements, live, is_partial=len(live) > _DOCUMENT_SIZE)

    @staticmethod
    def _missing(iri: str, tombstones: list[Revision]) -> NotFoundError:
        if tombstones:
            return GoneError(f"{iri} has been deleted.")
        return NotFoundError(f"Nothing is described as {iri}.")


@lru_cache(maxsize=1)
def _overview(journal: Journal, position: int) -> Overview:
    recent = [revision.description for revision in journal.recent_public_records(_RECENT)]
    return Overview(*journal.public_counts(), recent)
