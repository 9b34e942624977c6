"""Turns triples to remove and to add into edits of the descriptions that they belong to."""

from collections.abc import Iterable
from functools import lru_cache

import pyoxigraph

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.save import Edit
from triplecat.model.description import CATALOGUE_PROPERTIES, Access
from triplecat.model.errors import UsageError
from triplecat.model.namespaces import DC, DCTERMS, RDF, SKOS, TC
from triplecat.model.statements import Statements, line_of, triple_of
from triplecat.model.terms import (
    Triple,
    datatype_of,
    document_of,
    is_blank,
    is_literal,
    node,
    plain,
)


class TriplePatch:
    def __init__(self, repository: Repository) -> None:
        self._journal, self._graph = repository.journal, repository.graph
        self._triples: dict[str, set[Triple]] = {}
        # The descriptions that have each blank node which the update has brought.
        self._holders: dict[str, set[str]] = {}

    def apply(self, removed: Statements, added: Statements) -> None:
        # A pattern such as `?s ?p ?o` also hands back the catalogue's own triples.
        own = [t for t in added if t[1] in CATALOGUE_PROPERTIES]
        if own and not set(own) <= set(removed):
            raise UsageError(
                "An update cannot set tc:profile, tc:collection or tc:modified. "
                "If a pattern matches them, filter them out."
            )
        # A value that a pattern moves has passed through SPARQL, which respells it.
        spellings: dict[Triple, str] = {}
        for subject in removed.subjects():
            gone = set(map(_canonical, map(triple_of, removed.matching(subject))))
            for iri in self._owners(subject, removed):
                held = self._held(iri)
                lost = {t for t in held if t[0] == subject and _canonical(t) in gone}
                held -= lost
                for triple in sorted(lost):
                    s, p, value = _canonical(triple)
                    for key in ((s, p, value), (s, "", value), ("", p, value)):
                        spellings[key] = triple[2]
        added = Statements.of(
            (
                s,
                p,
                spellings.get((s, p, v))
                or spellings.get((s, "", v))
                or spellings.get(("", p, v), v),
            )
            for s, p, v in added
            if p not in CATALOGUE_PROPERTIES
        )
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
        self._triples |= {iri: set() for iri in iris}
        self.apply(Statements(), statements)
        return self._edits(None)

    def edits(self, access: Access | None) -> Iterable[Edit]:
        """`access` is for new descriptions. It must be given if they may hold what was private."""
        edits, stored = list(self._edits(access)), self._journal.stored
        new = (e.iri for e in edits if not (stored(e.iri) or stored(document_of(e.iri))))
        private = (e.iri for e in edits if (it := stored(e.iri)) and not it.is_public)
        if not access and (made := next(new, None)) and (changed := next(private, None)):
            raise UsageError(
                f"The update changes {changed}, which is not public, and makes {made}. "
                "Give access=private or access=public for what it makes."
            )
        return edits

    def _edits(self, access: Access | None) -> Iterable[Edit]:
        for iri, triples in self._triples.items():
            said, stored = Statements.of(triples), self._journal.stored(iri)
            said = said.about([node(iri)]) | said.without(())
            # SPARQL cannot see a body, and so could never delete the last of a record.
            said = said if any(predicate != TC.body for _, predicate, _ in said) else Statements()
            if said or stored:
                yield Edit(iri, said, access=None if stored else access)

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
        """A fragment belongs to its record, unless it stands on its own as a load would have it."""
        iri, document = plain(subject), document_of(plain(subject))
        if iri == document or iri in self._triples or self._journal.stored(iri):
            return iri
        record = self._journal.stored(document)
        if any(
            triple[0] == subject
            for triple in self._triples.get(document) or (record.statements if record else ())
        ):
            return document
        is_record = record.is_record if record else _is_titled(node(document), given)
        is_concept = any(kind in SKOS for kind in given.objects(subject, RDF.type))
        is_linked = any(value == subject for _, value in given.pairs(TC.instance))
        stands_alone = is_concept or (_is_titled(subject, given) and not is_linked)
        return document if is_record and not stands_alone else iri


def _is_titled(subject: str, given: Statements) -> bool:
    return bool(given.objects(subject, DC.title) or given.objects(subject, DCTERMS.title))


def _canonical(triple: Triple) -> Triple:
    """The journal keeps a literal's spelling, and SPARQL knows only its value."""
    value = triple[2]
    return (*triple[:2], _as_stored(value)) if is_literal(value) and datatype_of(value) else triple


@lru_cache(4096)
def _as_stored(literal: str) -> str:
    store = pyoxigraph.Store()
    store.load(line_of((RDF.value, RDF.value, literal)), pyoxigraph.RdfFormat.N_TRIPLES)
    return str(next(iter(store)).object)
