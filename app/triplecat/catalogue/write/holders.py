"""The collections and documents that descriptions belong to, and are hidden with."""

from collections.abc import Iterable
from functools import lru_cache

from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import Description
from triplecat.model.terms import document_of

_CACHED = 20_000


class Holders:
    """Says what a changeset's collections and documents hide. It caches, like `ProposedGraph`."""

    def __init__(self, workspace: Workspace) -> None:
        self._changeset = workspace.changeset
        self._journal = workspace.journal
        self._newest = lru_cache(_CACHED)(self._read_newest)

    def hide(self, description: Description) -> bool:
        """Whether a collection or document above it is private or under embargo."""
        seen, waiting = {description.iri}, [description]
        while waiting:
            member = waiting.pop()
            document = document_of(member.iri)
            for iri in {document, member.collection or document} - seen:
                seen.add(iri)
                holder = self._newest(iri)
                if not holder:
                    continue
                # A collection that is a draft for a while does not withdraw all its records.
                if not holder.access.follows_others or (holder.draft and iri == document):
                    return True
                waiting.append(holder)
        return False

    def members_in_question(self, more_holders: Iterable[str]) -> list[str]:
        """The stored descriptions below any holder whose visibility the changeset may alter."""
        if not self._journal.position:
            return []
        collections = set(self._journal.collections())
        changed = (d.iri for d in self._changeset.changes() if self._is_altered(d))
        # A rejected proposal leaves the stored record, whose collection may be hidden now.
        rejected = [description.iri for description in self._changeset.rejected()]
        waiting = [*changed, *rejected, *more_holders]
        members = dict.fromkeys(rejected)
        while waiting:
            holder = waiting.pop()
            below = [fragment.iri for fragment in self._journal.fragments(holder)]
            if holder in collections:
                revisions = self._journal.current(private=True, collection=holder)
                below += [revision.description.iri for revision in revisions]
            waiting += [iri for iri in below if iri not in members]
            members.update(dict.fromkeys(below))
        return list(members)

    def _is_altered(self, proposal: Description) -> bool:
        latest = self._journal.latest(proposal.iri)
        before = latest.description if latest else Description(proposal.iri, proposal.statements)
        return any(
            getattr(before, name) != getattr(proposal, name)
            for name in ("access", "draft", "collection")
        )

    def _read_newest(self, iri: str) -> Description | None:
        """What `iri` will be, even if that is a tombstone: deleting a holder shows nothing."""
        latest = self._journal.latest(iri) if self._journal.position else None
        return self._changeset.proposed(iri) or (latest.description if latest else None)
