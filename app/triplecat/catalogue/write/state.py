"""Decides a description's profiles, collection, status and access, for every way in."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.access import decide_access, with_embargo_of
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.staff_fields import StaffFields
from triplecat.model.description import Access, Description, Kind, Status
from triplecat.model.statements import Statements
from triplecat.model.terms import node

# Adds to a record's statements, given its term and its profiles.
Fill = Callable[[str, Statements, tuple[str, ...]], Statements]

_NEW = Description("", Statements())


@dataclass(frozen=True, slots=True)
class RequestedState:
    """What a writer asks of a description. What is left at None stays as it is stored."""

    access: Access | None = None
    status: Status | None = None
    # An IRI, or empty for none.
    collection: str | None = None
    # A profile to impose, or empty to impose none.
    profile: str | None = None
    # The writer has seen any embargo, and so means it if the statements end it sooner.
    may_end_embargo: bool = False
    # More properties to keep for staff.
    staff_only: tuple[str, ...] = ()


class StatePolicy:
    """Makes a description of statements, from what is asked and what is stored."""

    def __init__(
        self, repository: Repository, classifier: Classifier, fill: Fill | None = None
    ) -> None:
        self._journal = repository.journal
        self._classifier = classifier
        self._staff_fields = StaffFields(repository.settings, classifier)
        self._fill = fill

    def describe(
        self,
        iri: str,
        statements: Statements,
        kind: Kind,
        stored: Description | None,
        requested: RequestedState,
    ) -> Description:
        """The description to propose in place of `stored`."""
        subject, before = node(iri), stored or _NEW
        is_record = kind is Kind.RECORD
        imposed = _imposed(before, requested) if is_record else ()
        profiles = imposed or self._classifier.profiles_of(subject, statements, kind)
        if self._fill and is_record:
            statements = self._fill(subject, statements, profiles)
        # What was hidden when it was deleted comes back hidden.
        earlier = stored or (self._journal.last_stored(iri) if self._journal.position else None)
        if earlier and not requested.may_end_embargo:
            statements = with_embargo_of(earlier, statements)
        collection = before.collection if requested.collection is None else requested.collection
        proposal = Description(
            iri,
            statements,
            kind,
            profiles,
            imposed=bool(imposed),
            collection=(collection or None) if is_record else None,
            status=(requested.status or before.status) if is_record else _NEW.status,
            staff_only=requested.staff_only,
        )
        if (marks := self._staff_fields.marks_for(proposal, earlier)) != proposal.staff_only:
            proposal = replace(proposal, staff_only=marks)
        access = decide_access(proposal, requested.access, earlier)
        return proposal if access is proposal.access else replace(proposal, access=access)


def _imposed(before: Description, requested: RequestedState) -> tuple[str, ...]:
    if requested.profile is None:
        return before.profiles if before.imposed else ()
    return (requested.profile,) if requested.profile else ()
