"""A load that comes from a source, which may change only what it brought itself."""

import sqlite3
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain

from triplecat.catalogue.write.changeset import Changeset
from triplecat.model.blank_nodes import digest
from triplecat.model.description import Access, Description
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import Statements
from triplecat.model.terms import node, plain
from triplecat.storage.journal import Journal
from triplecat.storage.provenance import Origin, Origins

_ADVICE = "--full with --replace follows the source."
_WITHDRAWN = "Its source has closed it, so it is made private."
_RENAMED = "It is the hidden record {} under a new IRI, and is kept private."


@dataclass(frozen=True, kw_only=True)
class HarvestBatch:
    """What one run of a source has fetched, beside its files."""

    owner: str
    list: str
    address: str
    # What relative IRIs resolve against, if not the catalogue's base.
    base: str | None = None
    # Gives the datestamp and the namespace of the record with an identifier.
    stamp: Callable[[str], tuple[str, str]] = lambda _: ("", "")
    deleted: tuple[str, ...] = ()
    # Whether it has all that the source has, so that what it lacks is to be deleted.
    is_whole: bool = False
    overwrites_edits: bool = False
    # What was found wrong while it was fetched.
    notes: tuple[Problem, ...] = ()
    # Called within the transaction that stores it.
    on_commit: Callable[[sqlite3.Connection], None] = lambda _: None


@dataclass
class OwnershipFilter:
    """Keeps a harvest from changing what is another's, or what was edited here."""

    batch: HarvestBatch
    changeset: Changeset
    journal: Journal
    # The source's identifier of each record, by its term.
    keys: Mapping[str, str]
    # Each IRI with the lists that had it before.
    _owned: dict[str, str] = field(default_factory=dict)
    # What has left this list, and is still in another of the owner's.
    _moved: list[Origin] = field(default_factory=list)
    _gone: list[str] = field(default_factory=list)

    def screen(self, *, has_damage: bool) -> Iterator[Problem]:
        """Takes back what the source may not do, and proposes its deletions."""
        origins, seen = Origins(self.journal), self.changeset.iris()
        for proposal in filter(None, map(self.changeset.proposed, seen)):
            yield from self._screened(proposal, origins.of(proposal.iri))
        yield from self._hide_renamed(origins)
        for origin in self._dropped(origins, set(seen), has_damage=has_damage):
            yield from self._delete(origin)

    def _hide_renamed(self, origins: Origins) -> Iterator[Problem]:
        """Makes private each new record that has the source's identifier of a hidden one."""
        for term, identifier in self.keys.items():
            proposal = self.changeset.proposed(plain(term))
            if (
                not (proposal and identifier)
                or _is_hidden(proposal)
                or self.journal.stored(proposal.iri)
            ):
                continue
            for origin in origins.identified(self.batch.owner, identifier):
                earlier = self.journal.last_stored(origin.iri)
                is_other = origin.iri != proposal.iri and not self.changeset.proposed(origin.iri)
                if earlier and is_other and _is_hidden(earlier):
                    self.changeset.amend(replace(proposal, access=Access.PRIVATE))
                    yield Problem(record=proposal.iri, message=_RENAMED.format(origin.iri))
                    break

    def _dropped(self, origins: Origins, present: set[str], *, has_damage: bool) -> list[Origin]:
        batch = self.batch
        found = [o for each in batch.deleted for o in origins.identified(batch.owner, each)]
        # A record whose IRI has changed leaves its old self behind, if the new one is accepted.
        for term, identifier in self.keys.items():
            for origin in origins.identified(batch.owner, identifier) if identifier else ():
                if origin.iri not in present:
                    self.changeset.group(origin.iri, [origin.iri, plain(term)])
                    found.append(origin)
        dropped = {origin.iri: origin for origin in found if origin.iri not in present}
        if batch.is_whole and present and not has_damage:
            for origin in origins.listed(batch.owner, batch.list):
                if origin.iri in present or origin.iri in dropped:
                    continue
                if (moved := origin.leaving(batch.list)).list:
                    self._moved.append(moved)
                else:
                    dropped[origin.iri] = origin
        return list(dropped.values())

    def count_deleted(self) -> int:
        return sum(map(self.changeset.is_accepted_change, self._gone))

    def write(self, connection: sqlite3.Connection) -> None:
        gone = [iri for iri in self._gone if self.changeset.proposed(iri)]
        Origins.write(connection, chain(self._moved, self._origins()), gone)
        self.batch.on_commit(connection)

    def _origins(self) -> Iterator[Origin]:
        batch, now = self.batch, self.journal.clock()
        for iri, lists in self._owned.items():
            accepted, identifier = self.changeset.proposed(iri), self.keys.get(node(iri), "")
            # One that was rejected may be mended and loaded by hand, and is then an edit.
            if accepted or not self.journal.stored(iri):
                where = (batch.owner, lists, identifier, batch.address, *batch.stamp(identifier))
                origin = Origin(iri, *where, now, digest_of(accepted) if accepted else "")
                yield origin.joining(batch.list)

    def _screened(self, proposal: Description, origin: Origin | None) -> Iterator[Problem]:
        stored = self.journal.stored(proposal.iri)
        is_own = origin is not None and origin.owner == self.batch.owner
        if stored and not is_own:
            if self.changeset.is_accepted_change(stored.iri):
                holder = "another source" if origin else "this catalogue"
                severity = Severity.WARNING if stored.is_record else Severity.INFO
                message = f"It belongs to {holder}, and was left as it is."
                yield Problem(record=stored.iri, message=message, severity=severity)
            self.changeset.propose(stored, stored)
        elif origin and is_own and _is_edited(stored, origin, proposal):
            done = "edited" if stored else "deleted"
            if self.batch.overwrites_edits:
                self._owned[proposal.iri] = origin.list
                if self.changeset.is_accepted_change(proposal.iri):
                    message = f"It was {done} here, and that is undone."
                    yield Problem(record=origin.iri, message=message)
                return
            if digest_of(proposal) != origin.digest and not _is_withdrawn(proposal, origin):
                message = (
                    f"It was {done} here, so the source's new version was not taken. {_ADVICE}"
                )
                yield Problem(record=origin.iri, message=message)
            if stored and _is_hidden(proposal) and not _is_hidden(stored):
                # The edit is kept, and the source's wish to withdraw the record is still obeyed.
                self.changeset.propose(replace(stored, access=Access.PRIVATE), stored)
                yield Problem(record=origin.iri, message=_WITHDRAWN)
            elif stored:
                self.changeset.propose(stored, stored)
            else:
                self.changeset.retract(proposal.iri)
        else:
            self._owned[proposal.iri] = origin.list if origin and is_own else ""

    def _delete(self, origin: Origin) -> Iterator[Problem]:
        stored = self.journal.stored(origin.iri)
        if not (stored and stored.is_record):
            return
        if digest_of(stored) != origin.digest:
            outcome = "that is undone." if self.batch.overwrites_edits else f"it is kept. {_ADVICE}"
            message = f"The source has deleted it. It was edited here, and {outcome}"
            yield Problem(record=origin.iri, message=message)
            if not self.batch.overwrites_edits:
                return
        self.changeset.propose(replace(stored, statements=Statements()), stored, incoming=False)
        self._gone.append(origin.iri)


def digest_of(description: Description) -> str:
    return digest(description.statements.text, str(description.access is Access.PRIVATE))


def _is_hidden(description: Description) -> bool:
    return not description.access.follows_others


def _is_edited(stored: Description | None, origin: Origin, proposal: Description) -> bool:
    if not stored:
        return bool(origin.digest)
    # A proposal takes the stored access, so agreeing on that does not make it the source's.
    is_agreed = digest_of(stored) == digest_of(proposal) and not _is_withdrawn(stored, origin)
    return digest_of(stored) != origin.digest and not is_agreed


def _is_withdrawn(description: Description, origin: Origin) -> bool:
    """Whether it is what the source brought in public, made private."""
    is_private = description.access is Access.PRIVATE
    return is_private and digest_of(replace(description, access=Access.PUBLIC)) == origin.digest
