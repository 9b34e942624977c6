"""Turns triples to remove and to add into edits of the descriptions that they belong to."""

from collections.abc import Iterable

from triplecat.catalogue.added_triples import point_triples, year_triples
from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.classifier import Classifier, part_properties
from triplecat.catalogue.write.copies import refuse_hidden_texts, with_state_of_originals
from triplecat.catalogue.write.edits import Edit
from triplecat.catalogue.write.ownership import belongs_to
from triplecat.catalogue.write.source_hints import SourceHints
from triplecat.model.description import CATALOGUE_PROPERTIES, Access, Description
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import TC
from triplecat.model.statements import Statements, triple_of
from triplecat.model.terms import (
    Triple,
    datatype_of,
    document_of,
    is_blank,
    is_literal,
    node,
    plain,
)
from triplecat.storage.oxigraph import stored_form


class TriplePatch:
    """Collects removals and additions of triples, and makes edits of them."""

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._journal = repository.journal
        self._graph = repository.graph
        self._part_properties = part_properties(repository.library)
        # The classifier sees the parts that each step links to.
        self._hints = SourceHints()
        self._classifier = Classifier.of(repository, self._hints)
        self._triples: dict[str, set[Triple]] = {}
        # The descriptions that have each blank node which the update has brought.
        self._holders: dict[str, set[str]] = {}

    def apply(self, removed: Statements, added: Statements) -> None:
        """Takes one step of an update: removes some triples, then adds others."""
        # A pattern such as `?s ?p ?o` also hands back the catalogue's own triples.
        own = {t for t in added if t[1] in CATALOGUE_PROPERTIES}.difference(removed)
        # A copy brings its years and its point along, and would be given the same.
        for subject in {subject for subject, _, _ in own}:
            about = added.about(added.reached_from([subject]))
            own -= {*year_triples(subject, about), *point_triples(subject, about)}
        if own:
            raise UsageError(
                "An update cannot set tc:profile, tc:collection or tc:modified, "
                "nor tc:startYear, tc:endYear, tc:latitude or tc:longitude. "
                "If a pattern matches them, filter them out."
            )
        self._hints.add_links(added, self._part_properties, is_private=False)
        spellings = self._remove(removed)
        self._add(
            Statements.of(
                _respelled(triple, spellings)
                for triple in added
                if triple[1] not in CATALOGUE_PROPERTIES
            )
        )

    def _remove(self, removed: Statements) -> dict[Triple, str]:
        """Removes triples, and gives how their values were spelled, for `_respelled`."""
        spellings: dict[Triple, str] = {}
        for subject in removed.subjects():
            gone = set(map(_canonical, map(triple_of, removed.matching(subject))))
            for iri in self._owners(subject, removed):
                held = self._held(iri)
                lost = {t for t in held if t[0] == subject and _canonical(t) in gone}
                held -= lost
                for triple in sorted(lost):
                    spellings |= dict.fromkeys(_spelling_keys(_canonical(triple)), triple[2])
        return spellings

    def _add(self, added: Statements) -> None:
        placed: set[Triple] = set()
        for subject in added.subjects():
            triples = set(added.about([subject]))
            for iri in self._owners(subject, added):
                placed |= triples
                known = set(map(_canonical, self._held(iri)))
                self._held(iri).update(t for t in triples if _canonical(t) not in known)
                for blank in {value for _, _, value in triples if is_blank(value)}:
                    for other in self._owners(blank, added) - {iri}:
                        self._held(iri).update(Statements.of(self._held(other)).about([blank]))
                    self._holders.setdefault(blank, set()).add(iri)
        if len(placed) < len(added):
            raise UsageError("A new blank node must hang from an IRI. Give the record one.")

    def replace(self, iris: Iterable[str], statements: Statements) -> Iterable[Edit]:
        """The edits that put `statements` in place of the descriptions `iris`."""
        self._triples |= {iri: set() for iri in iris}
        self.apply(Statements(), statements)
        return self._edits(None)

    def edits(self, access: Access | None) -> Iterable[Edit]:
        """The edits so far. New descriptions get `access`, which is needed if they may leak."""
        edits, stored = list(self._edits(access)), self._journal.stored
        new = (e.iri for e in edits if not (stored(e.iri) or stored(document_of(e.iri))))
        hidden = (d.iri for d in map(stored, self._triples) if d and not d.is_public)
        made, changed = next(new, None), next(hidden, None)
        if made and changed and not access:
            raise UsageError(
                f"The update changes {changed}, which is not public, and makes {made}. "
                "Give access=private or access=public for what it makes."
            )
        edits = with_state_of_originals(self._repository, edits)
        if access is not Access.PUBLIC:
            refuse_hidden_texts(self._repository, edits)
        return edits

    def _edits(self, access: Access | None) -> Iterable[Edit]:
        for iri, triples in self._triples.items():
            statements, stored = Statements.of(triples), self._journal.stored(iri)
            statements = statements.about([node(iri)]) | statements.without_orphans()
            # SPARQL cannot see a body, and so could never delete the last of a record.
            if all(predicate == TC.body for _, predicate, _ in statements):
                statements = Statements()
            if statements or stored:
                yield Edit(iri, statements, access=None if stored else access)

    def _held(self, iri: str) -> set[Triple]:
        if iri not in self._triples:
            stored = self._journal.stored(iri)
            self._triples[iri] = set(stored.statements) if stored else set()
        return self._triples[iri]

    def _owners(self, subject: str, given: Statements) -> set[str]:
        if is_blank(subject):
            roots = self._graph.roots_of(subject, private=True)
            stored = (r for r in roots if not is_blank(r) or self._journal.stored(r))
            owners = {plain(r) if is_blank(r) else self._owner(r, given) for r in stored}
            return owners | self._holders.get(subject, set())
        return {self._owner(subject, given)}

    def _owner(self, subject: str, given: Statements) -> str:
        """The IRI of the description that holds `subject`, or is to hold it."""
        iri, document = plain(subject), document_of(plain(subject))
        if iri == document or iri in self._triples or self._journal.stored(iri):
            return iri
        stored = self._journal.stored(document)
        held = self._triples.get(document) or (stored.statements if stored else ())
        if any(triple[0] == subject for triple in held):
            return document
        if stored and stored.is_record:
            owner = stored
        else:
            statements = Statements.of(held) | given.about([node(document)])
            kind = self._classifier.kind_of(node(document), statements)
            owner = Description(document, statements, kind)
        return document if belongs_to(owner, subject, given, None, self._classifier) else iri


def _spelling_keys(triple: Triple) -> tuple[Triple, ...]:
    """Where a moved value may have stood: in the same place, subject or property."""
    subject, predicate, value = triple
    return triple, (subject, "", value), ("", predicate, value)


def _respelled(triple: Triple, spellings: dict[Triple, str]) -> Triple:
    """Gives a value that a pattern has moved the spelling that SPARQL took from it."""
    known = (spellings[key] for key in _spelling_keys(triple) if key in spellings)
    return triple[0], triple[1], next(known, triple[2])


def _canonical(triple: Triple) -> Triple:
    """The triple as SPARQL sees it, which knows a literal's value and not its spelling."""
    value = triple[2]
    return (*triple[:2], stored_form(value)) if is_literal(value) and datatype_of(value) else triple
