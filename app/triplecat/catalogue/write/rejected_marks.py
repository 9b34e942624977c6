"""Remembers what was to be hidden of a rejected description, until it is mended and loaded."""

from dataclasses import replace

from triplecat.catalogue.repository import Repository
from triplecat.catalogue.write.changeset import Changeset
from triplecat.catalogue.write.state import RequestedState
from triplecat.model.description import Access
from triplecat.storage.key_value import KeyValueStore, StoreName

_KEY = "rejected"


class RejectedMarks:
    """The privacy and the staff-only fields that a source gave, which a file of rejects lacks."""

    def __init__(self, repository: Repository) -> None:
        self._store = KeyValueStore(repository.journal, StoreName.ACCESS_RULES)
        self._base = repository.settings.base
        # By the IRI without the base: whether it was hidden, and its staff-only properties.
        self._marks: dict[str, tuple[bool, list[str]]] = self._store.get(_KEY) or {}

    def added_to(self, requested: RequestedState, iri: str) -> RequestedState:
        """`requested` with the marks of `iri`. An access that is asked for comes first."""
        marks = self._marks.get(iri.removeprefix(self._base))
        if not marks:
            return requested
        is_hidden, staff_only = marks
        return replace(
            requested,
            access=requested.access or (Access.PRIVATE if is_hidden else None),
            staff_only=(*requested.staff_only, *staff_only),
        )

    def remember_rejected(self, changeset: Changeset) -> None:
        marks = dict(self._marks)
        for description in changeset.rejected():
            # An embargo is in the statements, and context follows its records by itself.
            is_hidden = description.access is Access.PRIVATE or (
                description.access is Access.HELD and description.is_record
            )
            if is_hidden or description.staff_only:
                name = description.iri.removeprefix(self._base)
                marks[name] = (is_hidden, list(description.staff_only))
        self._write(marks)

    def forget_accepted(self, changeset: Changeset) -> None:
        """Drops the marks that the stored descriptions now carry themselves."""
        self._write(
            {
                name: marks
                for name, marks in self._marks.items()
                if not (changeset.is_incoming(self._base + name) or changeset.is_incoming(name))
            }
        )

    def _write(self, marks: dict[str, tuple[bool, list[str]]]) -> None:
        if marks != self._marks:
            self._store.put(_KEY, marks)
            self._marks = marks
