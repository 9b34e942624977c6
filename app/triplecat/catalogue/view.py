"""Reads descriptions from the journal, which has them as they were spelled."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice

from triplecat.catalogue.repository import Repository
from triplecat.model.blank_nodes import without_repeats
from triplecat.model.description import Description, Kind, Revision, collection_iri
from triplecat.model.errors import GoneError, NotFoundError
from triplecat.model.labels import LABEL_PROPERTIES, label_in
from triplecat.model.namespaces import RDF, RDFS, SKOS, SKOSXL, TC
from triplecat.model.publication import published, published_revision
from triplecat.model.statements import Statements
from triplecat.model.terms import (
    Triple,
    address_of,
    document_of,
    in_language,
    is_iri,
    literal,
    node,
    plain,
)
from triplecat.profiles.vocabularies import shipped
from triplecat.storage.journal import Journal
from triplecat.storage.provenance import Origin, Origins

# A document with more descriptions than this is streamed.
_DOCUMENT_SIZE = 2000
_RECENT = 12


@dataclass(frozen=True)
class Found:
    """The answer to a look-up: the statements, and the revisions that hold them."""

    iri: str
    statements: Statements
    revisions: list[Revision]
    is_partial: bool = False
    is_only_named: bool = False


@dataclass(frozen=True)
class Overview:
    """The size of the public catalogue, and its newest records."""

    counts: dict[Kind, int]
    triples: int
    recent: list[Description]


class CatalogueView:
    """The catalogue as one kind of caller sees it.

    Without `private`, it gives only public descriptions, and those without their staff-only
    fields, so that no page or format has to leave them out.
    """

    def __init__(self, repository: Repository, *, private: bool = False) -> None:
        self._repository = repository
        self._journal = repository.journal
        self._private = private

    def latest(self, iri: str) -> Revision | None:
        """The newest revision of `iri`, which may be a tombstone."""
        return next(iter(self._visible([self._journal.latest(iri)])), None)

    def stored(self, iri: str) -> Description | None:
        """The description of `iri`, unless there is none or it has been deleted."""
        revision = self.latest(iri)
        return revision.description if revision and revision.description.statements else None

    def origin(self, iri: str) -> Origin | None:
        """Where the description of `iri` was harvested from, if it was."""
        return Origins(self._journal).of(iri) if self.latest(iri) else None

    def describe(self, iri: str) -> Found:
        """A document with its fragments, or one fragment."""
        if shipped_statements := self._shipped(iri):
            return Found(iri, shipped_statements, [])
        if "#" not in iri:
            return self._document(iri, address_of(iri))
        candidates = self._visible([self._journal.latest(i) for i in (iri, document_of(iri))])
        for revision in candidates:
            if statements := self.seen(revision).about([node(iri)]):
                return Found(iri, statements, [revision])
        raise self._missing(iri, [r for r in candidates if not r.description.statements])

    def describe_address(self, address: str) -> Found:
        """The document whose IRI, with its percent-encoding undone, is `address`."""
        return self._document(address, address)

    def whole_document(self, found: Found) -> Iterator[str]:
        """N-Triples of all of a document that was too large for `describe` to give whole."""
        revisions = self._journal.at_address(address_of(found.iri), private=self._private)
        return without_repeats(map(self.seen, self._shown(revisions)))

    def overview(self) -> Overview:
        """Counts the public part of the catalogue, whoever asks."""
        return _overview(self._journal, self._journal.position)

    def export(self, iris: Sequence[str] = (), collection: str | None = None) -> Iterator[str]:
        """N-Triples of `iris` and of a collection's records, or with neither, of everything."""
        named = {iri: self._own(iri) for iri in iris}
        members = self.selected((), collection) if collection is not None or not iris else ()

        def descriptions() -> Iterator[Statements]:
            yield from named.values()
            yield from (self.seen(r) for r in members if r.description.iri not in named)

        return without_repeats(descriptions())

    def selected(self, iris: Sequence[str], collection: str | None) -> Iterator[Revision]:
        """The descriptions that `export` would give. A fragment stands for its record."""
        named = {r.description.iri: r for iri in iris for r in self._holders(iri)}
        members: Iterator[Revision] = iter(())
        if collection is not None:
            group = collection_iri(self._repository.settings.base, collection)
            if not any(self._journal.current(private=self._private, collection=group)):
                raise NotFoundError(f"The collection '{collection}' has no records to export.")
            members = self._journal.current(private=self._private, collection=group)
        elif not iris:
            members = self._journal.current(private=self._private)
        return chain(
            named.values(), (r for r in self._shown(members) if r.description.iri not in named)
        )

    def about(self, term: str) -> Statements:
        """The statements of an IRI's own description, or else those of a shipped vocabulary."""
        if revision := self.latest(plain(term)):
            return self.seen(revision)
        return shipped().about([term])

    def _holders(self, iri: str) -> list[Revision]:
        revision = self.latest(iri)
        if revision and revision.description.statements:
            return [revision]
        return self.describe(iri).revisions

    def knows(self, term: str) -> bool:
        """Whether the catalogue or a shipped vocabulary has a statement about `term`."""
        return any(self._triples(term, None, None)) or bool(shipped().matching(term))

    def label(self, term: str, languages: Sequence[str] = ()) -> str | None:
        """The label of `term` from the catalogue (SKOS-XL too), or else a shipped vocabulary."""

        def values(subject: str, predicate: str) -> list[str]:
            return [value for _, _, value in self._triples(subject, predicate, None)]

        if not any(self._triples(term, None, None)):
            return label_in(shipped(), term, languages)
        for predicate in LABEL_PROPERTIES:
            labels = values(term, predicate)
            if predicate == SKOS.prefLabel:
                nodes = values(term, SKOSXL.prefLabel)
                labels += [form for label in nodes for form in values(label, SKOSXL.literalForm)]
            if found := in_language(labels, languages):
                return found
        return label_in(shipped(), term, languages)

    def linking(
        self, predicate: str | None, term: str, limit: int, but: Collection[str] = ()
    ) -> list[str]:
        """The IRIs that have `term` as a value of `predicate`, or of any but some."""
        triples = islice(self._triples(None, predicate, term), 10 * limit)
        subjects = dict.fromkeys(s for s, found, _ in triples if is_iri(s) and found not in but)
        return list(subjects)[:limit]

    def _triples(
        self, subject: str | None, predicate: str | None, value: str | None
    ) -> Iterator[Triple]:
        return self._repository.graph.triples(subject, predicate, value, private=self._private)

    def seen(self, revision: Revision) -> Statements:
        """The statements of a revision that this view may show."""
        description = revision.description
        return description.statements if self._private else description.published

    def _shipped(self, iri: str) -> Statements | None:
        """What a shipped vocabulary says of `iri`, unless the catalogue has its own description."""
        if not shipped().matching(node(iri)) or any(self._triples(node(iri), None, None)):
            return None
        return shipped().about([node(iri)])

    def _named_collection(self, address: str) -> Found | None:
        """A collection that has members, and so far only a name."""
        base = self._repository.settings.base
        name = address.removeprefix(f"{address_of(base)}collection/")
        iri = collection_iri(base, name)
        if name == address or not any(self._journal.current(private=self._private, collection=iri)):
            return None
        facts = [(node(iri), RDF.type, TC.Collection), (node(iri), RDFS.label, literal(name))]
        return Found(iri, Statements.of(facts), [], is_only_named=True)

    def _own(self, iri: str) -> Statements:
        """The description of `iri`, without fragments that are records themselves."""
        revision = self.latest(iri)
        if revision and revision.description.statements:
            return self.seen(revision)
        return self.describe(iri).statements

    def _visible(self, revisions: Sequence[Revision | None]) -> list[Revision]:
        visible = (r for r in revisions if r and (self._private or r.description.is_public))
        return list(self._shown(visible))

    def _shown(self, revisions: Iterable[Revision]) -> Iterator[Revision]:
        for revision in revisions:
            shown = revision if self._private else published_revision(revision)
            # One that has only staff-only fields must not pass for a tombstone.
            if shown is revision or shown.description.statements:
                yield shown

    def _document(self, name: str, address: str) -> Found:
        revisions = self._journal.at_address(address, private=self._private)
        live: list[Revision] = []
        tombstones: list[Revision] = []
        for revision in self._shown(revisions):
            (live if revision.description.statements else tombstones).append(revision)
            if len(live) > _DOCUMENT_SIZE:
                break
        if not live:
            if collection := self._named_collection(address):
                return collection
            raise self._missing(name, tombstones)
        statements = self.seen(live[0])
        if len(live) > 1:
            statements = Statements.of_lines(line for r in live for line in self.seen(r).lines)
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
    recent = [published(each.description) for each in journal.recent_public_records(_RECENT)]
    return Overview(*journal.public_counts(), recent)
