"""Hides descriptions with those that they belong to, and shows them again with those."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from triplecat.catalogue.write.context_visibility import ContextVisibility
from triplecat.catalogue.write.holders import Holders
from triplecat.catalogue.write.mentions import links_of
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import Access, Description
from triplecat.model.problem import Problem, Severity

_HIDES = "access != 'public' OR draft OR staff_only != '' OR statements = ''"
_MAY_BE_HELD = "collection NOT NULL OR instr(iri, '#') OR access = 'held'"

_WITH_HOLDER = "It is hidden with its collection or its document, which is not public."
_UNNEEDED = "No public record mentions it, so it is hidden until one does."
_NEEDED = "It was hidden, and is published now with a record that needs it."
_SECRET_ADDITION = (
    "It is public, and this load mentions it only in what is hidden, so it cannot add to it. "
    "Load these statements by themselves to publish them."
)
_CHANGED_CONTEXT = (
    "kind = 'context' AND is_incoming AND is_change AND was_stored AND access = 'public'"
)


class Visibility:
    """Turns the access of descriptions between public and held.

    A record is held while its collection or its document is hidden. Context and free tags are
    held while only hidden records or staff-only fields mention them.
    """

    def __init__(self, workspace: Workspace, *, everything: bool) -> None:
        self._workspace = workspace
        self._changeset = workspace.changeset
        self._journal = workspace.journal
        self._everything = everything
        # The access that each amended description had, and the one that it was last given.
        self._original: dict[str, Access] = {}
        self._given: dict[str, Access] = {}

    def settle(self) -> list[str]:
        """Amends the changeset, and lists what it has amended. Call it again after a verdict."""
        graph = self._workspace.repository.graph
        if not (self._journal.has_hidden() or graph.has_private() or self._changeset.any(_HIDES)):
            return []
        holders = Holders(self._workspace)
        roots = list(self._given)
        if self._everything:
            roots += [revision.description.iri for revision in self._journal.hidden()]
        members = holders.members_in_question(roots)
        amended = [d.iri for d, access in self._records(holders, members) if self._set(d, access)]
        context = ContextVisibility(self._workspace, holders, self._original)
        decisions = list(context.decisions([*roots, *members]))
        return amended + [d.iri for d, access in decisions if self._set(d, access)]

    def refuse_secret_additions(self) -> list[Problem]:
        """Rejects what only hidden records or staff-only fields bring for public context."""
        additions = [d.iri for d in self._changeset.accepted(_CHANGED_CONTEXT) if self._adds(d)]
        if not (additions and self._changeset.any(_HIDES)):
            return []
        in_public, in_secret = set[str](), set[str]()
        for source in self._changeset.accepted("is_incoming"):
            for target, is_published in links_of(source).items():
                is_shown = is_published and source.access is Access.PUBLIC
                (in_public if is_shown else in_secret).add(target)
        refused = [iri for iri in additions if iri in in_secret and iri not in in_public]
        for iri in refused:
            self._changeset.reject(iri)
        return [
            Problem(record=iri, message=_SECRET_ADDITION, severity=Severity.VIOLATION)
            for iri in refused
        ]

    def has_released(self, iri: str) -> bool:
        """Whether `iri` is to be public only because what hid it is."""
        return self._given.get(iri) is Access.PUBLIC and not self._changeset.is_incoming(iri)

    def problems(self) -> Iterator[Problem]:
        """Names what the change hides or shows beyond what was asked."""
        for iri, access in self._given.items():
            description, stored = self._changeset.proposed(iri), self._journal.stored(iri)
            if not description or (stored and stored.access is access):
                continue
            if access is Access.HELD:
                message = _WITH_HOLDER if description.is_record else _UNNEEDED
                yield Problem(record=iri, message=message, severity=Severity.INFO)
            elif access is Access.PUBLIC and stored and not description.is_record:
                yield Problem(record=iri, message=_NEEDED, severity=Severity.INFO)

    def _adds(self, proposal: Description) -> bool:
        """Whether it shows more of a description that is public already."""
        stored = self._journal.stored(proposal.iri)
        if not (stored and stored.is_public):
            return False
        return not set(proposal.published.lines) <= set(stored.published.lines)

    def _records(
        self, holders: Holders, members: list[str]
    ) -> Iterator[tuple[Description, Access]]:
        """The records whose holders may have changed, each with the access that follows."""
        stored = filter(None, map(self._changeset.outcome, members))
        for record in chain(self._changeset.accepted(_MAY_BE_HELD), stored):
            if record.is_record and record.statements and record.access.follows_others:
                yield record, Access.HELD if holders.hide(record) else Access.PUBLIC

    def _set(self, description: Description, access: Access) -> bool:
        """Gives a description that access, and says whether that has changed anything."""
        iri = description.iri
        if access is description.access or self._changeset.has_refused(iri, access):
            return False
        self._original.setdefault(iri, description.access)
        self._given[iri] = access
        self._changeset.amend(replace(description, access=access))
        return True
