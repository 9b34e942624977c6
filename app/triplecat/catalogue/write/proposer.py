"""Makes proposals of a load's descriptions, from its options and from what is stored."""

from dataclasses import replace

from triplecat.catalogue.write.access import is_embargoed
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.rejected_marks import RejectedMarks
from triplecat.catalogue.write.staging import Staging
from triplecat.catalogue.write.state import Fill, RequestedState, StatePolicy
from triplecat.catalogue.write.submission import Workspace
from triplecat.model.description import Access, Description, Kind, collection_iri
from triplecat.model.namespaces import RDF, SKOS, TC
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import Statements
from triplecat.model.terms import is_blank, node

_STAYS_PRIVATE = "It is private, and stays so. Load all of it with --access public to publish it."
_MARKED_PRIVATE = "Its source marks it as private, and it is kept so."
_STAYS_EMBARGOED = "Its embargo stays. Load it with --access public to lift that."
_EMBARGOED = "It is closed until a later date, and is kept private."


class Proposer:
    """Proposes a load's descriptions, each in place of the stored one or added to it."""

    def __init__(
        self,
        workspace: Workspace,
        staging: Staging,
        classifier: Classifier,
        options: LoadOptions,
        fill: Fill,
    ) -> None:
        self._changeset = workspace.changeset
        self._base = workspace.repository.settings.base
        self._staging = staging
        self._classifier = classifier
        self._options = options
        self._policy = StatePolicy(workspace.repository, classifier, fill)
        self._unfilled_policy = StatePolicy(workspace.repository, classifier)
        self._rejected_marks = RejectedMarks(workspace.repository)
        collection = options.collection and collection_iri(self._base, options.collection)
        self._requested = RequestedState(
            options.access,
            options.status,
            collection,
            classifier.hints.imposed,
            may_end_embargo=options.access is Access.PUBLIC,
        )
        self._problems: list[Problem] = []
        # Why each is hidden. It is told only at the end, since a proposal may be made again.
        self._hidden: dict[str, str] = {}

    def retract(self, iri: str) -> None:
        self._hidden.pop(iri, None)
        self._changeset.retract(iri)

    def problems(self) -> list[Problem]:
        """What there is to say of the proposals, once all are made."""
        hidden = [
            self._staging.problem(iri, reason, Severity.INFO)
            for iri, reason in self._hidden.items()
        ]
        return self._problems + hidden

    def propose(
        self, iri: str, statements: Statements, kind: Kind, stored: Description | None
    ) -> None:
        """Proposes `statements` in place of what is stored."""
        self._propose(iri, statements, kind, stored, self._request_for(iri))

    def revise(self, proposal: Description, statements: Statements, stored: Description) -> None:
        """Proposes a record again, with the statements that a merge has given it."""
        requested = self._request_for(proposal.iri)
        revised = self._unfilled_policy.describe(
            proposal.iri, statements, proposal.kind, stored, requested
        )
        self._record(revised, stored)

    def add_to(
        self,
        iri: str,
        stored: Description | None,
        added: Statements,
        kept: Statements | None = None,
    ) -> None:
        """Proposes `added` together with `kept`, or else with what is stored."""
        subject, options = node(iri), self._options
        kept = kept or (stored.statements if stored else Statements())
        is_defining = added.value(subject, RDF.type) or added.value(subject, SKOS.prefLabel)
        is_full = is_defining and not added.value(subject, TC.isStarter)
        if options.replace or (is_full and kept.value(subject, TC.isStarter)):
            kept = kept.without(added.subjects())
        statements = kept | added if kept else added
        kind = self._kind_after_addition(subject, statements, stored)
        if (
            stored
            and kind is Kind.RECORD
            and not options.replace
            and statements != stored.statements
        ):
            self.note(
                iri,
                "It is a stored record and has no title here, so these "
                "statements were added to it instead of replacing it.",
            )
        requested = self._request_for(iri)
        is_hiding = options.access is Access.PRIVATE and not options.replace
        if stored and stored.is_public and is_hiding:
            self._keep_public(Description(iri, statements, kind), stored)
            return
        if stored and statements != added and requested.access is not Access.PRIVATE:
            # A passing mention must not publish all that is stored of it.
            requested = replace(requested, access=None, may_end_embargo=False)
        self._propose(iri, statements, kind, stored, requested)

    def note(self, iri: str, message: str, severity: Severity = Severity.WARNING) -> None:
        self._problems.append(self._staging.problem(iri, message, severity))

    def _kind_after_addition(
        self, subject: str, statements: Statements, stored: Description | None
    ) -> Kind:
        if stored and stored.is_record:
            has_fragments = any(not is_blank(part) for part in statements.parts(subject))
            if has_fragments or not self._classifier.is_vocabulary(subject, statements):
                return Kind.RECORD
        return self._classifier.kind_of_other(subject, statements)

    def _keep_public(self, description: Description, stored: Description) -> None:
        """A private load neither hides what others rely on, nor adds its secrets to it."""
        advice = "Use --replace to make it private."
        if description.statements == stored.statements:
            self._changeset.propose(stored, stored)
            self.note(stored.iri, f"It is public already, and stays so. {advice}")
        else:
            self._changeset.propose(description, stored)
            self._changeset.reject(stored.iri)
            message = f"It is public, so a private load cannot add to it. {advice}"
            self.note(stored.iri, message, Severity.VIOLATION)

    def _request_for(self, iri: str) -> RequestedState:
        """The load's options, and where they are silent, what the source says of the record."""
        asked = self._rejected_marks.added_to(self._requested, iri)
        own = self._classifier.hints.states.get(node(iri))
        if not own:
            return asked
        return RequestedState(
            # A source may hide a record, and only an option publishes one.
            asked.access or (Access.PRIVATE if own.access is Access.PRIVATE else None),
            asked.status or own.status,
            asked.collection or (own.collection and collection_iri(self._base, own.collection)),
            asked.profile or (own.profile and self._classifier.library[own.profile].name),
            asked.may_end_embargo,
            asked.staff_only,
        )

    def _propose(
        self,
        iri: str,
        statements: Statements,
        kind: Kind,
        stored: Description | None,
        requested: RequestedState,
    ) -> None:
        self._record(self._policy.describe(iri, statements, kind, stored, requested), stored)
        if self._hidden.get(iri) == _EMBARGOED and not is_embargoed(node(iri), statements):
            self._hidden[iri] = _STAYS_EMBARGOED

    def _record(self, description: Description, stored: Description | None) -> None:
        iri = description.iri
        if description.access is Access.EMBARGOED:
            self._hidden.setdefault(iri, _EMBARGOED)
        elif description.access is Access.PRIVATE and self._options.access is not Access.PRIVATE:
            is_marked = not self._options.access and self._request_for(iri).access
            self._hidden[iri] = _MARKED_PRIVATE if is_marked else _STAYS_PRIVATE
        else:
            self._hidden.pop(iri, None)
        self._changeset.propose(description, stored)
