"""Decides whether agents, places and free tags are public, by the records that mention them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain, takewhile

from triplecat.catalogue.write.holders import Holders
from triplecat.catalogue.write.mentions import Mentions, links_of
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import Access, Description, Kind
from triplecat.model.namespaces import RDF, SKOS, TC
from triplecat.model.terms import document_of
from triplecat.storage.change_log import ChangeLog

_IN_A_THESAURUS = (SKOS.inScheme, SKOS.topConceptOf, SKOS.broader)
_CACHED = 50_000


class ContextVisibility:
    """One pass over a changeset whose records have their final access.

    What a public record leads to is public. What only hidden records lead to is held. What nothing
    leads to, such as an authority file by itself, stays as it is, unless it links to records and
    all of those are hidden.
    """

    def __init__(self, workspace: Workspace, holders: Holders, asked: Mapping[str, Access]) -> None:
        self._changeset = workspace.changeset
        self._journal = workspace.journal
        self._holders = holders
        # The access of descriptions before an earlier pass amended them.
        self._asked = asked
        self._log = ChangeLog(workspace.journal)
        self._mentions = Mentions(workspace)
        self._outcome = lru_cache(_CACHED)(self._changeset.outcome)
        self._has_records = self._changeset.any("is_incoming AND kind = 'record'")
        self._candidates: dict[str, None] = {}
        # Private only for having been loaded with a private record, which is being published.
        self._freed: set[str] = set()
        # Brought by a record that is being deleted, or in secret by one that is rejected.
        self._abandoned: set[str] = set()
        self._needed: set[str] = set()

    def decisions(self, more: Iterable[str]) -> Iterator[tuple[Description, Access]]:
        """The access of each description that the changeset, or one of `more`, bears on."""
        for proposal in self._changeset.accepted("is_change OR access != 'public' OR draft"):
            self._follow_change(self._journal.stored(proposal.iri), proposal)
        for rejected in self._changeset.rejected():
            self._follow_rejection(rejected)
        for description in filter(None, map(self._outcome, more)):
            self._consider([description.iri, *links_of(description)])
        for description in filter(None, map(self._outcome, self._candidates)):
            yield description, self._decide(description)

    def _follow_change(self, stored: Description | None, proposal: Description) -> None:
        before, after = links_of(stored), links_of(proposal)
        self._mentions.add(proposal.iri, after)
        was_public = stored is not None and stored.is_public
        if stored and stored.is_record and not proposal.statements:
            self._abandoned |= self._brought_by(stored, before, private=False)
        elif stored and stored.is_record and proposal.is_public and not was_public:
            self._freed |= self._brought_by(stored, after, private=True)
        if was_public == proposal.is_public:
            self._consider(target for target, _ in before.items() ^ after.items())
        else:
            self._consider(chain(before, after))
            if stored and stored.is_record:
                for in_public in (True, False):
                    self._consider(list(self._mentions.stored(stored.iri, in_public=in_public)))
        if not proposal.is_record:
            self._consider([proposal.iri])

    def _follow_rejection(self, rejected: Description) -> None:
        """New context that was to be hidden with a description stays hidden without it."""
        for target, is_published in links_of(rejected).items():
            if not (is_published and rejected.is_public) and not self._journal.stored(target):
                self._abandoned.add(target)
                self._consider([target])

    def _consider(self, iris: Iterable[str]) -> None:
        """Makes candidates of those that are no records, and of the context that they lead to."""
        waiting = list(iris)
        while waiting:
            iri = waiting.pop()
            description = None if iri in self._candidates else self._outcome(iri)
            if not description or description.is_record:
                continue
            if (
                self._follows_mentions(description)
                or description.access is Access.HELD
                or "#" in iri
            ):
                self._candidates[iri] = None
                links = links_of(description)
                self._mentions.add(iri, links)
                waiting += links if self._follows_mentions(description) else ()

    def _brought_by(self, record: Description, links: Iterable[str], *, private: bool) -> set[str]:
        """The context below a record that a load of it made: made private, or made at all."""
        found: set[str] = set()
        loads: set[int] | None = None
        waiting = list(links)
        while waiting:
            context = self._outcome(waiting.pop())
            if not context or context.iri in found or not self._follows_mentions(context):
                continue
            if private != (self._asked_for(context) is Access.PRIVATE):
                continue
            changes = self._log.touching(context.iri)
            if private:
                changes = list(takewhile(lambda c: c[2] is Access.PRIVATE, changes[::-1]))[::-1]
            if loads is None:
                loads = {c for c, action, _ in self._log.touching(record.iri) if action != "edit"}
            if changes and changes[0][0] in loads:
                found.add(context.iri)
                waiting += links_of(context)
        return found

    def _asked_for(self, description: Description) -> Access:
        return self._asked.get(description.iri, description.access)

    def _follows_mentions(self, description: Description) -> bool:
        """Whether it is context, a free tag, or a concept that came with records and no scheme."""
        if description.kind is not Kind.VOCABULARY:
            return description.kind is Kind.CONTEXT
        subject, statements = description.term, description.statements
        types = statements.objects(subject, RDF.type)
        if TC.FreeTag in types:
            return True
        if SKOS.Concept not in types or any(statements.value(subject, p) for p in _IN_A_THESAURUS):
            return False
        is_new = self._has_records and not self._journal.stored(description.iri)
        return is_new or self._asked_for(description) is Access.HELD

    def _decide(self, description: Description) -> Access:
        iri, asked = description.iri, self._asked_for(description)
        if not asked.follows_others:
            return Access.PUBLIC if iri in self._freed and self._trace(iri) else asked
        if self._is_hidden_fragment(description):
            return Access.HELD
        if not self._follows_mentions(description) or self._is_published_by_name(description):
            return Access.PUBLIC
        is_needed = self._trace(iri)
        if is_needed is None:
            return Access.PUBLIC if self._has_opened_document(iri) else asked
        return Access.PUBLIC if is_needed else Access.HELD

    def _is_hidden_fragment(self, description: Description) -> bool:
        """A fragment that is public already stays so, since public records may rely on it."""
        if "#" not in description.iri or not self._holders.hide(description):
            return False
        stored = self._journal.stored(description.iri)
        return not stored or stored.access is Access.HELD

    def _has_opened_document(self, iri: str) -> bool:
        document = document_of(iri)
        before, after = self._journal.stored(document), self._outcome(document)
        return bool(
            iri != document and before and after and after.is_public and not before.is_public
        )

    def _is_published_by_name(self, description: Description) -> bool:
        """Whether the writer asks for this hidden description, and not for its hidden records."""
        iri = description.iri
        if self._asked_for(description) is not Access.PUBLIC or not self._changeset.is_incoming(
            iri
        ):
            return False
        stored = self._journal.stored(iri)
        return stored is not None and not stored.is_public and not self._has_records

    def _trace(self, iri: str) -> bool | None:
        """True if something public leads to `iri`, False if only something hidden, else None."""
        is_hidden = False
        seen, waiting = {iri}, [iri]
        while waiting:
            current = waiting.pop()
            if self._appears_with_its_record(current):
                return True
            stored = ((source, True) for source in self._mentions.stored(current, in_public=True))
            for name, is_published in chain(self._mentions.added(current), stored):
                source = self._outcome(name)
                if not source or name in seen:
                    continue
                passes_on = self._passes_on(source)
                if not is_published or not (passes_on or source.is_public):
                    is_hidden = True
                elif not passes_on or name in self._needed:
                    self._needed.add(iri)
                    return True
                else:
                    is_hidden |= self._asked_for(source) is not Access.PUBLIC
                    seen.add(name)
                    waiting.append(name)
            is_hidden = (
                is_hidden
                or current in self._abandoned
                or self._is_about_hidden_records(current)
                or any(self._mentions.stored(current, in_public=False))
            )
        return False if is_hidden else None

    def _linked_records(self, iri: str) -> list[Description]:
        links = links_of(self._outcome(iri))
        targets = (self._outcome(target) for target, is_published in links.items() if is_published)
        return [target for target in targets if target and target.is_record]

    def _is_about_hidden_records(self, iri: str) -> bool:
        records = self._linked_records(iri)
        return bool(records) and not any(record.is_public for record in records)

    def _appears_with_its_record(self, iri: str) -> bool:
        """Whether nothing mentions it, and it links to a record that is being published."""
        public = (record for record in self._linked_records(iri) if record.is_public)
        before = (self._journal.stored(record.iri) for record in public)
        if not any(record and not record.is_public for record in before):
            return False
        return not (
            iri in self._abandoned
            or list(self._mentions.added(iri))
            or any(self._mentions.stored(iri, in_public=True))
            or any(self._mentions.stored(iri, in_public=False))
        )

    def _passes_on(self, source: Description) -> bool:
        """Whether it is public or hidden with what mentions it, and so no cause by itself."""
        may_open = self._asked_for(source).follows_others or source.iri in self._freed
        return (
            may_open
            and not source.draft
            and self._follows_mentions(source)
            and not self._is_hidden_fragment(source)
            and not self._is_published_by_name(source)
        )
