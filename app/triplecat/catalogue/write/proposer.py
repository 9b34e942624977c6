"""Makes a proposal of a description, from the load's options and from what is stored."""

from collections.abc import Callable
from functools import lru_cache

from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.classifier import Classifier
from triplecat.catalogue.write.staging import Staging
from triplecat.formats.document import RecordState
from triplecat.model.description import Access, Description, Kind, collection_iri
from triplecat.model.labels import label_in
from triplecat.model.namespaces import RDF, SKOS, TC
from triplecat.model.options import LoadOptions
from triplecat.model.problem import Problem, Severity
from triplecat.model.statements import Statements
from triplecat.model.terms import document_of, is_blank, node, plain
from triplecat.profiles.derived import access_in_effect
from triplecat.storage.journal import Journal

# Adds to a record's statements, given its term and its profiles.
Fill = Callable[[str, Statements, tuple[str, ...]], Statements]

_UNPLACED = RecordState()
_NEW = Description("", Statements())
_STAYS_PRIVATE = "It is private, and stays so. Load all of it with --access public to publish it."


class Proposer:
    def __init__(
        self,
        staging: Staging,
        changeset: Changeset,
        journal: Journal,
        classifier: Classifier,
        options: LoadOptions,
        base: str,
        problems: list[Problem],
        fill: Fill,
    ) -> None:
        self._base, self._fill = base, fill
        self._staging, self._changeset, self._classifier = staging, changeset, classifier
        self._options, self._problems = options, problems
        self._collection = options.collection and collection_iri(base, options.collection)
        self._imposed = (classifier.imposed,) if classifier.imposed else ()
        self._access_of = lru_cache(16)(lambda iri: _lasting((journal.stored(iri) or _NEW).access))
        # Told only at the end, since a proposal may be made again.
        self._kept_private: dict[str, str] = {}
        self._namesakes: dict[str, str] = {}

    def retract(self, iri: str) -> None:
        self._kept_private.pop(iri, None)
        self._namesakes.pop(iri, None)
        self._changeset.retract(iri)

    def finish(self) -> None:
        for iri, message in self._kept_private.items():
            self.note(iri, message, Severity.INFO)
        for iri, title in self._namesakes.items():
            self.note(iri, f"It replaces the record '{title}', which has the same identifier.")

    def add_to(
        self,
        iri: str,
        stored: Description | None,
        added: Statements,
        kept: Statements | None = None,
    ) -> None:
        subject, options = node(iri), self._options
        kept = kept or (stored.statements if stored else Statements())
        is_defining = added.value(subject, RDF.type) or added.value(subject, SKOS.prefLabel)
        is_full = is_defining and not added.value(subject, TC.isStarter)
        if options.replace or (is_full and kept.value(subject, TC.isStarter)):
            kept = kept.without(added.subjects())
        statements = kept | added if kept else added
        kind = self._classifier.kind_of_other(subject, statements)
        if stored and stored.is_record:
            has_parts = any(s != subject and not is_blank(s) for s in statements.subjects())
            if has_parts or not self._classifier.is_vocabulary(subject, statements):
                kind = Kind.RECORD
                if not options.replace and statements != stored.statements:
                    self.note(
                        iri,
                        "It is a stored record and has no title here, so these "
                        "statements were added to it instead of replacing it.",
                    )
        hides = options.access is Access.PRIVATE and not options.replace
        if stored and stored.is_public and hides:
            self._keep_public(Description(iri, statements, kind), stored)
        elif stored and stored.access is Access.PRIVATE and statements != added:
            # A passing mention must not publish all that is stored of it.
            self.propose(iri, statements, kind, stored, Access.PRIVATE)
        else:
            self.propose(iri, statements, kind, stored)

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

    def propose(
        self,
        iri: str,
        statements: Statements,
        kind: Kind,
        stored: Description | None,
        access: Access | None = None,
    ) -> None:
        """Proposes a description under the load's options, or else those it was stored with."""
        options, before, is_record = self._options, stored or _NEW, kind is Kind.RECORD
        subject, claims = node(iri), self._classifier.claims
        placement = claims.placements.get(subject, _UNPLACED)
        named = (self._classifier.library[placement.profile].name,) if placement.profile else ()
        imposed = (self._imposed or named or before.profiles * before.imposed) if is_record else ()
        profiles = imposed or self._classifier.profiles_of(subject, statements, kind)
        statements = self._fill(subject, statements, profiles) if is_record else statements
        inherited = (
            self._access_of(document_of(iri)) if "#" in iri and not stored else before.access
        )
        access = access or options.access or inherited
        if placement.access is Access.PRIVATE and not options.access:
            access = Access.PRIVATE
            self._kept_private[iri] = "Its source marks it as private, and it is kept so."
        elif access is Access.PRIVATE and options.access is not access:
            self._kept_private[iri] = _STAYS_PRIVATE
        elif (access := access_in_effect(access, subject, statements)) is Access.CLOSED:
            self._kept_private[iri] = "It is closed until a later date, and is kept private."
        # Local numbers such as "1" come again in other institutions' files.
        title = stored and subject in claims.identified and label_in(stored.statements, subject)
        if title and title != label_in(statements, subject):
            self._namesakes[iri] = plain(title)
        own_collection = placement.collection and collection_iri(self._base, placement.collection)
        collection = self._collection or own_collection or before.collection
        description = Description(
            iri,
            statements,
            kind,
            profiles=profiles,
            imposed=bool(imposed),
            collection=collection if is_record else None,
            access=access,
            status=(options.status or placement.status or before.status)
            if is_record
            else _NEW.status,
        )
        self._changeset.propose(description, stored)

    def note(self, iri: str, message: str, severity: Severity = Severity.WARNING) -> None:
        file, line, _ = self._staging.place(node(iri))
        problem = Problem(record=iri, message=message, severity=severity, file=file, line=line)
        self._problems.append(problem)


def _lasting(access: Access) -> Access:
    """What a fragment inherits. It has no date of its own on which to open."""
    return Access.PUBLIC if access is Access.PUBLIC else Access.PRIVATE
